"""Monthly demand as it would be with enough stock, and under the coming month's events.

Arrays here have a row for each month and a column for each product, since the work goes through
time. `restoring.py` shows the whole in order.
"""
