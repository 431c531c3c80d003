"""Deciding which rows of the demand count, and for how much, once the mapping is known.

`cells` and `lines` read a table. `counting` is the step itself: it asks `repeats`, `statuses` and
`amounts` in turn, and keeps the `account`.
"""
