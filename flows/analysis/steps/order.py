"""Order: what to order of each product, and what that is expected to earn."""

from dataclasses import dataclass, fields, replace
from functools import partial

import numpy as np

from ....core.arrays import Bools, Columns, Floats, Ints, count_by_row
from ....core.assessment import Assessment
from ....core.demand.forecast import Forecast, Hurdle
from ....core.demand.protocol import sample_rows
from ....core.knapsack import Deliveries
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
from ....core.pieces import is_sold_whole
from ....core.profit_ranges import HIGH, LOW, SCORES, profit_quantiles
from ...base.inputs import SELLING_PERIODS, Catalog, Inputs
from ...runners.shards import Spread, in_shards, on_threads
from ...settings import Settings
from ..periods import CatalogPlan, PeriodOrders, Upcoming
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
class MonthlyProducts(Columns):
    """The products that are ordered by the month."""

    row: Ints  # in the catalog, ascending
    forecast: Forecast
    terms: Terms

    def deliveries(self) -> Deliveries:
        """With the orders that earn most, whatever the target."""
        forecast, terms = self.forecast, self.terms.in_fine_steps(self.forecast.sd)
        best = newsvendor_order(forecast, terms, forecast.sd / 100)
        demand = Hurdle(*(getattr(forecast, each.name) for each in fields(Hurdle)))
        return Deliveries(self.row, demand, terms, best, np.zeros_like(best), np.ones_like(best))

    def most_profitable(self) -> tuple[Floats, Money]:
        units = self.deliveries().free
        return units, expected_money(self.forecast, self.terms.costs, units)


@dataclass(frozen=True)
class Ordered:
    purchases: Purchases
    monthly: MonthlyProducts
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
    quantiles, parts = np.full((count, len(SCORES)), np.nan), []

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
        parts.append(MonthlyProducts(rows, forecast, terms[rows]))

    if (plan := history.plan) is not None:
        prospects, rows = plan.prospects, products.row[products.is_planned]
        enter(plan.rows, plan.units(), prospects.total.forecast.mean, prospects.money)
        quantiles[plan.rows] = prospects.profit_quantiles
        most = prospects.most_profit[plan.rows.searchsorted(rows)]
        can_reach = most >= products.target_profit[products.is_planned] * (1 - 1e-12)
        chance[rows] = assessment.profitability[products.is_planned] * can_reach

    unranked = _unranked(catalog, history.quantity, is_whole, np.isnan(quantity))
    if unranked is not None:
        units, money = unranked.most_profitable()
        enter(unranked.row, units, unranked.forecast.mean, money)
        parts.append(unranked)

    monthly = MonthlyProducts(products.row[:0], assessment.forecast[:0], terms[:0])
    if parts:
        monthly = MonthlyProducts.merge([(each.row, each) for each in parts])
        shards = in_shards(quantity[monthly.row], monthly.forecast, monthly.terms.costs)
        quantiles[monthly.row] = np.concatenate(spread(profit_quantiles, shards))
    return Ordered(Purchases(quantity, demand, Money(*amounts), chance, quantiles), monthly, plan)


def _unranked(
    catalog: Catalog, demand: Floats, is_whole: Bools, among: Bools
) -> MonthlyProducts | None:
    """By the smoother of days and weeks, which needs but one month and borrows the rest."""
    is_monthly = catalog.selling_period == SELLING_PERIODS.index("month")
    rows = np.flatnonzero(
        among & is_monthly & ~np.logical_or.reduce(list(faults(catalog).values()))
    )
    if not len(rows := rows[count_by_row(demand[rows] > 0) > 0]):
        return None

    def series_of(some: Ints) -> Series:
        return Series(MONTH, demand[some].T.copy(), None, Occasions.none(), is_whole[some])

    sample = np.union1d(sample_rows(len(demand)), rows[sample_rows(len(rows))])
    sample = sample[count_by_row(demand[sample] > 0) > 0]
    forecaster = Forecaster.learn(series_of(sample), np.arange(demand.shape[1] + 2))[0]
    coming = forecaster.forecast(series_of(rows)).frozen[-1]
    chance, centre, spread = np.array([coming.sale_chance, coming.centre, coming.spread], float)
    forecast = Forecast.of(Hurdle.on_roots(chance, centre, spread, coming.is_whole))
    return MonthlyProducts(rows, forecast, terms_of(catalog, rows).by_the_piece(is_whole[rows]))


def first_orders(inputs: Inputs) -> Upcoming | None:
    """Next month's orders, from monthly sales that are too short for a review."""
    catalog, sales = inputs.catalog, inputs.panel.quantity
    monthly = _unranked(catalog, sales, is_sold_whole(sales), np.ones(len(sales), dtype=bool))
    if monthly is None:
        return None
    (units, money), ranges = monthly.most_profitable(), np.zeros((2, len(sales)))
    amounts = units, monthly.forecast.mean, money.leftover
    orders = PeriodOrders.of_month(monthly.row, inputs.panel.last_month + 1, *amounts)
    quantiles = profit_quantiles(units, monthly.forecast, monthly.terms.costs)
    ranges[:, monthly.row] = quantiles[:, [LOW, HIGH]].T
    orders, nothing = replace(orders, expected_profit=money.profit), np.zeros(len(sales))
    return Upcoming(orders, np.nan * units, nothing, [], monthly.deliveries(), ranges)
