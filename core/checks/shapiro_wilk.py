"""The Shapiro–Wilk test on many samples of one size, by Royston's (1992) approximations."""

from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import ndtr, ndtri

from ..arrays import Floats

_LAST_WEIGHT = (0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056)
_SECOND_LAST_WEIGHT = (0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633)


def shapiro_wilk(ordered: Floats) -> tuple[Floats, Floats]:
    """W and its p-value, for rows of four or more sorted values with mean 0 and sd 1."""
    size = ordered.shape[1]
    w = np.minimum(np.einsum("pm,m->p", ordered, _weights(size)) ** 2 / (size - 1), 1 - 1e-16)
    transformed = np.log1p(-w)
    if size <= 11:
        transformed = -np.log(np.maximum(polyval(size, (-2.273, 0.459)) - transformed, 1e-300))
        mean = polyval(size, (0.5440, -0.39978, 0.025054, -0.0006714))
        log_sd = polyval(size, (1.3822, -0.77857, 0.062767, -0.0020322))
    else:
        mean = polyval(np.log(size), (-1.5861, -0.31082, -0.083751, 0.0038915))
        log_sd = polyval(np.log(size), (-0.4803, -0.082676, 0.0030302))
    return w, ndtr((mean - transformed) / np.exp(log_sd))


@cache
def _weights(size: int) -> Floats:
    scores = ndtri((np.arange(1, size + 1) - 0.375) / (size + 0.25))
    weights = scores / np.linalg.norm(scores)
    corrections = (_SECOND_LAST_WEIGHT, _LAST_WEIGHT) if size > 5 else (_LAST_WEIGHT,)
    count = len(corrections)
    ends = weights[-count:] + [polyval(size**-0.5, each) for each in corrections]
    middle = weights[count:-count]
    middle = middle * np.sqrt((1 - 2 * ends @ ends) / (middle @ middle))
    return np.concatenate([-ends[::-1], middle, ends])
