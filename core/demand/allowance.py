"""What `--adjust` allows for, beside drift: heavy tails, serial correlation and omitted patterns.

One product's history says little about these, so each borrows from the whole catalog by empirical
Bayes (Morris, 1983). Evidence that noise alone would give is ignored, which keeps the plain test's
power on clean demand. Where the limits allow for drift, that covers correlation and a trend too.
The named regressions keep their released results, which fixes the constants.
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit, ndtri

from ..arrays import Bools, Floats
from ..checks.diagnosis import FEWEST_RESIDUALS, Diagnosis
from ..checks.patterns import MONTHS_TO_SEE_A_SEASON
from ..estimate import DemandFit
from .protocol import GREATEST_CORRELATION, Allowance, CorrelationEstimate, DemandModel, Fitted

# With so few, a product's limits are already too wide for it to beat much.
FEWEST_DEGREES_OF_FREEDOM = 2.0
# In standard errors. The more skewed an estimate's noise, the more it takes.
_MEAN_NOISE, _PATTERN_NOISE, _OWN_KURTOSIS_NOISE = 1.3, 2.0, 4.0
# Samples of a few years seldom hold the outliers that make up the true kurtosis.
_UNSEEN_KURTOSIS = 1.5
# A real pattern is taken to add this to the variance of its test's normal score.
_PATTERN_VARIANCE = 10.0


def allowance_across(diagnosis: Diagnosis) -> Allowance:
    """For products that share a model."""
    fitted, patterns = diagnosis.fitted, diagnosis.patterns
    months = np.maximum(diagnosis.residual_count, FEWEST_RESIDUALS)
    could_hide_season = ~fitted.year.is_seasonal & (months >= MONTHS_TO_SEE_A_SEASON)
    could_hide_trend = ~fitted.has_trend & (fitted.drift_variance == 0)
    return Allowance(
        correlation=_correlations(diagnosis.correlation),
        tail_weight=_tail_weights(patterns.excess_kurtosis, months.astype(float)),
        trend_chance=_pattern_chances(patterns.trend_p_value, could_hide_trend),
        season_chance=_pattern_chances(patterns.season_p_value, could_hide_season),
    )


def adjusted_fit(
    model: DemandModel, fitted: Fitted, allowance: Allowance, quantity: Floats, target: Floats
) -> DemandFit:
    fit = model.widened(fitted, allowance, quantity, target)
    # With excess kurtosis g, the variance of s² is 1 + g/2 times the normal one.
    degrees = fit.degrees_of_freedom / (1 + allowance.tail_weight / 2)
    return replace(
        fit,
        effective_months=fit.effective_months
        / np.maximum(fit.effective_months * fitted.drift_variance, 1),
        degrees_of_freedom=np.maximum(degrees, FEWEST_DEGREES_OF_FREEDOM),
    )


def _correlations(estimate: CorrelationEstimate) -> Floats:
    """Empirical Bayes: the catalog's mean, and as much of a product's own as noise cannot explain.

    Both are raised for their uncertainty: the mean by two standard errors, the rest by one.
    """
    weights, count = 1 / estimate.variance, len(estimate.value)
    mean = np.average(estimate.value, weights=weights)
    noise = estimate.variance * (1 - np.clip(mean, 0, GREATEST_CORRELATION) ** 2)
    precision = 1 / noise
    mean_error = precision.sum() ** -0.5
    common = _shrinkage(mean, _MEAN_NOISE * mean_error) * (mean + 2 * mean_error)
    if count == 1:
        return np.asarray(np.clip([common], 0, GREATEST_CORRELATION))

    scatter = (estimate.value - mean) ** 2 * count / (count - 1)
    between = np.average(scatter - noise, weights=precision**2)
    between_error = np.sqrt(2 * count / (count - 1) / (precision**2).sum())
    between *= float(_shrinkage(between, _MEAN_NOISE * between_error))
    own_share = between / (between + noise)
    own = own_share * (estimate.value - mean) + np.sqrt(own_share * noise)
    return np.asarray(np.clip(common + own, 0, GREATEST_CORRELATION))


def _tail_weights(kurtosis: Floats, n: Floats) -> Floats:
    """The catalog's kurtosis, or its average with the product's own where that is more."""
    variance = 24 * n * (n - 1) ** 2 / ((n - 3) * (n - 2) * (n + 3) * (n + 5))
    mean = np.average(kurtosis, weights=1 / variance)
    common = max(mean, 0) * _shrinkage(mean, _MEAN_NOISE * (1 / variance).sum() ** -0.5)
    own = np.maximum(kurtosis, 0) * _shrinkage(kurtosis, _OWN_KURTOSIS_NOISE * np.sqrt(variance))
    return np.asarray(_UNSEEN_KURTOSIS * np.maximum(common, (common + own) / 2))


def _pattern_chances(p_value: Floats, is_possible: Bools) -> Floats:
    """Bayes' rule, with the catalog's excess of small p-values giving the share that is real."""
    if not is_possible.any():
        return np.zeros(len(p_value))
    squares = ndtri(np.maximum(p_value, 1e-30) / 2) ** 2
    excess = max(squares[is_possible].mean() - 1, 0)
    excess *= _shrinkage(excess, _PATTERN_NOISE * np.sqrt(2 / is_possible.sum()))
    share = min(excess / _PATTERN_VARIANCE, 0.99)
    evidence = (squares / (1 + 1 / _PATTERN_VARIANCE) - np.log1p(_PATTERN_VARIANCE)) / 2
    return np.where(is_possible, expit(logit(share) + evidence), 0)


def _shrinkage(estimate: Floats | float, noise: Floats | float) -> Floats:
    """The positive-part James–Stein factor: 0 within the noise, and near 1 far above it."""
    return np.asarray(1 - (noise / np.maximum(estimate, noise)) ** 2)
