"""Looking past the coming month's season."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..estimate import estimate_index
from ..profitability import profitability
from .models import TERMS, regressors
from .regression import Regression


def year_round_profitability(
    regression: Regression, target_demand: Floats, omega: Floats
) -> Floats:
    """Mean profitability over the next twelve months, with the trend held at today's level."""
    months = regressors(np.arange(12))
    months[:, TERMS.index("slope")] = 0
    means = np.maximum(np.einsum("pt,mt->mp", regression.coefficients, months), 0)
    indices = estimate_index(replace(regression.fit, mean=means), target_demand)
    return np.asarray(profitability(indices, omega).mean(axis=0))


def seasonal_dip(regression: Regression) -> Floats:
    """How far the season puts the coming month under the year's level, in units of demand."""
    level = regression.coefficients[:, TERMS.index("level")]
    return np.asarray(np.maximum(level - regression.fit.mean, 0))
