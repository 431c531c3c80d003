"""Order: what to order of each product, and what that is expected to earn."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ....core.arrays import Bools, Columns, Floats, Ints, count_by_row
from ....core.assessment import Assessment
from ....core.demand.forecast import Forecast, Hurdle, is_sold_whole
from ....core.demand.protocol import sample_rows
from ....core.ordering import (
    Money,
    Recommendation,
    Terms,
    expected_money,
    newsvendor_order,
    recommend,
)
from ....core.periods.forecasting import Forecaster
from ....core.periods.series import MONTH, Occasions, Series
from ....core.profit_ranges import SCORES, profit_quantiles
from ...base.inputs import SELLING_PERIODS
from ...runners.shards import Spread, in_shards, on_threads
from ...settings import Settings
from ..periods import CatalogPlan
from ..periods.shelves import faults, terms_of
from .screen import Products, Screened


@dataclass(frozen=True)
class Purchases(Columns):
    """The coming month of each catalog product, ranked or not. NaN where no order can be given."""

    order: Floats
    demand: Floats  # expected
    money: Money
    chance: Floats  # of the target; NaN if it is not ranked
    profit_quantiles: Floats  # at each of SCORES

    @property
    def is_stocked(self) -> Bools:
        """A pack that lasts for months earns in those without an order too."""
        return (self.order > 0) | (self.money.profit > 0)


@dataclass(frozen=True)
class MonthlyOffers(Columns):
    """The products that are ordered by the month."""

    row: Ints  # in the catalog, ascending
    forecast: Forecast
    terms: Terms


@dataclass(frozen=True)
class Ordered:
    purchases: Purchases
    monthly: MonthlyOffers
    plan: CatalogPlan | None


def order(
    screened: Screened,
    products: Products,
    assessment: Assessment,
    settings: Settings,
    spread: Spread,
) -> Ordered:
    catalog, history = screened.catalog, screened.history
    is_whole = np.concatenate(on_threads(is_sold_whole, in_shards(screened.panel.quantity)))
    terms, count = terms_of(catalog, np.arange(len(is_whole))).by_the_piece(is_whole), len(is_whole)
    quantity, demand, chance, *amounts = np.full((7, count), np.nan)
    quantiles, offers = np.full((count, len(SCORES)), np.nan), []

    def enter(rows: Ints, units: Floats, expected: Floats, money: Money) -> None:
        quantity[rows], demand[rows] = units, expected
        for column, values in zip(amounts, vars(money).values(), strict=True):
            column[rows] = values

    if not products.is_planned.all():
        selected = ~products.is_planned if products.is_planned.any() else slice(None)
        rows, forecast = products.row[selected], assessment.forecast[selected]
        shards = in_shards(
            products.target_demand[selected], forecast, terms[rows], assessment.order[selected]
        )
        for_shard = partial(recommend, min_chance=settings.min_profitability)
        found = Recommendation.concatenate(spread(for_shard, shards))
        enter(rows, found.order, forecast.mean, found.money)
        chance[rows] = found.chance
        offers.append(MonthlyOffers(rows, forecast, terms[rows]))

    if (plan := history.plan) is not None:
        prospects, rows = plan.prospects, products.row[products.is_planned]
        # What can no longer be ordered is not listed, and so is not counted.
        listed = np.bincount(plan.orders.row, plan.orders.quantity, count)[plan.rows]
        enter(
            plan.rows, listed.astype(float).round(9), prospects.total.forecast.mean, prospects.money
        )
        quantiles[plan.rows] = prospects.profit_quantiles
        most = prospects.most_profit[plan.rows.searchsorted(rows)]
        can_reach = most >= products.target_profit[products.is_planned] * (1 - 1e-12)
        chance[rows] = assessment.profitability[products.is_planned] * can_reach

    is_monthly = catalog.selling_period == SELLING_PERIODS.index("month")
    is_sound = is_monthly & ~np.logical_or.reduce(list(faults(catalog).values()))
    rows = np.flatnonzero(is_sound & np.isnan(quantity))
    if len(rows := rows[count_by_row(history.quantity[rows] > 0) > 0]):
        forecast = _unranked_forecast(history.quantity, is_whole, rows)
        units = newsvendor_order(forecast, terms[rows].in_fine_steps(forecast.sd))
        enter(rows, units, forecast.mean, expected_money(forecast, catalog.costs[rows], units))
        offers.append(MonthlyOffers(rows, forecast, terms[rows]))

    monthly = MonthlyOffers(rows[:0], assessment.forecast[:0], terms[:0])
    if offers:
        monthly = MonthlyOffers.merge([(each.row, each) for each in offers])
        shards = in_shards(quantity[monthly.row], monthly.forecast, monthly.terms.costs)
        quantiles[monthly.row] = np.concatenate(spread(profit_quantiles, shards))
    return Ordered(Purchases(quantity, demand, Money(*amounts), chance, quantiles), monthly, plan)


def _unranked_forecast(demand: Floats, is_whole: Bools, rows: Ints) -> Forecast:
    """By the smoother of days and weeks, which needs but one month and borrows the rest."""

    def series_of(some: Ints) -> Series:
        return Series(MONTH, demand[some].T.copy(), None, Occasions.none(), is_whole[some])

    sample = np.union1d(sample_rows(len(demand)), rows[sample_rows(len(rows))])
    sample = sample[count_by_row(demand[sample] > 0) > 0]
    forecaster = Forecaster.learn(series_of(sample), np.arange(demand.shape[1] + 2))[0]
    coming = forecaster.forecast(series_of(rows)).frozen[-1]
    chance, centre, spread = np.array([coming.sale_chance, coming.centre, coming.spread], float)
    return Forecast.of(Hurdle.on_roots(chance, centre, spread, coming.is_whole))
