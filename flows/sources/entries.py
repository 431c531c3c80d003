"""Demand as plain entries: a product, a day and a quantity."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Bools, Floats, Ints
from ..base.arrow import looked_up

Codes = NDArray[np.int32]

_BLOCK = 1 << 16  # entries, few enough for the processor's cache
_MONTH_ZERO = 1970 * 12
# The arrays that have a value for each entry, and what stands in for one that a table lacks.
_BLANKS = {"product": 0, "day": 0, "sold_out": False, "location": -1} | dict.fromkeys(
    ("quantity", "stock", "revenue", "cost"), np.nan
)


@dataclass(frozen=True)
class DayCounts:
    """For each day that has an entry, in order: how many it has."""

    day: Codes
    entries: Ints
    known: Ints  # of those, with a quantity
    sales: Ints  # with a quantity above 0


@dataclass(frozen=True)
class Entries:
    place: str
    product: Codes  # into the ids of the whole demand
    day: Codes  # the first day of the period, counted from 1970
    quantity: Floats  # NaN where the entry says that it is unknown
    sold_out: Bools | None
    lengths: frozenset[str] = frozenset({"month"})  # of the periods that the dates name
    has_times: bool = False
    stock: Floats | None = None  # the units offered; NaN where unknown, like the next two
    revenue: Floats | None = None  # of the whole line, and negative for a return
    cost: Floats | None = None  # likewise
    location: Codes | None = None  # into the locations of the whole demand; -1 where unknown

    @cached_property
    def by_day(self) -> DayCounts:
        first = int(self.day.min())
        counts = np.zeros((self.day.max() - first + 1, 3), dtype=np.int64)
        for block in self.blocks():
            quantity, cell = self.quantity[block], 3 * (self.day[block] - first)
            cell += ~np.isnan(quantity)
            cell += quantity > 0
            counts += np.bincount(cell, minlength=counts.size).reshape(-1, 3)
        present = np.flatnonzero(counts.any(axis=1))
        sales, known, entries = counts[present, ::-1].cumsum(axis=1).T
        return DayCounts((present + first).astype(np.int32), entries, known, sales)

    @property
    def days(self) -> Codes:
        return self.by_day.day

    @property
    def known_days(self) -> Codes:
        return self.by_day.day[self.by_day.known > 0]

    def blocks(self) -> Iterator[slice]:
        return (slice(start, start + _BLOCK) for start in range(0, self.day.size, _BLOCK))

    def where(self, chosen: NDArray[Any]) -> "Entries":
        if chosen.dtype == bool and chosen.all():
            return self
        held = (name for name in _BLANKS if getattr(self, name) is not None)
        return replace(self, **{name: getattr(self, name)[chosen] for name in held})

    @classmethod
    def concatenate(cls, parts: Sequence["Entries"]) -> "Entries":
        if len(parts) == 1:
            return parts[0]

        def joined(name: str) -> Any:
            own = [(getattr(part, name), part.day.size) for part in parts]
            if all(values is None for values, _ in own):
                return None
            return np.concatenate([np.full(n, _BLANKS[name]) if v is None else v for v, n in own])

        return cls(
            "The demand",
            lengths=frozenset().union(*(part.lengths for part in parts)),
            has_times=any(part.has_times for part in parts),
            **{name: joined(name) for name in _BLANKS},
        )


def months_of(days: NDArray[Any]) -> Codes:
    """Month numbers as in flows.months. A table is much faster than NumPy's calendar."""
    first = days.min()
    calendar = np.arange(first, days.max() + 1).astype("datetime64[D]").astype("datetime64[M]")
    return looked_up(calendar.astype(np.int32) + _MONTH_ZERO, days - first)


def day_label(day: Any) -> str:
    return str(np.datetime64(int(day), "D"))
