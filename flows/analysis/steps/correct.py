"""Correct: from monthly products' sales to the demand that next month's events would bring."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....core.demand.protocol import sample_rows
from ....core.periods.series import DAY, MONTH, WEEK, Series
from ....core.periods.smoothing import Priors
from ....core.periods.unconstraining import Imputation, Unconstrained, unconstrain
from ....core.pieces import is_sold_whole
from ...base.days import first_days
from ...base.inputs import SELLING_PERIODS, Days, Events, Inputs, Panel
from ...base.notices import Remark
from ...base.wording import counted, listed
from ...runners.shards import Spread, equal_slices
from ...settings import Settings
from ..history import History
from ..methods import method_of
from ..periods.planning import SHARD_PRODUCTS
from ..periods.shelves import Shelf, between, occasions_of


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
        days = replace(days, quantity=_demand_by_day(days, inputs.events, spread))
    return replace(inputs, panel=panel, days=days)


def _corrected(inputs: Inputs, panel: Panel, spread: Spread) -> tuple[History, Floats]:
    sales, is_monthly, events = panel.quantity, _is_monthly(inputs), inputs.events
    edges = first_days(np.arange(panel.first_month, panel.last_month + 3))
    has_sales = is_monthly & (np.fmax.reduce(sales, axis=1) > 0)
    marks = np.zeros(sales.shape, dtype=bool) if panel.sold_out is None else panel.sold_out
    is_floor = marks & has_sales[:, None] & ~np.isnan(sales)
    demand = sales.copy()
    imputation = Imputation(_share(is_floor, sales > 0), np.zeros(len(sales)))

    days = inputs.sold_out_days and between(inputs.sold_out_days, edges[0], edges[-2] - 1)
    if days is not None and days.sold_out is not None and days.sold_out.any():
        hidden_days = np.fmax(_demand_by_day(days, events, spread) - days.quantity, 0)
        middles = days.first_day + days.step * np.arange(len(days.is_open)) + days.step // 2
        month = edges.searchsorted(middles, "right") - 1
        demand[days.rows] += hidden_days @ (month[:, None] == np.arange(sales.shape[1]))
        is_floor[days.rows] = False
        imputation.sold_out_share[days.rows] = _share(days.sold_out, ~np.isnan(days.quantity))
    demand[is_floor & (sales == 0)] = np.nan  # with nothing on offer, a month says nothing

    def months_of(some: Ints) -> Series:
        occasions = occasions_of(events, rows[some], edges)
        known, floors = demand[rows[some]], is_floor[rows[some]]
        return Series(MONTH, known.T.copy(), floors.T.copy(), occasions, is_sold_whole(known))

    adjusted, notices = demand.copy(), []
    rows = np.flatnonzero(has_sales if events is not None else is_floor.any(axis=1))
    if len(rows):
        found = _unconstrained(months_of, len(rows), spread)
        demand[rows], adjusted[rows] = found.demand, found.under_coming_events
        imputation.event_variance[rows] = found.event_variance
        notices = [] if events is None else _about_events(events, rows, edges)

    hidden = None
    if panel.sold_out is not None:
        hidden = np.where(is_monthly, np.maximum(np.nansum(demand - sales, axis=1), 0), np.nan)
        notices = _about_hidden(hidden[hidden > 0], sales[hidden > 0]) + notices
    return History(adjusted, hidden, tuple(notices), imputation=imputation), demand


def _demand_by_day(days: Days, events: Events | None, spread: Spread) -> Floats:
    shelf, count = Shelf(DAY if days.step == 1 else WEEK, days, events), len(days.is_open)
    found = _unconstrained(lambda some: shelf[some].series(count, count), len(days.rows), spread)
    return found.demand


def _unconstrained(
    series_of: Callable[[Ints], Series], count: int, spread: Spread
) -> Unconstrained:
    priors = Priors.learn(series_of(sample_rows(count)))
    shards = [(series_of(np.arange(count)[each]),) for each in equal_slices(count, SHARD_PRODUCTS)]
    return Unconstrained.concatenate(spread(partial(unconstrain, priors=priors), shards))


def _is_monthly(inputs: Inputs) -> Bools:
    return np.asarray(inputs.catalog.selling_period == SELLING_PERIODS.index("month"))


def _share(some: Bools, among: Bools) -> Floats:
    return np.asarray(np.sum(among & some, axis=1) / np.maximum(among.sum(axis=1), 1))


def _about_hidden(hidden: Floats, sales: Floats) -> list[str]:
    if not len(hidden):
        return []
    sentence = (
        f"Selling out hid demand for {counted(len(hidden), 'product')} ordered by the month: about "
        f"{hidden.sum():,.0f} units, {hidden.sum() / np.nansum(sales):.1%} on top of their sales. "
        "The chances and orders allow for it."
    )
    return [Remark(sentence)]


def _about_events(events: Events, rows: Ints, edges: Ints) -> list[str]:
    applies = (events.row < 0) | np.isin(events.row, rows)
    past, coming = (
        events.event[applies & (events.first_day < stop) & (events.last_day >= start)]
        for start, stop in (edges[[0, -2]], edges[-2:])
    )
    if not (unseen := [repr(events.names[each]) for each in np.setdiff1d(coming, past)]):
        return []
    return [
        f"No past sales show what {listed(unseen)} does to products ordered by the month, so their "
        "orders do not allow for it. List its earlier dates too, or use an earlier event's name."
    ]
