"""Planning a catalog's days and weeks: learn on a sample of each shelf, then plan it in shards."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ....core.arrays import Bools, Columns, Floats, Ints
from ....core.demand.protocol import sample_rows
from ....core.ordering import Terms
from ....core.periods.planning import Plan, Planner, Prospects, plan
from ....core.periods.policy import Newsvendor
from ...base.days import CLOSED, first_days, month_of
from ...base.errors import InputError
from ...base.inputs import Catalog, DailyInputs, Days, Inputs
from ...base.wording import counted, listed
from ...runners.shards import Spread, equal_slices
from ...settings import Settings
from .closing import open_periods
from .shelves import Shelf, between, shelves, terms_of

# At most. Each has hundreds of periods, so these shards are smaller than the monthly ones.
SHARD_PRODUCTS = 2500
_FEWEST_DAYS = 7
_ENOUGH_DAYS = 28
_PAST_PLAN_DAYS = (7, 28)  # past plans, which measure the error, are about as long as this one


@dataclass(frozen=True)
class PeriodOrders(Columns):
    """One entry for each product and selling period, by product and then by day."""

    row: Ints  # in the catalog
    day: Ints  # the period's first, counted from 1970-01-01
    length: Ints  # of the period, in days
    quantity: Floats
    expected_demand: Floats
    expected_leftover: Floats

    @classmethod
    def of(cls, rows: Ints, days: Ints, length: int, *amounts: Floats) -> Self:
        """From the three amounts, each with a row for each of `rows` and a column a period."""
        row, day = np.repeat(rows, len(days)), np.tile(days, len(rows))
        return cls(row, day, np.full(len(row), length), *(each.ravel() for each in amounts))

    @classmethod
    def merged(cls, parts: list[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        nothing = np.zeros(0, dtype=np.int64)
        joined = cls.concatenate([cls.of(nothing, nothing, 1, *np.zeros((3, 0))), *parts])
        return joined[np.argsort(joined.row, kind="stable")]


@dataclass(frozen=True)
class CatalogPlan:
    """The plans of all daily and weekly products. A week belongs to the month it starts in."""

    rows: Ints  # of the catalog, ascending
    prospects: Prospects  # for each of `rows`
    orders: PeriodOrders
    notices: tuple[str, ...]

    @classmethod
    def merged(cls, parts: list["CatalogPlan"]) -> "CatalogPlan":
        return cls(
            np.sort(np.concatenate([part.rows for part in parts])),
            Prospects.merge([(part.rows, part.prospects) for part in parts]),
            PeriodOrders.merged([part.orders for part in parts]),
            tuple(notice for part in parts for notice in part.notices),
        )


def plan_periods(
    inputs: Inputs, settings: Settings, month: int, spread: Spread
) -> CatalogPlan | None:
    """Plan the month after `month`, from no later day. None if no product is daily or weekly."""
    if inputs.days is None:
        return None
    days, parts = days_used(inputs.days, settings, month), []
    for shelf in shelves(inputs.catalog, days, inputs.events):
        part = _plan_shelf(shelf, inputs.catalog, month_plans(shelf, month), spread)
        # A first week can start in the month before the first day's.
        replayed = part.prospects.replayed_profit[:, -(month + 1 - month_of(days.first_day)) :]
        parts.append(replace(part, prospects=replace(part.prospects, replayed_profit=replayed)))
    return CatalogPlan.merged(parts) if parts else None


def plan_upcoming(
    inputs: DailyInputs, count: int, spread: Spread
) -> tuple[PeriodOrders, list[str]]:
    """The periods that start in the next `count` days, at least one a product, and notices."""
    notices = _short_history_notice(inputs.days.last_day - inputs.days.first_day + 1)
    parts = []
    for shelf in shelves(inputs.catalog, inputs.days, inputs.events):
        start, stop = shelf.period_from(shelf.days.last_day + 1 + np.array([0, count]))
        spacing = np.clip(count, *_PAST_PLAN_DAYS) // shelf.frequency.days
        plans = np.array([0, *range(start, 0, -spacing)[::-1], max(stop, start + 1)])
        planned = _plan_shelf(shelf, inputs.catalog, plans, spread)
        parts.append(planned.orders)
        notices += planned.notices
    return PeriodOrders.merged(parts), notices


def days_used(days: Days, settings: Settings, month: int) -> Days:
    first = days.first_day if settings.window is None else first_days(month + 1 - settings.window)
    return between(days, int(first), int(first_days(month + 1)) - 1)


def month_plans(shelf: Shelf, month: int) -> Ints:
    """The period at which each month's plan starts, and at which the coming one ends."""
    return shelf.period_from(first_days(np.arange(month_of(shelf.first_day), month + 3)))


def _plan_shelf(shelf: Shelf, catalog: Catalog, plans: Ints, spread: Spread) -> CatalogPlan:
    rows, starts = shelf.days.rows, shelf.starts(*plans[-2:])
    is_open, notices = open_periods(shelf, starts)
    planner = Planner.learn(shelf[sample_rows(len(rows))].series(*plans[-2:]), plans)
    terms, shards = terms_of(catalog, rows), equal_slices(len(rows), SHARD_PRODUCTS)
    calls = [(shelf[shard], terms[shard], planner, is_open) for shard in shards]
    whole = Plan.concatenate(spread(_plan_shard, calls))
    amounts = whole.order, whole.demand, whole.leftover
    notices += _hidden_notice(shelf, whole.prospects.hidden.sum())
    notices += _unseen_events_notice(shelf, starts)
    orders = PeriodOrders.of(rows, starts, shelf.frequency.days, *amounts)
    return CatalogPlan(rows, whole.prospects, orders, tuple(notices))


def _plan_shard(shelf: Shelf, terms: Terms, planner: Planner, is_open: Bools) -> Plan:
    series = shelf.series(*planner.forecaster.plans[-2:])
    return plan(series, terms, planner, Newsvendor(), is_open)


def _short_history_notice(days: int) -> list[str]:
    if days < _FEWEST_DAYS:
        raise InputError(
            f"The sales cover {counted(days, 'day')}, too few to plan from. "
            "Give at least one week of sales, and four weeks if you can."
        )
    if days < _ENOUGH_DAYS:
        return [
            f"The sales cover only {days} days, so the orders are rough until four weeks are in."
        ]
    return []


def _hidden_notice(shelf: Shelf, hidden: float) -> list[str]:
    days = shelf.days
    if days.sold_out is None or hidden <= 0:
        return []
    unit = "days" if days.step == 1 else "weeks"
    kind = "daily" if shelf.frequency.days == 1 else "weekly"
    products = counted(int(days.sold_out.any(axis=1).sum()), f"{kind} product")
    often = days.sold_out.sum() / np.count_nonzero(~np.isnan(days.quantity))
    return [
        f"{products} sold out at times, on {often:.1%} of all product-{unit}. That hid a demand of "
        f"about {hidden:,.0f} units, {hidden / np.nansum(days.quantity):.1%} on top of the sales. "
        "The orders allow for it."
    ]


def _unseen_events_notice(shelf: Shelf, starts: Ints) -> list[str]:
    if (events := shelf.events) is None:
        return []
    is_past = (events.first_day <= shelf.days.last_day) & (events.last_day >= shelf.first_day)
    is_coming = events.first_day < starts[-1] + shelf.frequency.days
    is_coming &= events.last_day >= starts[0]
    unseen = np.setdiff1d(events.event[is_coming], events.event[is_past])
    names = [repr(events.names[each]) for each in unseen if events.names[each].casefold() != CLOSED]
    if not names:
        return []
    return [
        f"The orders do not allow for {listed(names)}: no past day has an event of that name. "
        "Give it the name of a similar past event."
    ]
