"""Widening the limits for serial correlation and heavy tails.

One product's history says little about either, so each borrows from the whole catalog. Evidence
that noise alone would give is ignored, which keeps the plain test's power on clean demand. Clear
evidence is taken generously, since too small an allowance breaks the error rate. The constants
were set by simulation; benchmarks/error_rates.py measures the result.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints
from ..estimate import DemandFit
from .regression import Regression
from .serial_correlation import GREATEST_CORRELATION, CorrelationEstimate, allow_for_correlation

# With so few, a product's limits are already too wide for it to beat much.
FEWEST_DEGREES_OF_FREEDOM = 2.0

# In standard errors. One product's kurtosis needs more, because its noise is very skewed.
_CATALOG_NOISE, _PRODUCT_NOISE = 1.3, 4.0
# Samples of a few years seldom hold the outliers that make up the true kurtosis.
_UNSEEN_KURTOSIS = 1.5


@dataclass(frozen=True)
class Allowance(Columns):
    correlation: Floats
    tail_weight: Floats  # an excess kurtosis

    @classmethod
    def across_catalog(
        cls, correlation: CorrelationEstimate, excess_kurtosis: Floats, months: Ints
    ) -> "Allowance":
        return cls(_correlations(correlation), _tail_weights(excess_kurtosis, months.astype(float)))


def adjust(regression: Regression, allowance: Allowance, observed: Bools) -> DemandFit:
    fit = allow_for_correlation(regression.fit, allowance.correlation, observed, regression.model)
    # With excess kurtosis g, the variance of s² is 1 + g/2 times the normal one.
    degrees = fit.degrees_of_freedom / (1 + allowance.tail_weight / 2)
    return replace(fit, degrees_of_freedom=np.maximum(degrees, FEWEST_DEGREES_OF_FREEDOM))


def _correlations(estimate: CorrelationEstimate) -> Floats:
    """Empirical Bayes: the catalog's mean, and as much of a product's own as noise cannot explain.

    Both are raised for their uncertainty: the mean by two standard errors, the rest by one.
    """
    weights, count = 1 / estimate.variance, len(estimate.value)
    mean = np.average(estimate.value, weights=weights)
    noise = estimate.variance * (1 - np.clip(mean, 0, GREATEST_CORRELATION) ** 2)
    precision = 1 / noise
    mean_error = precision.sum() ** -0.5
    common = _credence(mean, _CATALOG_NOISE * mean_error) * (mean + 2 * mean_error)
    if count == 1:
        return np.asarray(np.clip([common], 0, GREATEST_CORRELATION))

    scatter = (estimate.value - mean) ** 2 * count / (count - 1)
    between = np.average(scatter - noise, weights=precision**2)
    between_error = np.sqrt(2 * count / (count - 1) / (precision**2).sum())
    between *= _credence(between, _CATALOG_NOISE * between_error)
    own_share = between / (between + noise)
    own = own_share * (estimate.value - mean) + np.sqrt(own_share * noise)
    return np.asarray(np.clip(common + own, 0, GREATEST_CORRELATION))


def _tail_weights(kurtosis: Floats, n: Floats) -> Floats:
    """The catalog's kurtosis, or its average with the product's own where that is more."""
    variance = 24 * n * (n - 1) ** 2 / ((n - 3) * (n - 2) * (n + 3) * (n + 5))
    mean = np.average(kurtosis, weights=1 / variance)
    common = max(mean, 0) * _credence(mean, _CATALOG_NOISE * (1 / variance).sum() ** -0.5)
    own = np.maximum(kurtosis, 0) * _credence(kurtosis, _PRODUCT_NOISE * np.sqrt(variance))
    return np.asarray(_UNSEEN_KURTOSIS * np.maximum(common, (common + own) / 2))


def _credence(estimate: Floats | float, noise: Floats | float) -> Floats:
    """0 for an estimate within the noise, rising smoothly to 1 for one far above it."""
    return np.asarray(1 - (noise / np.maximum(estimate, noise)) ** 2)
