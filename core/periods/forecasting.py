"""The forecast of each period's demand, as it stood when the period's plan was made.

It combines three smoothed levels and what happened at this time in earlier years. The weights are
chosen for the whole catalog, by least squares on past plans: by product they would fit noise.
A product's own yearly peaks are kept out of all that, and added at the end.
"""

from dataclasses import dataclass, replace
from functools import cached_property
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
    SmoothedSeries,
    SmoothedSizes,
    smooth_chance,
    smooth_sizes,
)
from .unconstraining import demand_behind

_BREAK = 4.0  # standard errors of the recent level, between it and a longer one
_CHANCE_SD = 0.5  # the most that a sale's coming or not can have
# Either side of the date, in earlier years. The whole catalog shows a season in one week of them.
_OWN_DAYS, _COMMON_DAYS = 14, 3
_TENTHS = np.array([mix for mix in product(range(11), repeat=3) if sum(mix) == 10]) / 10
_MIXES = np.hstack([np.repeat(_TENTHS, len(_TENTHS), axis=0), np.tile(_TENTHS, (len(_TENTHS), 1))])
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
    demand: Floats  # behind the past sales; NaN where nothing was on offer, which judges no plan


@dataclass(frozen=True)
class _Chances:
    """What is kept of their smoothing. The rest makes room for that of the sizes."""

    frozen: Singles
    expected: Singles
    is_settled: Bools
    is_dropped: Bools  # for each product: it has gone from selling mostly to mostly not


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
        ordinary, peaks = _without_peaks(sample, plans)
        priors, frequency = Priors.learn(ordinary), sample.frequency
        chances = smooth_chance(ordinary, priors, plans)
        sizes = smooth_sizes(ordinary, priors, plans)
        chance = Combination.learn(_Extrapolation(chances, frequency, plans))
        size = Combination.learn(_Extrapolation(sizes.smoothed, frequency, plans, sizes.sd))
        forecaster = cls(plans, priors, chance, size)
        kept = forecaster._chances(chances, frequency)
        return forecaster, forecaster._extrapolate(sample, kept, sizes, *peaks)

    def forecast(self, series: Series) -> PeriodForecasts:
        ordinary, peaks = _without_peaks(series, self.plans)
        chances = self._chances(smooth_chance(ordinary, self.priors, self.plans), series.frequency)
        sizes = smooth_sizes(ordinary, self.priors, self.plans)
        del ordinary
        return self._extrapolate(series, chances, sizes, *peaks)

    def _chances(self, smoothed: SmoothedSeries, frequency: Frequency) -> _Chances:
        now, year_ago = (
            smoothed.levels.get(self.plans[-2] - ago, smoothed.levels[0])
            for ago in (0, frequency.year)
        )
        return _Chances(
            self.chance.forecast(_Extrapolation(smoothed, frequency, self.plans)),
            smoothed.expected,
            _is_settled(smoothed.weight, frequency),
            is_dropped=year_ago[1] - now[0] >= 0.5,
        )

    def _extrapolate(
        self, series: Series, chances: _Chances, sizes: SmoothedSizes, seen: Peaks, due: Peaks
    ) -> PeriodForecasts:
        frequency, past, plans = series.frequency, len(series.sales), self.plans
        chance, is_settled = chances.frozen, chances.is_settled
        centre = self.size.forecast(_Extrapolation(sizes.smoothed, frequency, plans, sizes.sd))
        is_planned = _at_plan(is_settled, plans)[:past]
        spread = _plan_spread(series, self.priors, sizes, centre, is_planned, plans)

        young = np.flatnonzero(~is_planned)
        chance.put(young, chances.expected.take(young))
        centre.put(young, fresh := sizes.smoothed.expected.take(young))
        usual = self.priors.usual_variance(fresh, series.is_whole[young % centre.shape[1]])
        spread.put(young, np.sqrt(usual * sizes.noise.take(young)))
        np.minimum(chance, centre > 1e-6, out=chance)

        is_planned[seen.period, seen.product] = False
        is_kept = ~chances.is_dropped[due.product]
        cells = due.period[is_kept], due.product[is_kept]
        mean = chance[cells] * (centre[cells] ** 2 + spread[cells] ** 2) + due.extra[is_kept]
        chance[cells], centre[cells] = 1, np.sqrt(mean)
        usual = self.priors.usual_variance(centre[cells], series.is_whole[cells[1]])
        spread[cells] = np.sqrt(usual + due.variance[is_kept] / (4 * mean))

        frozen = Hurdle.on_roots(chance, centre, spread, series.is_whole)  # type: ignore[arg-type]
        demand = demand_behind(series, self.priors, chances.expected, sizes)
        if series.sold_out is not None:
            demand = np.where(series.sold_out & (series.sales == 0), np.nan, demand)
        return PeriodForecasts(frozen, is_planned, is_settled[:-1], demand)


def _without_peaks(series: Series, plans: Ints) -> tuple[Series, tuple[Peaks, Peaks]]:
    seen, due = Peaks.find(series, plans[-1])
    return replace(series, sales=seen.taken_from(series.sales)), (seen, due)


def _plan_spread(
    series: Series,
    priors: Priors,
    sizes: SmoothedSizes,
    centre: Singles,
    is_planned: Bools,
    plans: Ints,
) -> Singles:
    """About a frozen forecast, measured on the plans before it."""
    spread, smoothed = np.empty_like(centre), sizes.smoothed
    total, count = np.zeros((2, centre.shape[1]), dtype=np.float32)
    for start, stop in pairwise(plans):
        plan = slice(start, stop)
        noise = (total + BORROWED_PERIODS * sizes.noise[start]) / (count + BORROWED_PERIODS)
        usual = priors.usual_variance(centre[plan], series.is_whole)
        spread[plan] = np.sqrt(usual * noise)
        if start < len(is_planned):
            weight, fresh = smoothed.weight[plan], smoothed.expected[plan]
            counts = (weight > 0) & is_planned[plan] & (centre[plan] > 1e-6)
            root = fresh + weight * (smoothed.seen[plan] - fresh)
            square = ((root - centre[plan]) ** 2 + sizes.censored_variance[plan]) / usual
            kept = np.float32(series.frequency.discounts[-1] ** (stop - start))
            total = kept * total + (counts * np.minimum(square, OUTLIER**2 * noise)).sum(axis=0)
            count = kept * count + counts.sum(axis=0, dtype=np.float32)
    return spread


@dataclass(frozen=True)
class _Extrapolation:
    """What a smoothed series says of the periods ahead of each plan."""

    smoothed: SmoothedSeries
    frequency: Frequency
    plans: Ints  # the first period of each, past ones included, and then the end of the last
    size_sd: dict[int, Singles] | None = None  # of an average period's size; None for chances

    @property
    def first_with_season(self) -> int:
        """The first plan with a year behind it, and some periods before that to compare with."""
        plan = int(self.plans.searchsorted(self.frequency.year + self.frequency.settling))
        return int(self.plans[min(plan, len(self.plans) - 1)])

    def unit(self, level: Singles) -> Singles | float:
        """Sizes change by a share of their level, and chances by a difference."""
        return 1.0 if self.size_sd is None else np.maximum(level, 1e-9)

    def level(self, mix: Floats) -> Singles:
        """For each period. `mix` weighs the three levels for the next period, then for far ones."""
        return np.concatenate([self.level_from(a, b - a, mix) for a, b in pairwise(self.plans)])

    def changes(self, start: int, stop: int, mix: Floats, days: int) -> tuple[Singles, Singles]:
        """How far plans made on the same date of earlier years fell short, within `days` of a date.

        With how well that is known, from 0 to 1.
        """
        (seen, exposure), frequency = self._totals, self.frequency
        reach = days // frequency.days
        change, evidence = np.zeros((2, stop - start, seen.shape[1]), dtype=np.float32)
        for then in range(start - frequency.year, 0, -frequency.year):
            dates = np.arange(then, then + stop - start)
            low, high = np.clip([dates - reach, dates + reach + 1], 0, start)
            level = self.level_from(then, stop - start, mix)
            had_settled = exposure[then] > frequency.settling - 0.5  # a cycle sums to about that
            weight = (exposure[high] - exposure[low]) * had_settled
            gap = (seen[high] - seen[low]) / np.maximum(weight, 1e-3) - level
            change += weight * np.minimum(gap / self.unit(level), 1)
            evidence += weight
        return change / np.maximum(evidence, 1e-3), evidence / (evidence + reach + 1)

    def all_changes(self, mix: Floats, days: int) -> tuple[Singles, Singles]:
        """For the periods from `first_with_season` on."""
        edges = pairwise(self.plans[self.plans >= self.first_with_season])
        nothing = np.zeros((2, 0, self.smoothed.seen.shape[1]), dtype=np.float32)
        change, known = np.hstack([nothing, *(self.changes(*each, mix, days) for each in edges)])
        return change, known

    @cached_property
    def _totals(self) -> Singles:
        """Of the periods before each: what was seen, and the exposure to it. Events stay out."""
        smoothed, is_plain = self.smoothed, self.smoothed.plain_factor > 0
        totals = np.zeros((2, len(smoothed.seen) + 1, smoothed.seen.shape[1]), dtype=np.float32)
        for total, values in zip(totals, (smoothed.seen, smoothed.plain_factor), strict=True):
            np.multiply(smoothed.weight, values, out=total[1:], where=is_plain)
            for before, row in pairwise(total):  # `cumsum` is ten times as slow down columns
                row += before
        return totals

    def level_from(self, start: int, periods: int, mix: Floats) -> Singles:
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


def _at_plan(running: Bools, plans: Ints) -> Bools:
    """For each period, the value that stood when its plan was made."""
    return np.repeat(running[plans[:-1]], np.diff(plans), axis=0)


def _is_settled(weight: Singles, frequency: Frequency) -> Bools:
    """Before each period and after the last: whether enough periods have said anything."""
    is_settled = np.zeros((len(weight) + 1, weight.shape[1]), dtype=bool)
    count = np.zeros(weight.shape[1], dtype=np.int32)
    for row, after in zip(weight > 0, is_settled[1:], strict=True):
        count += row
        np.greater_equal(count, frequency.settling, out=after)
    return is_settled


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
        is_planned = _at_plan(_is_settled(smoothed.weight, frequency), ahead.plans)[:past]
        weight = smoothed.weight * is_planned
        squares = (weight * (smoothed.seen - smoothed.expected) ** 2).sum(dtype=float)
        # Errors last for a spell, so the evidence is less than their count.
        precision = float(weight.sum() / (squares + 1e-20)) / frequency.settling

        terms = [ahead.level(unit)[:past] * factor for unit in np.eye(len(_EQUAL_MIX))]
        gram, moment = _normal_equations(terms, smoothed.seen, weight, precision, _EQUAL_MIX)
        mix = _MIXES[np.argmin(((_MIXES @ gram - 2 * moment) * _MIXES).sum(axis=1))]

        wide, sharp = (ahead.all_changes(mix, days) for days in (_OWN_DAYS, _COMMON_DAYS))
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
        # The catalog's change is one observation a period, however many products show it.
        firmer = _PRIOR_PRECISION * np.count_nonzero(weight, axis=1).max(initial=0)
        gram[0, 0] += firmer
        moment[0] += firmer * _EQUAL_TRUST[0]
        return cls(mix, np.clip(np.linalg.solve(gram, moment), 0, 1), season)

    def forecast(self, ahead: _Extrapolation) -> Singles:
        """It takes the place of the frozen factors, and their memory."""
        found, first = ahead.smoothed.frozen_factor, ahead.first_with_season
        for start, stop in pairwise(ahead.plans):  # a plan at a time stays in the cache
            level = ahead.level_from(start, stop - start, self.mix)
            if start >= first:
                own = ahead.changes(start, stop, self.mix, _OWN_DAYS)
                terms = _season_terms(*own, self.season[:, start - first : stop - first])
                change = sum(a * b for a, b in zip(self.trust.tolist(), terms, strict=True))
                level = np.maximum(level + change * ahead.unit(level), 0)
            found[start:stop] *= level
        return found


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
