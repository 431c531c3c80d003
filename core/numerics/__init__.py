"""Numerical tools behind the two-product distributions: curves, roots and one integral."""
