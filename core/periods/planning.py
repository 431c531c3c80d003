"""A plan: the orders of the coming periods, their total demand, and the profit that it leaves."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.special import ndtri

from ..arrays import Bools, Columns, Floats, Ints
from ..costs import Costs
from ..demand import scales
from ..demand.forecast import Forecast, Hurdle
from ..estimate import DemandFit
from ..ordering import Money, Terms
from ..profit_ranges import MASSES, MEDIAN, SCORES, at_scores, interpolated
from .forecasting import Forecaster, PeriodForecasts
from .policy import OrderPolicy, Schedule
from .series import Series
from .totals import PastTotals, Total, TotalError
from .unconstraining import demand_behind

_LEAST_REPLAYED = 0.75  # of the coming plan's periods; a shorter month had no fair try at a target


@dataclass(frozen=True)
class Planner:
    """What is learnt on a sample, for the whole catalog."""

    forecaster: Forecaster
    total_error: TotalError

    @classmethod
    def learn(cls, sample: Series, plans: Ints) -> "Planner":
        """`plans` holds the first period of each plan and then the end of the coming one."""
        forecaster, forecasts = Forecaster.learn(sample, plans)
        demand = _past_demand(sample, forecaster, forecasts)
        return cls(forecaster, TotalError.learn(_past_totals(forecasts, demand, plans)))


@dataclass(frozen=True)
class Prospects(Columns):
    """A plan as a whole. One row a product."""

    order: Floats
    money: Money
    total: Total
    profit_quantiles: Floats  # at each of SCORES
    replayed_profit: Floats  # of each past plan; NaN where too little of it is known
    hidden: Floats  # past demand beyond the sales of sold-out periods

    def target_demand(self, target_profit: Floats, costs: Costs) -> Floats:
        """The total demand at which the plan earns the target.

        No unit earns more than its margin, so that slope continues the curve past its end.
        """
        demand, profit = _demand_at_scores(self.total.forecast).T, self.profit_quantiles
        nothing_sold = np.minimum(-costs.excess_cost * self.order, profit[:, 0])
        beyond = np.abs(target_profit - profit[:, -1]) + 1e-9 * target_profit
        demand = np.column_stack([0 * beyond, demand, demand[:, -1] + beyond / costs.margin])
        profit = np.column_stack([nothing_sold, profit, profit[:, -1] + beyond])
        return interpolated(target_profit, profit, demand)

    def demand_fit(self, target_profit: Floats, costs: Costs) -> DemandFit:
        """How well the total is known, as far as that bears on the target.

        An error in the forecast moves the orders too, and so the profit by the margin on it. Where
        the plan's own curve is flatter than that, the target demand moves by more (delta method).
        """
        total, near = self.total, slice(MEDIAN - 1, MEDIAN + 2)
        demand, profit = (
            _demand_at_scores(total.forecast).T[:, near],
            self.profit_quantiles[:, near],
        )
        run = np.abs(self.target_demand(target_profit, costs) - demand[:, 1]) + np.ptp(
            demand, axis=1
        )
        rise = np.abs(target_profit - profit[:, 1]) + np.ptp(profit, axis=1)
        months = total.effective_months * (rise / (costs.margin * run)) ** 2
        forecast = total.forecast
        return DemandFit(forecast.centre, forecast.spread, months, total.degrees_of_freedom)

    def hit_rate(self, target_profit: Floats) -> Floats:
        hits = (self.replayed_profit >= target_profit[:, None]).sum(axis=1)
        return np.asarray(hits / np.maximum((~np.isnan(self.replayed_profit)).sum(axis=1), 1))


@dataclass(frozen=True)
class Plan(Columns):
    """One row a product, and a column for each coming period."""

    order: Floats
    demand: Floats  # expected
    leftover: Floats  # expected
    prospects: Prospects


def plan(
    series: Series, terms: Terms, planner: Planner, policy: OrderPolicy, is_open: Bools
) -> Plan:
    """`is_open` says on which of the coming periods the shop will trade."""
    plans, terms = planner.forecaster.plans, terms.by_the_piece(series.is_whole)
    forecasts = planner.forecaster.forecast(series)
    demand, ahead = (
        _past_demand(series, planner.forecaster, forecasts),
        forecasts.frozen[plans[-2] :],
    )
    coming = Hurdle.on_roots(
        ahead.sale_chance.astype(float) * is_open[:, None],
        ahead.centre.astype(float),
        ahead.spread.astype(float),
        ahead.is_whole,
    )
    expected = coming.expected_sales(np.inf)
    total = planner.total_error.total(
        _past_totals(forecasts, demand, plans), expected.sum(axis=0), coming.variance().sum(axis=0)
    )
    schedule = policy.schedule(coming, _at_levels(coming, total.forecast), terms)
    sales, leftover = schedule.sales.sum(axis=0), schedule.leftover.sum(axis=0)

    is_replayed = forecasts.is_settled & ~np.isnan(demand)
    profit = policy.replay(forecasts.frozen[: len(demand)], demand, terms)
    is_whole_plan = _by_plan(is_replayed, plans) >= _LEAST_REPLAYED * max(is_open.sum(), 1)
    replayed = np.where(is_whole_plan, _by_plan(np.where(is_replayed, profit, 0), plans), np.nan)
    prospects = Prospects(
        order=schedule.order.sum(axis=0),
        money=Money.of(terms.costs, sales + leftover, sales, total.forecast.mean),
        total=total,
        profit_quantiles=_profit_quantiles(schedule, terms.costs),
        replayed_profit=replayed.T,
        hidden=np.nansum(demand - series.sales, axis=0),
    )
    return Plan(schedule.order.T, expected.T, schedule.leftover.T, prospects)


def _past_demand(series: Series, forecaster: Forecaster, forecasts: PeriodForecasts) -> Floats:
    """A period with nothing on offer can judge no plan."""
    if series.sold_out is None:
        return series.sales
    demand = demand_behind(series, forecaster.priors, forecasts.chances, forecasts.sizes)
    return np.where(series.sold_out & (series.sales == 0), np.nan, demand)


def _past_totals(forecasts: PeriodForecasts, demand: Floats, plans: Ints) -> PastTotals:
    past, counts = forecasts.frozen[: len(demand)], forecasts.is_planned & ~np.isnan(demand)
    past = replace(past, sale_chance=past.sale_chance * counts)
    mean = past.sale_chance * (past.centre**2 + past.spread**2)
    sums = mean, past.variance(), np.where(counts, demand, 0)
    return PastTotals(*(_by_plan(each, plans) for each in sums))


def _by_plan(values: Floats | Bools, plans: Ints) -> Floats:
    """Sums over each past plan. Slices are several times as quick as `reduceat`."""
    sums = [values[start:stop].sum(axis=0) for start, stop in pairwise(plans[:-1])]
    return np.array(sums, dtype=float).reshape(-1, values.shape[1])


def _demand_at_scores(total: Forecast) -> Floats:
    return total.size_at(scales.t_at(SCORES[:, None], total.degrees_of_freedom))


def _at_levels(demand: Hurdle, total: Forecast) -> list[Hurdle]:
    """The periods' demand given each level of the total, which explains a part of their spread."""
    explained = demand.centre**2 * total.spread**2 / np.maximum(total.mean, 1e-100)
    spread = np.sqrt(np.maximum(demand.spread**2 - explained, demand.spread**2 / 4))
    centre = np.sqrt(demand.centre**2 + demand.spread**2 - spread**2)
    given = replace(demand, centre=centre, spread=spread)
    factors = _demand_at_scores(total) / np.maximum(total.mean, 1e-9 * total.spread**2)
    return [given.scaled(factor) for factor in factors]


def _profit_quantiles(schedule: Schedule, costs: Costs) -> Floats:
    by_level = _rearranged(schedule.profit_at.T)
    median = by_level[:, MEDIAN, None]
    apart = np.sqrt((by_level - median) ** 2 + SCORES**2 * schedule.profit_variance[:, None])
    sold_out = costs.margin * schedule.order.sum(axis=0)
    return np.asarray(np.minimum(median + np.sign(SCORES) * apart, sold_out[:, None]))


def _rearranged(profit: Floats) -> Floats:
    """Quantiles, from the profit at each level. It falls again at high ones if shortages cost."""
    rows = np.flatnonzero((np.diff(profit, axis=1) < 0).any(axis=1))
    order = np.argsort(profit[rows], axis=1, kind="stable")
    mass, rising = MASSES[order], np.take_along_axis(profit[rows], order, axis=1)
    scores = ndtri(np.clip(mass.cumsum(axis=1) - mass / 2, 1e-9, 1 - 1e-9))
    quantiles = profit.copy()
    quantiles[rows] = at_scores(scores, rising)
    return quantiles
