"""How much to allow for serial correlation, heavy tails, and patterns that the model leaves out.

One product's history says little about these, so each borrows from the whole catalog. Evidence
that noise alone would give is ignored, which keeps the plain test's power on clean demand. Clear
evidence is taken generously, since too small an allowance breaks the error rate. The constants
were set by simulation; benchmarks/error_rates.py measures the result.
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit, ndtri

from ..arrays import Bools, Floats, Ints
from ..checks.diagnosis import FEWEST_RESIDUALS, Diagnosis
from ..checks.patterns import MONTHS_TO_SEE_A_SEASON, Patterns
from ..estimate import DemandFit
from .protocol import GREATEST_CORRELATION, Allowance, CorrelationEstimate, DemandModel, Fitted

# With so few, a product's limits are already too wide for it to beat much.
FEWEST_DEGREES_OF_FREEDOM = 2.0
# In standard errors. The more skewed an estimate's noise, the more it takes.
_MEAN_NOISE, _PATTERN_NOISE, _OWN_KURTOSIS_NOISE = 1.3, 2.0, 4.0
_CHOSEN_MODEL_NOISE = 2.0  # for the kurtosis, where the allowance for drift leaves room
_ROUGHNESS = 1.5  # over the number of products: the share by which a variance may be too small
# Samples of a few years seldom hold the outliers that make up the true kurtosis.
_UNSEEN_KURTOSIS = 1.5
# A real pattern is taken to add this to the variance of its test's normal score.
_PATTERN_VARIANCE = 10.0
_LEAST_SEASONAL = 0.003  # share of products, so that one clear season counts in a plain catalog


def allowance_across(diagnosis: Diagnosis, *, doubts_model: bool) -> Allowance:
    """For products that share a model. `doubts_model` when the data chose that model."""
    fitted, patterns = diagnosis.fitted, diagnosis.patterns
    months = np.maximum(diagnosis.residual_count, FEWEST_RESIDUALS)
    could_hide_season = ~fitted.year.is_seasonal & (months >= MONTHS_TO_SEE_A_SEASON)
    forgets = bool(np.isfinite(fitted.most_effective_months).all())
    could_hide_drift = doubts_model and not forgets
    if forgets:  # It has its own account of drift, which a few products leave rough.
        drift = _ROUGHNESS / len(months) / fitted.fit.effective_months
    else:
        drift = hidden_drift(patterns, months, fitted.has_trend) * doubts_model
    tail_noise = _CHOSEN_MODEL_NOISE if could_hide_drift else _MEAN_NOISE
    return Allowance(
        correlation=_correlations(diagnosis.correlation),
        tail_weight=_tail_weights(patterns.excess_kurtosis, months.astype(float), tail_noise),
        trend_chance=_pattern_chances(patterns.trend_p_value, ~(fitted.has_trend | doubts_model)),
        season_chance=_pattern_chances(
            patterns.season_p_value, could_hide_season, _LEAST_SEASONAL * could_hide_drift
        ),
        drift=drift,
    )


def adjusted_fit(
    model: DemandModel, fitted: Fitted, allowance: Allowance, quantity: Floats, target: Floats
) -> DemandFit:
    fit = model.widened(fitted, allowance, quantity, target)
    # With excess kurtosis g, the variance of s² is 1 + g/2 times the normal one.
    degrees = fit.degrees_of_freedom / (1 + allowance.tail_weight / 2)
    fit = replace(fit, degrees_of_freedom=np.maximum(degrees, FEWEST_DEGREES_OF_FREEDOM))
    return fit.with_more_variance(allowance.drift)


def _correlations(estimate: CorrelationEstimate) -> Floats:
    """Empirical Bayes: the catalog's mean, and as much of a product's own as noise cannot explain.

    Both are raised for their uncertainty: the mean by two standard errors, the rest by one.
    """
    weights, count = 1 / estimate.variance, len(estimate.value)
    mean = np.average(estimate.value, weights=weights)
    noise = estimate.variance * (1 - np.clip(mean, 0, GREATEST_CORRELATION) ** 2)
    precision = 1 / noise
    mean_error = precision.sum() ** -0.5
    common = _credence(mean, _MEAN_NOISE * mean_error) * (mean + 2 * mean_error)
    if count == 1:
        return np.asarray(np.clip([common], 0, GREATEST_CORRELATION))

    scatter = (estimate.value - mean) ** 2 * count / (count - 1)
    between = np.average(scatter - noise, weights=precision**2)
    between_error = np.sqrt(2 * count / (count - 1) / (precision**2).sum())
    between *= float(_credence(between, _MEAN_NOISE * between_error))
    own_share = between / (between + noise)
    own = own_share * (estimate.value - mean) + np.sqrt(own_share * noise)
    return np.asarray(np.clip(common + own, 0, GREATEST_CORRELATION))


def _tail_weights(kurtosis: Floats, n: Floats, noise: float) -> Floats:
    """The catalog's kurtosis, or its average with the product's own where that is more."""
    variance = 24 * n * (n - 1) ** 2 / ((n - 3) * (n - 2) * (n + 3) * (n + 5))
    mean = np.average(kurtosis, weights=1 / variance)
    common = max(mean, 0) * _credence(mean, noise * (1 / variance).sum() ** -0.5)
    own = np.maximum(kurtosis, 0) * _credence(kurtosis, _OWN_KURTOSIS_NOISE * np.sqrt(variance))
    return np.asarray(_UNSEEN_KURTOSIS * np.maximum(common, (common + own) / 2))


def _pattern_chances(p_value: Floats, is_possible: Bools, least_share: float = 0) -> Floats:
    """Bayes' rule, with the catalog's excess of small p-values giving the share that is real."""
    if not is_possible.any():
        return np.zeros(len(p_value))
    squares = ndtri(np.maximum(p_value, 1e-30) / 2) ** 2
    excess = max(squares[is_possible].mean() - 1, 0)
    excess *= _credence(excess, _PATTERN_NOISE * np.sqrt(2 / is_possible.sum()))
    share = min(max(excess / _PATTERN_VARIANCE, least_share), 0.99)
    evidence = (squares / (1 + 1 / _PATTERN_VARIANCE) - np.log1p(_PATTERN_VARIANCE)) / 2
    return np.where(is_possible, expit(logit(share) + evidence), 0)


def _credence(estimate: Floats | float, noise: Floats | float) -> Floats:
    """0 for an estimate within the noise, rising smoothly to 1 for one far above it."""
    return np.asarray(1 - (noise / np.maximum(estimate, noise)) ** 2)


_BEND_WEIGHT = 0.4  # beside the slope, in a steady model's residuals
_NOISE = 1.0  # standard errors of the catalog's mean square that count as chance
_GENEROSITY = 2.5
_OWN_SHARE = 0.15  # of the catalog's allowance, that goes by a product's own square
_CLEAR_SQUARE, _CLEAR_SHARE = 5.0, 0.2  # over which a product's own counts, and for how much
_FEW_PRODUCTS = 2.8  # so few cannot show a drift at all, and are taken to have one
# The bias's variance for each unit of excess, times the months: without a trend, and with one.
_LEVERAGE, _TREND_LEVERAGE = 3.0, 8.0
# Over fewer months a faint drift does little harm, and over twice as many it shows by itself.
_MONTHS_THAT_HIDE = 36


def hidden_drift(patterns: Patterns, months: Ints, has_trend: Bools) -> Floats:
    """The variance that it adds to each product's index."""
    slope, bend = (
        np.minimum(t**2 * np.maximum(months - 4, 1) / (months - 2), months)
        for t in (patterns.trend_statistic, patterns.bend_statistic)
    )
    own = np.where(has_trend, bend, slope)
    excess = own - 1 + _BEND_WEIGHT * (bend - 1) * ~has_trend
    count, span = len(months), months / _MONTHS_THAT_HIDE
    seen = _GENEROSITY * max(np.average(excess, weights=months) - _NOISE * np.sqrt(2 / count), 0)
    common = seen + min(_FEW_PRODUCTS / count, 1) ** 3 * np.clip(2 - span, 0, 1)
    allowed = common * (1 + _OWN_SHARE * (own - 1)) + _CLEAR_SHARE * np.maximum(
        own - _CLEAR_SQUARE, 0
    )
    leverage = np.where(has_trend, _TREND_LEVERAGE, _LEVERAGE) / months
    return np.asarray(leverage * allowed * np.minimum(span, 1))
