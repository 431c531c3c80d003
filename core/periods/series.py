"""The two series that make up demand: whether there is a sale, and the root of its size."""

import threading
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

# Going through time is thousands of short calls. Two threads at that only fight for Python's lock.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Sizes:
    track: Track
    centre: Singles  # each period's forecast, made just before it
    noise: Singles  # (periods + 1, products): variance then, over the catalog's usual variance
    sd: Singles  # the same as a standard deviation, for an average period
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
    with _ONE_AT_A_TIME:
        for period in range(len(seen)):
            tracker.expect(period)
            tracker.learn(period, seen[period], weights[period])
    return tracker.finish()


def track_sizes(history: History, pattern: Pattern, relative_variance: float, plans: Ints) -> Sizes:
    roots = np.sqrt(np.fmax(history.sales, 0), dtype=np.float32)
    periods, products = roots.shape
    tracker, guard = Tracker(history, pattern, plans), _FreakGuard(history)
    centres, doubts = np.zeros((2, periods, products), dtype=np.float32)
    noise = np.ones((periods + 1, products), dtype=np.float32)
    count = np.full(products, _BORROWED_PERIODS, dtype=np.float32)
    with _ONE_AT_A_TIME:
        for period, root in enumerate(roots):
            centre = centres[period] = tracker.expect(period)
            weight = (root > 0).astype(np.float32)
            counts = weight * (centre > 1e-6)  # a first sale has no forecast to differ from
            usual = usual_variance(centre, relative_variance, history.is_whole)
            variance = usual * noise[period]
            sd, surprise = np.sqrt(variance), weight * (root - centre)
            error = guard.believed(period, surprise, sd, weight)
            freak, square = surprise - error, error * error

            if history.sold_out is not None:
                out = np.flatnonzero(history.sold_out[period] & (counts > 0))
                floor = centre[out] + error[out]
                floor = np.sqrt(np.maximum(floor**2 - np.float32(0.5) * history.is_whole[out], 0))
                shift, left = above_floor((floor - centre[out]) / sd[out])
                doubts[period, out] = left * variance[out]
                square[out] = (shift**2 + left) * variance[out]
                # A floor says less than a full observation: it counts for less and pulls further.
                weight[out] = np.maximum(1 - left, _LEAST_INFORMATION)
                error[out] = shift * sd[out] / weight[out]
                freak[out] = np.maximum(freak[out], 0)

            tracker.learn(period, centre + error, weight, freak)
            count += counts * (1 - (1 - _VARIANCE_MEMORY) * count)
            square = np.minimum(square, FREAK**2 * variance)
            updated = noise[period] + counts * (square / usual - noise[period]) / count
            noise[period + 1] = np.maximum(updated, _LEAST_NOISE)
    track = tracker.finish()
    usual = usual_variance(track.levels[:, 1], relative_variance, history.is_whole)
    return Sizes(track, centres, noise, np.sqrt(usual * noise), doubts)


class _FreakGuard:
    """A freak surprise is believed only as far as the last sale or last week foreshadowed it."""

    def __init__(self, history: History) -> None:
        products = history.sales.shape[1]
        self._unsettled = np.full(products, history.rhythm.settling, dtype=np.float32)
        self._last = np.zeros(products, dtype=np.float32)
        self._by_weekday = np.zeros((history.rhythm.cycle, products), dtype=np.float32)

    def believed(self, period: int, surprise: Singles, sd: Singles, is_sale: Singles) -> Singles:
        limit = FREAK * sd
        usual = np.minimum(np.maximum(surprise, -limit), limit)
        excess, weekday = (
            (surprise - usual) * (self._unsettled <= 0),
            self._by_weekday[period % len(self._by_weekday)],
        )
        most, least = np.maximum(self._last, weekday), np.minimum(self._last, weekday)
        believed = usual + np.maximum(np.minimum(excess, np.maximum(most, 0)), np.minimum(least, 0))
        weekday[:] = excess
        self._last += is_sale * (excess - self._last)
        self._unsettled -= is_sale
        return np.where(self._unsettled >= 0, surprise, believed)


def above_floor(floor: Singles) -> tuple[Singles, Singles]:
    """The mean and variance of a standard normal that is known to be at least `floor`."""
    mean = np.sqrt(2 / np.pi) / erfcx(np.maximum(floor, -8) / np.sqrt(2))
    return mean, np.clip(1 - mean * (mean - floor), 0, 1)
