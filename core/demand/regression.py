"""The four regressions as demand models: their fit, their past forecasts and their limits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import log_ndtr

from ..arrays import Bools, Floats, Ints
from ..checks.failures import ERRATIC_CV, HIGH_CV, INTERMITTENT_ZERO_SHARE, Failure
from ..checks.normality import rounding_step
from ..estimate import DemandFit, unbiasing_factor
from .drift import Deviations, Drift
from .forecast import Forecast
from .least_squares import (
    HAS_TREND,
    IS_SEASONAL,
    SHAPES,
    TERMS,
    USES_TERM,
    Regression,
    distinct_rows,
    fuller_model,
    past_regressors,
    regress,
    regressors,
    solve_model,
    term_products,
)
from .protocol import Allowance, CorrelationEstimate, Fitted, Residuals, Year
from .serial_correlation import allow_for_correlation, estimate_correlation


@dataclass(frozen=True)
class RegressionModel:
    code: int  # position in SHAPES, and in MODELS
    name: str
    description: str
    fewest_months: int
    fallback: int
    drift: Drift | None = None  # the catalog's; None takes the model at its word

    def allowing_for_drift(self, sample: Floats) -> "RegressionModel":
        parts = _deviations(*regress(sample, self.code))
        return replace(self, drift=Drift.of(*(each for _, each in parts)))

    def tuned(self, quantity: Floats) -> "RegressionModel":
        return self

    def losses(self, quantity: Floats, is_scored: Bools) -> Floats:
        return log_losses(quantity, is_scored, self.code)

    def fit(self, quantity: Floats) -> tuple[Fitted, Residuals]:
        regression, residuals = regress(quantity, self.code)
        fit, average = regression.fit, regression.average_demand
        endless = np.full(len(quantity), np.inf)
        drift_variance = np.zeros(len(quantity))
        if self.drift is not None:
            for rows, deviations in _deviations(regression, residuals):
                drift_variance[rows] = self.drift.squared_error(deviations, 0.0)
        fitted = Fitted(
            model=regression.model,
            months=regression.months,
            average_demand=average,
            forecast=Forecast.normal(fit.mean, fit.sd, unbiasing_factor(fit.degrees_of_freedom)),
            fit=fit,
            drift_variance=drift_variance,
            sale_months=endless,
            most_effective_months=endless,
            year=_year(regression),
            has_trend=HAS_TREND[regression.model],
            coefficients=regression.coefficients,
        )
        zero_share = np.count_nonzero(quantity == 0, axis=1) / regression.months
        cv = fit.sd / average
        failures = np.select(
            [zero_share >= INTERMITTENT_ZERO_SHARE, cv > ERRATIC_CV, cv > HIGH_CV],
            [int(Failure.INTERMITTENT), int(Failure.ERRATIC), int(Failure.HIGH_CV)],
        )
        return fitted, Residuals(residuals, rounding_step(quantity, average), failures)

    def correlation(self, fitted: Fitted, lag1: Floats, quantity: Floats) -> CorrelationEstimate:
        if self.drift is not None:
            return CorrelationEstimate.none(len(lag1))
        return estimate_correlation(lag1, ~np.isnan(quantity), fitted.model)

    def widened(
        self, fitted: Fitted, allowance: Allowance, quantity: Floats, scaled_target: Floats
    ) -> DemandFit:
        fit, model = fitted.fit, fitted.model
        variance = _omitted_variance(fit, model, allowance, quantity, scaled_target)
        if self.drift is None:
            fit = allow_for_correlation(fit, allowance.correlation, ~np.isnan(quantity), model)
        return fit.with_more_variance(variance)


REGRESSIONS = tuple(
    RegressionModel(code, shape.name, shape.description, shape.fewest_months, shape.fallback)
    for code, shape in enumerate(SHAPES)
)


def _deviations(regression: Regression, residuals: Floats) -> Iterator[tuple[Ints, Deviations]]:
    """In sds from the fitted curve, for the rows of each model that was used."""
    terms = regressors(np.arange(-residuals.shape[1], 1))
    scaled = (residuals / regression.fit.sd[:, None]).T.astype(np.float32, order="C")
    for model in np.unique(regression.model):
        rows = np.flatnonzero(regression.model == model)
        value = scaled.take(rows, axis=1)
        is_seen = ~np.isnan(value)
        value[~is_seen] = 0
        yield rows, Deviations(value, is_seen, terms[:, USES_TERM[model]][:, 1:])


def _year(regression: Regression) -> Year:
    months = regressors(np.arange(12))
    months[:, TERMS.index("slope")] = 0
    return Year(
        is_seasonal=IS_SEASONAL[regression.model],
        level=regression.coefficients[:, TERMS.index("level")],
        centres=np.maximum(np.einsum("pt,mt->pm", regression.coefficients, months), 0),
        sale_chance=np.ones(len(regression.model)),
    )


_ROUNDING_ERROR = 1e-9


def log_losses(quantity: Floats, is_scored: Bools, model: int) -> Floats:
    """Each product's mean negative log score, at the variance that its errors show.

    Those forecasts had less history than the coming month's will, which handicaps the larger
    models, so each error is rescaled to the coming month's leverage.
    """
    first = int(is_scored.any(axis=0).argmax())
    means, variances = _forecasts(quantity, first, model)
    actual, is_scored = quantity[:, first:], is_scored[:, first:]
    means = np.maximum(means, 0)[:, :-1]
    squares = (actual - means) ** 2 * variances[:, -1:] / variances[:, :-1]
    least = (_ROUNDING_ERROR * np.fmax.reduce(quantity, axis=1, keepdims=True)) ** 2
    count = is_scored.sum(axis=1, keepdims=True)
    variance = np.maximum(squares.sum(axis=1, where=is_scored, keepdims=True) / count, least)
    losses = (np.log(2 * np.pi * variance) + squares / variance) / 2
    # All that a normal demand puts under zero counts for a month without a sale.
    is_zero = (actual == 0) & is_scored
    losses[is_zero] = -log_ndtr((-means / np.sqrt(variance))[is_zero])
    return np.asarray(losses.sum(axis=1, where=is_scored) / count[:, 0])


def _forecasts(quantity: Floats, first: int, model: int) -> tuple[Floats, Floats]:
    """Product × month from `first` to the coming one: the mean and its error's variance."""
    observed = ~np.isnan(quantity)
    months = past_regressors(quantity.shape[1])
    moments = _cross_products(np.where(observed, quantity, 0), months, first)
    if observed.all():
        gains, variances = _unbroken_gains(len(months), first, model)
    else:
        one_of_each, kind = distinct_rows(np.packbits(observed, axis=1).astype(np.int64))
        gains, variances = (each[kind] for each in _gains(observed[one_of_each], first, model))
    return np.einsum("pti,pti->pt", gains, moments), variances


@lru_cache
def _unbroken_gains(month_count: int, first: int, model: int) -> tuple[Floats, Floats]:
    return _gains(np.ones((1, month_count), dtype=bool), first, model)


def _gains(observed: Bools, first: int, model: int) -> tuple[Floats, Floats]:
    """For each row and month: what turns X'y into the forecast, and its variance."""
    month_count = observed.shape[1]
    targets = regressors(np.arange(first - month_count, 1))
    gram = _cross_products(
        observed.astype(float), term_products(past_regressors(month_count)), first
    )
    inverse = solve_model(gram.reshape(*gram.shape[:2], len(TERMS), len(TERMS)), targets, model)[1]
    gains = np.einsum("ctij,tj->cti", inverse, targets)
    return gains, 1 + np.einsum("cti,ti->ct", gains, targets)


def _cross_products(weights: Floats, values: Floats, first: int) -> Floats:
    """Row × month from `first` on × column: the weighted sum of the earlier months' values."""
    is_before = np.arange(len(values))[:, None] < np.arange(first, len(values) + 1)
    spread = (is_before[:, :, None] * values[:, None, :]).reshape(len(values), -1)
    return (weights @ spread).reshape(len(weights), is_before.shape[1], -1)


_NEGLIGIBLE_CHANCE = 0.01
_TYPICAL_SCORE = 2.0  # standard errors from an estimate to its 95% limits


def _omitted_variance(
    fit: DemandFit, model: Ints, allowance: Allowance, quantity: Floats, target_demand: Floats
) -> Floats:
    """A trend or a season that the model leaves out biases the index: count that as variance."""
    variance = np.zeros(len(quantity))
    for term, chance in (
        ("slope", allowance.trend_chance),
        ("yearly_cos", allowance.season_chance),
    ):
        if len(rows := np.flatnonzero(chance > _NEGLIGIBLE_CHANCE)):
            fuller = fuller_model(model[rows], term)
            extra = _variance_to_cover(fit[rows], fuller, quantity[rows], target_demand[rows])
            variance[rows] += chance[rows] * extra
    return variance


def _variance_to_cover(
    fit: DemandFit, model: Ints, quantity: Floats, target_demand: Floats
) -> Floats:
    """The added variance of the index at which its limits take in those of another model."""
    other = regress(quantity, model)[0].fit
    shift = (other.mean - target_demand) / other.sd - (fit.mean - target_demand) / fit.sd
    reach = np.abs(shift) / _TYPICAL_SCORE + other.effective_months**-0.5
    return np.asarray(np.maximum(reach**2 - 1 / fit.effective_months, 0))
