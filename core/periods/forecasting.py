"""The forecast of each period's demand, as it stood when the period's plan was made.

It combines three smoothed levels and what happened at this time in earlier years. The weights are
chosen for the whole catalog, by least squares on past plans: by product they would fit noise.
A product's own yearly peaks are kept out of all that, and added at the end.
"""

from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from ..arrays import Bools, Floats, Ints, Singles
from ..demand.forecast import Hurdle
from .peaks import Peaks
from .series import Frequency, Series
from .smoothing import (
    BORROWED_PERIODS,
    OUTLIER,
    Priors,
    Smoothed,
    SmoothedSizes,
    smooth_chance,
    smooth_sizes,
)

_BREAK = 4.0  # standard errors of the recent level, between it and a longer one
_CHANCE_SD = 0.5  # the most that a sale's coming or not can have
# Either side of the date, in earlier years. The whole catalog shows a season in one week of them.
_OWN_DAYS, _COMMON_DAYS = 14, 3
_TENTHS = np.array([mix for mix in product(range(11), repeat=3) if sum(mix) == 10]) / 10
_MIXES = np.array([[*near, *far] for near in _TENTHS for far in _TENTHS])
# Until a catalog shows what suits it: equal weights, but none on the recent level for far periods.
_EQUAL_MIX, _EQUAL_TRUST = np.array([2, 2, 2, 0, 3, 3]) / 6, np.full(3, 0.5)
_CLEAR_CHANGE = 0.1  # of a root or a chance; a much larger one is not noise
_PRIOR_PRECISION = 12.0  # of a weight that may be anywhere from 0 to 1


@dataclass(frozen=True)
class PeriodForecasts:
    """Of past periods and coming ones."""

    frozen: Hurdle  # when its plan was made; for a product launched since, just before it
    is_planned: Bools  # past periods, peaks aside, of a product that had settled by their plan
    is_settled: Bools  # past periods with enough history just before them
    chances: Smoothed
    sizes: SmoothedSizes


@dataclass(frozen=True)
class Forecaster:
    """A catalog's hyperparameters.

    `plans` holds the first period of each plan and then the end of the last, the coming one.
    """

    plans: Ints
    priors: Priors
    chance: "Combination"
    size: "Combination"

    @classmethod
    def learn(cls, sample: Series, plans: Ints) -> tuple["Forecaster", PeriodForecasts]:
        """Also gives the sample's own forecasts."""
        sample, peaks = _without_peaks(sample, plans)
        priors, frequency = Priors.learn(sample), sample.frequency
        chances, sizes = smooth_chance(sample, priors, plans), smooth_sizes(sample, priors, plans)
        chance = Combination.learn(_Extrapolation(chances, frequency, plans))
        size = Combination.learn(_Extrapolation(sizes.smoothed, frequency, plans, sizes.sd))
        forecaster = cls(plans, priors, chance, size)
        return forecaster, forecaster._extrapolate(sample, chances, sizes, *peaks)

    def forecast(self, series: Series) -> PeriodForecasts:
        series, peaks = _without_peaks(series, self.plans)
        chances = smooth_chance(series, self.priors, self.plans)
        sizes = smooth_sizes(series, self.priors, self.plans)
        return self._extrapolate(series, chances, sizes, *peaks)

    def _extrapolate(
        self, series: Series, chances: Smoothed, sizes: SmoothedSizes, seen: Peaks, due: Peaks
    ) -> PeriodForecasts:
        frequency, past, plans = series.frequency, len(series.sales), self.plans
        chance = self.chance.forecast(_Extrapolation(chances, frequency, plans))
        centre = self.size.forecast(_Extrapolation(sizes.smoothed, frequency, plans, sizes.sd))
        known = _running_total(chances.weight)
        is_planned = _at_plan(known, plans)[:past] >= frequency.settling
        usual = self.priors.usual_variance(centre, series.is_whole)
        noise = _plan_noise(sizes, centre, usual, is_planned, plans, frequency.discounts[-1])
        spread = np.sqrt(usual * noise)

        period, product = young = np.nonzero(~is_planned)
        chance[young] = chances.levels[period, 1, product] * chances.running_factor[young]
        centre[young] = sizes.centre[young]
        usual = self.priors.usual_variance(sizes.centre[young], series.is_whole[product])
        spread[young] = np.sqrt(usual * sizes.noise[young])
        chance = np.minimum(chance, 1) * (centre > 1e-6)

        is_planned[seen.period, seen.product] = False
        # A product that has gone from selling mostly to mostly not has been dropped, peak and all.
        year_ago = np.minimum(due.period - frequency.year, past)
        is_kept = (
            chances.levels[year_ago, 1, due.product] - chances.levels[-1, 0, due.product] < 0.5
        )
        cells = due.period[is_kept], due.product[is_kept]
        mean = chance[cells] * (centre[cells] ** 2 + spread[cells] ** 2) + due.extra[is_kept]
        chance[cells], centre[cells] = 1, np.sqrt(mean)
        usual = self.priors.usual_variance(centre[cells], series.is_whole[cells[1]])
        spread[cells] = np.sqrt(usual + due.variance[is_kept] / (4 * mean))

        frozen = Hurdle.on_roots(chance, centre, spread, series.is_whole)  # type: ignore[arg-type]
        return PeriodForecasts(frozen, is_planned, known[:-1] >= frequency.settling, chances, sizes)


def _without_peaks(series: Series, plans: Ints) -> tuple[Series, tuple[Peaks, Peaks]]:
    seen, due = Peaks.find(series, plans[-1])
    return replace(series, sales=seen.taken_from(series.sales)), (seen, due)


def _plan_noise(
    sizes: SmoothedSizes,
    centre: Singles,
    usual: Singles,
    is_planned: Bools,
    plans: Ints,
    discount: float,
) -> Singles:
    """The variance about a frozen forecast, measured on the plans before it."""
    noise = np.empty_like(centre)
    total, count = np.zeros((2, centre.shape[1]), dtype=np.float32)
    for start, stop in pairwise(plans):
        noise[start:stop] = (total + BORROWED_PERIODS * sizes.noise[start]) / (
            count + BORROWED_PERIODS
        )
        if start < len(is_planned):
            plan = slice(start, stop)
            weight, fresh = sizes.smoothed.weight[plan], sizes.centre[plan]
            counts = (weight > 0) & is_planned[plan] & (centre[plan] > 1e-6)
            root = fresh + weight * (sizes.smoothed.seen[plan] - fresh)
            square = ((root - centre[plan]) ** 2 + sizes.censored_variance[plan]) / usual[plan]
            kept = np.float32(discount ** (stop - start))
            square = np.minimum(square, OUTLIER**2 * noise[plan])
            total = kept * total + (counts * square).sum(axis=0)
            count = kept * count + counts.sum(axis=0, dtype=np.float32)
    return noise


@dataclass(frozen=True)
class _Extrapolation:
    """What a smoothed series says of the periods ahead of each plan."""

    smoothed: Smoothed
    frequency: Frequency
    plans: Ints  # the first period of each, past ones included, and then the end of the last
    size_sd: Singles | None = None  # of an average period's size at each moment; None for chances

    @property
    def first_with_season(self) -> int:
        """The first plan with a year behind it, and some periods before that to compare with."""
        plan = int(self.plans.searchsorted(self.frequency.year + self.frequency.settling))
        return int(self.plans[min(plan, len(self.plans) - 1)])

    def unit(self, level: Singles) -> Singles:
        """Sizes change by a share of their level, and chances by a difference."""
        return np.ones_like(level) if self.size_sd is None else np.maximum(level, 1e-9)

    def level(self, mix: Floats) -> Singles:
        """For each period. `mix` weighs the three levels for the next period, then for far ones."""
        return np.concatenate([self._level_from(a, b - a, mix) for a, b in pairwise(self.plans)])

    def changes(self, mix: Floats, days: int) -> tuple[Singles, Singles]:
        """How far plans made on the same date of earlier years fell short, within `days` of a date.

        For the periods from `first_with_season` on, with how well that is known, from 0 to 1.
        """
        smoothed, frequency, first = self.smoothed, self.frequency, self.first_with_season
        reach = days // frequency.days
        seen = _running_total(smoothed.weight * smoothed.seen)
        exposure = _running_total(smoothed.weight * smoothed.running_factor)
        has_history = _running_total(smoothed.weight > 0) >= frequency.settling
        change, evidence = np.zeros((2, self.plans[-1] - first, seen.shape[1]), dtype=np.float32)
        for start, stop in pairwise(self.plans[self.plans >= first]):
            for then in range(start - frequency.year, 0, -frequency.year):
                dates = np.arange(then, then + stop - start)
                low, high = np.clip([dates - reach, dates + reach + 1], 0, start)
                level = self._level_from(then, stop - start, mix)
                weight = (exposure[high] - exposure[low]) * has_history[then]
                gap = (seen[high] - seen[low]) / np.maximum(weight, 1e-3) - level
                plan = slice(start - first, stop - first)
                change[plan] += weight * np.minimum(gap / self.unit(level), 1)
                evidence[plan] += weight
        return change / np.maximum(evidence, 1e-3), evidence / (evidence + reach + 1)

    def _level_from(self, start: int, periods: int, mix: Floats) -> Singles:
        # After a break, as when a product is dropped or comes back, only the recent level holds.
        levels = self.smoothed.levels[start]
        gap = levels[0] - levels
        sd, discount = (
            _CHANCE_SD if self.size_sd is None else self.size_sd[start],
            self.frequency.discounts[0],
        )
        error = sd * ((1 - discount) / (1 + discount)) ** 0.5
        sharpness = np.square(np.square(gap / np.maximum(_BREAK * error, 1e-3 * np.abs(gap))))
        levels = levels + gap * sharpness / (1 + sharpness)
        near, far = (mix.astype(np.float32).reshape(2, -1, 1) * levels).sum(axis=1)
        nearness = (discount ** np.arange(periods)).astype(np.float32)
        return np.asarray(far + nearness[:, None] * (near - far))


def _at_plan(running: Singles, plans: Ints) -> Singles:
    """For each period, the value that stood when its plan was made."""
    return np.repeat(running[plans[:-1]], np.diff(plans), axis=0)


def _running_total(values: Singles | Bools) -> Singles:
    """Of the periods before each. NumPy's `cumsum` is ten times as slow down columns."""
    total = np.zeros((len(values) + 1, values.shape[1]), dtype=np.float32)
    for period, row in enumerate(values):
        np.add(total[period], row, out=total[period + 1])
    return total


@dataclass(frozen=True)
class Combination:
    """The weights by which a catalog combines its forecasts (Bates and Granger, 1969)."""

    mix: Floats  # of the levels: for the next period, then for far ones
    trust: Floats  # in each of `_season_terms`
    season: Singles  # (2, periods): the catalog's change in earlier years, over both spans

    @classmethod
    def learn(cls, ahead: _Extrapolation) -> "Combination":
        """The weights under which past plans would have erred least, shrunk towards equal ones."""
        smoothed, frequency, first = ahead.smoothed, ahead.frequency, ahead.first_with_season
        past = len(smoothed.seen)
        factor = smoothed.frozen_factor[:past]
        known = _at_plan(_running_total(smoothed.weight > 0), ahead.plans)[:past]
        weight = smoothed.weight * (known >= frequency.settling)
        squares = (weight * (smoothed.seen - smoothed.expected) ** 2).sum(dtype=float)
        # Errors last for a spell, so the evidence is less than their count.
        precision = float(weight.sum() / (squares + 1e-20)) / frequency.settling

        terms = [ahead.level(unit)[:past] * factor for unit in np.eye(len(_EQUAL_MIX))]
        gram, moment = _normal_equations(terms, smoothed.seen, weight, precision, _EQUAL_MIX)
        mix = _MIXES[np.argmin(((_MIXES @ gram - 2 * moment) * _MIXES).sum(axis=1))]

        wide, sharp = (ahead.changes(mix, days) for days in (_OWN_DAYS, _COMMON_DAYS))
        season = np.stack(
            [(own * known).sum(axis=1) / (known.sum(axis=1) + 1) for own, known in (wide, sharp)]
        )
        level = ahead.level(mix)[first:past]
        factor, seen, weight = factor[first:], smoothed.seen[first:], weight[first:]
        scale = factor * ahead.unit(level)
        terms = [term[: len(level)] * scale for term in _season_terms(*wide, season)]
        gram, moment = _normal_equations(
            terms, seen - level * factor, weight, precision, _EQUAL_TRUST
        )
        return cls(mix, np.clip(np.linalg.solve(gram, moment), 0, 1), season)

    def forecast(self, ahead: _Extrapolation) -> Singles:
        level, first = ahead.level(self.mix), ahead.first_with_season
        if first < len(level):
            terms = _season_terms(*ahead.changes(self.mix, _OWN_DAYS), self.season)
            change = sum(
                trust * term for trust, term in zip(self.trust.tolist(), terms, strict=True)
            )
            later = level[first:]
            level[first:] = np.maximum(later + change * ahead.unit(later), 0)
        return level * ahead.smoothed.frozen_factor


def _season_terms(own: Singles, known: Singles, season: Singles) -> list[Singles]:
    """The catalog's change, a product's own beyond that, and the part of both that is clear."""
    wide, common = season[:, :, None]
    apart = known * (own - wide)
    both = common + apart
    return [common, apart, both * both * both / (both * both + _CLEAR_CHANGE**2)]


def _normal_equations(
    terms: list[Singles], target: Singles, weight: Singles, precision: float, usual: Floats
) -> tuple[Floats, Floats]:
    """With a normal prior around `usual`. `einsum` adds in one order on any number of threads."""
    columns = np.stack([term.ravel() for term in terms], dtype=float)
    weighted = columns * (precision * weight.ravel().astype(float))
    gram = np.einsum("it,jt->ij", weighted, columns) + _PRIOR_PRECISION * np.eye(len(terms))
    moment = np.einsum("it,t->i", weighted, target.ravel().astype(float))
    return gram, moment + _PRIOR_PRECISION * usual
