"""The coming month's profit as a distribution, and the ranking in money that follows from it.

Both are forecasts of what will happen, so next month can check them.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from .arrays import Bools, Columns, Floats, Ints
from .costs import Costs
from .demand.forecast import Forecast
from .ordering import realised_money
from .profitability import achievable_limits
from .ranks import places

# A distribution of profit is held as its quantiles at these normal scores.
SCORES = np.array([-3, -2, ndtri(0.1), -0.6, 0, 0.6, ndtri(0.9), 2, 3])
LOW, MEDIAN, HIGH = 2, 4, 6
# Each quantile stands in the middle of its own share of the distribution.
MASSES = np.linalg.solve(np.tri(len(SCORES)) - np.eye(len(SCORES)) / 2, ndtr(SCORES))
_REFINEMENTS = 2  # by false position, of the two quantiles that are shown
_SMOOTH_SD = 20.0  # pieces; beyond it no single count has a chance over 2%


@dataclass(frozen=True)
class ProfitRanking(Columns):
    profit_low: Floats
    profit_high: Floats
    profit_rank: Ints
    profit_rank_low: Ints
    profit_rank_high: Ints


def profit_quantiles(order: Floats, forecast: Forecast, costs: Costs) -> Floats:
    """Product × score, for an order that serves the whole month."""
    profit = realised_money(forecast.quantile(ndtr(SCORES)[:, None]), costs, order).profit
    if len(rows := np.flatnonzero((np.diff(profit, axis=0) < 0).any(axis=0))):
        profit[:, rows] = _past_the_peak(order[rows], forecast[rows], costs[rows], profit[:, rows])
    return profit.T


def _past_the_peak(order: Floats, forecast: Forecast, costs: Costs, profit: Floats) -> Floats:
    """Where shortages cost, profit falls again at high demand, so its chances are inverted."""

    def chance_under(amounts: Floats, rows: Ints | slice = slice(None)) -> Floats:
        limits = achievable_limits(costs[rows], amounts / costs.margin[rows], order[rows])
        return _evened(1 - forecast[rows].chance_between(*limits))

    # One amount may have a chance of its own, as a month without a sale has.
    amounts = np.sort(np.vstack([profit, costs.margin * order]), axis=0)
    nudge = 1e-7 * (amounts[-1] - amounts[0])
    under = chance_under(amounts + nudge).repeat(2, axis=0)
    is_lumpy = (forecast.sale_chance < 0.999) | (forecast.is_whole & (forecast.sd < _SMOOTH_SD))
    lumpy = np.flatnonzero(is_lumpy)
    under[::2, lumpy] = chance_under((amounts - nudge)[:, lumpy], lumpy)

    wanted, column = _evened(ndtr(SCORES))[:, None], np.arange(len(order))
    right = np.clip([(under < each).sum(axis=0) for each in wanted], 1, len(under) - 1)
    ends = np.stack([right - 1, right])
    x, y = under[ends, column], amounts[ends // 2, column]

    def between(rows: slice) -> Floats:
        share = (wanted[rows] - x[0, rows]) / np.maximum(x[1, rows] - x[0, rows], 1e-300)
        return np.asarray(y[0, rows] + np.clip(share, 0, 1) * (y[1, rows] - y[0, rows]))

    shown = slice(LOW, HIGH + 1, HIGH - LOW)
    for _ in range(_REFINEMENTS):
        chance = chance_under(tried := between(shown))
        is_replaced = np.stack([chance < wanted[shown], chance >= wanted[shown]])
        np.copyto(x[:, shown], chance, where=is_replaced)
        np.copyto(y[:, shown], tried, where=is_replaced)
    return np.maximum.accumulate(between(slice(None)))


def _evened(chance: Floats) -> Floats:
    """A scale on which profit is nearly straight: it has a normal lower tail, but a sharp peak."""
    lower = ndtri(np.clip(chance, 1e-9, 0.5))
    return np.asarray(lower + np.maximum(chance - 0.5, 0) * np.sqrt(2 * np.pi))


def at_scores(scores: Floats, profit: Floats) -> Floats:
    """The quantiles at SCORES, from each row's profits at its own rising ones."""
    return np.column_stack(
        [interpolated(np.full(len(scores), at), scores, profit) for at in SCORES]
    )


def chance_of_profit(quantiles: Floats, amount: Floats) -> Floats:
    """Of earning at least this. NaN where the amount is."""
    score = interpolated(np.nan_to_num(amount), quantiles, np.tile(SCORES, (len(amount), 1)))
    return np.asarray(ndtr(-score) * (amount <= quantiles[:, -1]) + 0 * amount)


def interpolated(at: Floats, x: Floats, y: Floats) -> Floats:
    """Row by row, like `np.interp`: the first y at which a rising x reaches `at`."""
    row = np.arange(len(x))
    right = np.clip((x < at[:, None]).sum(axis=1), 1, x.shape[1] - 1)
    width = x[row, right] - x[row, right - 1]
    share = np.clip((at - x[row, right - 1]) / np.maximum(width, 1e-300), 0, 1)
    return np.asarray(y[row, right - 1] + share * (y[row, right] - y[row, right - 1]))


def rank_by_profit(
    expected: Floats,
    quantiles: Floats,
    own_share: Floats,
    is_ordered: Bools,
    group: Ints,
    alpha: float,
) -> ProfitRanking:
    """Places within each group. Products without an order share the last ones.

    `own_share` is the part of each variance that is not common to the whole shop. The common part
    moves all products together, and so leaves their places alone.
    """
    rank = places(np.where(is_ordered, expected, -np.inf), group)
    racing = np.bincount(group, is_ordered).astype(np.int64)[group]
    best, worst = racing + 1, np.bincount(group)[group]
    rows = np.flatnonzero(is_ordered)
    own = quantiles[rows]
    if len(part := np.flatnonzero(own_share[rows] < 1)):
        own[part] = at_scores(SCORES / np.sqrt(own_share[rows[part], None]), own[part])
    fewest, most = _rivals_ahead(own, group[rows], float(-ndtri(alpha / 2)))
    best[rows] = np.clip(1 + np.rint(fewest), 1, rank[rows])
    worst[rows] = np.clip(1 + np.rint(most), rank[rows], racing[rows])
    return ProfitRanking(quantiles[:, LOW], quantiles[:, HIGH], rank, best, worst)


@dataclass(frozen=True)
class RangeCheck(Columns):
    """A ranking in money against what then happened."""

    profit_low: Floats  # for the days that were open
    profit_high: Floats
    realised_rank: Ints
    is_profit_in_range: Bools
    is_rank_in_range: Bools

    @classmethod
    def of(
        cls, stated: ProfitRanking, expected: Floats, when_open: Floats, profit: Floats, group: Ints
    ) -> "RangeCheck":
        """For products with an order. `when_open` was expected of the days that were open."""
        share = np.clip(
            np.where(expected > 0, when_open, 1) / np.where(expected > 0, expected, 1), 0, 1
        )
        low, high = stated.profit_low * share, stated.profit_high * share
        slack = 1e-9 * np.abs(profit)
        # Ties go by the stated place, and a rival whose profit is unknown may have been ahead.
        by_rank = np.argsort(stated.profit_rank, kind="stable")
        place = places(profit[by_rank], group[by_rank])[np.argsort(by_rank)]
        unknown = stated.profit_rank - places(-stated.profit_rank.astype(float), group)
        is_placed = (stated.profit_rank_low <= place + unknown) & (place <= stated.profit_rank_high)
        return cls(low, high, place, (low - slack <= profit) & (profit <= high + slack), is_placed)


def _rivals_ahead(quantiles: Floats, group: Ints, z: float) -> tuple[Floats, Floats]:
    """The least and the most others that will earn more, at `z` standard deviations.

    A product's own high and low profit are placed in its group's mixture of distributions, which
    takes one sort. The count's own variance, that of a sum of independent coins, is added.
    """
    count = len(quantiles)
    scale = np.abs(quantiles).mean() + 1e-100 if count else 1.0
    keys = group[:, None] + np.arcsinh(quantiles / scale) / 200  # each group on its own stretch
    order = np.argsort(keys, axis=None)
    ordered, node = keys.ravel()[order], np.remainder(order, len(SCORES), out=order)
    below = np.append(0, np.cumsum(MASSES))
    coin = below * (1 - below)
    passed, variance = np.zeros((2, node.size + 1))
    for running, steps in ((passed[1:], MASSES), (variance[1:], np.diff(coin))):
        steps.take(node, out=running, mode="clip").cumsum(out=running)
    members = np.cumsum(np.bincount(group))[group]  # of this group and the earlier ones

    def ahead(score: float, side: Literal["left", "right"]) -> tuple[Floats, Floats]:
        right = int(np.clip(SCORES.searchsorted(score), 1, len(SCORES) - 1))
        share = (score - SCORES[right - 1]) / (SCORES[right] - SCORES[right - 1])
        key = keys[:, right - 1] + share * (keys[:, right] - keys[:, right - 1])
        rising, at = np.argsort(key), np.empty(count, dtype=np.int64)
        at[rising] = ordered.searchsorted(key[rising], side)  # in order, it stays in the cache
        own = (keys < key[:, None] if side == "left" else keys <= key[:, None]).sum(axis=1)
        return members - passed[at] - (1 - below[own]), np.maximum(variance[at] - coin[own], 0)

    middle, (fewest, above), (most, under) = (
        ahead(0, "right")[0],
        ahead(z, "right"),
        ahead(-z, "left"),
    )
    return (
        middle - np.sqrt((middle - fewest) ** 2 + z * z * above),
        middle + np.sqrt((most - middle) ** 2 + z * z * under),
    )
