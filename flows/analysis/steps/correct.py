"""Correct: from monthly products' sales to the demand that next month's events would bring."""

from dataclasses import replace

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....core.restoring.doubt import Doubt
from ....core.restoring.filling import rounded
from ...base.days import first_days
from ...base.inputs import SELLING_PERIODS, Inputs, Panel
from ...base.wording import counted, listed
from ...runners.shards import Spread
from ...settings import Settings
from ..history import History
from ..methods import method_of
from ..periods import restored_sales
from ..restoring.days import HIDDEN_ERROR, days_during, with_hidden_days
from ..restoring.events import MonthlyEvents
from ..restoring.months import restore_months


def needs_correcting(inputs: Inputs, settings: Settings) -> bool:
    has_cause = inputs.panel.sold_out is not None or inputs.events is not None
    return has_cause and method_of(settings).corrects_sales and _is_monthly(inputs).any().item()


def correct(inputs: Inputs, panel: Panel, spread: Spread) -> History:
    """`panel` holds the review's months. Products that keep for a day or a week are left alone."""
    return _corrected(inputs, panel, spread)[0]


def with_past_demand(inputs: Inputs, last_month: int, spread: Spread) -> Inputs:
    """With the estimated demand in place of the sales wherever stock ran out, in hindsight."""
    panel, days = inputs.panel.until(last_month), inputs.days
    if panel.sold_out is not None and _is_monthly(inputs).any():
        panel = replace(panel, quantity=_corrected(inputs, panel, spread)[1])
    if days is not None and days.sold_out is not None:
        days = days.until(int(first_days(last_month + 1)) + 5)  # a last week may reach so far
        days = replace(days, quantity=restored_sales(days, inputs.events, spread))
    return replace(inputs, panel=panel, days=days)


def _corrected(inputs: Inputs, panel: Panel, spread: Spread) -> tuple[History, Floats]:
    sales, is_monthly = panel.quantity, _is_monthly(inputs)
    has_sales = is_monthly & (np.fmax.reduce(sales, axis=1) > 0)
    is_whole = np.asarray(~(sales > np.floor(sales)).any(axis=1))
    marks = np.zeros(sales.shape, dtype=bool) if panel.sold_out is None else panel.sold_out
    is_floor = marks & has_sales[:, None] & ~np.isnan(sales)
    demand, level_error = sales.copy(), np.zeros(len(sales))
    sold_out_share = _share(is_floor, sales > 0)

    days = days_during(inputs.sold_out_days, panel)
    if days is not None and days.sold_out is not None and days.sold_out.any():
        rows, summed = days.rows, with_hidden_days(days, inputs.events, panel, spread)
        demand[rows], is_floor[rows] = rounded(summed.T, is_whole[rows]).T, False
        sold_out_share[rows] = _share(days.sold_out, ~np.isnan(days.quantity))
        seen = np.nansum(sales[rows], axis=1) / (np.nansum(summed, axis=1) + 1e-100)
        level_error[rows] = HIDDEN_ERROR * (1 - seen)

    events = MonthlyEvents.of(inputs.events, panel.first_month, panel.last_month + 1)
    rows = np.flatnonzero(is_floor.any(axis=1) | (events.touch(len(sales)) & has_sales))
    restated, notices = demand.copy(), []
    if len(rows):
        found, seen_events = restore_months(rows, demand, is_floor, is_whole, events, spread)
        demand[rows], restated[rows] = found.demand, found.restated
        level_error[rows] = np.hypot(level_error[rows], found.level_error)
        notices = _about_events(events, rows, seen_events)

    hidden = None
    if panel.sold_out is not None:
        hidden = np.where(is_monthly, np.maximum(np.nansum(demand - sales, axis=1), 0), np.nan)
        notices = _about_hidden(hidden[hidden > 0], sales[hidden > 0]) + notices
    doubt = Doubt(sold_out_share, _over_monthly_variance(level_error, restated))
    return History(restated, hidden, tuple(notices), doubt=doubt), demand


def _is_monthly(inputs: Inputs) -> Bools:
    return np.asarray(inputs.catalog.selling_period == SELLING_PERIODS.index("month"))


def _share(some: Bools, among: Bools) -> Floats:
    return np.asarray(np.sum(among & some, axis=1) / np.maximum(among.sum(axis=1), 1))


def _over_monthly_variance(relative_error: Floats, demand: Floats) -> Floats:
    """A month's variance is taken from the changes between months, which no drift inflates."""
    ratio, rows = np.zeros(len(demand)), np.flatnonzero(relative_error)
    known, changes = ~np.isnan(demand[rows]), np.diff(demand[rows], axis=1)
    mean = np.nansum(demand[rows], axis=1) / np.maximum(known.sum(axis=1), 1)
    variance = np.nansum(changes**2, axis=1) / np.maximum(2 * (~np.isnan(changes)).sum(axis=1), 1)
    error = (relative_error[rows] * mean) ** 2
    ratio[rows] = np.divide(error, variance, out=np.zeros(len(rows)), where=variance > 0)
    return ratio


def _about_hidden(hidden: Floats, sales: Floats) -> list[str]:
    if not len(hidden):
        return []
    return [
        f"Selling out hid demand for {counted(len(hidden), 'product')} ordered by the month: about "
        f"{hidden.sum():,.0f} units, {hidden.sum() / np.nansum(sales):.1%} on top of their sales. "
        "The chances and orders allow for it."
    ]


def _about_events(events: MonthlyEvents, rows: Ints, seen: Ints) -> list[str]:
    coming = events.event[
        (events.month == events.month_count - 1) & np.isin(events.row, [-1, *rows])
    ]
    unseen = [repr(events.names[event]) for event in np.setdiff1d(coming, seen)]
    if not unseen:
        return []
    return [
        f"No past sales show what {listed(unseen)} does to products ordered by the month, so their "
        "orders do not allow for it. List its earlier dates too, or use an earlier event's name."
    ]
