"""A plan: the orders of the coming periods, their total demand, and the profit that it leaves."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints
from ..costs import Costs
from ..demand.forecast import Forecast, Hurdle
from ..estimate import DemandFit
from ..ordering import Money, Terms
from ..profit_ranges import MEDIAN, interpolated
from . import newsvendor
from .following import replay
from .forecasting import Forecaster, PeriodForecasts
from .paths import level_factors
from .policy import Outlook, Schedule, simulate
from .series import Series
from .stock import OnHand, Supply
from .totals import PastTotals, Total, TotalError, demand_at_scores

_LEAST_REPLAYED = 0.75  # of the coming plan's periods; a shorter month had no fair try at a target
_REPLAYED_PLANS = 12  # the latest, for goods that keep, which go period by period
_PRODUCTS_AT_ONCE = 250  # their paths for a period stay in the processor's cache


@dataclass(frozen=True)
class Planner:
    """What is learnt on a sample, for the whole catalog."""

    forecaster: Forecaster
    total_error: TotalError

    @classmethod
    def learn(
        cls, sample: Series, plans: Ints, forecaster: Forecaster | None = None
    ) -> tuple["Planner", PeriodForecasts]:
        """Also gives the sample's own forecasts. `plans` is as for a `Forecaster`.

        A chain's shops share a `forecaster`, but each errs in its own way.
        """
        if forecaster is None:
            forecaster, forecasts = Forecaster.learn(sample, plans)
        else:
            forecasts = forecaster.forecast(sample)
        return cls(forecaster, TotalError.learn(_past_totals(forecasts, plans))), forecasts


@dataclass(frozen=True)
class Prospects(Columns):
    """A plan as a whole. One row a product."""

    order: Floats
    money: Money
    total: Total
    profit_quantiles: Floats  # at each of SCORES
    most_profit: Floats  # that any demand could bring
    replayed_profit: Floats  # of each past plan; NaN where too little of it is known
    hidden: Floats  # past demand beyond the sales of sold-out periods

    def target_demand(self, target_profit: Floats, costs: Costs) -> Floats:
        """The total demand at which the plan earns the target.

        No unit earns more than its margin, so that slope continues the curve past its end.
        """
        demand, profit = demand_at_scores(self.total.forecast).T, self.profit_quantiles
        nothing_sold = np.minimum(-costs.excess_cost * self.order, profit[:, 0])
        beyond = np.abs(target_profit - profit[:, -1]) + 1e-9 * target_profit
        demand = np.column_stack([0 * beyond, demand, demand[:, -1] + beyond / costs.margin])
        profit = np.column_stack([nothing_sold, profit, profit[:, -1] + beyond])
        return interpolated(target_profit, profit, demand)

    def demand_fit(self, target_profit: Floats, costs: Costs) -> DemandFit:
        """How well the total is known, as far as that bears on the target.

        An error in the forecast moves the orders too, and so the profit by the margin on it. Where
        the plan's own curve is flatter than that, the target demand moves by more. The curve bends,
        so its flattest chord counts: from the target to the median, or to any point on the way.
        Each spans a standard error at least.
        """
        total, forecast, upper = self.total, self.total.forecast, self.profit_quantiles.T[MEDIAN:-1]
        error = costs.margin * forecast.sd / np.sqrt(total.effective_months)
        error += 1e-9 * target_profit
        ends = (
            *np.minimum(target_profit - error, upper),
            np.maximum(target_profit + error, upper[0]),
        )
        demand = self.target_demand(target_profit, costs)
        runs = [(self.target_demand(end, costs) - demand) / (end - target_profit) for end in ends]
        months = total.effective_months / (costs.margin * np.max(runs, axis=0)) ** 2
        return DemandFit(forecast.centre, forecast.spread, months, total.degrees_of_freedom)

    def hit_rate(self, target_profit: Floats) -> Floats:
        hits = (self.replayed_profit >= target_profit[:, None]).sum(axis=1)
        return np.asarray(hits / np.maximum((~np.isnan(self.replayed_profit)).sum(axis=1), 1))


@dataclass(frozen=True)
class Plan(Columns):
    """One row a product, and a column for each planned period."""

    order: Floats  # what the policy is expected to order, in amounts that can be ordered
    forecast: Hurdle
    demand: Floats  # expected
    profit: Floats  # expected
    schedule: Schedule
    terms: Terms  # with the step in which each product is ordered as its pack size
    prospects: Prospects


def plan(
    series: Series,
    terms: Terms,
    supply: Supply,
    planner: Planner,
    is_open: Bools,
    count: int,
    on_hand: OnHand | None = None,
    forecasts: PeriodForecasts | None = None,
) -> Plan:
    """The first `count` coming periods. `is_open` has all periods, past and coming.

    `forecasts` that the planner has made of this series need not be made again.
    """
    plans, terms = planner.forecaster.plans, terms.by_the_piece(series.is_whole)
    forecasts, today = forecasts or planner.forecaster.forecast(series), plans[-2]
    demand, ahead = forecasts.demand, forecasts.frozen[today:]
    chance, centre, spread = np.array([ahead.sale_chance, ahead.centre, ahead.spread], dtype=float)
    forecast = Hurdle.on_roots(chance * is_open[today:, None], centre, spread, ahead.is_whole)
    outlook = Outlook(forecast, is_open[today:], count, series.frequency.cycle)
    coming = forecast[:count]
    expected = coming.expected_sales(np.inf)
    total = planner.total_error.total(
        _past_totals(forecasts, plans), expected.sum(axis=0), coming.variance().sum(axis=0)
    )
    # Nobody weighs out 12.3456 kg: keep only the decimals that the forecast can tell apart.
    half_sd = (coming.centre * coming.spread).mean(axis=0)
    stepped = terms.in_steps(10.0 ** np.clip(np.floor(np.log10(half_sd + 1e-30)), -9, 0))
    schedule = _schedule(outlook, total.forecast, stepped, supply, on_hand)
    order = _in_packs(schedule.order, stepped)

    def money(sales: Floats, waste: Floats, held: Floats, wanted: Floats) -> Money:
        found = Money.of(terms.costs, sales + waste, sales, wanted)
        return replace(found, profit=found.profit - supply.holding_cost * held)

    amounts = schedule.sales.T, schedule.waste.T, schedule.held.T, expected
    # Past periods, had each been ordered by its forecast.
    profit, is_fresh = np.full(demand.shape, np.nan), supply.shelf_life == 1
    if is_fresh.any():
        rows = slice(None) if is_fresh.all() else is_fresh
        can_order, own = supply[rows].deliveries(is_open[: len(demand)], today), terms[rows]
        for past in _past_plans(plans):
            then = forecasts.frozen[past, rows], demand[past, rows]
            profit[past, rows] = newsvendor.replay(*then, own, can_order[past])
    if len(kept := np.flatnonzero(~is_fresh)):
        past = slice(plans[:-1][-_REPLAYED_PLANS - 1 :][0], len(demand))
        rule = schedule.levels[kept].by_period, coming[:, kept], forecasts.frozen[past, kept]
        shelf = is_open[past], stepped[kept], supply[kept].from_period(past.start - today)
        profit[past, kept] = replay(*rule, demand[past, kept], *shelf, outlook.cycle)
    is_replayed = forecasts.is_settled & ~np.isnan(profit)  # stock expires on closed days too
    replayed = _by_plan(profit, plans, is_replayed)
    least = _LEAST_REPLAYED * max(outlook.is_open[:count].sum(), 1)
    replayed[_by_plan(is_replayed & ~np.isnan(demand), plans) < least] = np.nan
    prospects = Prospects(
        # A pack that lasts for months is still ordered, in some of them.
        order=np.where(order.any(axis=1), order.sum(axis=1), schedule.order.sum(axis=1)),
        money=money(*(each.sum(axis=0) for each in amounts)),
        total=total,
        profit_quantiles=schedule.profit_quantiles,
        most_profit=schedule.most_profit,
        replayed_profit=replayed.T,
        hidden=0 * half_sd if series.sold_out is None else np.nansum(demand - series.sales, axis=0),
    )
    by_product = Hurdle(*(each.T for each in vars(coming).values()))
    return Plan(
        order, by_product, expected.T, money(*amounts).profit.T, schedule, stepped, prospects
    )


def _schedule(
    outlook: Outlook, total: Forecast, terms: Terms, supply: Supply, on_hand: OnHand | None
) -> Schedule:
    count, parts = outlook.planned, []
    is_fresh, given = supply.shelf_life == 1, np.zeros((count, len(total.mean)))
    can_order = supply.deliveries(outlook.is_open)[:count]
    if on_hand is not None:
        arrives = np.maximum(on_hand.arrives, 0)
        is_fresh[on_hand.product[on_hand.expires > arrives]] = False
        is_due = arrives < count
        np.add.at(given, (arrives[is_due], on_hand.product[is_due]), on_hand.quantity[is_due])
        can_order &= np.arange(count)[:, None] >= supply.lead_time
    if len(rows := np.flatnonzero(is_fresh)):
        coming, offer = outlook.demand[:count, rows], (can_order[:, rows], given[:, rows])
        parts.append((rows, newsvendor.schedule(coming, total[rows], terms[rows], *offer)))
    keeping = np.flatnonzero(~is_fresh)
    for alike in supply[keeping].alike(_PRODUCTS_AT_ONCE):
        rows = keeping[alike]
        own = outlook[rows]
        factors, widening = level_factors(total[rows], own.demand[:count])
        stock = None if on_hand is None else on_hand.of_products(rows)
        found = simulate(own, factors, terms[rows], supply[rows], stock)
        median = found.profit_quantiles[:, [MEDIAN]]
        quantiles = median + widening[:, None] * (found.profit_quantiles - median)
        parts.append((rows, replace(found, profit_quantiles=quantiles)))
    return Schedule.merge(parts)


def _in_packs(expected: Floats, terms: Terms) -> Floats:
    """The nearest allowed orders, with what is rounded off carried into the next."""
    orders, carried = np.zeros_like(expected), np.zeros(len(expected))
    for period, wanted in enumerate(expected.T):
        orders[:, period] = terms.nearest(np.maximum(wanted + carried, 0)) * (wanted > 0)
        carried += wanted - orders[:, period]
    return orders


def _past_totals(forecasts: PeriodForecasts, plans: Ints) -> PastTotals:
    demand = forecasts.demand
    counts, past = forecasts.is_planned & ~np.isnan(demand), _past_plans(plans)
    expected, variance = np.zeros((2, len(past), demand.shape[1]))
    for row, periods in enumerate(past):
        frozen = forecasts.frozen[periods]
        frozen = replace(frozen, sale_chance=frozen.sale_chance * counts[periods])
        expected[row], variance[row] = frozen.mean_on_roots().sum(0), frozen.variance().sum(0)
    return PastTotals(expected, variance, _by_plan(demand, plans, counts))


def _past_plans(plans: Ints) -> list[slice]:
    """Work on one at a time stays in the processor's cache."""
    return [slice(start, stop) for start, stop in pairwise(plans[:-1])]


def _by_plan(values: Floats | Bools, plans: Ints, counts: Bools | None = None) -> Floats:
    """Sums over each past plan. Slices are several times as quick as `reduceat`."""
    sums = [
        (values[past] if counts is None else np.where(counts[past], values[past], 0)).sum(axis=0)
        for past in _past_plans(plans)
    ]
    return np.array(sums, dtype=float).reshape(-1, values.shape[1])
