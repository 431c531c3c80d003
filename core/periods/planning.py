"""The orders of the coming periods, and what such orders would have earned in the past."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints
from ..ordering.money import Money
from .distribution import PeriodDemand
from .forecast import Habits, forecast
from .history import History, Reals
from .ordering import Terms, best_orders

_MOST_DECIMALS = 9
_LEAST_REPLAYED = 0.4  # of the coming plan's periods; less of a month says too little


@dataclass(frozen=True)
class Plan(Columns):
    """One row a product."""

    # A column for each coming period.
    order: Floats
    demand: Reals  # expected
    leftover: Reals  # expected
    demand_sd: Floats  # of their sum
    # A column for each past plan. NaN where it could not be replayed.
    profit: Floats  # in units of margin, had the plan covered the coming one's calendar
    volume: Floats  # the demand that it expected, likewise; with a last column for the coming plan
    # Over the whole history.
    hidden: Floats  # demand beyond the sales of sold-out periods


def plan(history: History, terms: Terms, habits: Habits, plans: Ints, is_open: Bools) -> Plan:
    """`plans` holds the first period of each plan and then the end of the last, the coming one.

    `is_open` says on which of the coming periods the shop will trade.
    """
    past, start = len(history.sales), plans[-2]
    foreseen = forecast(history, habits, plans)
    orders = best_orders(foreseen.planned[:past], terms)
    demand, leftover = _outcomes(history, foreseen.fresh, orders)
    coming = _doubled(foreseen.planned[start:], is_open)
    order = _tidied(best_orders(coming, terms), coming, terms)

    def by_plan(values: Reals) -> Floats:
        return np.add.reduceat(np.where(is_replayed, values, 0), plans[:-2], dtype=float)

    # Months differ in length, closed days, gaps and events, but the coming one's are known.
    is_replayed = foreseen.is_settled & ~np.isnan(demand)
    share = by_plan(foreseen.trade[:past]) / np.maximum(is_open @ foreseen.trade[start:], 1e-9)
    is_enough = by_plan(np.ones(1)) >= _LEAST_REPLAYED * is_open.sum()
    share = np.where(is_enough & (share > 0), share, np.nan)
    wanted = by_plan(demand)
    earned = Money.of(terms.costs, by_plan(orders), by_plan(orders - leftover), wanted).profit
    volume = by_plan(_rough_mean(foreseen.planned[:past])) / share
    return Plan(
        order.T,
        coming.mean().T,
        coming.leftover(order).T,
        _sd_of_sum(coming, wanted / share, volume),
        (earned / terms.costs.margin / share).T,
        np.vstack([volume, sum(_rough_mean(coming))]).T,
        np.nansum(demand - history.sales, axis=0),
    )


def restored_demand(history: History, habits: Habits, plans: Ints) -> Floats:
    """The sales, with the expected demand in place of those of sold-out periods."""
    fresh = forecast(history, habits, plans).fresh
    demand = _outcomes(history, fresh, np.zeros_like(history.sales))[0]
    return np.where(np.isnan(demand) & ~np.isnan(history.sales), _doubled(fresh).mean(), demand)


def _outcomes(history: History, fresh: PeriodDemand, orders: Floats) -> tuple[Floats, Floats]:
    """Demand and leftover of past periods; their expectations where the shelf ran empty."""
    demand, leftover = history.sales, np.maximum(orders - history.sales, 0)
    if history.sold_out is None:
        return demand, leftover
    demand = np.where(history.sold_out & (demand == 0), np.nan, demand)
    is_floor = history.sold_out & (demand > 0) & (fresh.centre > 1e-6)
    floor, order = demand[is_floor], orders[is_floor]
    above, leftover[is_floor] = fresh[is_floor].given_at_least(
        floor.astype(np.float32), order.astype(np.float32)
    )
    demand[is_floor] = np.maximum(above, floor)
    return demand, leftover


def _doubled(demand: PeriodDemand, is_open: Bools | None = None) -> PeriodDemand:
    """In double precision, and without a sale on closed days."""
    chance = demand.chance.astype(float) * (1 if is_open is None else is_open[:, None])
    return PeriodDemand(
        chance, demand.centre.astype(float), demand.spread.astype(float), demand.is_whole
    )


def _tidied(orders: Floats, demand: PeriodDemand, terms: Terms) -> Floats:
    """Nobody weighs out 12.3456 kg: keep only the decimals that the forecast can tell apart."""
    sd = (2 * demand.centre * demand.spread).mean(axis=0)
    scale = 10.0 ** np.clip(np.ceil(-np.log10(sd / 2 + 1e-30)), 0, _MOST_DECIMALS)
    rounded = np.fmax(np.rint(orders * scale) / scale, terms.min_order * (orders > 0))
    return np.where(terms.pack_size > 0, orders.round(_MOST_DECIMALS), rounded)


def _rough_mean(demand: PeriodDemand) -> Reals:
    return demand.chance * (demand.centre**2 + demand.spread**2)


def _sd_of_sum(coming: PeriodDemand, demand: Floats, volume: Floats) -> Floats:
    """Periods err together, so past plans' errors count where they exceed independent ones."""
    independent = coming.variance().sum(axis=0)
    squares = np.nansum((demand - volume) ** 2, axis=0)
    relative = squares / np.maximum(np.nansum(np.maximum(demand, volume) ** 2, axis=0), 1e-300)
    return np.asarray(np.sqrt(np.maximum(independent, relative * coming.mean().sum(axis=0) ** 2)))
