"""Demand period by period: a forecast and an order for each day or week.

Arrays here have a row for each period and a column for each product, since the work goes through
time. `planning.py` shows the whole in order.
"""
