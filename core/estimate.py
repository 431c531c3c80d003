"""The achievable capacity index I_A, estimated from a demand fit (paper, sections 3.1 and 3.3)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import poch

from .arrays import Columns, Floats, Numbers, broadcast
from .noncentral_t import noncentrality_at

SMALLEST_P_VALUE = 1e-15  # that either test reports

# (t, degrees of freedom, normal score) to noncentrality: computed, or looked up in a grid.
Inversion = Callable[[Numbers, Numbers, Numbers], Floats]


@dataclass(frozen=True)
class DemandFit(Columns):
    """A normal demand, and how well it is known. The paper's: x̄, s, n and n − 1."""

    mean: Floats
    sd: Floats
    effective_months: Floats  # the mean is as certain as an average of this many months
    degrees_of_freedom: Floats  # of the sd

    @classmethod
    def steady(cls, mean: Numbers, sd: Numbers, months: Numbers) -> "DemandFit":
        mean, sd, months = broadcast(mean, sd, months)
        return cls(mean, sd, months, months - 1)

    def with_more_variance(self, variance: Numbers) -> "DemandFit":
        """With this much more variance of the mean, in units of sd²."""
        months = self.effective_months
        return replace(self, effective_months=months / (1 + months * variance))


def unbiasing_factor(degrees_of_freedom: Numbers) -> Floats:
    """The paper's b, with n − 1 degrees of freedom."""
    (df,) = broadcast(degrees_of_freedom)
    return np.asarray(np.sqrt(2 / df) * poch((df - 1) / 2, 0.5))


def estimate_index(fit: DemandFit, target_demand: Numbers) -> Floats:
    """The unbiased estimate of I_A = (μ − T) / σ."""
    return unbiasing_factor(fit.degrees_of_freedom) * (fit.mean - target_demand) / fit.sd


def index_limit(
    fit: DemandFit, target_demand: Numbers, score: Numbers, invert: Inversion = noncentrality_at
) -> Floats:
    """The exact confidence limit that the true index lies under with probability Φ(score)."""
    root_months = np.sqrt(fit.effective_months)
    t = root_months * (fit.mean - target_demand) / fit.sd
    return invert(t, fit.degrees_of_freedom, score) / root_months
