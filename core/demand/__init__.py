"""Demand models: from monthly histories to a forecast, and the evidence behind it."""
