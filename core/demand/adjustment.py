"""Widening a fit's limits by its allowance. Only the sd and the two sample sizes change."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..estimate import DemandFit
from .allowance import Allowance
from .models import fuller_model
from .regression import Regression, regress
from .serial_correlation import allow_for_correlation

# With so few, a product's limits are already too wide for it to beat much.
FEWEST_DEGREES_OF_FREEDOM = 2.0

_NEGLIGIBLE_CHANCE = 0.01
_TYPICAL_SCORE = 2.0  # standard errors from an estimate to its 95% limits


def adjust(
    regression: Regression, allowance: Allowance, quantity: Floats, target_demand: Floats
) -> DemandFit:
    observed = ~np.isnan(quantity)
    fit = allow_for_correlation(regression.fit, allowance.correlation, observed, regression.model)

    # A trend or a season that the model leaves out biases the index: count that as variance.
    variance = np.zeros(len(quantity))
    for term, chance in (
        ("slope", allowance.trend_chance),
        ("yearly_cos", allowance.season_chance),
    ):
        if len(rows := np.flatnonzero(chance > _NEGLIGIBLE_CHANCE)):
            fuller = fuller_model(regression.model[rows], term)
            extra = _variance_to_cover(
                regression.fit[rows], fuller, quantity[rows], target_demand[rows]
            )
            variance[rows] += chance[rows] * extra

    # With excess kurtosis g, the variance of s² is 1 + g/2 times the normal one.
    degrees = fit.degrees_of_freedom / (1 + allowance.tail_weight / 2)
    return replace(
        fit,
        effective_months=fit.effective_months / (1 + fit.effective_months * variance),
        degrees_of_freedom=np.maximum(degrees, FEWEST_DEGREES_OF_FREEDOM),
    )


def _variance_to_cover(
    fit: DemandFit, model: Ints, quantity: Floats, target_demand: Floats
) -> Floats:
    """The added variance of the index at which its limits take in those of another model."""
    other = regress(quantity, model)[0].fit
    shift = (other.mean - target_demand) / other.sd - (fit.mean - target_demand) / fit.sd
    reach = np.abs(shift) / _TYPICAL_SCORE + other.effective_months**-0.5
    return np.asarray(np.maximum(reach**2 - 1 / fit.effective_months, 0))
