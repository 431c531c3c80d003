"""The two series that make up demand: whether there is a sale, and the root of its size."""

from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx

from ..arrays import Bools, Ints
from .history import History, Singles
from .tracking import Pattern, Track, Tracker

FREAK = 2.5  # standard deviations; a larger surprise counts as one of this size
_COUNTING_VARIANCE = 0.25  # of the root of a Poisson count
_VARIANCE_MEMORY = 0.99
_BORROWED_PERIODS = 4.0  # how much the catalog's noise counts for
_LEAST_NOISE = 1e-4
_LEAST_INFORMATION = 0.05


@dataclass(frozen=True)
class Sizes:
    track: Track
    centre: Singles  # each period's forecast, made just before it
    noise: Singles  # (periods + 1, products): variance then, over the catalog's usual variance
    doubt: Singles  # the variance that a sold-out period leaves about `track.seen`


def usual_variance(centre: Singles, relative_variance: float, is_whole: Bools) -> Singles:
    """Of the root of a sale: that of counting customers, and a part that grows with the level."""
    counting = np.where(is_whole, np.float32(_COUNTING_VARIANCE), np.float32(1e-20))
    return np.asarray(np.float32(relative_variance) * centre * centre + counting)


def track_chance(history: History, pattern: Pattern, plans: Ints) -> Track:
    is_sale, is_known = history.sales > 0, ~np.isnan(history.sales)
    if history.sold_out is not None:  # with nothing on offer, nothing is learnt
        is_known &= is_sale | ~history.sold_out
    tracker = Tracker(history, pattern, plans)
    seen, weights = is_sale.astype(np.float32), is_known.astype(np.float32)
    for period in range(len(seen)):
        tracker.expect(period)
        tracker.learn(period, seen[period], weights[period])
    return tracker.finish()


def track_sizes(history: History, pattern: Pattern, relative_variance: float, plans: Ints) -> Sizes:
    roots = np.sqrt(np.fmax(history.sales, 0), dtype=np.float32)
    periods, products = roots.shape
    tracker = Tracker(history, pattern, plans)
    centres, doubts = np.zeros((2, periods, products), dtype=np.float32)
    noise = np.ones((periods + 1, products), dtype=np.float32)
    count = np.full(products, _BORROWED_PERIODS, dtype=np.float32)
    sales_so_far = np.zeros(products, dtype=np.float32)
    for period, root in enumerate(roots):
        centre = centres[period] = tracker.expect(period)
        weight = (root > 0).astype(np.float32)
        usual = usual_variance(centre, relative_variance, history.is_whole)
        sd = np.sqrt(usual * noise[period])
        limit = FREAK * sd + np.where(sales_so_far < history.rhythm.settling, root + centre, 0)
        error = np.minimum(np.maximum(root - centre, -limit), limit)
        square = np.minimum(error * error, (FREAK * sd) ** 2)
        counts = weight * (sales_so_far > 0)
        sales_so_far += weight

        if history.sold_out is not None and len(
            out := np.flatnonzero(history.sold_out[period] * counts)
        ):
            floor = np.sqrt(np.maximum(root[out] ** 2 - history.is_whole[out] / 2, 0))
            shift, left = above_floor(np.minimum(floor - centre[out], limit[out]) / sd[out])
            doubts[period, out] = left * sd[out] ** 2
            square[out] = np.minimum(shift**2 + left, FREAK**2) * sd[out] ** 2
            # A floor says less than a full observation, so it counts for less and pulls further.
            weight[out] = np.maximum(1 - left, _LEAST_INFORMATION)
            error[out] = shift * sd[out] / weight[out]

        tracker.learn(period, centre + error, weight)
        count += counts * (1 - (1 - _VARIANCE_MEMORY) * count)
        updated = noise[period] + counts * (square / usual - noise[period]) / count
        noise[period + 1] = np.maximum(updated, _LEAST_NOISE)
    return Sizes(tracker.finish(), centres, noise, doubts)


def above_floor(floor: Singles) -> tuple[Singles, Singles]:
    """The mean and variance of a standard normal that is known to be at least `floor`."""
    mean = np.sqrt(2 / np.pi) / erfcx(np.maximum(floor, -8) / np.sqrt(2))
    return mean, np.clip(1 - mean * (mean - floor), 0, 1)
