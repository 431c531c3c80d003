"""The range and the orders with the highest expected profit, under limits on money and places.

Money gets a price λ, and each product is ordered as if it cost 1 + λ times as much (Zhang, Xu and
Hua, 2009). The places go to those worth most at that price. Every λ bounds the optimum from above.
Where packs and minimums leave a gap to that bound, the products at the margin are settled by
dynamic programming over undominated plans (Nemhauser and Ullmann, 1969).
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .arrays import Bools, Columns, Floats, Ints
from .demand.forecast import Hurdle
from .demand.protocol import sample_rows
from .ordering import Terms, newsvendor_order

SAMPLE_SIZE = 2000  # products, on which a larger catalog's price of money is first sought
_MOST_HALVINGS = 40
_MARGINAL_PRODUCTS = 24
_SHARES = np.linspace(0, 1, 129)  # of its free order, that a marginal product is tried at
_MOST_PLANS = 2000
_CURVE_POINTS = 20
_ROUNDING = 1 + 1e-12  # three packs at 0.1 fit a budget of 0.3


@dataclass(frozen=True)
class Capacity:
    budget: float = np.inf
    products: float = np.inf


@dataclass(frozen=True)
class Deliveries(Columns):
    """Each order that the policy would place, by product. A limit can only cut it."""

    product: Ints  # ascending from 0, with none left out
    demand: Hurdle
    terms: Terms  # every one has a pack size
    free: Floats  # the order without limits
    least: Floats  # above 0 for what must be stocked
    waste_scale: Floats  # the policy's own waste, over that of a newsvendor with this demand

    def leftover(self, order: Floats) -> Floats:
        return np.minimum((order - self.demand.expected_sales(order)) * self.waste_scale, order)

    def gain(self, order: Floats) -> Floats:
        """Expected profit, over that of ordering nothing."""
        costs = self.terms.costs
        return (costs.margin + costs.shortage_cost) * order - costs.total_stake * self.leftover(
            order
        )

    def at_price(self, price: float) -> Floats:
        if price == 0:
            return self.free
        costs = replace(self.terms.costs, cost=self.terms.costs.cost * (1 + price))
        order = newsvendor_order(self.demand, replace(self.terms, costs=costs), self.free / 50)
        return np.clip(order, self.least, self.free)

    def of_products(self, products: Ints) -> "Deliveries":
        some = self[np.isin(self.product, products)]
        return replace(some, product=np.unique(some.product, return_inverse=True)[1])


@dataclass(frozen=True)
class Choice:
    order: Floats  # of each delivery
    # The rest is for each product.
    spend: Floats
    gain: Floats
    is_ordered: Bools

    def mixed(self, other: "Choice", takes_other: Bools, product: Ints) -> "Choice":
        return Choice(
            np.where(takes_other[product], other.order, self.order),
            np.where(takes_other, other.spend, self.spend),
            np.where(takes_other, other.gain, self.gain),
            np.where(takes_other, other.is_ordered, self.is_ordered),
        )

    def keeps(self, limits: Capacity) -> bool:
        has_room = self.is_ordered.sum() <= limits.products
        return bool(has_room and self.spend.sum() <= limits.budget * _ROUNDING)


@dataclass(frozen=True)
class Solution:
    choice: Choice
    worth: Floats  # of each product at the final price of money, whether it has a place or not
    price: float
    bound: float  # no plan gains more


class Knapsack:
    def __init__(self, deliveries: Deliveries) -> None:
        self.deliveries, self.count = deliveries, int(deliveries.product.max(initial=-1)) + 1
        self._priced: dict[float, Choice] = {}

    @cached_property
    def least(self) -> Choice:
        """Only what must be stocked, and as little of that as can be ordered."""
        order = self.deliveries.least
        return self.choice(order, np.flatnonzero(order))

    @cached_property
    def sample(self) -> "Knapsack":
        if self.count <= SAMPLE_SIZE:
            return self
        return Knapsack(self.deliveries.of_products(sample_rows(self.count, SAMPLE_SIZE)))

    @cached_property
    def highest_price(self) -> float:
        """At which nothing pays."""
        costs = self.deliveries.terms.costs[self.deliveries.terms.costs.cost > 0]
        return float(((costs.margin + costs.shortage_cost) / costs.cost).max(initial=0) + 1e-6)

    def choice(self, order: Floats, placed: Ints | slice = slice(None)) -> Choice:
        some = self.deliveries[placed]
        amounts = some.terms.costs.cost * order[placed], some.gain(order[placed]), order[placed]
        spend, gain, units = (
            np.bincount(some.product, each, self.count).astype(float) for each in amounts
        )
        return Choice(order, spend, gain, units > 0)

    def at_price(self, price: float) -> Choice:
        if price not in self._priced:
            self._priced[price] = self.choice(self.deliveries.at_price(price))
        return self._priced[price]

    def scaled_to_sample(self, limits: Capacity) -> Capacity:
        sample = self.sample
        share = sample.at_price(0).spend.sum() / max(self.at_price(0).spend.sum(), 1e-300)
        return Capacity(
            max(limits.budget * share, sample.least.spend.sum()),
            max(
                np.rint(limits.products * sample.count / self.count), sample.least.is_ordered.sum()
            ),
        )

    def solve(self, limits: Capacity) -> Solution:
        """The limits must leave room for `least`."""
        free = self._relaxed(0, limits)
        if free.choice.keeps(limits):
            return free
        # Large catalogs are smooth, and each try takes long.
        tolerance, guesses = min(1e-3, 1e-7 * self.count), []
        if self.sample is not self:
            guess = self.sample.solve(self.scaled_to_sample(limits)).price
            guesses = [1.05 * guess, 0.95 * guess]
        over = tightest = free
        under = Solution(self.least, free.worth, self.highest_price, np.inf)
        best = self.least
        for _ in range(_MOST_HALVINGS):
            guesses = [each for each in guesses if over.price < each < under.price]
            tried = self._relaxed(guesses[0] if guesses else (over.price + under.price) / 2, limits)
            over, under = (over, tried) if tried.choice.keeps(limits) else (tried, under)
            tightest = min(tightest, tried, key=lambda each: each.bound)
            best = _better(best, self._between(under.choice, over.choice, limits))
            if tightest.bound - best.gain.sum() <= tolerance * abs(tightest.bound):
                return replace(tightest, choice=best)
            if under.price - over.price < tolerance * under.price:
                break
        return replace(tightest, choice=_better(best, self._settled(best, tightest, limits)))

    def curve_prices(self) -> list[float]:
        """The prices of money that `curves` tries, from the highest."""
        costs = self.deliveries.terms.costs
        ratios = costs.margin / np.maximum(costs.cost, 1e-9)
        even = np.linspace(0, 1, _CURVE_POINTS // 2)
        prices = np.unique([*(even * np.median(ratios)), *np.quantile(ratios, even) * 0.999])
        return [self.highest_price, *prices[::-1].tolist()]

    def curves(self, limits: Capacity) -> tuple[Floats, Floats]:
        """Rows of (products, gain) under the budget, and of (spend, gain) under the places."""
        prices = self.curve_prices()
        totals = np.zeros((2, len(prices), self.count + 1))
        for place, price in enumerate(prices):
            choice, order = self._ranked(price)
            totals[:, place, 1:] = np.cumsum([choice.spend[order], choice.gain[order]], axis=1)
        most, fewest = self.at_price(0).is_ordered.sum(), self.least.is_ordered.sum()
        counts = np.unique(np.linspace(fewest, most, 2 * _CURVE_POINTS).round().astype(int))
        by_count = [np.interp(limits.budget, *totals[:, :, count]) for count in counts]
        by_spend = np.unique(totals[:, :, int(min(limits.products, self.count))].T, axis=0)
        return np.column_stack([counts, by_count]), by_spend

    def _ranked(self, price: float) -> tuple[Choice, Ints]:
        choice = self.at_price(price)
        worth = np.where(self.least.is_ordered, np.inf, choice.gain - price * choice.spend)
        return choice, np.argsort(-np.where(choice.is_ordered, worth, -np.inf), kind="stable")

    def _relaxed(self, price: float, limits: Capacity) -> Solution:
        """The best plan at this price of money, whatever it spends."""
        choice, order = self._ranked(price)
        is_out = np.zeros(self.count, dtype=bool)
        is_out[order[int(min(limits.products, self.count)) :]] = True
        worth = choice.gain - price * choice.spend
        bound = worth[~is_out].sum() + (price * limits.budget if price else 0)
        kept = choice.mixed(self.least, is_out, self.deliveries.product)
        return Solution(kept, worth, price, float(bound))

    def _between(self, under: Choice, over: Choice, limits: Capacity) -> Choice:
        """Spend what `under` leaves on orders of `over`, by gain for each unit of money."""
        extra, gain = over.spend - under.spend, over.gain - under.gain
        enters = over.is_ordered & ~under.is_ordered
        steps = np.flatnonzero((extra > 0) & (gain > 0))
        steps = steps[np.argsort(-gain[steps] / extra[steps], kind="stable")]
        room = limits.products - under.is_ordered.sum()
        steps = steps[~enters[steps] | (np.cumsum(enters[steps]) <= room)]
        takes = np.zeros(self.count, dtype=bool)
        takes[steps[np.cumsum(extra[steps]) <= limits.budget - under.spend.sum()]] = True
        return under.mixed(over, takes, self.deliveries.product)

    def _settled(self, known: Choice, relaxed: Solution, limits: Capacity) -> Choice:
        """Try the products whose place is least certain at every share of their free order."""
        worth, price, product = relaxed.worth, relaxed.price, self.deliveries.product
        rent = np.sort(np.append(np.maximum(worth, 0), 0))[::-1][
            int(min(limits.products, self.count))
        ]
        marginal = np.sort(np.argsort(np.abs(worth - rent), kind="stable")[:_MARGINAL_PRODUCTS])
        is_open = np.isin(product, marginal)
        some = self.deliveries.of_products(marginal)
        orders = np.clip(some.terms.nearest(_SHARES[:, None] * some.free), some.least, some.free)
        orders = np.vstack([orders, known.order[is_open], some.at_price(price)])
        starts = some.product.searchsorted(np.arange(len(marginal)))
        spend, gain, units = (
            np.add.reduceat(each, starts, axis=1).T
            for each in (some.terms.costs.cost * orders, some.gain(orders), orders)
        )
        left = Capacity(
            limits.budget * _ROUNDING - np.delete(known.spend, marginal).sum(),
            limits.products - np.delete(known.is_ordered, marginal).sum(),
        )
        picks = _best_options(
            spend, gain, units > 0, left, gain - price * spend - rent * (units > 0)
        )
        order = known.order.copy()
        order[is_open] = orders[picks[some.product], np.arange(len(some.product))]
        return self._topped_up(self.choice(order), limits)

    def _topped_up(self, choice: Choice, limits: Capacity) -> Choice:
        """What money is left goes to the one delivery that it helps most."""
        each, spare = self.deliveries, max(limits.budget - choice.spend.sum(), 0)
        wanted = np.minimum(
            choice.order + spare / np.maximum(each.terms.costs.cost, 1e-300), each.free
        )
        raised = np.maximum(each.terms.allowed_around(wanted)[0] * (choice.order > 0), choice.order)
        best, order = np.argmax(each.gain(raised) - each.gain(choice.order)), choice.order.copy()
        order[best] = raised[best]
        topped_up = self.choice(order)
        return topped_up if topped_up.keeps(limits) else choice


def break_even_switch(profit: Floats, sales: Floats, margin: Floats, group: Ints) -> Floats:
    """The share of a product's buyers who must take the group's others to make up its profit.

    They are taken to buy as that group's other customers do. NaN where it has none.
    """
    others_sales = np.bincount(group, sales)[group] - sales
    others_margin = np.bincount(group, sales * margin)[group] - sales * margin
    has_others = others_sales > 1e-9 * sales
    regained = sales * others_margin / np.where(has_others, others_sales, np.nan)
    return np.asarray(np.maximum(profit, 0) / np.maximum(regained, 1e-300))


def _better(one: Choice, other: Choice) -> Choice:
    return other if other.gain.sum() > one.gain.sum() else one


def _best_options(
    spend: Floats, gain: Floats, takes_place: Bools, limits: Capacity, promise: Floats
) -> Ints:
    """One option (column) for each product (row). Of too many plans, the most promising go on."""
    plans, picks = np.zeros((4, 1)), np.zeros((1, 0), dtype=np.int64)
    counted = takes_place * np.isfinite(limits.products)
    # What the later products cannot do without.
    owed = [np.append(np.cumsum(each.min(axis=1)[::-1])[::-1], 0) for each in (counted, spend)]
    for row, options in enumerate(np.stack([counted, spend, gain, promise], axis=1)):
        distinct = np.unique(options, axis=1, return_index=True)[1]
        grown = (plans[:, :, None] + options[:, None, distinct]).reshape(4, -1)
        fits = (grown[0] + owed[0][row + 1] <= limits.products) & (
            grown[1] + owed[1][row + 1] <= limits.budget
        )
        kept = np.flatnonzero(fits)
        kept = kept[np.lexsort((-grown[2, kept], grown[1, kept], grown[0, kept]))]
        # Among plans with as many products, a dearer one must gain more.
        merit = grown[2, kept] + grown[0, kept] * 2 * np.ptp(grown[2])
        kept = kept[np.append(True, merit[1:] > np.maximum.accumulate(merit)[:-1])]
        if len(kept) > _MOST_PLANS and row + 1 < len(spend):
            spaced = kept[:: 2 * len(kept) // _MOST_PLANS]
            kept = np.union1d(spaced, kept[np.argsort(-grown[3, kept])[: _MOST_PLANS // 2]])
        plans = grown[:, kept]
        picks = np.column_stack([picks[kept // len(distinct)], distinct[kept % len(distinct)]])
    return np.asarray(picks[plans[2].argmax()])
