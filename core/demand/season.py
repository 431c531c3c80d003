"""The yearly season: a part that the catalog shares, and a part that is the product's own.

A past month's offset comes from the other years alone, so that the errors left are as large as
a real forecast's.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools
from .sums import Values, by_year, ratio, sums_before, total

FEWEST_MONTHS = 15
_YEARLY_DISCOUNT = 0.75  # the weight that a year keeps against the next
_FEWEST_SHARING = 5  # products, for a month's shared offset
_CLEAR_SCORE = 1.5  # standard errors, for a shared season to count
_LOADING_SD = 0.5
# Products that differ in their own season tend to have a strong one or none, so their
# differences are taken as this many times what a normal scatter would imply.
_UNEVENNESS = 10.0
_CHANCE_SCATTER = 0.8  # of the generous variance that `_Years.likeness` gives
_MOST_LIKENESS = 0.97


@dataclass(frozen=True)
class Offsets:
    values: Values  # for each month and the coming twelve
    doubt: Values  # the share of the noise that is the coming month's offset's error
    extra_doubt: Values  # the part of that which past errors do not show
    freedom: Values  # parameters fitted to the product's own past, which flatter its errors

    @classmethod
    def none(cls, month_count: int) -> "Offsets":
        return cls(np.zeros((month_count + 12, 1), np.float32), *np.zeros((3, 1)))


@dataclass(frozen=True)
class Season:
    shared: Values  # a column, for each month and the coming twelve
    likeness: float  # the typical correlation between years of a product's own departures
    likeness_variance: float  # between products

    @classmethod
    def of(cls, departure: Values, is_seen: Bools) -> "Season":
        sd = np.sqrt(ratio(total(departure**2), total(is_seen)))
        weight = is_seen / (sd + np.median(sd) + 1e-9) ** 2
        common = ratio((departure * weight).sum(axis=1), weight.sum(axis=1))[:, None]
        is_shared = is_seen.sum(axis=1, keepdims=True) >= _FEWEST_SHARING
        years = _Years(common * is_shared, is_shared)
        likeness, noise = years.likeness()
        shared = years.offsets(likeness * (likeness > _CLEAR_SCORE * np.sqrt(noise)))[0]
        rest = departure - _loading(departure, is_seen, shared)[0] * shared[:-12] * is_seen
        own, noise = _Years(rest, is_seen).likeness()
        typical = (own / noise).sum() / (1 / noise).sum()
        scatter = (own - typical) ** 2 - _CHANCE_SCATTER * noise
        excess = np.average(scatter, weights=np.maximum(noise, np.median(noise)) ** -2.0)
        return cls(shared, float(typical), _UNEVENNESS * max(float(excess), 0))

    def offsets(self, departure: Values, is_seen: Bools) -> Offsets:
        loading, loading_doubt = _loading(departure, is_seen, self.shared)
        shared = loading * self.shared
        years = _Years(departure - shared[:-12] * is_seen, is_seen)
        likeness, noise = years.likeness()
        own_share = self.likeness_variance / (self.likeness_variance + noise)
        likeness = self.likeness + own_share * (likeness - self.likeness)
        own, doubt = years.offsets(likeness)
        extra = loading_doubt * self.shared[-12] ** 2
        return Offsets(shared + own, doubt + extra, extra, own_share * (likeness > 0))


def departures(size: Values, is_seen: Bools) -> Values:
    """Each month less the average of the year around it."""
    seen = is_seen.astype(np.float32)
    pairs = seen[12:] * seen[:-12]
    slope = ratio(total((size[12:] - size[:-12]) * pairs), 12 * total(pairs))
    level = (size - slope * np.arange(len(size), dtype=np.float32)[:, None]) * seen
    # Where the year around a month is cut short, its season would bias the average.
    usual = ratio(total(by_year(level)), total(by_year(seen)))
    usual -= ratio(total(usual), total(usual != 0))
    level_only = level - usual[np.arange(-len(size), 0) % 12] * seen
    return np.asarray((level - ratio(_year_around(level_only), _year_around(seen))) * seen)


def _year_around(values: Values) -> Values:
    sums, month = sums_before(values), np.arange(len(values))
    return sums[np.minimum(month + 7, len(values))] - sums[np.maximum(month - 6, 0)]


def _loading(departure: Values, is_seen: Bools, shared: Values) -> tuple[Values, Values]:
    """How strongly each product follows the shared season, drawn toward 1; and its variance."""
    past = shared[:-12]
    cross, square = total(departure * past), total(is_seen * past**2)
    left = np.maximum(total(departure**2) - ratio(cross**2, square), 0)
    noise = 2 * ratio(left, total(is_seen) - 2)  # doubled, as neighbouring months are alike
    pull = noise / _LOADING_SD**2 + 1e-3 * (past**2).sum() + 1e-30
    return (cross + pull) / (square + pull), 1 / (square + pull)


class _Years:
    """Departures, set beside those of the same month in other years."""

    def __init__(self, departure: Values, is_seen: Bools) -> None:
        self.month_count = len(departure)
        self.values, self.seen = by_year(departure), by_year(is_seen)
        self.others, self.coming = self._from_other_years(self.values)
        self.other_count, self.coming_count = self._from_other_years(self.seen)

    def likeness(self) -> tuple[Values, Values]:
        """The correlation between years, and the variance of that estimate."""
        pairs = total(total(self.seen * self.other_count))
        squares = total(total(self.values**2 * self.other_count))
        likeness = ratio(total(total(self.values * self.others)), squares)
        # A correlation is surer near 1. Each pair stands twice, and neighbours are alike.
        return likeness, 3 * (1.05 - np.clip(likeness, 0, 1)) ** 2 / (pairs + 1e-9)

    def offsets(self, likeness: Values) -> tuple[Values, Values]:
        likeness = np.clip(likeness, 1e-9, _MOST_LIKENESS)
        pull = (1 - likeness) / likeness
        past = (self.others / (self.other_count + pull)).reshape(-1, len(pull))[-self.month_count :]
        coming = self.coming / (self.coming_count + pull)
        return np.concatenate([past, coming]), 1 / (self.coming_count[0] + pull + 1)

    @staticmethod
    def _from_other_years(values: Values) -> tuple[Values, Values]:
        earlier = sums_before(values, _YEARLY_DISCOUNT)
        later = sums_before(values[::-1], _YEARLY_DISCOUNT)[-2::-1]
        return earlier[:-1] + later, earlier[-1]
