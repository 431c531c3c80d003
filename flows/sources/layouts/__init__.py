"""How a table is laid out: its header, its outline and its totals."""
