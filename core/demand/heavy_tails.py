"""Allowing for outliers, which make the estimated sd less certain than normal theory says."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..estimate import DemandFit

# Here a product's limits are already too wide for it to beat much; under it, they blow up.
FEWEST_DEGREES_OF_FREEDOM = 2.0


def tail_weights(excess_kurtosis: Floats) -> Floats:
    """The kurtosis to allow for. A product's own is too noisy to lower the catalog's."""
    catalog = excess_kurtosis.mean()
    return np.asarray(np.maximum(max(catalog, 0), (catalog + excess_kurtosis) / 2))


def allow_for_tails(fit: DemandFit, tail_weight: Floats) -> DemandFit:
    """With excess kurtosis g, the variance of s² is 1 + g/2 times the normal one."""
    degrees = fit.degrees_of_freedom / (1 + tail_weight / 2)
    return replace(fit, degrees_of_freedom=np.maximum(degrees, FEWEST_DEGREES_OF_FREEDOM))
