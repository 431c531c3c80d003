"""The listed events, month by month."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....core.restoring.lifts import Exposure
from ...base.days import first_days
from ...base.inputs import Events
from ..periods.shelves import unrolled


@dataclass(frozen=True)
class MonthlyEvents:
    """An entry for each stretch of days and month that it touches, the coming month included."""

    names: tuple[str, ...]
    month_count: int
    month: Ints  # counted from the first
    row: Ints  # in the catalog; -1 for all products
    event: Ints
    share: Floats  # of the month, over the largest share that this event has of any

    @classmethod
    def of(cls, events: Events | None, first_month: int, coming_month: int) -> "MonthlyEvents":
        starts = first_days(np.arange(first_month, coming_month + 2))
        if events is None:
            events = Events((), *np.zeros((4, 0), dtype=np.int64))
        first, stop = (
            np.maximum(events.first_day, starts[0]),
            np.minimum(events.last_day + 1, starts[-1]),
        )
        first_at, stop_at = starts.searchsorted(first, "right") - 1, starts.searchsorted(stop)
        entry, later = unrolled(np.where(first < stop, stop_at - first_at, 0))
        month, row, event = first_at[entry] + later, events.row[entry], events.event[entry]
        begin, end = (
            np.maximum(first[entry], starts[month]),
            np.minimum(stop[entry], starts[month + 1]),
        )
        days = end - begin - np.where(row < 0, 0, _days_for_all(events, event, begin, end))

        kinds = np.stack([month, row, event])[:, days > 0]
        (month, row, event), kind = np.unique(kinds, axis=1, return_inverse=True)
        share = np.bincount(kind.ravel(), days[days > 0], len(month)) / np.diff(starts)[month]
        # No product has more of an event in a month than all have, plus the most that one has.
        most = np.zeros((2, len(events.names), len(starts)))
        np.maximum.at(most, ((row < 0).astype(int), event, month), share)
        largest = most.sum(axis=0).max(axis=1)
        return cls(events.names, len(starts) - 1, month, row, event, share / largest[event])

    def touch(self, row_count: int) -> Bools:
        """Which catalog rows have any event."""
        return np.asarray(np.isin(np.arange(row_count), self.row) | (self.row < 0).any())

    def exposure(self, rows: Ints) -> Exposure:
        """Of the products in these catalog rows, which ascend."""
        product = np.minimum(rows.searchsorted(self.row), len(rows) - 1)
        is_for_all = self.row < 0
        entry, copy = unrolled(np.where(is_for_all, len(rows), rows[product] == self.row))
        product = np.where(is_for_all[entry], copy, product[entry])
        shape = self.month_count, len(rows)
        return Exposure.of(shape, self.month[entry], product, self.event[entry], self.share[entry])


def _days_for_all(events: Events, event: Ints, begin: Ints, end: Ints) -> Ints:
    """How many days from `begin` up to `end` have the same event for all products anyway."""
    span = 10**7  # days; it puts every event on a stretch of one axis
    is_for_all = events.row < 0
    starts = (events.event * span + events.first_day)[is_for_all]
    if not len(starts):
        return np.zeros_like(begin)
    order = np.argsort(starts)
    starts, lengths = starts[order], (events.last_day + 1 - events.first_day)[is_for_all][order]
    edges = np.column_stack([starts, starts + lengths]).ravel()
    so_far = np.column_stack([lengths.cumsum() - lengths, lengths.cumsum()]).ravel()
    before, after = (np.interp(event * span + day, edges, so_far) for day in (begin, end))
    return np.asarray(np.rint(after - before), dtype=np.int64)
