"""Summing entries by period."""
