"""Planning a catalog's days and weeks: learn on a sample of each shelf, then plan it in shards."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ....core.arrays import Bools, Columns, Floats, Ints
from ....core.demand.protocol import sample_rows
from ....core.knapsack import Deliveries
from ....core.ordering import Terms
from ....core.periods.cutting import as_deliveries
from ....core.periods.forecasting import Forecaster
from ....core.periods.planning import Plan, Planner, Prospects, plan
from ....core.periods.policy import USUAL_WEEKS
from ....core.periods.series import Frequency
from ....core.periods.stock import EVERY_DAY, OnHand, Supply
from ....core.profit_ranges import HIGH, LOW
from ...base.days import CLOSED, first_days, month_of
from ...base.errors import InputError
from ...base.inputs import Catalog, DailyInputs, Days, Inputs, StockCount
from ...base.notices import Remark
from ...base.wording import counted, listed
from ...runners.shards import Spread, equal_slices
from ...settings import Settings
from .closing import open_periods
from .shelves import Shelf, between, on_hand_of, shelves, supply_of, terms_of
from .supply_notices import lead_time_notices, stock_notices, supply_notices

# At most. Each has hundreds of periods, so these shards are smaller than the monthly ones.
SHARD_PRODUCTS = 2500
_FEWEST_DAYS = 7
_ENOUGH_DAYS = 28
_PAST_PLAN_DAYS = (7, 28)  # past plans, which measure the error, are about as long as this one


class Timetable(NamedTuple):
    """Shelves whose periods and plans fall alike can share a forecaster."""

    first_day: int
    period_days: int
    plans: tuple[int, ...]

    @classmethod
    def of(cls, shelf: Shelf, plans: Ints) -> "Timetable":
        return cls(shelf.first_day, shelf.frequency.days, tuple(plans.tolist()))


Forecasters = Mapping[Timetable, Forecaster]


@dataclass(frozen=True)
class PeriodOrders(Columns):
    """One entry for each delivery that can still be ordered, by product and then by day.

    What is expected of it is summed up to the next one.
    """

    row: Ints  # in the catalog
    day: Ints  # its first on the shelf, counted from 1970-01-01
    length: Ints  # of a period, in days
    quantity: Floats
    expected_demand: Floats
    expected_leftover: Floats  # to be thrown away, of whatever age
    expected_stock: Floats  # left from before
    expected_profit: Floats  # NaN where it was not worked out

    @classmethod
    def of(cls, rows: Ints, days: Ints, length: int, *amounts: Floats) -> Self:
        """From the first three amounts, with a row for each of `rows` and a column a period."""
        row, day = np.repeat(rows, len(days)), np.tile(days, len(rows))
        columns = [*map(np.ravel, amounts), np.zeros(len(row)), np.full(len(row), np.nan)]
        return cls(row, day, np.full(len(row), length), *columns)

    @classmethod
    def of_month(cls, rows: Ints, month: int, *amounts: Floats) -> Self:
        """One delivery each, for the whole month."""
        start, stop = first_days(month + np.array([0, 1]))
        return cls.of(rows, np.array([start]), int(stop - start), *amounts)

    def cut_to(self, quantity: Floats, deliveries: Deliveries) -> Self:
        """With these orders in place of the planned ones."""
        saved = deliveries.leftover(self.quantity) - deliveries.leftover(quantity)
        lost = deliveries.gain(self.quantity) - deliveries.gain(quantity)
        return replace(
            self,
            quantity=quantity,
            expected_leftover=np.maximum(self.expected_leftover - saved, 0),
            expected_profit=self.expected_profit - lost,
        )

    def order_day(self, catalog: Catalog) -> Ints:
        return self.day - np.nan_to_num(catalog.lead_time[self.row]).astype(np.int64)

    @classmethod
    def merged(cls, parts: list[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        nothing = np.zeros(0, dtype=np.int64)
        joined = cls.concatenate([cls.of(nothing, nothing, 1, *np.zeros((3, 0))), *parts])
        return joined[np.argsort(joined.row, kind="stable")]


@dataclass(frozen=True)
class ShelfPlan:
    """Some products' plans period by period, with the levels by which to follow them."""

    rows: Ints  # of the catalog, ascending
    starts: Ints  # of the periods
    frequency: Frequency
    is_open: Bools
    supply: Supply
    plan: Plan

    def __getitem__(self, products: Bools) -> "ShelfPlan":
        parts = {name: getattr(self, name)[products] for name in ("rows", "supply", "plan")}
        return replace(self, **parts)

    @cached_property
    def _listed(self) -> tuple[Ints, Ints]:
        """Goods that come daily are listed on closed days too, with an order of 0."""
        supply = self.supply
        is_due = supply.deliveries(self.is_open).T | (supply.delivery_days == EVERY_DAY)[:, None]
        product, period = np.nonzero(
            is_due & (np.arange(len(self.starts)) >= supply.lead_time[:, None])
        )
        return product, period

    @property
    def is_all_on_its_way(self) -> Bools:
        """For each product: it has deliveries, but it is too late to order any of them."""
        is_ordered = self.plan.order > 0
        is_left = np.arange(len(self.starts)) >= self.supply.lead_time[:, None]
        return np.asarray(is_ordered.any(axis=1) & ~(is_ordered & is_left).any(axis=1))

    def by_delivery(self, amounts: Floats) -> Floats:
        """Sums from each listed delivery up to the next."""
        (product, period), count = self._listed, len(self.starts)
        first = product * count + period
        stop = np.minimum(np.append(first, amounts.size)[1:], (product + 1) * count)
        return np.add.reduceat(np.append(amounts, 0), np.column_stack([first, stop]).ravel())[::2]

    def deliveries(self) -> Deliveries:
        """The entries of `orders`, as a limit sees them."""
        plan, cells = self.plan, self._listed
        is_stocked = (self.supply.shelf_life > 1)[cells[0]] | (plan.schedule.stock[cells] > 0)
        waste = self.by_delivery(plan.schedule.waste)
        offer = plan.forecast[cells], plan.terms[cells[0]], plan.order[cells]
        return as_deliveries(self.rows[cells[0]], *offer, waste, is_stocked)

    def orders(self) -> PeriodOrders:
        plan, (product, period) = self.plan, self._listed
        return PeriodOrders(
            self.rows[product],
            self.starts[period],
            np.full(len(period), self.frequency.days),
            plan.order[self._listed],
            self.by_delivery(plan.demand),
            self.by_delivery(plan.schedule.waste),
            plan.schedule.stock[self._listed],
            self.by_delivery(plan.profit),
        )


@dataclass(frozen=True)
class CatalogPlan:
    """The plans of all daily and weekly products. A week belongs to the month it starts in."""

    rows: Ints  # of the catalog, ascending
    prospects: Prospects  # for each of `rows`
    orders: PeriodOrders
    notices: tuple[str, ...]
    # Of the products whose orders depend on the stock, or are not all listed.
    stocked: tuple[ShelfPlan, ...]
    deliveries: Deliveries  # for each of `orders`

    def units(self) -> Floats:
        """For each of `rows`: the sum of its orders, or without any, what is on its way."""
        listed = np.bincount(self.orders.row, self.orders.quantity, self.rows[-1] + 1).astype(float)
        for shelf in self.stocked:
            listed[shelf.rows] += shelf.plan.order.sum(axis=1) * shelf.is_all_on_its_way
        return listed[self.rows].round(9)

    @classmethod
    def merged(cls, parts: list["CatalogPlan"]) -> "CatalogPlan":
        return cls(
            np.sort(np.concatenate([part.rows for part in parts])),
            Prospects.merge([(part.rows, part.prospects) for part in parts]),
            PeriodOrders.merged([part.orders for part in parts]),
            tuple(notice for part in parts for notice in part.notices),
            tuple(each for part in parts for each in part.stocked),
            _by_row([part.deliveries for part in parts]),
        )


def _by_row(parts: list[Deliveries]) -> Deliveries:
    if len(parts) == 1:
        return parts[0]
    joined = Deliveries.concatenate(parts)
    return joined[np.argsort(joined.product, kind="stable")]


def plan_periods(
    inputs: Inputs,
    settings: Settings,
    month: int,
    spread: Spread,
    shared: Forecasters | None = None,
) -> CatalogPlan | None:
    """Plan the month after `month`, from no later day. None if no product is daily or weekly."""
    parts = []
    for shelf, plans in month_shelves(inputs, settings, month):
        whole, notices = _plan_shelf(shelf, inputs.catalog, plans, spread, shared)
        prospects, is_stocked = whole.plan.prospects, ~whole.supply.is_plain
        # A first week can start in the month before the first day's.
        replayed = prospects.replayed_profit[:, -(month + 1 - month_of(shelf.days.first_day)) :]
        prospects = replace(prospects, replayed_profit=replayed)
        stocked = (whole[is_stocked],) if is_stocked.any() else ()
        for each in stocked:
            notices += lead_time_notices(inputs.catalog, each.rows[each.is_all_on_its_way])
        orders, deliveries = whole.orders(), whole.deliveries()
        parts.append(
            CatalogPlan(whole.rows, prospects, orders, tuple(notices), stocked, deliveries)
        )
    return CatalogPlan.merged(parts) if parts else None


@dataclass(frozen=True)
class Upcoming:
    orders: PeriodOrders
    sold_last_week: Floats  # for each of them, on the weekdays that it has to serve
    expiring: Floats  # for each catalog row: of its stock on hand, in the planned days
    notices: list[str]
    deliveries: Deliveries | None  # for each of `orders`, if there are any
    profit_range: Floats  # (2, catalog rows): the 10% and the 90% quantile


def plan_upcoming(
    inputs: DailyInputs, count: int, spread: Spread, shared: Forecasters | None = None
) -> Upcoming:
    """The deliveries of the next `count` days, and at least each product's first."""
    notices = _short_history_notice(inputs.days.last_day - inputs.days.first_day + 1)
    catalog, expiring = inputs.catalog, np.zeros(len(inputs.catalog.price))
    parts, sold, deliveries, ranges = [], [np.zeros(0)], [], np.zeros((2, len(expiring)))
    for shelf, plans in upcoming_shelves(inputs, count):
        end = shelf.days.last_day + 1 + count
        whole, said = _plan_shelf(shelf, catalog, plans, spread, shared, inputs.on_hand)
        orders, expiring[whole.rows] = whole.orders(), whole.plan.schedule.expiring
        is_wanted = (orders.day < end) | (np.diff(orders.row, prepend=-1) > 0)
        parts.append(orders[is_wanted])
        deliveries.append(whole.deliveries()[is_wanted])
        ranges[:, whole.rows] = whole.plan.prospects.profit_quantiles[:, [LOW, HIGH]].T
        sold.append(whole.by_delivery(_last_week(shelf, len(whole.starts)))[is_wanted])
        notices += said + stock_notices(catalog, whole.rows, whole.supply, inputs.on_hand)
    by_row = np.argsort(np.concatenate([[], *(part.row for part in parts)]), kind="stable")
    notices = list(dict.fromkeys(notices))
    orders, offered = PeriodOrders.merged(parts), _by_row(deliveries) if parts else None
    return Upcoming(orders, np.concatenate(sold)[by_row], expiring, notices, offered, ranges)


def _last_week(shelf: Shelf, periods: int) -> Floats:
    """For each coming period, the sales of its weekdays in the last seven days."""
    sales = np.nan_to_num(shelf.days.quantity[:, -7 // shelf.days.step :])
    week = sales.reshape(len(sales), shelf.frequency.cycle, -1).sum(axis=2)
    return np.asarray(week[:, np.arange(periods) % shelf.frequency.cycle])


def month_shelves(inputs: Inputs, settings: Settings, month: int) -> list[tuple[Shelf, Ints]]:
    """Each shelf that `plan_periods` plans, with its plans."""
    if inputs.days is None:
        return []
    found = shelves(inputs.catalog, days_used(inputs.days, settings, month), inputs.events)
    return [(shelf, month_plans(shelf, month)) for shelf in found]


def upcoming_shelves(inputs: DailyInputs, count: int) -> list[tuple[Shelf, Ints]]:
    """The same for `plan_upcoming`."""
    catalog, found = inputs.catalog, []
    for shelf in shelves(catalog, inputs.days, inputs.events):
        days, end = shelf.frequency.days, shelf.days.last_day + 1 + count
        start, stop = shelf.period_from(np.array([end - count, end]))
        supply = supply_of(catalog, shelf.days.rows, days, 0)
        if not supply.is_plain.all():
            # A week or more, to tell an error of the level; and whole gaps between deliveries.
            gap = 6 * (supply.delivery_days != EVERY_DAY).any()
            first = start + supply.lead_time.max() + gap
            stop = max(stop, first + 1, start + shelf.frequency.cycle) + gap
        spacing = np.clip(count, *_PAST_PLAN_DAYS) // days
        plans = np.array([0, *range(start, 0, -spacing)[::-1], max(stop, start + 1)])
        found.append((shelf, plans))
    return found


def looking_ahead(shelf: Shelf, catalog: Catalog, plans: Ints, stock: StockCount | None) -> Ints:
    """The plans to forecast for. Goods that keep need the periods after the coming one too."""
    frequency = shelf.frequency
    life = supply_of(catalog, shelf.days.rows, frequency.days, 0).shelf_life.max()
    if stock is None and life <= 1:
        return plans
    usual = USUAL_WEEKS * frequency.cycle  # these periods then stand for all later ones
    return np.append(plans[:-1], max(plans[-1] + int(min(life, usual)), plans[-2] + usual))


def days_used(days: Days, settings: Settings, month: int) -> Days:
    first = days.first_day if settings.window is None else first_days(month + 1 - settings.window)
    return between(days, int(first), int(first_days(month + 1)) - 1)


def month_plans(shelf: Shelf, month: int) -> Ints:
    """The period at which each month's plan starts, and at which the coming one ends."""
    return shelf.period_from(first_days(np.arange(month_of(shelf.first_day), month + 3)))


def _plan_shelf(
    shelf: Shelf,
    catalog: Catalog,
    plans: Ints,
    spread: Spread,
    shared: Forecasters | None,
    stock: StockCount | None = None,
) -> tuple[ShelfPlan, list[str]]:
    rows, starts, frequency = shelf.days.rows, shelf.starts(*plans[-2:]), shelf.frequency
    supply, count = supply_of(catalog, rows, frequency.days, starts[0]), len(starts)
    is_open, notices = open_periods(shelf, starts)
    plans = looking_ahead(shelf, catalog, plans, stock)
    if plans[-1] - plans[-2] > count:
        is_open = open_periods(shelf, shelf.starts(*plans[-2:]))[0]

    sample = shelf[sample_rows(len(rows))].series(*plans[-2:])
    forecaster = (shared or {}).get(Timetable.of(shelf, plans))
    planner, forecasts = Planner.learn(sample, plans, forecaster)
    terms, always = terms_of(catalog, rows), np.append(shelf.was_open(plans[-2]), is_open)

    def givens(shard: slice) -> tuple[Terms, Supply, Planner, Bools, int, OnHand | None]:
        on_hand = (
            None if stock is None else on_hand_of(stock, rows[shard], frequency.days, starts[0])
        )
        return terms[shard], supply[shard], planner, always, count, on_hand

    shards = list(equal_slices(len(rows), SHARD_PRODUCTS))
    if len(shards) == 1 and len(sample.is_whole) == len(rows):
        whole = plan(sample, *givens(shards[0]), forecasts)
    else:
        whole = Plan.concatenate(spread(_plan_shard, [(shelf[s], *givens(s)) for s in shards]))
    notices += _hidden_notice(shelf, whole.prospects.hidden.sum())
    notices += _unseen_events_notice(shelf, starts)
    notices += supply_notices(catalog, shelf, supply, starts[0], is_open)
    return ShelfPlan(rows, starts, frequency, is_open[:count], supply, whole), notices


def _plan_shard(
    shelf: Shelf,
    terms: Terms,
    supply: Supply,
    planner: Planner,
    is_open: Bools,
    count: int,
    on_hand: OnHand | None,
) -> Plan:
    series = shelf.series(*planner.forecaster.plans[-2:])
    return plan(series, terms, supply, planner, is_open, count, on_hand)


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
    sentence = (
        f"{products} sold out at times, on {often:.1%} of all product-{unit}. That hid a demand of "
        f"about {hidden:,.0f} units, {hidden / np.nansum(days.quantity):.1%} on top of the sales. "
        "The orders allow for it."
    )
    return [Remark(sentence)]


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
