"""Paths that demand may take, each with one error of the level.

They are the points of a Korobov lattice, which cover every run of periods more evenly than random
ones would. All products get the same points, so a plan depends on no seed and on no other product.
"""

from functools import cache

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats, Singles
from ..demand.forecast import MOST_OF_LEVEL, Forecast, Hurdle
from .stock import column
from .totals import demand_at_scores

PATHS = 127
_MULTIPLIER = 106  # the primitive root whose lattice is the most even over four periods
PATH_SCORES = ndtri((np.arange(PATHS) + 0.5) / PATHS)


def level_factors(total: Forecast, demand: Hurdle) -> tuple[Floats, Floats]:
    """(products, paths): the part of a total's error that independent periods do not explain.

    It is no more than the periods' own forecasts have room for. The second result says how many
    times as widely the total then spreads as the paths' sums do.
    """
    totals = np.ascontiguousarray(demand_at_scores(total, PATH_SCORES).T) + 1e-100
    mean, variance = totals.mean(axis=1), totals.var(axis=1) + 1e-200
    independent, squares = demand.variance().sum(axis=0), (demand.mean_on_roots() ** 2).sum(axis=0)
    unexplained = np.maximum(variance - independent, 0)
    room = MOST_OF_LEVEL * independent / (squares + 1e-100) * mean**2
    of_level = np.minimum(unexplained, room)
    factors = 1 + np.sqrt(of_level / variance)[:, None] * (totals / mean[:, None] - 1)
    return factors, np.sqrt(1 + (unexplained - of_level) / (independent + of_level + 1e-9))


def draw(demand: Hurdle, factors: Floats, first: int) -> Singles:
    """(periods, products, paths), for periods counted from `first`. See `Hurdle.scaled`."""
    demand = demand.without_level_error(factors.var(axis=1) / 4)
    chance, factor = column(demand.sale_chance), factors.astype(np.float32)
    log_of_none = column(np.log1p(-np.minimum(demand.sale_chance, 1 - 1e-12)))
    is_whole, centre, noise = (
        demand.is_whole[0][:, None],
        *map(column, (demand.centre, demand.spread)),
    )
    paths = np.empty((len(centre), *factor.shape), dtype=np.float32)
    for period in range(len(paths)):
        luck, score = _points(first + period)
        own_chance = 1 - np.exp(log_of_none[period] * factor)
        size = np.square(centre[period] + noise[period] * score)
        size *= factor * chance[period] / (own_chance + np.float32(1e-9))
        if is_whole.any():
            whole = np.rint(size).clip(1, np.inf)
            size = whole if is_whole.all() else np.where(is_whole, whole, size)
        np.multiply(size, luck < own_chance, out=paths[period])
    return paths


@cache
def _points(period: int) -> tuple[Singles, Singles]:
    """Uniform ones for whether anything sells, and normal ones for how much."""
    steps = [pow(_MULTIPLIER, 2 * period + each, PATHS) for each in (1, 2)]
    shifts = np.random.default_rng([abs(period), period < 0]).integers(PATHS, size=(2, 1))
    luck, size = (np.outer(steps, np.arange(PATHS)) + shifts) % PATHS
    return ((luck + 0.5) / PATHS).astype(np.float32), PATH_SCORES[size].astype(np.float32)
