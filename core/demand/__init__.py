"""Demand models: from monthly histories to the four numbers of a fit."""
