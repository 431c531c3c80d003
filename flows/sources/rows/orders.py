"""Orders of several lines, whose date or status stands only on the first."""

from collections.abc import Iterable

import numpy as np

from ....core.arrays import Bools, Ints
from ..coded import Coded
from ..layouts.outlines import last_where

_NEARLY_ALL = 0.9


def order_of_rows(transaction: Coded | None, date: Coded, others: Iterable[Coded]) -> Ints | None:
    """A number for each row that its order's other lines share; None if rows stand alone.

    A line that has neither an order number nor a date continues the one above. Without order
    numbers, one of the `others` has to be blank on just the same lines.
    """
    is_undated = date.equals("")
    if transaction is not None:
        is_unnumbered = transaction.equals("")
        own = np.where(
            is_unnumbered, len(transaction.texts) + np.arange(date.codes.size), transaction.codes
        )
        return own[last_where(~(is_unnumbered & is_undated))] if is_undated.any() else own
    if any(np.array_equal(other.equals(""), is_undated) for other in others):
        return last_where(~is_undated)
    return None


def with_order_values(labels: dict[int, Coded], flags: set[int], order: Ints) -> dict[int, Coded]:
    """The columns that describe an order rather than a line, repeated on all its lines.

    Such a column is filled for nearly every order. One that is mostly blank, like the `flags`,
    may mark a single line void: it is the order's only if it never strays from such a column.
    """
    is_filled = {at: ~cells.equals("") for at, cells in labels.items()}
    orders = np.count_nonzero(np.bincount(order))
    with_gaps = {at: filled for at, filled in is_filled.items() if not filled.all()}
    dense = [
        at
        for at, filled in with_gaps.items()
        if at not in flags and np.count_nonzero(np.bincount(order[filled])) >= _NEARLY_ALL * orders
    ]
    return {
        at: Coded(labels[at].texts, labels[at].codes[_sources(filled, order)])
        for at, filled in with_gaps.items()
        if at in dense or any(not (filled & ~is_filled[other]).any() for other in dense)
    }


def _sources(is_filled: Bools, order: Ints) -> Ints:
    """The row to take each row's value from: the nearest above in its order, or else any there."""
    rows, above = np.arange(order.size), last_where(is_filled)
    anywhere = np.full(order.max() + 1, -1)
    anywhere[order[is_filled]] = rows[is_filled]
    elsewhere = np.where(anywhere[order] < 0, rows, anywhere[order])
    return np.where(is_filled[above] & (order[above] == order), above, elsewhere)
