"""The forecast of each period's demand, as it stood when the period's plan was made.

It combines three smoothed levels and what happened at this time in earlier years. The weights are
chosen for the whole catalog, by least squares on past plans: by product they would fit noise.
"""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from ..arrays import Bools, Floats, Ints, Singles
from ..demand.forecast import Hurdle
from .series import Frequency, Series
from .smoothing import OUTLIER, Priors, Smoothed, SmoothedSizes, smooth_chance, smooth_sizes

_FADING = 0.88  # a day: how fast the near mix of levels gives way to the far one
_BREAK = 4.0  # standard errors of the recent level, between it and a longer one
_CHANCE_SD = 0.3
_YEARS = 3
_MOST_RISE = 1.5  # of a root, so six times the sales
_WIDE_DAYS, _NARROW_DAYS = 14, 1  # either side of the date, in earlier years
_CLEAR_CHANGE = 0.1
_MIXES = np.array([mix for mix in product(range(11), repeat=3) if sum(mix) == 10]) / 10
_SPELL_DAYS = 4
# Weights for a catalog that has not yet shown what suits it, and how far off they may be.
_USUAL_MIX, _MIX_SD = np.array([0.4, 0.4, 0.2, 0.1, 0.5, 0.4]), 0.4
_USUAL_TRUST, _TRUST_SD = np.array([0.7, 0.3, 0.3, 0.2]), 0.3
_CHANCE_PRECISION = 8.0  # one over the typical variance of a sale's coming or not
_ERROR_DISCOUNT = 0.994  # a day
_BORROWED_PERIODS = 20  # how much the errors of one period ahead count for in those of a plan


@dataclass(frozen=True)
class PeriodForecasts:
    """Of past periods and coming ones."""

    frozen: Hurdle  # when its plan was made; for a product launched since, just before it
    is_planned: Bools  # past periods of a product that had settled when the plan was made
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
        priors, frequency = Priors.learn(sample), sample.frequency
        chances, sizes = smooth_chance(sample, priors, plans), smooth_sizes(sample, priors, plans)
        variance = priors.usual_variance(sizes.centre, sample.is_whole) * sizes.noise[1:]
        precision = (sizes.centre > 1e-6) / np.maximum(variance, (0.02 * sizes.centre) ** 2 + 1e-20)
        forecaster = cls(
            plans,
            priors,
            _choose_combination(_Extrapolation(chances, frequency, plans), _CHANCE_PRECISION),
            _choose_combination(
                _Extrapolation(sizes.smoothed, frequency, plans, sizes.sd), precision
            ),
        )
        return forecaster, forecaster._extrapolate(sample, chances, sizes)

    def forecast(self, series: Series) -> PeriodForecasts:
        chances = smooth_chance(series, self.priors, self.plans)
        return self._extrapolate(series, chances, smooth_sizes(series, self.priors, self.plans))

    def _extrapolate(
        self, series: Series, chances: Smoothed, sizes: SmoothedSizes
    ) -> PeriodForecasts:
        frequency, past, plans = series.frequency, len(series.sales), self.plans
        chance = self.chance.forecast(_Extrapolation(chances, frequency, plans))
        centre = self.size.forecast(_Extrapolation(sizes.smoothed, frequency, plans, sizes.sd))
        known = _running_total(chances.weight)
        is_planned = _at_plan(known, plans)[:past] >= frequency.settling
        usual = self.priors.usual_variance(centre, series.is_whole)
        noise = _plan_noise(sizes, centre, usual, is_planned, plans, frequency.days)
        spread = np.sqrt(usual * noise)

        period, product = young = np.nonzero(~is_planned)
        chance[young] = chances.levels[period, 1, product] * chances.running_factor[young]
        centre[young] = sizes.centre[young]
        usual = self.priors.usual_variance(sizes.centre[young], series.is_whole[product])
        spread[young] = np.sqrt(usual * sizes.noise[young])
        chance = np.minimum(chance, 1) * (centre > 1e-6)
        frozen = Hurdle.on_roots(chance, centre, spread, series.is_whole)  # type: ignore[arg-type]
        return PeriodForecasts(frozen, is_planned, known[:-1] >= frequency.settling, chances, sizes)


def _plan_noise(
    sizes: SmoothedSizes, centre: Singles, usual: Singles, is_planned: Bools, plans: Ints, days: int
) -> Singles:
    """The variance about a frozen forecast, measured on the plans before it."""
    noise = np.empty_like(centre)
    total, count = np.zeros((2, centre.shape[1]), dtype=np.float32)
    for start, stop in pairwise(plans):
        noise[start:stop] = (total + _BORROWED_PERIODS * sizes.noise[start]) / (
            count + _BORROWED_PERIODS
        )
        if start < len(is_planned):
            plan = slice(start, stop)
            weight, fresh = sizes.smoothed.weight[plan], sizes.centre[plan]
            counts = (weight > 0) & is_planned[plan] & (centre[plan] > 1e-6)
            root = fresh + weight * (sizes.smoothed.seen[plan] - fresh)
            square = ((root - centre[plan]) ** 2 + sizes.censored_variance[plan]) / usual[plan]
            discount = np.float32(_ERROR_DISCOUNT ** (days * (stop - start)))
            square = np.minimum(square, OUTLIER**2 * noise[plan])
            total = discount * total + (counts * square).sum(axis=0)
            count = discount * count + counts.sum(axis=0, dtype=np.float32)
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
        """The first plan with a year behind it, and some weeks before that to compare with."""
        plan = int(self.plans.searchsorted(self.frequency.year + 2 * self.frequency.settling))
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
        has_history = _running_total(smoothed.weight > 0) >= 2 * frequency.settling
        change, evidence = np.zeros((2, self.plans[-1] - first, seen.shape[1]), dtype=np.float32)
        for start, stop in pairwise(self.plans[self.plans >= first]):
            for then in range(start - frequency.year, 0, -frequency.year)[:_YEARS]:
                dates = np.arange(then, then + stop - start)
                low, high = np.clip([dates - reach, dates + reach + 1], 0, start)
                level = self._level_from(then, stop - start, mix)
                weight = (exposure[high] - exposure[low]) * has_history[then]
                gap = (seen[high] - seen[low]) / np.maximum(weight, 1e-3) - level
                plan = slice(start - first, stop - first)
                change[plan] += weight * np.minimum(gap / self.unit(level), _MOST_RISE)
                evidence[plan] += weight
        return change / np.maximum(evidence, 1e-3), evidence / (evidence + (reach + 1) / 2)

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
        near, far = (mix.astype(np.float32).reshape(2, 3, 1) * levels).sum(axis=1)
        nearness = (_FADING ** (self.frequency.days * np.arange(periods))).astype(np.float32)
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

    mix: Floats  # of the three levels: for the next period, then for far ones
    trust: Floats  # in each of `_season_terms`
    season: Singles  # (2, periods): the catalog's change in earlier years, wide and narrow

    def forecast(self, ahead: _Extrapolation) -> Singles:
        level, first = ahead.level(self.mix), ahead.first_with_season
        if first < len(level):
            terms = _season_terms(*ahead.changes(self.mix, _WIDE_DAYS), self.season)
            change = sum(
                trust * each for trust, each in zip(self.trust.tolist(), terms, strict=True)
            )
            later = level[first:]
            level[first:] = np.maximum(later + change * ahead.unit(later), later / 4)
        return level * ahead.smoothed.frozen_factor


def _choose_combination(ahead: _Extrapolation, precision: Singles | float) -> Combination:
    """The settings under which past plans would have erred least, by weighted least squares."""
    smoothed, frequency, first = ahead.smoothed, ahead.frequency, ahead.first_with_season
    past, products = smoothed.seen.shape
    factor = smoothed.frozen_factor[:past]
    is_settled = (
        _at_plan(_running_total(smoothed.weight > 0), ahead.plans)[:past] >= frequency.settling
    )
    # Products err together and for days on end, so the evidence is less than their count.
    weight = (
        smoothed.weight
        * precision
        * is_settled
        / (products**0.25 * max(_SPELL_DAYS / frequency.days, 1))
    )

    terms = [ahead.level(unit)[:past] * factor for unit in np.eye(len(_USUAL_MIX))]
    gram, moment = _normal_equations(terms, smoothed.seen, weight, _USUAL_MIX, _MIX_SD)
    mixes = np.hstack([np.repeat(_MIXES, len(_MIXES), axis=0), np.tile(_MIXES, (len(_MIXES), 1))])
    mix = mixes[np.argmin(((mixes @ gram - 2 * moment) * mixes).sum(axis=1))]

    wide, narrow = (ahead.changes(mix, days) for days in (_WIDE_DAYS, _NARROW_DAYS))
    season = np.stack(
        [(own * known).sum(axis=1) / (known.sum(axis=1) + 1) for own, known in (wide, narrow)]
    )
    if first >= past:
        return Combination(mix, _USUAL_TRUST, season)
    level = ahead.level(mix)[:past]
    scale = (factor * ahead.unit(level))[first:]
    terms = [term[: past - first] * scale for term in _season_terms(*wide, season)]
    error = (smoothed.seen - level * factor)[first:]
    gram, moment = _normal_equations(terms, error, weight[first:], _USUAL_TRUST, _TRUST_SD)
    return Combination(mix, np.clip(np.linalg.solve(gram, moment), 0, 1), season)


def _season_terms(own: Singles, known: Singles, season: Singles) -> list[Singles]:
    """The catalog's season and single dates; a product's own season, and its clear part."""
    wide, narrow = season[:, :, None]
    apart = known * (own - wide)
    return [wide, narrow - wide, apart, apart * apart * apart / (apart * apart + _CLEAR_CHANGE**2)]


def _normal_equations(
    terms: list[Singles], target: Singles, weight: Singles, usual: Floats, prior_sd: float
) -> tuple[Floats, Floats]:
    """With a normal prior around `usual`. `einsum` adds in one order on any number of threads."""
    columns = np.stack([term.ravel() for term in terms], dtype=float)
    weighted = columns * weight.ravel()
    gram = np.einsum("it,jt->ij", weighted, columns) + np.eye(len(usual)) / prior_sd**2
    return gram, np.einsum("it,t->i", weighted, target.ravel().astype(float)) + usual / prior_sd**2
