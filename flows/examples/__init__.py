"""Example catalogs."""
