"""Numerical tools behind the distributions: the normal, curves, roots and one integral."""
