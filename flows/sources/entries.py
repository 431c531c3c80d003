"""Demand as plain entries: a product, a day and a quantity."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Bools, Floats
from ..base.arrow import looked_up

Codes = NDArray[np.int32]

_MONTH_ZERO = 1970 * 12


@dataclass(frozen=True)
class Entries:
    place: str
    product: Codes  # into the ids of the whole demand
    day: Codes  # the first day of the period, counted from 1970
    quantity: Floats  # NaN where the entry says that it is unknown
    sold_out: Bools | None
    lengths: frozenset[str] = frozenset({"month"})  # of the periods that the dates name
    has_times: bool = False

    def where(self, chosen: NDArray[Any]) -> "Entries":
        if chosen.dtype == bool and chosen.all():
            return self
        return replace(
            self,
            product=self.product[chosen],
            day=self.day[chosen],
            quantity=self.quantity[chosen],
            sold_out=None if self.sold_out is None else self.sold_out[chosen],
        )

    @classmethod
    def concatenate(cls, parts: Sequence["Entries"]) -> "Entries":
        if len(parts) == 1:
            return parts[0]
        flags = [np.zeros(p.day.size, bool) if p.sold_out is None else p.sold_out for p in parts]
        return cls(
            "The demand",
            np.concatenate([part.product for part in parts]),
            np.concatenate([part.day for part in parts]),
            np.concatenate([part.quantity for part in parts]),
            np.concatenate(flags) if any(part.sold_out is not None for part in parts) else None,
            frozenset().union(*(part.lengths for part in parts)),
            any(part.has_times for part in parts),
        )

    def distinct_days(self) -> Codes:
        first = self.day.min()
        is_present = np.zeros(self.day.max() - first + 1, dtype=bool)
        is_present[self.day - first] = True
        return np.asarray(np.flatnonzero(is_present) + first, dtype=np.int32)


def months_of(days: NDArray[Any]) -> Codes:
    """Month numbers as in flows.months. A table is much faster than NumPy's calendar."""
    first = days.min()
    calendar = np.arange(first, days.max() + 1).astype("datetime64[D]").astype("datetime64[M]")
    return looked_up(calendar.astype(np.int32) + _MONTH_ZERO, days - first)


def first_days(months: Any) -> Codes:
    starts = (np.asarray(months) - _MONTH_ZERO).astype("datetime64[M]").astype("datetime64[D]")
    return np.asarray(starts.astype(np.int32))


def day_label(day: Any) -> str:
    return str(np.datetime64(int(day), "D"))
