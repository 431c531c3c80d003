"""The order to act on, and what it is worth in money."""
