"""Exponential smoothing of level × season × events, for the chance of a sale and for its size.

The two are smoothed apart, as for intermittent demand (Teunter, Syntetos and Babai, 2011). Each
factor is a ratio of discounted sums: what was seen, over what the other two led one to expect. So
zeros and missing periods need no case of their own. A sold-out period is a censored observation,
and enters by Tobit's (1958) correction.
"""

import threading
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import erfcx

from ..arrays import Bools, Floats, Ints, Singles
from ..demand.forecast import LONE_PIECE
from .series import Occasions, Series

OUTLIER = 2.5  # standard deviations; a larger surprise counts as one of this size (Huber, 1964)
_COUNTING_VARIANCE = 0.25  # of the root of a Poisson count
_LEAST_FIRST_VARIANCE = 0.002  # relative, of the root: sales that vary by 9%
BORROWED_PERIODS = 5  # how much the catalog's noise, or its effect of an event, counts for at first
_PASSES = 3  # events and censoring each bias the first estimate of the catalog's noise and factors
# Stock is chosen with demand in mind. Unbounded, a run of floors would compound an erratic level.
_MOST_HIDDEN = 0.15  # an sd of the root, as a share of it
_LEAST_INFORMATION = 0.05  # of a floor; with none, what always sells out would run away
# Guards of the arithmetic alone.
_TINY, _FADED, _LEAST_NOISE = 1e-20, 1e-6, 1e-4
_LONGEST_STRETCH = 32  # periods; a faded sum cannot turn subnormal, which is slow, within one

# Going through time is thousands of short calls. Two threads at that only fight for Python's lock.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Pooled:
    """The catalog's factors, towards which each product's are shrunk (empirical Bayes)."""

    season: Floats
    cycles: float  # `season` counts for so many of a product's own
    event: Floats
    occasions: Floats  # and each of `event` for so many

    @classmethod
    def flat(cls, series: Series) -> "Pooled":
        events = np.ones(series.occasions.event_count)
        return cls(np.ones(series.frequency.cycle), 1.0, events, events)


@dataclass(frozen=True)
class Priors:
    """What the smoothing borrows from the whole catalog."""

    chance: Pooled
    size: Pooled
    relative_variance: float  # of the root of a sale, beyond that of counting customers

    @classmethod
    def learn(cls, sample: Series) -> "Priors":
        roots = _roots(sample)
        noise = _relative_noise(roots, (roots > 0).astype(np.float32), sample.frequency.cycle)
        flat, plans = Pooled.flat(sample), np.array([0, len(roots)])
        priors = cls(flat, flat, max(float(np.median(noise)), _LEAST_FIRST_VARIANCE))
        is_plain = sample.sold_out is None and not len(sample.occasions.event)
        for _ in range(1 if is_plain else _PASSES):
            sizes = smooth_sizes(sample, priors, plans)
            variance = priors.relative_variance * float(np.median(sizes.noise[-1]))
            chance = smooth_chance(sample, priors, plans)
            priors = cls(chance.pooled(), sizes.smoothed.pooled(), variance)
        return priors

    def usual_variance(self, centre: Singles, is_whole: Bools) -> Singles:
        counting = np.where(is_whole, np.float32(_COUNTING_VARIANCE), np.float32(_TINY))
        return np.asarray(np.float32(self.relative_variance) * centre * centre + counting)


@dataclass(frozen=True)
class SmoothedSeries:
    """What was believed at each moment, from the periods before it alone."""

    levels: dict[int, Singles]  # (discounts, products): at each plan, and whole years before it
    expected: Singles  # each period's value by the middle level, as it stood just before
    plain_factor: Singles  # the season, as believed just before the period; 0 during an event
    frozen_factor: Singles  # season × events, when its plan was made; of coming periods too
    seen: Singles  # what the period is taken to have shown
    weight: Singles  # how much that says; 0 for nothing
    season: Singles  # the factors at the end
    event_sums: Singles  # (2, events, products): seen, and expected without the event

    def pooled(self) -> Pooled:
        weights = self.weight.sum(axis=0, dtype=float) + _TINY
        season = np.average(self.season, axis=1, weights=weights)
        # The catalog's factors count for more, the more products agree and the noisier each is.
        disagreement = np.square(self.season - season[:, None]).mean(axis=0)
        noise = _relative_noise(self.seen, self.weight, len(season))
        cycles = (noise @ weights + _TINY) / (disagreement @ weights + _TINY)
        return Pooled(season.astype(float), float(cycles), *self._pooled_events())

    def _pooled_events(self) -> tuple[Floats, Floats]:
        """By DerSimonian and Laird's (1986) moments. An effect within its noise counts as none."""
        total, exposure = self.event_sums.astype(float)
        if not len(total):
            return np.ones(0), np.ones(0)
        weight, expected = self.weight * (self.expected > 1e-6), self.expected
        noise = (weight * (self.seen - expected) ** 2).sum(axis=0) + _TINY
        noise = np.clip(noise / ((weight * expected**2).sum(axis=0) + _TINY), _LEAST_NOISE, 1e6)
        occasions = exposure.sum(axis=1)
        effect = (total.sum(axis=1) + _TINY) / (occasions + _TINY)
        error = (exposure @ noise + _TINY) / (occasions + 1e-9) ** 2
        kept = np.maximum(1 - error / ((effect - 1) ** 2 + _TINY), 0)
        effect = np.maximum(1 + kept * (effect - 1), 0.01)
        squares = (total / effect[:, None] - exposure) ** 2 / (exposure + _TINY) / noise
        excess = squares.sum(axis=1) - np.count_nonzero(exposure, axis=1)
        return effect, (occasions + BORROWED_PERIODS) / (np.maximum(excess, 0) + 1)


@dataclass(frozen=True)
class SmoothedSizes:
    """Of the square root of a sale."""

    smoothed: SmoothedSeries
    noise: (
        Singles  # (periods + 1, products): variance before each, over the catalog's usual variance
    )
    sd: dict[int, Singles]  # the same as a standard deviation, wherever the levels are kept
    censored_variance: Singles  # that a sold-out period leaves about `smoothed.seen`


def smooth_chance(series: Series, priors: Priors, plans: Ints) -> SmoothedSeries:
    """`plans` holds the periods at which forecasts are frozen, and then the end of the last."""
    is_sale, is_known = series.sales > 0, ~np.isnan(series.sales)
    if series.sold_out is not None:  # with nothing on offer, nothing is learnt
        is_known &= is_sale | ~series.sold_out
    seen, weight = is_sale.astype(np.float32), is_known.astype(np.float32)
    smoother = _Smoother(series, priors.chance, plans, seen, weight)
    with _ONE_AT_A_TIME:
        for period in range(len(seen)):
            smoother.expect(period)
            smoother.learn(period)
    return smoother.finish()


def smooth_sizes(series: Series, priors: Priors, plans: Ints) -> SmoothedSizes:
    (periods, products), is_censored = series.sales.shape, series.is_censored()
    roots = _roots(series, is_censored)
    weights = (roots > 0).astype(np.float32)
    smoother = _Smoother(series, priors.size, plans, roots, weights)
    censored, last_excess = _zeros(periods, products), _zeros(products)
    noise = np.ones((periods + 1, products), dtype=np.float32)
    count = np.full(products, BORROWED_PERIODS, dtype=np.float32)
    forgetting = 1 - series.frequency.discounts[-1]
    counting = priors.usual_variance(last_excess, series.is_whole)
    with _ONE_AT_A_TIME:
        for period, (root, weight) in enumerate(zip(roots, weights, strict=True)):
            centre = smoother.expect(period)
            counts = weight * (centre > 1e-6)  # a first sale has no forecast to differ from
            usual = priors.relative_variance * centre * centre + counting
            variance = usual * noise[period]
            sd, surprise = np.sqrt(variance), weight * (root - centre)
            # An outlier is believed only as far as the last sale foreshadowed it.
            limit = OUTLIER * sd
            beyond = counts * (surprise - _between(surprise, -limit, limit))
            excess = beyond - _between(last_excess, np.minimum(beyond, 0), np.maximum(beyond, 0))
            last_excess += weight * (beyond - last_excess)
            error = surprise - excess
            square = error * error

            if is_censored is not None:
                out = np.flatnonzero(is_censored[period] & (counts > 0))
                least = (centre[out] + error[out]) ** 2
                floor, scale = censoring(least, centre[out], sd[out], series.is_whole[out])
                shift, left = above_floor((floor - centre[out]) / scale)
                censored[period, out] = left * variance[out]
                square[out] = shift**2 * scale**2 + left * variance[out]
                # A floor says less than a full observation: it counts for less and pulls further.
                weight[out] = np.maximum(1 - left, _LEAST_INFORMATION)
                error[out] = shift * scale / weight[out]
                excess[out] = np.maximum(excess[out], 0)

            np.add(centre, error, out=root)
            smoother.learn(period, excess)
            count += counts * (1 - forgetting * count)
            square = np.minimum(square, limit * limit)
            updated = noise[period] + counts * (square / usual - noise[period]) / count
            np.maximum(updated, _LEAST_NOISE, out=noise[period + 1])
    smoothed = smoother.finish()
    sds = {
        period: np.sqrt(priors.usual_variance(levels[1], series.is_whole) * noise[period])
        for period, levels in smoothed.levels.items()
    }
    return SmoothedSizes(smoothed, noise, sds, censored)


def censoring(
    sales: Singles, centre: Singles, sd: Singles, is_whole: Bools
) -> tuple[Singles, Singles]:
    """The floor under a sold-out period's root, and the sd by which it may be exceeded."""
    floor = np.sqrt(np.maximum(sales - np.float32(0.5) * is_whole, 0))  # all that rounds to it
    return floor, np.minimum(sd, _MOST_HIDDEN * np.maximum(centre, floor) + 1e-12)


def above_floor(floor: Singles) -> tuple[Singles, Singles]:
    """The mean and variance of a standard normal that is known to be at least `floor`."""
    mean = np.sqrt(2 / np.pi) / erfcx(np.maximum(floor, -8) / np.sqrt(2))
    return mean, np.clip(1 - mean * (mean - floor), 0, 1)


def event_factors(
    occasions: Occasions, event_sums: Singles, pooled: Pooled, start: int, periods: int
) -> Singles:
    """What the events make of each of so many periods from `start`."""
    factor = np.ones((periods, event_sums.shape[2]), dtype=np.float32)
    effect = _event_effects(occasions, event_sums, pooled) ** occasions.share
    np.multiply.at(factor, (occasions.period - start, occasions.product), effect.astype(np.float32))
    return factor


def _event_effects(occasions: Occasions, event_sums: Singles, pooled: Pooled) -> Floats:
    total, exposure = event_sums[:, occasions.event, occasions.product]
    borrowed = pooled.occasions[occasions.event]
    return np.asarray((total + borrowed * pooled.event[occasions.event]) / (exposure + borrowed))


class _Smoother:
    """Call `expect` and then `learn` for each period in turn, and `finish` at the end.

    Between the two calls, the period's row of `seen` and of `weight` may still be changed. A
    seasonal factor is not needed again within its cycle, so a stretch of them is learnt at once.
    """

    def __init__(
        self, series: Series, pooled: Pooled, plans: Ints, seen: Singles, weight: Singles
    ) -> None:
        periods, products = series.sales.shape
        self._occasions, self._pooled, self._warm_up = series.occasions, pooled, series.warm_up
        self._cycle, self._season_of = (
            series.frequency.cycle,
            series.season_of(np.arange(plans[-1])),
        )
        self._plan_stops = dict(zip(plans[:-1].tolist(), plans[1:].tolist(), strict=True))
        discounts = np.array(series.frequency.discounts, dtype=np.float32)
        self._discounts = np.tile(discounts[:, None, None], (1, 2, products))
        self._season_discount = series.frequency.discounts[-1] ** self._cycle
        self._usual_season = np.maximum(pooled.season, 0.01).astype(np.float32)

        self._level_sums = _zeros(len(discounts), 2, products)  # seen, expected
        self._season_sums = _zeros(self._cycle, 2, products)
        self._event_sums = _zeros(2, len(pooled.event), products)
        self._season = np.repeat(self._usual_season[:, None], products, axis=1)
        self._eventful = set(np.unique(self._occasions.period).tolist())

        year = series.frequency.year
        self._moments = {then for start in self._plan_stops for then in range(start, -1, -year)}
        cycle_ends = np.flatnonzero(self._season_of[:periods] == self._cycle - 1) + 1
        ends = cycle_ends[:: 1 if self._cycle > 1 else _LONGEST_STRETCH].tolist()
        cuts = sorted({0, *ends, *self._moments, self._warm_up, periods})
        self._stretch_stops = dict(pairwise(cuts))
        self._start = self._stop = 0
        longest = int(np.diff(cuts).max(initial=1))
        self._additions = _zeros(longest, 2, products)  # to the sums, by each period of a stretch
        self._levels_after = _zeros(longest, products)
        # The middle level, against which the next period is judged.
        self._level = self._level_before = _zeros(products)

        self._kept_levels: dict[int, Singles] = {}
        self._seen, self._weight = seen, weight
        self._running, self._expected = _zeros(periods, products), _zeros(periods, products)
        self._frozen = _zeros(plans[-1], products)

    def expect(self, period: int) -> Singles:
        if period == self._stop:
            self._freeze(period)
            self._start, self._stop = period, self._stretch_stops[period]
            self._running[period : self._stop] = self._season[self._season_of[period : self._stop]]
        if period in self._eventful:
            self._running[period] *= self._event_factors(period, period + 1)[0]
        expected: Singles = np.multiply(self._running[period], self._level, self._expected[period])
        return expected

    def learn(self, period: int, excess: Singles | float = 0) -> None:
        """`excess` is a further surprise, too large to be believed unless an event explains it."""
        seen, weight, place = self._seen[period], self._weight[period], period - self._start
        added, sums = self._additions[place], self._level_sums
        np.multiply(weight, seen, added[0])
        np.multiply(weight, self._running[period], added[1])
        if period in self._eventful and period >= self._warm_up:
            self._learn_events(period, seen + excess, weight)
        sums *= self._discounts
        sums += added
        self._level_before = self._level
        self._level = self._levels_after[place] = self._level_of(sums[1, 0], sums[1, 1])
        if period + 1 == self._stop:
            sums += _TINY
            if self._cycle > 1:
                self._learn_seasons(self._season_of[self._start : self._stop])

    def finish(self) -> SmoothedSeries:
        self._freeze(len(self._seen))
        past = self._occasions.during(0, len(self._seen))
        self._running[past.period, past.product] = 0
        return SmoothedSeries(
            self._kept_levels,
            self._expected,
            self._running,
            self._frozen,
            self._seen,
            self._weight,
            self._season,
            self._event_sums,
        )

    def _level_of(self, total: Singles, exposure: Singles) -> Singles:
        """Where the sums have faded to nothing, the last level stands."""
        return np.asarray((total + _FADED * self._level_before) / (exposure + _FADED))

    def _learn_seasons(self, seasons: Ints) -> None:
        sums, levels = self._additions[: len(seasons)], self._levels_after[: len(seasons)]
        sums[:, 1] *= levels / self._season[seasons]
        sums += self._season_discount * self._season_sums[seasons]
        self._season_sums[seasons] = sums
        borrowed = self._pooled.cycles * levels + 1e-12
        total = sums[:, 0] + borrowed * self._usual_season[seasons, None]
        self._season[seasons] = total / (sums[:, 1] + borrowed)
        if seasons[-1] == self._cycle - 1:  # or the factors would take over a part of the level
            mean = self._season.mean(axis=0)
            self._season /= mean
            self._season_sums[:, 1] *= mean

    def _learn_events(self, period: int, seen: Singles, weight: Singles) -> None:
        """Compare what was seen with all but the event itself, in units of the product's level."""
        today = self._occasions.during(period, period + 1)
        level, factor = self._level[today.product], self._running[period, today.product]
        effect = _event_effects(today, self._event_sums, self._pooled)
        counts = weight[today.product] * (level > 1e-6) * today.share**2
        surprise = (seen[today.product] / np.maximum(level, 1e-6) - factor) / today.share
        self._event_sums[0, today.event, today.product] += counts * np.maximum(factor + surprise, 0)
        self._event_sums[1, today.event, today.product] += counts * factor / effect

    def _event_factors(self, start: int, stop: int) -> Singles:
        occasions = self._occasions.during(start, stop)
        return event_factors(occasions, self._event_sums, self._pooled, start, stop - start)

    def _freeze(self, start: int) -> None:
        if start in self._moments:
            self._kept_levels[start] = self._level_of(*self._level_sums.swapaxes(0, 1))
        if (stop := self._plan_stops.get(start)) is not None:
            self._frozen[start:stop] = self._season[self._season_of[start:stop]]
            if self._eventful:
                self._frozen[start:stop] *= self._event_factors(start, stop)


def _roots(series: Series, is_censored: Bools | None = None) -> Singles:
    sales = np.fmax(series.sales, 0, dtype=np.float32)
    is_lone = (sales == 1) & series.is_whole
    if is_censored is not None:
        is_lone &= ~is_censored
    sales[is_lone] = LONE_PIECE
    return np.sqrt(sales, out=sales)


def _between(values: Singles, low: Singles, high: Singles) -> Singles:
    """`np.clip` is slow on short arrays."""
    return np.asarray(np.minimum(np.maximum(values, low), high))


def _relative_noise(values: Singles, weight: Singles, cycle: int) -> Singles:
    """Each product's variance over its squared level, judged between like periods in a row."""
    lag = cycle if len(values) >= 2 * cycle else 1
    now, before, pairs = values[lag:], values[:-lag], weight[lag:] * weight[:-lag]
    squares = (pairs * (now - before) ** 2).sum(axis=0)
    return np.asarray(squares / ((pairs * (now**2 + before**2)).sum(axis=0) + _TINY))


def _zeros(*shape: int) -> Singles:
    return np.zeros(shape, dtype=np.float32)
