"""Widening the limits for serial correlation and heavy tails.

One product's history says little about either, so each borrows from the whole catalog.
"""

from dataclasses import dataclass

from ..arrays import Bools, Columns, Floats
from ..estimate import DemandFit
from .heavy_tails import allow_for_tails, tail_weights
from .regression import Regression
from .serial_correlation import CorrelationEstimate, allow_for_correlation, shrink


@dataclass(frozen=True)
class Allowance(Columns):
    correlation: Floats
    tail_weight: Floats

    @classmethod
    def across_catalog(
        cls, correlation: CorrelationEstimate, excess_kurtosis: Floats
    ) -> "Allowance":
        return cls(shrink(correlation), tail_weights(excess_kurtosis))


def adjust(regression: Regression, allowance: Allowance, observed: Bools) -> DemandFit:
    fit = allow_for_correlation(regression.fit, allowance.correlation, observed, regression.model)
    return allow_for_tails(fit, allowance.tail_weight)
