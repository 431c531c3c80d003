"""What the sources hand to the review: a catalog and its demand, row for row.

Days are counted from 1970-01-01, and months as in `months`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from ...core.arrays import Bools, Floats, Ints
from ...core.calendar import Calendar
from ...core.costs import Costs
from .arrow import to_ints

SELLING_PERIODS = ("month", "week", "day")
SUPPLY = ("shelf_life", "lead_time", "delivery_days", "holding_cost", "freshest_first")
ORDER_RULES = (*SUPPLY, "must_stock")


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
    # Left out, the next three give every product a month and no rule for its orders.
    selling_period: Ints = field(default_factory=lambda: np.empty(0, int))  # in SELLING_PERIODS
    pack_size: Floats = field(default_factory=lambda: np.empty(0))  # NaN where blank
    min_order: Floats = field(default_factory=lambda: np.empty(0))  # NaN where blank
    faults: Mapping[str, Bools] = field(default_factory=dict)  # whom to skip, by reason
    currency: str | None = None  # a code or a symbol, as the inputs name it
    # How it keeps and is delivered. NaN where neither the catalog nor an option says.
    shelf_life: Floats = field(default_factory=lambda: np.empty(0))  # days; inf for none
    lead_time: Floats = field(default_factory=lambda: np.empty(0))  # days
    delivery_days: Floats = field(default_factory=lambda: np.empty(0))  # bits, from Monday up
    holding_cost: Floats = field(default_factory=lambda: np.empty(0))  # a day
    freshest_first: Floats = field(default_factory=lambda: np.empty(0))  # 1 or 0
    must_stock: Floats = field(default_factory=lambda: np.empty(0))  # 1 or 0; whatever the limits

    def __post_init__(self) -> None:
        blanks = dict.fromkeys(("pack_size", "min_order", *ORDER_RULES), np.nan)
        for name, blank in (blanks | {"selling_period": 0}).items():
            if getattr(self, name).size == 0:
                object.__setattr__(self, name, np.full(len(self.product_id), blank))

    @property
    def is_faulty(self) -> Bools:
        none = np.zeros(len(self.product_id), dtype=bool)
        return np.asarray(np.logical_or.reduce([none, *self.faults.values()]))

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
    sold_out: Bools | None = None  # at some time in the month, so its sales are only a floor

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
class Days:
    """Sales of some products, with a column for each day up to the last one in the data.

    Where the demand's rows are weeks, so are the columns. NaN marks a day that says nothing about
    a product: one before its launch, an unknown one, or one on which the shop was not open.
    """

    first_day: int
    step: int  # days in a column: 1 or 7
    rows: Ints  # in the catalog, ascending
    quantity: Floats  # never negative
    is_open: Bools  # for each column; true where the shop traded
    sold_out: Bools | None = None  # so its sales are only a floor
    # True where the shop is known to have been closed. A column that is neither has no data.
    # Left out, it is told from `is_open`.
    is_closed: Bools = field(default_factory=lambda: np.empty(0, bool))

    def __post_init__(self) -> None:
        if self.is_closed.size != self.is_open.size:
            calendar = Calendar(self.first_day, self.step, self.is_open)
            object.__setattr__(self, "is_closed", calendar.is_closed)

    @property
    def last_day(self) -> int:
        return self.first_day + self.step * self.is_open.size - 1

    def until(self, day: int) -> "Days":
        """The columns that end on or before `day`."""
        stop = max((day + 1 - self.first_day) // self.step, 0)
        return replace(
            self,
            quantity=self.quantity[:, :stop],
            is_open=self.is_open[:stop],
            is_closed=self.is_closed[:stop],
            sold_out=None if self.sold_out is None else self.sold_out[:, :stop],
        )


@dataclass(frozen=True)
class Events:
    """Promotions and holidays, past and coming: an entry for each stretch of days.

    Stretches of one event and one `row` never overlap; one for all products may overlap them.
    """

    names: tuple[str, ...]
    event: Ints  # in `names`
    row: Ints  # in the catalog; -1 for all products
    first_day: Ints
    last_day: Ints  # included


@dataclass(frozen=True)
class StockCount:
    """What is on the shelf or on its way: an entry for each lot. Dates are NaN where blank."""

    row: Ints  # in the catalog
    quantity: Floats
    expires: Floats  # its last day of sale
    arrives: Floats
    location: pa.Array  # null where the table names none


@dataclass(frozen=True)
class RowAccount:
    """What became of the demand's rows. Each that was read is in one of the other counts."""

    read: int
    counted: int
    subtracted: int
    left_out: Mapping[str, int]  # by reason


@dataclass(frozen=True)
class DailyInputs:
    """What orders are planned from. It needs no complete month."""

    catalog: Catalog
    days: Days
    events: Events | None = None
    notices: tuple[str, ...] = ()
    on_hand: StockCount | None = None


@dataclass(frozen=True)
class Inputs:
    catalog: Catalog
    panel: Panel
    notices: tuple[str, ...] = ()  # sentences on how the inputs were read and what was left out
    catalog_fingerprint: str = ""
    demand_fingerprint: str = ""
    days: Days | None = None  # of the faultless products that keep for a day or a week
    sold_out_days: Days | None = None  # of those that keep for a month, and sold out on some day
    events: Events | None = None
    row_account: RowAccount | None = None
