"""The order to act on, and what it is worth in money.

The newsvendor's order (Arrow, Harris and Marschak, 1951) has the highest expected profit. That
profit is concave in the order, and the chance of the target has one peak. So the recommended order
is the newsvendor's, or else the nearest one towards that peak whose chance is enough.
"""

from dataclasses import dataclass, replace

import numpy as np

from .arrays import Bools, Columns, Floats, Ints, Numbers
from .costs import Costs
from .demand.forecast import Forecast, Hurdle
from .demand.target import chance_of_target

ABC_CLASSES = ("A", "B", "C")
_SHARES_OF_PROFIT = (0.8, 0.95)
# When leftovers are free no order is too large, so one that almost never sells out will do.
HIGHEST_SERVICE_LEVEL = 0.999
_DIGITS_OF_SD = 3  # a month of weighed goods is ordered to a thousandth of its sd
# With whole-number demand the chance is jagged, so a search also tries this many neighbours.
_NEIGHBOURS = 4
_SLACK = 1e-9  # 0.3 is three packs of 0.1


@dataclass(frozen=True)
class Terms(Columns):
    """On what terms each product is bought and sold. Orders are 0 or at least `min_order`."""

    costs: Costs
    pack_size: Floats  # NaN for any amount
    min_order: Floats  # NaN for none

    @property
    def service_level(self) -> Floats:
        ratio = self.costs.critical_ratio
        return np.where(ratio < 1, ratio, HIGHEST_SERVICE_LEVEL)

    def in_steps(self, step: Numbers) -> "Terms":
        """With this pack size for the products that have none."""
        return replace(self, pack_size=np.where(np.isnan(self.pack_size), step, self.pack_size))

    def in_fine_steps(self, sd: Floats) -> "Terms":
        return self.in_steps(10 ** (np.floor(np.log10(np.maximum(sd, 1e-200))) - _DIGITS_OF_SD))

    def by_the_piece(self, is_whole: Bools) -> "Terms":
        return self.in_steps(np.where(is_whole, 1.0, np.nan))

    def units(self, packs: Floats) -> Floats:
        units = packs * self.pack_size
        return np.where(self.pack_size > 1e-7, np.round(units, 9), units)

    def allowed_around(self, orders: Floats) -> tuple[Floats, Floats]:
        """The nearest allowed orders below and above."""

        def rounded_up(quantity: Floats) -> Floats:
            whole = self.units(np.ceil(quantity / self.pack_size - _SLACK))
            return np.where(np.isnan(self.pack_size), quantity, whole)

        least = rounded_up(np.fmax(self.min_order, 0))
        less, more = 0 - rounded_up(-orders), rounded_up(orders)
        more = np.where(orders > 0, np.maximum(more, least), 0) + 0
        return np.where(less >= least, less, 0), more

    def nearest(self, orders: Floats) -> Floats:
        less, more = self.allowed_around(orders)
        return np.where(orders - less < more - orders, less, more)


@dataclass(frozen=True)
class Money(Columns):
    profit: Floats
    leftover: Floats  # units
    waste_cost: Floats
    lost_sales: Floats  # units

    @classmethod
    def of(cls, costs: Costs, order: Floats, sales: Floats, demand: Floats) -> "Money":
        """All four are linear, so expected sales and demand give the expected amounts."""
        leftover, lost_sales = np.maximum(order - sales, 0), np.maximum(demand - sales, 0)
        waste_cost = costs.excess_cost * leftover
        profit = costs.margin * sales - waste_cost - costs.shortage_cost * lost_sales
        return cls(profit, leftover, waste_cost, lost_sales)


def expected_money(forecast: Forecast, costs: Costs, order: Floats) -> Money:
    return Money.of(costs, order, forecast.expected_sales(order), forecast.expected_demand())


def realised_money(demand: Floats, costs: Costs, order: Floats) -> Money:
    return Money.of(costs, order, np.minimum(order, demand), demand)


def newsvendor_order(
    demand: Hurdle, terms: Terms, resolution: Numbers = 0.0, stock: Numbers = 0.0
) -> Floats:
    """The allowed order with the highest expected profit. Products are the demand's last axis.

    Of two neighbours within `resolution` the nearer is taken, which spares the integrals. The
    order comes on top of `stock`.
    """
    ideal = np.maximum(demand.quantile(terms.service_level) - stock, 0)
    less, more = terms.allowed_around(ideal)
    order = np.where(ideal - less < more - ideal, less, more)
    cells = np.nonzero(more - less > resolution)
    less, more, ratio = less[cells], more[cells], terms.costs.critical_ratio[cells[-1]]
    offers = np.stack([less, more]) + np.broadcast_to(stock, order.shape)[cells]
    sold_of_less, sold_of_more = demand[cells].expected_sales(offers)
    order[cells] = np.where(sold_of_more - sold_of_less > (1 - ratio) * (more - less), more, less)
    return order


def abc_class(profit: Floats) -> Ints:
    """Positions in ABC_CLASSES. A product that straddles a boundary gets the better class."""
    order = np.argsort(-profit, kind="stable")
    earned = np.maximum(profit[order], 0)
    before = np.cumsum(earned) - earned
    classes = np.empty(len(profit), dtype=np.int64)
    bounds = np.multiply(_SHARES_OF_PROFIT, earned.sum() * (1 - 1e-12))
    classes[order] = np.searchsorted(bounds, before, side="right")
    return classes


@dataclass(frozen=True)
class Recommendation(Columns):
    order: Floats
    chance: Floats
    money: Money


def recommend(
    target_demand: Floats,
    forecast: Forecast,
    terms: Terms,
    likeliest_order: Floats,
    *,
    min_chance: float,
) -> Recommendation:
    """`likeliest_order` is the one with the highest chance of the target: the paper's Q*."""
    terms = terms.in_fine_steps(forecast.sd)
    fewest = np.ceil(np.nan_to_num(terms.min_order) / terms.pack_size - _SLACK)
    # An order of exactly the target demand must not miss it by a rounding error.
    offer = _Offer(forecast, terms, target_demand * (1 - 1e-12), fewest)

    packs = np.rint(newsvendor_order(forecast, terms, forecast.sd / 100) / terms.pack_size)
    chance = offer.chance(packs)
    rows = np.flatnonzero(chance < min_chance)
    likeliest = _likeliest(offer[rows], likeliest_order[rows])
    can_reach = offer[rows].chance(likeliest) >= min_chance
    rows = rows[can_reach]
    packs[rows] = _last_with_chance(offer[rows], likeliest[can_reach], packs[rows], min_chance)
    chance[rows] = offer[rows].chance(packs[rows])

    order = terms.units(packs)
    return Recommendation(order, chance, expected_money(forecast, terms.costs, order))


@dataclass(frozen=True)
class _Offer(Columns):
    """The orders that can be placed, counted in packs."""

    forecast: Forecast
    terms: Terms
    target_demand: Floats
    fewest: Floats

    def chance(self, packs: Floats) -> Floats:
        order = self.terms.units(packs)
        return chance_of_target(self.forecast, self.terms.costs, self.target_demand, order)

    def reaches(self, packs: Floats, min_chance: float) -> Bools:
        return (packs >= self.fewest) & (self.chance(packs) >= min_chance)


def _likeliest(offer: _Offer, ideal: Floats) -> Floats:
    ideal = np.where(np.isinf(ideal), offer.forecast.quantile(1 - 1e-9), ideal)
    steps = np.arange(_NEIGHBOURS)[:, None] - (_NEIGHBOURS - 1) // 2
    near = np.maximum(np.floor(ideal / offer.terms.pack_size) + steps, offer.fewest)
    return np.asarray(near[offer.chance(near).argmax(axis=0), np.arange(len(ideal))])


def _last_with_chance(offer: _Offer, good: Floats, goal: Floats, min_chance: float) -> Floats:
    """Going from `good`, whose chance is enough, as far as possible towards `goal`."""
    good, bad = good.copy(), goal.copy()
    for _ in range(np.finfo(float).nmant):
        if not len(rows := np.flatnonzero(np.abs(good - bad) > 1)):
            break
        middle = np.floor((good[rows] + bad[rows]) / 2)
        is_enough = offer[rows].reaches(middle, min_chance)
        good[rows[is_enough]], bad[rows[~is_enough]] = middle[is_enough], middle[~is_enough]
    steps = np.minimum(np.arange(1, _NEIGHBOURS + 1)[:, None], np.abs(goal - good))
    direction = np.sign(goal - good)
    is_enough = offer.reaches(good + direction * steps, min_chance)
    return np.asarray(good + direction * (steps * is_enough).max(axis=0, initial=0))
