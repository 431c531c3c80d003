"""Deciding which rows of the demand count, and for how much.

`columns` finds the columns beside product, date and quantity that bear on it, and `lines` reads
them. `counting` is the step itself: it asks `conditions`, `repeats`, `kinds` and `returns` in
turn, and keeps the `account`. What a status or type means stands in `meanings` alone.
"""
