"""Reading demand and the catalog."""
