"""The adaptive model: a hurdle model (Cragg, 1971) of whether a product sells, and how much.

`occurrence.py` gives the chance of any sale, and `smoothing.py` its size. Hyperparameters are
learnt once for the catalog, by one-month-ahead likelihood. After that, a product's forecast
depends on its own history alone.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, count_by_row
from ..checks.failures import Failure
from ..estimate import DemandFit
from . import scales
from .drift import Drift, mixture_shares
from .forecast import Forecast, Hurdle
from .least_squares import TERMS, regressors
from .occurrence import Dormancy, Occurrence
from .protocol import Allowance, CorrelationEstimate, Fitted, Residuals, Year, sample_of
from .season import FEWEST_MONTHS, Season
from .smoothing import (
    DYNAMICS,
    Ensemble,
    KalmanFilter,
    ScaledSizes,
    SizeForecast,
    Smoothed,
    fading,
)
from .sums import by_month, ratio, sums_before, total

_FEWEST_SALES = 3
_FEWEST_DEGREES = 3.0  # under which Student's t has no variance
# Forecasts have failed when this many of the last twelve fell outside their 98% range.
_MISS_SCORE, _MOST_MISSES = 2.33, 3
_HIDDEN_SEASON = 0.5  # the variance of a wave that is as high as the noise's sd
_PENALTY = 3.0  # in log likelihood, odds of 20 to 1: for a bent scale, and for a season
_RARE_SHARE = 0.01  # rarer dynamics are not worth their time
_PRIOR_ERRORS = 10  # of zero, in each mean of errors, so that a few products shift little
_ALL_DYNAMICS = tuple(range(len(DYNAMICS.damping)))
_PRIOR_PRODUCTS = np.full(len(_ALL_DYNAMICS), 0.3)  # supposed to have each of them


@dataclass(frozen=True)
class Hyperparameters:
    power: float  # the scale of sizes
    ensemble: Ensemble
    drift: Drift
    occurrence: Occurrence
    product_count: int  # that they were learnt from
    # These shift a forecast, in its own standard deviations.
    common_shock: float  # what is left of the last surprise that all products had
    after_zero: float  # for a sale after a month without one

    @classmethod
    def of(cls, quantity: Floats) -> "Hyperparameters":
        sample = sample_of(quantity)
        is_on_sale = ~Dormancy.of(sample).is_discontinued
        history = by_month(sample[is_on_sale] if is_on_sale.any() else sample)
        best = _Candidate.best_for(history)
        ensemble = best.smoothed.ensemble
        kept = np.flatnonzero(ensemble.shares >= _RARE_SHARE)
        common_shock, after_zero = _shifts(best.smoothed, history)
        return cls(
            power=best.power,
            ensemble=replace(ensemble, dynamics=tuple(kept.tolist()), shares=ensemble.shares[kept]),
            drift=Drift.of(best.smoothed.deviations),
            occurrence=Occurrence.of(quantity),
            product_count=history.shape[1],
            common_shock=common_shock,
            after_zero=after_zero,
        )


def _shifts(smoothed: Smoothed, history: Floats) -> tuple[float, float]:
    """From the catalog's past errors. Their monthly mean is taken to be an AR(1) process."""
    size, is_scored = smoothed.forecast(), smoothed.sizes.is_scored
    errors = size.errors / np.sqrt(size.variance)
    common = errors.sum(axis=1) / (is_scored.sum(axis=1) + _PRIOR_ERRORS)
    lag1 = common[1:] @ common[:-1] / max(common @ common, 1e-30)
    lag1 += (1 + 4 * lag1) / len(common)  # Kendall's (1954) correction for a short series
    after_zero = (errors - common[:, None])[1:][(history[:-1] == 0) & is_scored[1:]]
    return (
        float(np.clip(lag1, 0, 1) * common[-1]),
        float(after_zero.sum() / (len(after_zero) + _PRIOR_ERRORS)),
    )


@dataclass(frozen=True, order=True)
class _Candidate:
    """A scale, with or without a season."""

    log_likelihood: float  # in units, and penalised
    power: float
    smoothed: Smoothed = field(compare=False)

    @classmethod
    def best_for(cls, history: Floats) -> "_Candidate":
        # The season shows on any scale, so it is judged on the middle one.
        middle = ScaledSizes.of(history, scales.ROOT)
        kalman = KalmanFilter.of(middle.is_seen, _ALL_DYNAMICS)
        seasons = (False, True) if len(history) >= FEWEST_MONTHS else (False,)
        best = max(cls.of(history, scales.ROOT, middle, kalman, each) for each in seasons)
        has_season = best.smoothed.ensemble.season is not None
        for power in (scales.PLAIN, scales.LOG):
            rival = cls.of(history, power, ScaledSizes.of(history, power), kalman, has_season)
            if rival > best:  # the likelihood has one peak over the scales
                return rival
        return best

    @classmethod
    def of(
        cls, history: Floats, power: float, sizes: ScaledSizes, kalman: KalmanFilter, seasonal: bool
    ) -> "_Candidate":
        variances = ratio(total(sizes.value**2), total(sizes.is_scored))
        typical = np.median(variances[variances > 0]) if (variances > 0).any() else 0.01
        season = Season.of(sizes.value, sizes.is_seen) if seasonal else None
        ensemble = Ensemble(season, _ALL_DYNAMICS, _PRIOR_PRODUCTS, float(typical))
        smoothed = ensemble.smooth(sizes, kalman)
        shares, merit = mixture_shares(smoothed.likelihoods()[0], _PRIOR_PRODUCTS)
        merit += (sizes.log_jacobian(history) * sizes.is_scored * fading(len(history))).sum()
        merit -= _PENALTY * (seasonal + (power != scales.PLAIN))
        return cls(merit, power, replace(smoothed, ensemble=replace(ensemble, shares=shares)))


@dataclass(frozen=True)
class HurdleModel:
    code: int
    name: str = "adaptive"
    description: str = "a chance of any sale, and a size whose level may drift"
    fewest_months: int = 1
    fallback: int = 0
    hyperparameters: Hyperparameters | None = None

    def tuned(self, quantity: Floats) -> "HurdleModel":
        return replace(self, hyperparameters=Hyperparameters.of(quantity))

    def losses(self, quantity: Floats, is_scored: Bools) -> Floats:
        learnt = self.hyperparameters
        assert learnt is not None
        history, is_scored = by_month(quantity), is_scored.T
        sizes = ScaledSizes.of(history, learnt.power)
        score = learnt.ensemble.smooth(sizes).log_score(is_scored)
        score += total(sizes.log_jacobian(history) * (is_scored & sizes.is_scored))
        # Products that have stopped must not sway the choice, even through the chance of a sale.
        if (is_scored & ~sizes.is_seen).any():
            first = int(is_scored.any(axis=1).argmax())
            chance = learnt.occurrence.chances(history, slice(first, -1))
            of_outcome = np.where(sizes.is_seen[first:], chance, 1 - chance + 1e-9)
            score += total(np.log(of_outcome) * is_scored[first:])
        return np.asarray(-score / total(is_scored))

    def fit(self, quantity: Floats) -> tuple[Fitted, Residuals]:
        learnt = self.hyperparameters
        assert learnt is not None
        if len(quantity) == 1:  # alone, a row's sums would be taken in another order
            fitted, residuals = self.fit(np.repeat(quantity, 2, axis=0))
            return fitted[:1], residuals[:1]
        history, count = by_month(quantity), len(quantity)
        sizes = ScaledSizes.of(history, learnt.power)
        smoothed = learnt.ensemble.smooth(sizes)
        size, dormancy = smoothed.forecast(), Dormancy.of(quantity)
        chance = learnt.occurrence.chances(history, slice(-1, None))[0]
        chance = np.minimum(chance, dormancy.most_chance)
        shift = learnt.common_shock + learnt.after_zero * (history[-1] == 0)
        level = sizes.origin + sizes.unit * (size.level + shift * np.sqrt(size.variance))
        centres = level + sizes.unit * size.season
        degrees = np.maximum(size.degrees_of_freedom, _FEWEST_DEGREES)
        has_off_season = dormancy.has_off_season
        year = Year(
            is_seasonal=has_off_season | (learnt.ensemble.season is not None),
            level=level,
            centres=centres.T,
            sale_chance=np.where(has_off_season, sizes.is_seen[-12:].mean(axis=0), chance),
        )

        months, noise = count_by_row(~np.isnan(quantity)), size.noise_variance
        # Hyperparameters that were learnt from k products add a k-th to the variance.
        inflation = 1 + 1 / learnt.product_count
        effective_months = noise / size.level_variance / inflation
        drift_error = learnt.drift.squared_error(smoothed.deviations, size.level)
        fitted = Fitted(
            model=np.full(count, self.code),
            months=months,
            average_demand=sizes.volume / months,
            forecast=_forecast(sizes, chance, centres[0], np.sqrt(size.variance), degrees),
            fit=DemandFit(centres[0], sizes.unit * np.sqrt(noise), effective_months, degrees),
            drift_variance=inflation * drift_error / noise,
            sale_months=learnt.occurrence.months_behind(history, chance),
            most_effective_months=np.maximum(
                noise / np.maximum(size.least_level_variance, 1e-9 * noise), effective_months
            ),
            year=year,
            has_trend=np.ones(count, dtype=bool),
            coefficients=_in_terms(year, sizes.unit * size.slope, sizes.power),
        )
        errors = size.errors - ratio(total(size.errors), total(sizes.is_scored))
        values = np.where(sizes.is_scored, errors, np.nan).T.astype(float, order="C")
        # What a product sold before it stopped hardly bears on its chance.
        failures = _failures(sizes, size) * ~dormancy.is_discontinued
        return fitted, Residuals(values, sizes.step, failures)

    def correlation(self, fitted: Fitted, lag1: Floats, quantity: Floats) -> CorrelationEstimate:
        return CorrelationEstimate.none(len(lag1))

    def widened(
        self, fitted: Fitted, allowance: Allowance, quantity: Floats, scaled_target: Floats
    ) -> DemandFit:
        return fitted.fit.with_more_variance(allowance.season_chance * _HIDDEN_SEASON)


def _forecast(
    sizes: ScaledSizes, chance: Floats, centre: Floats, sd: Floats, degrees: Floats
) -> Forecast:
    spread = sizes.unit * sd
    power = np.full(len(centre), sizes.power)
    found = Forecast.of(Hurdle(chance, power, centre, spread, degrees, sizes.is_whole))
    # A size that is all but sure still has an sd to divide by.
    return replace(found, sd=np.maximum(found.sd, 1e-9 * scales.from_scale(sizes.origin, power)))


def _in_terms(year: Year, slope: Floats, power: float) -> Floats:
    """The level, the slope and the two yearly waves nearest to the coming year's sizes."""
    months = scales.from_scale(year.centres.T, power) * year.sale_chance
    waves = regressors(np.arange(12)) / 6
    terms = total(waves[:, :, None] * months[:, None, :])
    terms[TERMS.index("level")] /= 2
    rise = scales.from_scale(year.level + slope, power) - scales.from_scale(year.level, power)
    terms[TERMS.index("slope")] = rise * year.sale_chance
    return np.ascontiguousarray(terms.T)


def _failures(sizes: ScaledSizes, size: SizeForecast) -> Ints:
    """Each recent error is judged by the errors before it."""
    recent = slice(-13, -1) if len(sizes.value) > 12 else slice(0, -1)
    count, squares = sums_before(sizes.is_scored)[recent], sums_before(size.errors**2)[recent]
    sd = np.sqrt(ratio(squares, count) + sizes.step**2 / 12 + 1e-30)
    is_miss = np.abs(size.errors[-12:]) > sd * scales.t_at(_MISS_SCORE, np.maximum(count, 1))
    has_failed = (is_miss & (count >= _FEWEST_SALES)).sum(axis=0) >= _MOST_MISSES
    return np.select(
        [sizes.is_seen.sum(axis=0) < _FEWEST_SALES, has_failed],
        [int(Failure.TOO_FEW_SALES), int(Failure.FORECASTS_FAILED)],
    )
