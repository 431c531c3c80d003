"""What all the other months say about each month. Variances are in units of the noise's."""

import numpy as np

from ..arrays import Floats

_MONTHS_A_YEAR = 12
_VAGUE = 0.01  # the precision with which a level is 0, where no other month is known


def level_from_others(seen: Floats, weight: Floats, drift: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of a level that moves as a random walk, by two Kalman filters.

    `weight` is each month's precision, and `drift` the variance of one step.
    """
    own_total = weight * seen
    totals, precisions = np.zeros_like(seen), np.full_like(seen, _VAGUE)
    for months in (range(len(seen)), reversed(range(len(seen)))):
        total, precision = np.zeros((2, seen.shape[1]))
        for month in months:
            totals[month] += total
            precisions[month] += precision
            precision += weight[month]
            fading = 1 / (1 + drift * precision)
            total = (total + own_total[month]) * fading
            precision *= fading
    return totals / precisions, 1 / precisions


def season_from_others(
    residual: Floats, weight: Floats, variance: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each calendar month's offset; then its mean and variance from the other years alone."""
    weighted = weight * residual
    total, precision = _over_years(weighted), _over_years(weight)
    doubt = variance / (1 + variance * (precision - weight))
    return total * variance / (1 + variance * precision), (total - weighted) * doubt, doubt


def _over_years(values: Floats) -> Floats:
    sums = np.stack([values[month::_MONTHS_A_YEAR].sum(axis=0) for month in range(_MONTHS_A_YEAR)])
    return sums[np.arange(len(values)) % _MONTHS_A_YEAR]
