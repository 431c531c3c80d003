"""Goods that perish in a day or a week: a forecast and an order for each selling period.

Arrays here have a row for each period and a column for each product, since the work goes
through time. `planning.py` shows the whole in order.
"""
