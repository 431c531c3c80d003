"""Checks of each product's history against what the normal model assumes."""
