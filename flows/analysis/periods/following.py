"""Following orders through the days that then came, and the rule to compare them with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....core.arrays import Columns, Floats, Ints
from ....core.costs import Costs
from ....core.ordering import Money
from ....core.periods.following import (
    Rule,
    as_listed,
    at_levels,
    follow,
    order_up_to_rule,
    weekday_means,
    weekday_rule,
)
from ...base.inputs import Days, Inputs
from ...settings import Settings
from .closing import open_periods
from .planning import CatalogPlan, PeriodOrders, ShelfPlan, days_used, month_plans
from .shelves import FREQUENCIES, Shelf, cut, shelves, terms_of


@dataclass(frozen=True)
class Followed(Columns):
    """For each catalog row, sums over the periods whose sales are known. 0 where there is none."""

    periods: Ints
    periods_planned: Ints  # known or not
    order: Floats
    demand: Floats  # the sales, which on a sold-out day are only a floor
    leftover: Floats
    waste_cost: Floats
    profit: Floats
    expected_profit: Floats  # of the same periods; NaN for the weekday rule


def follow_orders(
    orders: PeriodOrders, days: Days, costs: Costs, stocked: Sequence[ShelfPlan] = ()
) -> Followed:
    """`costs` are the whole catalog's. Nothing is ordered or sold on a closed day or in a gap.

    The `stocked` products are ordered by their levels, and by what the days before have left.
    """
    sales = _sales_during(orders, days)
    is_known = ~np.isnan(sales)
    known, sales = orders[is_known], sales[is_known]

    def by_row(values: Floats) -> Floats:
        return np.bincount(known.row, values, len(costs.price)).astype(float)

    periods = np.bincount(known.row, minlength=len(costs.price))
    order, demand = by_row(known.quantity), by_row(sales)
    leftover = by_row(np.maximum(known.quantity - sales, 0))
    real = Money.of(costs, order, order - leftover, demand)
    expected_sales = order - by_row(known.expected_leftover)
    expected = Money.of(costs, order, expected_sales, by_row(known.expected_demand))
    money = (real.waste_cost, real.profit, expected.profit)
    followed = Followed(
        periods,
        np.bincount(orders.row, minlength=len(costs.price)),
        order,
        demand,
        leftover,
        *(np.where(periods > 0, amount, 0.0) for amount in money),
    )
    for shelf in stocked:
        own = shelf.plan
        rule = at_levels(own.schedule.levels.by_period, own.demand.T, own.terms)
        _enter(followed, shelf, rule, days, costs, own.profit.T)
    return followed


def follow_cut_orders(
    followed: Followed, orders: PeriodOrders, days: Days, costs: Costs, stocked: Sequence[ShelfPlan]
) -> None:
    """Mend `followed` for the stocked products whose `orders` a limit has cut."""
    listed = np.bincount(orders.row, orders.quantity, len(costs.price))
    for shelf in stocked:
        is_cut = listed[shelf.rows] < shelf.plan.order.sum(axis=1) * (1 - 1e-9)
        if is_cut.any():
            shelf = shelf[is_cut]
            own = orders[np.isin(orders.row, shelf.rows) & np.isin(orders.day, shelf.starts)]
            table = shelf.plan.order.T.copy()  # what was already on its way stays
            table[shelf.starts.searchsorted(own.day), shelf.rows.searchsorted(own.row)] = (
                own.quantity
            )
            _enter(followed, shelf, as_listed(table), days, costs, np.nan * table)


def follow_rule(
    plan: CatalogPlan, inputs: Inputs, settings: Settings, month: int, days: Days
) -> Followed:
    """The same for the spreadsheet rules, from the sales that `plan` was made from."""
    costs, orders = inputs.catalog.costs, rule_orders(inputs, settings, month)
    assert orders is not None and inputs.days is not None
    followed, known = follow_orders(orders, days, costs), days_used(inputs.days, settings, month)
    for shelf in plan.stocked:
        past = Shelf(shelf.frequency, cut(known, known.rows.searchsorted(shelf.rows)), None)
        usual = weekday_means(past.series(*month_plans(past, month)[-2:]), len(shelf.starts))
        rule = order_up_to_rule(usual * shelf.is_open[:, None], shelf.plan.terms)
        _enter(followed, shelf, rule, days, costs, np.nan * usual)
    return followed


def _enter(
    followed: Followed, shelf: ShelfPlan, rule: Rule, days: Days, costs: Costs, expected: Floats
) -> None:
    plan, rows, step = shelf.plan, shelf.rows, shelf.frequency.days
    every_period = PeriodOrders.of(rows, shelf.starts, step, plan.order, plan.demand, plan.demand)
    sales = _sales_during(every_period, days).reshape(len(rows), -1).T
    closed = days.first_day + days.step * np.flatnonzero(days.is_closed & (days.step == step))
    is_open, terms = ~np.isin(shelf.starts, closed), replace(plan.terms, costs=costs[rows])
    real = follow(rule, sales, plan.demand.T, is_open, terms, shelf.supply, shelf.frequency.cycle)
    followed.periods[rows], followed.periods_planned[rows] = (
        (~np.isnan(sales)).sum(axis=0),
        len(sales),
    )
    is_counted = ~np.isnan(sales) | (~is_open & ~shelf.is_open)[:, None]
    sums = {
        "order": real.order,
        "demand": sales,
        "leftover": real.waste,
        "waste_cost": costs.excess_cost[rows] * real.waste,
        "profit": real.profit,
    }
    for name, amounts in sums.items():
        getattr(followed, name)[rows] = np.nansum(amounts, axis=0)
    followed.expected_profit[rows] = np.where(is_counted, expected, 0).sum(axis=0)


def rule_orders(inputs: Inputs, settings: Settings, month: int) -> PeriodOrders | None:
    """What the eight-week rule orders for the products and periods of `plan_periods`."""
    if inputs.days is None:
        return None
    parts = []
    for shelf in shelves(inputs.catalog, days_used(inputs.days, settings, month), None):
        start, stop = month_plans(shelf, month)[-2:]
        rows, starts = shelf.days.rows, shelf.starts(start, stop)
        orders = weekday_rule(
            shelf.series(start, stop), terms_of(inputs.catalog, rows), stop - start
        )
        quantity = orders.T * open_periods(shelf, starts)[0]
        unknown = np.full_like(quantity, np.nan)
        parts.append(
            PeriodOrders.of(rows, starts, shelf.frequency.days, quantity, unknown, unknown)
        )
    return PeriodOrders.merged(parts) if parts else None


def _sales_during(orders: PeriodOrders, days: Days) -> Floats:
    sales = np.full(len(orders.row), np.nan)
    for frequency in FREQUENCIES.values():
        is_here = (orders.length == frequency.days) & np.isin(orders.row, days.rows)
        if frequency.days < days.step or not is_here.any():
            continue
        shelf = Shelf(
            frequency, cut(days, np.flatnonzero(np.isin(days.rows, orders.row[is_here]))), None
        )
        by_period = days.quantity.T if frequency.days == days.step else shelf.series(0, 0).sales
        rows = days.rows if frequency.days == days.step else shelf.days.rows
        period, offset = np.divmod(orders.day - shelf.first_day, frequency.days)
        is_here &= (offset == 0) & (period >= 0) & (period < len(by_period))
        sales[is_here] = by_period[period[is_here], rows.searchsorted(orders.row[is_here])]
    return sales
