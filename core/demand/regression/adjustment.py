"""Widening a regression's limits by its allowance. Only the sd and the sample sizes change."""

import numpy as np

from ...arrays import Floats, Ints
from ...estimate import DemandFit
from ..protocol import Allowance
from .least_squares import regress
from .serial_correlation import allow_for_correlation
from .terms import fuller_model

_NEGLIGIBLE_CHANCE = 0.01
_TYPICAL_SCORE = 2.0  # standard errors from an estimate to its 95% limits


def widen(
    fit: DemandFit, model: Ints, allowance: Allowance, quantity: Floats, target_demand: Floats
) -> DemandFit:
    # A trend or a season that the model leaves out biases the index: count that as variance.
    variance = np.zeros(len(quantity))
    for term, chance in (
        ("slope", allowance.trend_chance),
        ("yearly_cos", allowance.season_chance),
    ):
        if len(rows := np.flatnonzero(chance > _NEGLIGIBLE_CHANCE)):
            fuller = fuller_model(model[rows], term)
            extra = _variance_to_cover(fit[rows], fuller, quantity[rows], target_demand[rows])
            variance[rows] += chance[rows] * extra
    correlated = allow_for_correlation(fit, allowance.correlation, ~np.isnan(quantity), model)
    return correlated.with_more_variance(variance)


def _variance_to_cover(
    fit: DemandFit, model: Ints, quantity: Floats, target_demand: Floats
) -> Floats:
    """The added variance of the index at which its limits take in those of another model."""
    other = regress(quantity, model)[0].fit
    shift = (other.mean - target_demand) / other.sd - (fit.mean - target_demand) / fit.sd
    reach = np.abs(shift) / _TYPICAL_SCORE + other.effective_months**-0.5
    return np.asarray(np.maximum(reach**2 - 1 / fit.effective_months, 0))
