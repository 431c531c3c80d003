"""The review's step: next month's orders, and the monthly profit by which products are ranked."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.periods.restating import restated_profit
from ...base.days import first_days, month_of
from ...base.inputs import Days, Inputs
from ...runners.shards import Spread
from ...settings import Settings
from .orders import PeriodOrders
from .planner import plan_shelf
from .shelves import Shelf, between, shelves


@dataclass(frozen=True)
class PeriodPlan:
    """Each array has a row for each of `rows`. A week belongs to the month in which it starts."""

    rows: Ints  # of the catalog, ascending
    # For each month of the panel up to the review's: what the orders would have earned, in units of
    # margin, restated to a month like the coming one. NaN where nothing could be replayed.
    profit: Floats
    level_variance: Floats  # that restating and drift add to its mean, over that of one month
    orders: PeriodOrders
    # Sums over the coming month, in units.
    order: Floats
    expected_demand: Floats
    demand_sd: Floats
    expected_leftover: Floats
    expected_lost_sales: Floats
    hidden_demand: Floats  # over the months used
    notices: tuple[str, ...]


def plan_periods(
    inputs: Inputs, settings: Settings, month: int, spread: Spread
) -> PeriodPlan | None:
    """Plan the month after `month`, from no later day. None if no product is daily or weekly."""
    if inputs.days is None:
        return None
    first_month = inputs.panel.first_month
    parts, profits, variances = [], [], []
    for shelf in shelves(inputs.catalog, days_used(inputs.days, settings, month), inputs.events):
        plans, first_planned = month_plans(shelf, month)
        parts.append(plan_shelf(shelf, inputs.catalog, plans, spread))
        restated, variance = restated_profit(parts[-1].plan)
        variances.append(variance)
        replayed = restated[:, max(first_month - first_planned, 0) :]
        before = month + 1 - first_month - replayed.shape[1]
        profits.append(np.pad(replayed, ((0, 0), (before, 0)), constant_values=np.nan))
    if not parts:
        return None

    rows = np.concatenate([part.rows for part in parts])
    by_row = np.argsort(rows)

    def joined(pieces: list[Floats]) -> Floats:
        return np.concatenate(pieces)[by_row]

    plans_made = [part.plan for part in parts]
    order = joined([each.order.sum(axis=1) for each in plans_made])
    demand = joined([each.demand.sum(axis=1) for each in plans_made])
    leftover = joined([each.leftover.sum(axis=1) for each in plans_made])
    return PeriodPlan(
        rows=rows[by_row],
        profit=joined(profits),
        level_variance=joined(variances),
        orders=PeriodOrders.merged([part.orders for part in parts]),
        order=order,
        expected_demand=demand,
        demand_sd=joined([each.demand_sd for each in plans_made]),
        expected_leftover=leftover,
        expected_lost_sales=np.maximum(demand - order + leftover, 0),
        hidden_demand=joined([each.hidden for each in plans_made]),
        notices=tuple(notice for part in parts for notice in part.notices),
    )


def days_used(days: Days, settings: Settings, month: int) -> Days:
    first = days.first_day if settings.window is None else first_days(month + 1 - settings.window)
    return between(days, int(first), int(first_days(month + 1)) - 1)


def month_plans(shelf: Shelf, month: int) -> tuple[Ints, int]:
    """Where each month's plan starts and the coming one ends, and the month of the first."""
    first = month_of(shelf.first_day)
    return shelf.period_from(first_days(np.arange(first, month + 3))), first
