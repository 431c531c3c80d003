"""What a plan earns when a limit cuts its deliveries."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from ..arrays import Bools, Floats, Ints, unrolled
from ..demand.forecast import Hurdle
from ..knapsack import Deliveries
from ..numerics.normal import normal_density
from ..ordering import Money, Terms
from ..profit_ranges import MASSES
from . import newsvendor
from .planning import Prospects


def as_deliveries(
    product: Ints, demand: Hurdle, terms: Terms, order: Floats, waste: Floats, is_stocked: Bools
) -> Deliveries:
    """A delivery that meets or leaves stock has no demand of its own.

    It stands as the newsvendor who would order as much and waste as much, so that a cut saves
    waste first and loses sales later.
    """
    scale = np.ones(len(order))
    if is_stocked.any():
        z, root = ndtri(terms.service_level), np.sqrt(order)
        per_sd = z * terms.service_level + normal_density(z)
        sd = np.clip(waste / per_sd, 1e-3 * order, order / np.maximum(z, 1))
        spread = sd / np.maximum(2 * root, 1e-100) + 1e-30
        matched = np.where(
            is_stocked,
            [order > 0, root - z * spread, spread],
            [demand.sale_chance, demand.centre, demand.spread],
        )
        demand = Hurdle.on_roots(matched[0], matched[1], matched[2], demand.is_whole & ~is_stocked)
        own = np.maximum(order - demand.expected_sales(order), 1e-100)
        # What is left of older stock is wasted whatever is ordered now.
        scale = np.where(is_stocked, np.minimum(waste / own, 1), 1)
    return Deliveries(product, demand, terms, order, 0 * order, scale)


def cut_plan(
    before: Prospects, deliveries: Deliveries, planned: Floats, order: Floats
) -> tuple[Floats, Money, Floats]:
    """Each product's units, money and quantiles of profit, with `order` in place of `planned`."""
    first, counts = np.unique(deliveries.product, return_index=True, return_counts=True)[1:]
    terms, wanted = deliveries.terms[first], before.total.forecast.mean

    def amounts(units: Floats) -> Floats:
        leftover = deliveries.leftover(units)
        return np.add.reduceat(np.stack([units, units - leftover, leftover]), first, axis=1)

    old, new = amounts(planned), amounts(order)
    # A month of goods that keep also sells stock from before, and that shrinks in proportion.
    sales, waste = wanted - before.money.lost_sales, before.money.leftover
    share = new / np.maximum(old, 1e-100)
    sales, waste = np.where(old[1:] > 0, np.array([sales, waste]) * share[1:], new[1:])
    money = Money.of(terms.costs, sales + waste, sales, wanted)
    sold = wanted - before.money.lost_sales
    unheld = Money.of(terms.costs, sold + before.money.leftover, sold, wanted).profit
    money = replace(
        money, profit=money.profit - (unheld - before.money.profit) * share[0] * (old[0] > 0)
    )

    product, place = unrolled(counts)

    def by_period(values: Floats, blank: float) -> Floats:
        table = np.full((counts.max(), len(counts)), blank, dtype=float)
        table[place, product] = values
        return table

    each = deliveries.demand
    shape = by_period(each.sale_chance, 0), by_period(each.centre, 0), by_period(each.spread, 1)
    demand, offer = Hurdle.on_roots(*shape, each.is_whole[first]), by_period(order, 0)
    found = newsvendor.schedule(demand, before.total.forecast, terms, offer < 0, offer)
    quantiles = found.profit_quantiles + (money.profit - found.profit_quantiles @ MASSES)[:, None]
    most = terms.costs.margin * np.maximum(new[0], sales + waste)
    return new[0], money, np.minimum(quantiles, most[:, None])
