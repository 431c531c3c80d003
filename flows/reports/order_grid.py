"""A review's orders as a grid: products down, days across."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Floats
from ..base.arrow import to_floats, to_ints
from .querying import column_of

_EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class OrderGrid:
    days: list[date]
    # Product × day. NaN on a day that starts no selling period of the product.
    quantity: Floats
    expected_demand: Floats

    def weeks(self) -> list[range]:
        """The places of the days, Monday to Sunday. The first and the last week may be short."""
        if len(self.days) <= 7:  # weekly orders, which need no page each
            return [range(len(self.days))]
        by_week = groupby(range(len(self.days)), lambda place: self.days[place].isocalendar().week)
        return [range(places[0], places[-1] + 1) for places in (list(each) for _, each in by_week)]


def grid_of(orders: pa.Table, product_ids: pa.Array) -> OrderGrid | None:
    """The orders of these products. None when the whole review orders once a month."""
    day = to_ints(column_of(orders, "date").cast(pa.int32()))
    if not len(day) or day.min() == day.max():
        return None
    row = to_ints(pc.index_in(column_of(orders, "product_id"), product_ids))
    first, is_wanted = int(day.min()), row >= 0
    starts = np.flatnonzero(np.bincount(day - first)) + first
    days = [_EPOCH + timedelta(each) for each in starts.tolist()]
    cells = row[is_wanted], np.searchsorted(starts, day[is_wanted])

    def spread(column: str) -> Floats:
        grid = np.full((len(product_ids), len(days)), np.nan)
        grid[cells] = to_floats(column_of(orders, column))[is_wanted]
        return grid

    return OrderGrid(days, spread("quantity"), spread("expected_demand"))


def day_name(day: date) -> str:
    """'Mon 3 Oct'."""
    return f"{day:%a} {day.day} {day:%b}"
