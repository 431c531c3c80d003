"""Orders as a grid: products down, days across."""

from datetime import date, timedelta
from itertools import groupby

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Floats
from ..base.arrow import to_floats, to_ints
from .querying import column_of

_EPOCH = date(1970, 1, 1)


class OrderGrid:
    """The orders of some products."""

    def __init__(self, orders: pa.Table, product_ids: pa.Array) -> None:
        day = to_ints(column_of(orders, "date").cast(pa.int32()))
        row = to_ints(pc.index_in(column_of(orders, "product_id"), product_ids))
        starts = np.flatnonzero(np.bincount(day - day.min())) + day.min()
        self.orders, self.days = orders, [_EPOCH + timedelta(each) for each in starts.tolist()]
        self._shape, self._wanted = (len(product_ids), len(starts)), np.flatnonzero(row >= 0)
        self._cells = row[self._wanted], starts.searchsorted(day[self._wanted])
        self._grids: dict[str, Floats] = {}

    def of(self, column: str) -> Floats:
        """Product × day. NaN on a day without a delivery of the product. Dates count from 1970."""
        if column not in self._grids:
            values = column_of(self.orders, column)
            values = values.view(pa.int32()) if values.type == pa.date32() else values
            self._grids[column] = np.full(self._shape, np.nan)
            self._grids[column][self._cells] = to_floats(values)[self._wanted]
        return self._grids[column]

    def weeks(self) -> list[range]:
        """The places of the days, Monday to Sunday. The first and the last week may be short."""
        if len(self.days) <= 7:  # weekly orders, which need no page each
            return [range(len(self.days))]
        by_week = groupby(range(len(self.days)), lambda place: self.days[place].isocalendar().week)
        return [range(places[0], places[-1] + 1) for places in (list(each) for _, each in by_week)]


def is_ordered_ahead(orders: pa.Table) -> bool:
    """Or kept for later. Then only today's order is firm, and the rest depend on what sells."""
    is_early = pc.any(pc.less(orders["order_date"], orders["date"])).as_py()
    return bool(is_early or pc.max(orders["expected_stock"]).as_py())
