"""Limit: cut the orders to the budget and the number of products, and keep what must be stocked."""

from dataclasses import dataclass, replace

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.demand.protocol import sample_rows
from ....core.demand.target import chance_of_target
from ....core.knapsack import SAMPLE_SIZE, Deliveries, Knapsack
from ....core.ordering import expected_money
from ....core.periods.cutting import cut_plan
from ....core.profit_ranges import HIGH, LOW, chance_of_profit, profit_quantiles
from ...runners.shards import on_threads
from ...settings import Settings
from ..limits import Allocation, LimitCost, capacity_of
from .order import Ordered, Purchases
from .screen import Products, Screened


@dataclass(frozen=True)
class Limited:
    ordered: Ordered  # under the limits
    allocation: Allocation
    cost: LimitCost


def limit(screened: Screened, products: Products, free: Ordered, settings: Settings) -> Limited:
    catalog, plan = screened.catalog, free.plan
    deliveries, planned = _deliveries(free, np.arange(len(catalog.price)))
    allocation = Allocation(deliveries, planned, catalog, settings)
    changed, parts = allocation.rows[allocation.is_changed], []
    target = np.full(len(catalog.price), np.nan)
    target[products.row] = products.target_profit

    if len(here := np.flatnonzero(np.isin(free.monthly.row, changed))):
        part = free.monthly[here]
        order, costs = allocation.order[deliveries.product.searchsorted(part.row)], part.terms.costs
        needed = np.nan_to_num(target[part.row]) / costs.margin * (1 - 1e-12)
        chance = chance_of_target(part.forecast, costs, needed, order) + 0 * target[part.row]
        money = expected_money(part.forecast, costs, order)
        quantiles = profit_quantiles(order, part.forecast, costs)
        parts.append((part.row, Purchases(order, part.forecast.mean, money, chance, quantiles)))

    if plan is not None and len(rows := np.intersect1d(plan.rows, changed)):
        is_planned = np.isin(deliveries.product, plan.rows)
        cut, order = allocation.deliveries[is_planned], allocation.order[is_planned]
        is_cut = np.isin(plan.orders.row, rows)
        before = plan.prospects[plan.rows.searchsorted(rows)]
        units, money, quantiles = cut_plan(
            before, cut[is_cut], planned[is_planned][is_cut], order[is_cut]
        )
        chance = chance_of_profit(quantiles, target[rows])
        parts.append((rows, Purchases(units, before.total.forecast.mean, money, chance, quantiles)))
        plan = replace(plan, orders=plan.orders.cut_to(order, cut))

    same = np.setdiff1d(np.arange(len(target)), changed)
    purchases = Purchases.merge([(same, free.purchases[same]), *parts])
    ranges = free.purchases.profit_quantiles[:, LOW], free.purchases.profit_quantiles[:, HIGH]
    return Limited(
        replace(free, purchases=purchases, plan=plan), allocation, allocation.cost(*ranges)
    )


def frontier(free: Ordered, final: Purchases, cost: Floats, settings: Settings) -> list[Floats]:
    """Profit against the number of products, and against the budget, through today's plan.

    Each is rows of an amount, a profit, and 1 for today. A large catalog's come from a sample.
    """
    can_order = free.purchases.order > 0
    for shelf in free.plan.stocked if free.plan else ():
        can_order[shelf.rows[shelf.is_all_on_its_way]] = False
    candidates = np.flatnonzero(can_order)
    if not len(candidates):
        return [np.zeros((0, 3))] * 2
    rows = candidates[sample_rows(len(candidates), SAMPLE_SIZE)]
    sample = _deliveries(free, rows)[0].of_products(rows)
    knapsack = Knapsack(replace(sample, demand=sample.demand.in_singles()))
    on_threads(knapsack.at_price, [(price,) for price in knapsack.curve_prices()])  # it keeps them
    spend, profit = cost * free.purchases.order, free.purchases.money.profit
    by_count, by_spend = (
        len(candidates) / len(rows),
        spend[candidates].sum() / max(spend[rows].sum(), 1e-300),
    )
    by_profit = (
        profit[candidates].sum() / profit[rows].sum() if profit[rows].sum() > 0 else by_count
    )
    limits = capacity_of(settings)
    scaled = replace(
        limits, budget=limits.budget / max(by_spend, 1e-300), products=limits.products / by_count
    )
    # What is not ordered still pays for its shortages.
    penalty = np.nansum(profit) - knapsack.at_price(0).gain.sum() * by_profit
    curves = []
    todays = np.count_nonzero(final.order[candidates]), (cost * final.order)[candidates].sum()
    for curve, scale, today in zip(
        knapsack.curves(scaled), (by_count, by_spend), todays, strict=True
    ):
        points = np.column_stack(
            [curve * [scale, by_profit] + [0, min(penalty, 0)], 0 * curve[:, 0]]
        )
        points = points[~np.isclose(points[:, 0], today, rtol=0.005)]
        points = np.vstack([points, [today, np.nansum(final.money.profit), 1]])
        curves.append(points[np.argsort(points[:, 0], kind="stable")])
    curves[0][:, 0] = curves[0][:, 0].round()
    return curves


def _deliveries(free: Ordered, rows: Ints) -> tuple[Deliveries, Floats]:
    """Of those catalog rows, and the order that each has now."""
    parts, planned = [], []
    if len((monthly := free.monthly[np.isin(free.monthly.row, rows)]).row):
        parts.append(monthly.deliveries())
        planned.append(free.purchases.order[monthly.row])
    if free.plan is not None:
        parts.append(free.plan.deliveries[np.isin(free.plan.orders.row, rows)])
        planned.append(parts[-1].free)
    if len(parts) == 1:
        return parts[0], planned[0]
    joined = Deliveries.concatenate(parts)
    by_row = np.argsort(joined.product, kind="stable")
    return joined[by_row], np.concatenate(planned)[by_row]
