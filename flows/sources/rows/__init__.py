"""Deciding which rows of the demand count, and for how much.

`columns` finds the columns beside product, date and quantity that bear on it, and `lines` reads
them. `counting` is the step itself: it asks `conditions`, `repeats`, `signs` and `returns` in
turn, and keeps the `account`. A status or type is looked up in `meanings`, and settled for its
column in `kinds`; the columns' names stand in `headings`.
"""
