"""The yearly season: a part that the catalog shares, and a part that is the product's own.

Both are random effects of the month of the year, shrunk by how well other years bear them out
(the best linear unbiased predictor; Robinson, 1991). A past month's effect comes from the other
years alone, so that the errors left are as large as a real forecast's.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools
from .sums import Values, by_year, ratio, sums_before, total

FEWEST_MONTHS = 15  # a year, and a quarter to check it against
_LOADING_SD = 0.5  # so that a product that ignores the shared season is two sds out
_DEPENDENCE = 2.0  # neighbouring months are alike, so this many say as much as an independent one
_TINY = 1e-9


@dataclass(frozen=True)
class SeasonalEffects:
    values: Values  # for each month and the coming twelve
    variance: Values  # of the coming month's effect, over the noise's
    parameters: Values  # fitted to the product's own past, which flatter its errors

    @classmethod
    def none(cls, month_count: int) -> "SeasonalEffects":
        return cls(np.zeros((month_count + 12, 1), np.float32), *np.zeros((2, 1)))


@dataclass(frozen=True)
class Season:
    shared: Values  # a column, for each month and the coming twelve
    correlation: float  # between years, of a typical product's own departures
    correlation_variance: float  # between products

    @classmethod
    def of(cls, size: Values, is_seen: Bools) -> "Season":
        departure = _departures(size, is_seen)
        sd = np.sqrt(ratio(total(departure**2), total(is_seen)))
        weight = is_seen / (sd + np.median(sd) + _TINY) ** 2
        common = ratio((departure * weight).sum(axis=1), weight.sum(axis=1))[:, None]
        years = _Years(common, np.asarray(is_seen.any(axis=1, keepdims=True)))
        shared = years.effects(years.correlation()[0])[0].astype(np.float32)
        rest = departure - _loading(departure, is_seen, shared)[0] * shared[:-12] * is_seen
        own, noise = _Years(rest, is_seen).correlation()
        typical = np.average(own, weights=1 / noise)
        excess = (own - typical) ** 2 - noise
        between = np.average(excess, weights=np.maximum(noise, np.median(noise)) ** -2.0)
        return cls(shared, float(typical), max(float(between), 0))

    def effects(self, size: Values, is_seen: Bools) -> SeasonalEffects:
        departure = _departures(size, is_seen)
        loading, loading_variance = _loading(departure, is_seen, self.shared)
        shared = loading * self.shared
        years = _Years(departure - shared[:-12] * is_seen, is_seen)
        correlation, noise = years.correlation()
        own_share = self.correlation_variance / (self.correlation_variance + noise)
        correlation = self.correlation + own_share * (correlation - self.correlation)
        own, variance = years.effects(correlation)
        variance += loading_variance * self.shared[-12] ** 2
        return SeasonalEffects(shared + own, variance, own_share * (correlation > 0))


def _departures(size: Values, is_seen: Bools) -> Values:
    """Each month less the average of the year around it, as in a classical decomposition."""
    seen = is_seen.astype(np.float32)
    # Where the year around a month is cut short, a trend or the season would bias the average.
    pairs = seen[12:] * seen[:-12]
    slope = ratio(total((size[12:] - size[:-12]) * pairs), 12 * total(pairs))
    detrended = (size - slope * np.arange(len(size), dtype=np.float32)[:, None]) * seen
    usual = ratio(total(by_year(detrended)), total(by_year(seen)))
    usual -= ratio(total(usual), total(usual != 0))
    level = detrended - usual[np.arange(-len(size), 0) % 12] * seen
    return np.asarray((detrended - ratio(_year_around(level), _year_around(seen))) * seen)


def _year_around(values: Values) -> Values:
    sums, month = sums_before(values), np.arange(len(values))
    return sums[np.minimum(month + 7, len(values))] - sums[np.maximum(month - 6, 0)]


def _loading(departure: Values, is_seen: Bools, shared: Values) -> tuple[Values, Values]:
    """How strongly each product follows the shared season, drawn toward 1; and its variance."""
    past = shared[:-12]
    cross, square = total(departure * past), total(is_seen * past**2)
    left = np.maximum(total(departure**2) - ratio(cross**2, square), 0)
    noise = _DEPENDENCE * ratio(left, total(is_seen) - 2)
    pull = noise / _LOADING_SD**2 + 1e-3 * (past**2).sum() + _TINY**2
    return (cross + pull) / (square + pull), 1 / (square + pull)


class _Years:
    """Departures, set beside those of the same month in other years."""

    def __init__(self, departure: Values, is_seen: Bools) -> None:
        self.month_count = len(departure)
        self.values, self.seen = by_year(departure), by_year(is_seen)
        self.sum, self.count = total(self.values), total(self.seen)
        self.others, self.other_count = self.sum - self.values, self.count - self.seen

    def correlation(self) -> tuple[Values, Values]:
        """The intraclass correlation between years, and the variance of that estimate."""
        pairs = total(total(self.seen * self.other_count)) / 2
        squares = total(total(self.values**2 * self.other_count))
        correlation = ratio(total(total(self.values * self.others)), squares)
        return correlation, _DEPENDENCE / (pairs + _TINY)

    def effects(self, correlation: Values) -> tuple[Values, Values]:
        """For each month and the coming twelve; and the coming month's variance."""
        pull = 1 / np.clip(correlation, _TINY, 0.999) - 1
        past = (self.others / (self.other_count + pull)).reshape(-1, len(pull))[-self.month_count :]
        coming = self.sum / (self.count + pull)
        return np.concatenate([past, coming]), 1 / (self.count[0] + pull + 1)
