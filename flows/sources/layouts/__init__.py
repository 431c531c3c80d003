"""Where a table keeps its header, products, dates and quantities."""
