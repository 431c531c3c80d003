"""Stock that carries over from one period to the next.

Each period runs in this order: deliveries arrive; an order is placed; customers buy, and what they
do not find is lost; what has reached its last period is wasted; what is left pays for its holding.
Amounts have a row for each product and a column for each path of demand.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil, isinf

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, Numbers, Singles
from ..costs import Costs

EVERY_DAY = 0b1111111
# A longer life is counted in steps of several periods, which bounds the work on each.
_MOST_AGES = 14
_NONE = np.zeros((), dtype=np.float32)

Lots = Mapping[float, Singles]  # units, by their last period of sale


@dataclass(frozen=True)
class Supply(Columns):
    """How each product keeps and is delivered, counted in periods."""

    shelf_life: Floats  # with the first; infinite for what never expires
    lead_time: Ints
    delivery_days: Ints  # a bit for each period of a week, the lowest for the first coming one
    holding_cost: Floats
    freshest_first: Bools

    @property
    def is_plain(self) -> Bools:
        """Whether a product's orders are those of a selling period, whatever came before."""
        is_daily = self.delivery_days == EVERY_DAY
        return np.asarray((self.shelf_life == 1) & (self.lead_time == 0) & is_daily)

    @property
    def ages(self) -> int:
        """How many the first product's stock can have. Without expiry, a week's are told apart."""
        return 7 if isinf(self.shelf_life[0]) else int(self.shelf_life[0])

    @property
    def settling(self) -> int:
        """Periods after which the first product's shelf no longer shows that it began bare."""
        gap = 1 if self.delivery_days[0] == EVERY_DAY else 7
        return self.ages + int(self.lead_time[0]) + 2 * gap

    def from_period(self, period: int) -> "Supply":
        """With the delivery days counted from that period."""
        twice = self.delivery_days << 7 | self.delivery_days
        return replace(self, delivery_days=twice >> period % 7 & EVERY_DAY)

    def deliveries(self, is_open: Bools, today: int = 0) -> Bools:
        """(periods, products). What is due while the shop is closed comes when it opens."""
        week = self.delivery_days >> np.arange(7)[:, None] & 1 > 0
        is_due = week[(np.arange(len(is_open)) - today) % 7]
        for period in np.flatnonzero(~is_open[:-1]):
            is_due[period + 1] |= is_due[period]
        return np.asarray(is_due & is_open[:, None])

    def alike(self, most: int) -> Iterator[Ints]:
        """Sets of at most so many products that share a `Routine`."""
        keys = self.shelf_life, self.lead_time, self.delivery_days, self.freshest_first
        kind = np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()
        for each in range(kind.max(initial=-1) + 1):
            rows = np.flatnonzero(kind == each)
            yield from np.array_split(rows, ceil(len(rows) / most))

    def routine(self, is_open: Bools, today: int) -> "Routine":
        """That of the first product."""
        due = np.flatnonzero(self[:1].deliveries(is_open, today)).tolist()
        following = dict(zip(due, [*due[1:], len(is_open)], strict=False))
        life, lead = float(self.shelf_life[0]), int(self.lead_time[0])
        return Routine(life, lead, bool(self.freshest_first[0]), following)


@dataclass(frozen=True)
class Routine:
    shelf_life: float
    lead_time: int
    freshest_first: bool
    next_delivery: Mapping[int, int]  # for each period that has one

    def last_period(self, arrival: int) -> float:
        if isinf(self.shelf_life):
            return np.inf
        step = ceil(self.shelf_life / _MOST_AGES)
        return round((arrival + self.shelf_life - 1) / step) * step

    def served_until(self, arrival: int) -> int:
        """The period after the last that this delivery has to serve."""
        return int(min(self.next_delivery[arrival], self.last_period(arrival) + 1))

    def sell(self, stock: Lots, demand: Singles, period: int) -> tuple[Lots, Singles, Singles]:
        """What is left after the period, the demand that was lost, and the waste."""
        left = {}
        for last in sorted(stock, reverse=self.freshest_first):
            taken = np.minimum(stock[last], demand)
            left[last], demand = stock[last] - taken, demand - taken
        return left, demand, left.pop(period, _NONE)


@dataclass(frozen=True)
class OnHand(Columns):
    """Stock that is there or on its way: an entry for each lot. The first coming period is 0."""

    product: Ints
    quantity: Floats
    arrives: Ints  # -1 for what is on the shelf
    expires: Floats  # its last period of sale; NaN where that is not known

    def of_products(self, products: Ints) -> "OnHand":
        """With each product counted by its place in `products`, which ascend."""
        own = self[np.isin(self.product, products)]
        return OnHand(products.searchsorted(own.product), own.quantity, own.arrives, own.expires)


@dataclass(frozen=True)
class Turnover:
    """What became of the stock in one period."""

    before: Lots  # on the shelf, without the period's own order
    order: Singles
    sales: Singles
    lost_sales: Singles
    waste: Singles
    held: Singles

    def profit(self, costs: Costs, holding_cost: Floats) -> Singles:
        """Only what is sold or wasted counts: the stock at either end is neither gain nor loss."""
        rates = costs.margin, -costs.excess_cost, -costs.shortage_cost, -holding_cost
        amounts = self.sales, self.waste, self.lost_sales, self.held
        return summed(column(rate) * each for rate, each in zip(rates, amounts, strict=True))


# From a delivery's period; the stock when it is ordered and the arrivals of each period since;
# and the stock that it will in fact find.
Ordering = Callable[[int, Sequence[Lots], Lots], Singles]


def run(
    routine: Routine,
    demand: Singles,
    periods: range,
    order_for: Ordering,
    arrivals: Mapping[int, Lots] | None = None,
) -> Iterator[Turnover]:
    """From a bare shelf and `arrivals`. The first order is placed in the first of `periods`."""
    stock: Lots = {}
    nothing = np.zeros_like(demand[0])
    recent: deque[tuple[Lots, Lots]] = deque(maxlen=routine.lead_time)  # stock, and its new part
    for period in periods:
        arriving = (arrivals or {}).get(period, {})
        stock = before = joined(stock, arriving)
        order = nothing
        if period in routine.next_delivery and period >= periods.start + routine.lead_time:
            since = [new for _, new in recent][1:]
            known = [recent[0][0], *since, arriving] if recent else [stock]
            order = order_for(period, known, stock)
            delivery = {routine.last_period(period): order}
            stock, arriving = joined(stock, delivery), joined(arriving, delivery)
        recent.append((stock, arriving))
        stock, lost, waste = routine.sell(stock, demand[period], period)
        held = summed([nothing, *stock.values()])
        yield Turnover(before, order, demand[period] - lost, lost, waste + nothing, held)


def joined(stock: Lots, more: Lots) -> Lots:
    return {**stock, **{last: stock[last] + n if last in stock else n for last, n in more.items()}}


def summed(amounts: Iterable[Singles]) -> Singles:
    first, *others = [*amounts] or [_NONE]
    return sum(others, first)


def column(values: Numbers) -> Singles:
    """A value for each product, as the same on every path."""
    return np.asarray(values, dtype=np.float32)[..., None]
