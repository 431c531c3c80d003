"""The policy in closed form, for goods that expire in the period in which they arrive."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from ..arrays import Bools, Floats
from ..demand.forecast import Forecast, Hurdle
from ..numerics.normal import normal_density
from ..ordering import Money, Terms, newsvendor_order, realised_money
from ..profit_ranges import MASSES, MEDIAN, SCORES, at_scores
from .policy import Levels, Schedule
from .totals import demand_at_scores


def schedule(
    demand: Hurdle, total: Forecast, terms: Terms, can_order: Bools, given: Floats
) -> Schedule:
    """`given` is what each period has on hand or on its way."""
    order = newsvendor_order(demand, terms, stock=given) * can_order
    offer, costs = order + given, terms.costs

    wanted = demand_at_scores(total)
    sold = np.array(
        [each.expected_sales(offer).sum(0, float) for each in _at_levels(demand, total, wanted)]
    )
    by_level = _rearranged(Money.of(costs, offer.sum(axis=0), sold, wanted).profit.T)
    # It also matters on which periods the demand falls.
    at_stake = costs.total_stake**2 * (demand.variance() * (offer > 0)).sum(axis=0)
    variance, median = at_stake * _unexplained_share(terms.service_level), by_level[:, [MEDIAN]]
    apart = np.sqrt((by_level - median) ** 2 + SCORES**2 * variance[:, None])
    sold_out = costs.margin * offer.sum(axis=0)

    sales = demand.expected_sales(offer)
    expiring = given - demand.expected_sales(given) if given.any() else given
    return Schedule(
        Levels(np.where(order > 0, np.inf, 0).T, order.T),
        order.T,
        stock=given.T,
        sales=sales.T,
        waste=(offer - sales).T,
        held=0 * order.T,
        profit_quantiles=np.minimum(median + np.sign(SCORES) * apart, sold_out[:, None]),
        most_profit=sold_out,
        expiring=expiring.sum(axis=0),
    )


def replay(forecast: Hurdle, demand: Floats, terms: Terms, can_order: Bools) -> Floats:
    """The profit of each past period, had it been ordered by its forecast."""
    order = forecast.quantile(terms.service_level)
    if len(bound := np.flatnonzero((terms.pack_size > 1) | (terms.min_order > 0))):
        order[:, bound] = newsvendor_order(forecast[:, bound], terms[bound])
    return realised_money(demand, terms.costs, order * can_order).profit


def _at_levels(demand: Hurdle, total: Forecast, levels: Floats) -> Iterator[Hurdle]:
    """The periods' demand given each level of the total, which explains a part of their spread."""
    given = demand.without_level_error(total.spread**2 / np.maximum(total.mean, 1e-100))
    factors = levels / np.maximum(total.mean, 1e-9 * total.spread**2)
    return map(given.in_singles().scaled, factors.astype(np.float32))


def _unexplained_share(service_level: Floats) -> Floats:
    """The variance of sales that no line in demand explains, for standard normal demand."""
    z = ndtri(service_level)
    density = normal_density(z)
    mean = z * (1 - service_level) - density
    square = service_level - z * density + z * z * (1 - service_level)
    return np.asarray(np.maximum(square - mean**2 - service_level**2, 0))


def _rearranged(profit: Floats) -> Floats:
    """Quantiles, from the profit at each level. It falls again at high ones if shortages cost."""
    rows = np.flatnonzero((np.diff(profit, axis=1) < 0).any(axis=1))
    order = np.argsort(profit[rows], axis=1, kind="stable")
    mass, rising = MASSES[order], np.take_along_axis(profit[rows], order, axis=1)
    scores = ndtri(np.clip(mass.cumsum(axis=1) - mass / 2, 1e-9, 1 - 1e-9))
    quantiles = profit.copy()
    quantiles[rows] = at_scores(scores, rising)
    return quantiles
