"""What the sources hand to the review: a catalog and its monthly demand, row for row."""

from dataclasses import dataclass

import pyarrow as pa

from ...core.arrays import Bools, Floats, Ints
from ...core.costs import Costs
from .arrow import to_ints


@dataclass(frozen=True)
class Catalog:
    """One entry a product, sorted by id. The ids are distinct and never null."""

    product_id: pa.Array
    name: pa.Array  # null where the catalog gives none
    peer_group: pa.Array  # the `group_by` column as text; null if blank or ungrouped
    price: Floats  # NaN where blank
    cost: Floats  # NaN where blank
    disposal_cost: Floats  # 0 where blank
    shortage_cost: Floats  # 0 where blank
    target_profit: Floats  # NaN where blank; the `target_profit` setting is not yet applied

    @property
    def costs(self) -> Costs:
        return Costs(self.price, self.cost, self.disposal_cost, self.shortage_cost)

    def group_codes(self) -> Ints:
        """A number for each peer group. The blanks form one."""
        return to_ints(self.peer_group.dictionary_encode(null_encoding="encode").indices)


@dataclass(frozen=True)
class Panel:
    """Demand with a row for each catalog product and a column for each calendar month.

    The last column is the last complete month. NaN marks a month that says nothing about a
    product: one before its launch, a gap in the export, or a missing row under `missing="skip"`.
    """

    first_month: int
    quantity: Floats  # never negative
    was_negative: Bools | None = None  # returns exceeded sales, so the month counts as 0
    sold_out: Bools | None = None  # sales reached stock

    @property
    def last_month(self) -> int:
        return self.first_month + int(self.quantity.shape[1]) - 1

    def until(self, month: int, window: int | None = None) -> "Panel":
        """The months up to and including `month`, at most `window` of them."""
        stop = month - self.first_month + 1
        start = 0 if window is None else max(stop - window, 0)
        was_negative, sold_out = (
            None if flags is None else flags[:, start:stop]
            for flags in (self.was_negative, self.sold_out)
        )
        return Panel(self.first_month + start, self.quantity[:, start:stop], was_negative, sold_out)


@dataclass(frozen=True)
class Inputs:
    catalog: Catalog
    panel: Panel
    notices: tuple[str, ...] = ()  # sentences on how the inputs were read and what was left out
    catalog_fingerprint: str = ""
    demand_fingerprint: str = ""
