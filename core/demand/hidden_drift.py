"""Allowing for a drift or a trend too faint to win the choice of model.

Such a level hardly shows in forecast errors, yet biases a regression's estimate by more than its
standard error. It leaves slopes and bends in the residuals, whose squared t statistics average
over 1. The constants trade false claims against true ones, and were set by simulation;
benchmarks/error_rates.py measures both.
"""

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..checks.patterns import Patterns

_BEND_WEIGHT = 0.4  # beside the slope, in a steady model's residuals
_NOISE = 1.0  # standard errors of the catalog's mean square that count as chance
_GENEROSITY = 2.5
_OWN_SHARE = 0.15  # of the catalog's allowance, that goes by a product's own square
_CLEAR_SQUARE, _CLEAR_SHARE = 5.0, 0.2  # over which a product's own counts, and for how much
_FEW_PRODUCTS = 2.8  # so few cannot show a drift at all, and are taken to have one
# The bias's variance for each unit of excess, times the months: without a trend, and with one.
_LEVERAGE, _TREND_LEVERAGE = 3.0, 8.0
# Over fewer months a faint drift does little harm, and over twice as many it shows by itself.
_MONTHS_THAT_HIDE = 36


def hidden_drift(patterns: Patterns, months: Ints, has_trend: Bools) -> Floats:
    """The variance that it adds to each product's index."""
    slope, bend = (
        np.minimum(t**2 * np.maximum(months - 4, 1) / (months - 2), months)
        for t in (patterns.trend_statistic, patterns.bend_statistic)
    )
    own = np.where(has_trend, bend, slope)
    excess = own - 1 + _BEND_WEIGHT * (bend - 1) * ~has_trend
    count, span = len(months), months / _MONTHS_THAT_HIDE
    seen = _GENEROSITY * max(np.average(excess, weights=months) - _NOISE * np.sqrt(2 / count), 0)
    common = seen + min(_FEW_PRODUCTS / count, 1) ** 3 * np.clip(2 - span, 0, 1)
    allowed = common * (1 + _OWN_SHARE * (own - 1)) + _CLEAR_SHARE * np.maximum(
        own - _CLEAR_SQUARE, 0
    )
    leverage = np.where(has_trend, _TREND_LEVERAGE, _LEVERAGE) / months
    return np.asarray(leverage * allowed * np.minimum(span, 1))
