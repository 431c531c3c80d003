"""Putting values in place of what was not seen, so that mean and variance both come out right."""

import numpy as np
from scipy.special import inv_boxcox, log_ndtr, ndtri, ndtri_exp

from ..arrays import Bools, Floats

# Its multiples spread evenly over 0 to 1, and each is uncorrelated with the next.
_STRIDE = (3 - np.sqrt(3)) / 6
_EVEN_SHARES = (np.arange(8) + 0.5) / 8


def scattered(is_wanted: Bools) -> Floats:
    """Shares between 0 and 1 that stand in for random ones, so that results can be repeated."""
    later = np.cumsum(is_wanted[::-1], axis=0)[::-1] - 1
    return np.asarray(np.clip((0.5 + later * _STRIDE) % 1, 0.01, 0.99))


def scatter(variance: Floats) -> Floats:
    """Noise of these variances that adds up to 0 for each product."""
    sd = np.sqrt(variance)
    noise = sd * ndtri(scattered(variance > 0))
    return np.asarray(noise - sd * noise.sum(axis=0) / (sd.sum(axis=0) + 1e-100))


def excess_over_floors(
    floor: Floats, is_floor: Bools, centre: Floats, sd: Floats, power: float
) -> Floats:
    """Demand above each floor. `floor`, `centre` and `sd` are on the Box-Cox scale.

    A product's excesses scatter as its demand would, and add up to what is expected.
    """
    product = np.nonzero(is_floor)[1]
    floor, centre, sd = floor[is_floor], centre[is_floor], sd[product]
    log_above, least = log_ndtr((centre - floor) / sd), inv_boxcox(floor, power)

    def excess_at(share: Floats) -> Floats:
        value = centre - sd * ndtri_exp(log_above + np.log(share))
        return np.asarray(np.maximum(inv_boxcox(value, power) - least, 0))

    drawn = excess_at(scattered(is_floor)[is_floor])
    expected = sum(map(excess_at, _EVEN_SHARES)) / len(_EVEN_SHARES)
    totals = [np.bincount(product, each) + 1e-100 for each in (expected, drawn)]
    excess = np.zeros(is_floor.shape)
    excess[is_floor] = drawn * (totals[0] / totals[1])[product]
    return excess


def rounded(quantity: Floats, is_whole: Bools) -> Floats:
    """Whole numbers with the same total, where a product sells in them. Others stay as they are."""
    running = np.floor(np.nancumsum(quantity, axis=0) + 0.5 + 1e-7)
    return np.where(is_whole & ~np.isnan(quantity), np.diff(running, axis=0, prepend=0), quantity)
