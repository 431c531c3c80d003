"""Limits on money and on the number of products: the orders under them, and what they cost."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ...core.knapsack import Capacity, Deliveries, Knapsack
from ..base.errors import InputError
from ..base.inputs import Catalog
from ..base.wording import counted, money
from ..settings import Settings
from .naming import named

MORE_BUDGET = 1.1
_MOST_MISSED = 5


def capacity_of(settings: Settings) -> Capacity:
    return Capacity(settings.budget or np.inf, settings.max_products or np.inf)


def has_limits(catalog: Catalog, settings: Settings) -> bool:
    return capacity_of(settings) != Capacity() or bool((catalog.must_stock == 1).any())


@dataclass(frozen=True)
class LimitCost:
    """sql/schema/limits.sql describes the fields. The last ones are catalog rows."""

    profit_given_up: float = 0.0
    gain_from_one_more_product: float = 0.0
    gain_from_tenth_more_budget: float = 0.0
    is_close: bool = False
    just_missed: tuple[int, ...] = ()
    last_in: int | None = None


class Allocation:
    """`deliveries.product` holds catalog rows. `planned` is each one's order without limits."""

    def __init__(
        self, deliveries: Deliveries, planned: Floats, catalog: Catalog, settings: Settings
    ) -> None:
        self.catalog, self.capacity = catalog, capacity_of(settings)
        self.rows, product = np.unique(deliveries.product, return_inverse=True)
        self.deliveries = _with_least(
            replace(deliveries, product=product), catalog.must_stock[self.rows] == 1
        )
        self.knapsack = Knapsack(self.deliveries)
        self._refuse_too_little_room()
        self.order = np.maximum(planned, self.deliveries.least)
        self.solution = None
        spend = deliveries.terms.costs.cost @ self.order
        count = np.count_nonzero(np.bincount(product, self.order))
        if spend > self.capacity.budget * (1 + 1e-12) or count > self.capacity.products:
            self.solution = self.knapsack.solve(self.capacity)
            self.order = self.solution.choice.order
        self.is_changed = np.bincount(product, self.order != planned) > 0

    @cached_property
    def is_left_out(self) -> Bools:
        """For each catalog product: an order would pay, but the limits leave no room."""
        found = np.zeros(len(self.catalog.price), dtype=bool)
        if self.solution is not None:
            wanted = np.bincount(self.deliveries.product, self.deliveries.free) > 0
            found[self.rows] = wanted & ~self.solution.choice.is_ordered
        return found

    def cost(self, profit_low: Floats, profit_high: Floats) -> LimitCost:
        """The ranges are each catalog product's, without limits."""
        if (solution := self.solution) is None:
            return LimitCost()
        free, sample, capacity = self.knapsack.at_price(0), self.knapsack.sample, self.capacity
        base, scale = solution, 1.0
        if sample is not self.knapsack:
            capacity = self.knapsack.scaled_to_sample(capacity)
            base, scale = sample.solve(capacity), free.spend.sum() / sample.at_price(0).spend.sum()

        def gain_from(more: Capacity) -> float:
            chosen = base if more == capacity else sample.solve(more)
            return max(float(chosen.choice.gain.sum() - base.choice.gain.sum()), 0)

        by_merit = np.lexsort((-free.gain / np.maximum(free.spend, 1e-300), -solution.worth))
        missed = self.rows[by_merit[self.is_left_out[self.rows[by_merit]]]][:_MOST_MISSED].tolist()
        is_optional = solution.choice.is_ordered & ~self.knapsack.least.is_ordered
        last_in = self.rows[by_merit[is_optional[by_merit]]][-1:].tolist()
        pair = [*last_in, *missed[:1]]
        return LimitCost(
            max(float(free.gain.sum() - solution.choice.gain.sum()), 0),
            gain_from(replace(capacity, products=capacity.products + 1)),
            gain_from(replace(capacity, budget=capacity.budget * MORE_BUDGET)) * scale,
            len(pair) == 2 and bool(profit_low[pair].max() <= profit_high[pair].min()),
            tuple(missed),
            last_in[0] if last_in else None,
        )

    def in_words(self, cost: LimitCost) -> str:
        capacity, currency = self.capacity, self.catalog.currency
        limits, more = [], []
        if np.isfinite(capacity.products):
            limits.append(counted(int(capacity.products), "product"))
            more.append(("Room for one more product", cost.gain_from_one_more_product))
        if np.isfinite(capacity.budget):
            limits.append(f"a budget of {money(capacity.budget, currency)}")
            more.append(("A tenth more budget", cost.gain_from_tenth_more_budget))
        if self.solution is None:
            return f"The orders keep within {' and '.join(limits)} as they are." * bool(limits)
        sentences = [
            f"Keeping to {' and '.join(limits)} gives up {money(cost.profit_given_up, currency)}.",
            *(f"{what} would earn {money(gain, currency)} more." for what, gain in more),
        ]
        if cost.just_missed:
            sentences.append(f"{named(self.catalog, cost.just_missed[:3])} just missed the cut.")
        if cost.is_close and cost.last_in is not None:
            last, first = (
                named(self.catalog, [row]) for row in (cost.last_in, cost.just_missed[0])
            )
            sentences.append(
                f"It is close: {first} may well earn as much as {last}, the last one in."
            )
        return " ".join(sentences)

    def without(self, row: int) -> tuple[Ints, float]:
        """The catalog rows that have a place only if this one is gone, and what it adds in all."""
        place = int(self.rows.searchsorted(row))
        if self.solution is None or not self.solution.choice.is_ordered[place]:
            return self.rows[:0], 0.0
        is_other, chosen = self.deliveries.product != place, self.solution.choice
        each = self.deliveries
        rest = Knapsack(replace(each, free=each.free * is_other, least=each.least * is_other))
        other = rest.solve(self.capacity).choice
        displaced = np.flatnonzero(other.is_ordered & ~chosen.is_ordered)
        displaced = displaced[np.argsort(-other.gain[displaced], kind="stable")]
        return self.rows[displaced], float(chosen.gain.sum() - other.gain.sum())

    def _refuse_too_little_room(self) -> None:
        least, capacity = self.knapsack.least, self.capacity
        rows, currency = self.rows[least.is_ordered], self.catalog.currency
        if len(rows) > capacity.products:
            raise InputError(
                f"--max-products is {capacity.products:,.0f}, but the catalog's must_stock keeps "
                f"{len(rows):,} products ({named(self.catalog, rows)}). Raise the limit to "
                f"{len(rows)}, or mark fewer."
            )
        if not least.keeps(capacity):
            raise InputError(
                f"--budget is {money(capacity.budget, currency)}, but the smallest orders of the "
                f"catalog's must_stock products ({named(self.catalog, rows)}) cost more. Raise it "
                f"to {np.ceil(least.spend.sum()):.0f}, or mark fewer."
            )


def _with_least(deliveries: Deliveries, must_stock: Bools) -> Deliveries:
    """What must be stocked gets its smallest order wherever it had one, or else could sell."""
    terms, free, product = deliveries.terms, deliveries.free, deliveries.product
    has_order = (np.bincount(product, free) > 0)[product]
    is_due = must_stock[product] & np.where(has_order, free > 0, deliveries.demand.sale_chance > 0)
    least = terms.allowed_around(terms.pack_size)[1] * is_due
    return replace(deliveries, least=least, free=np.maximum(free, least))
