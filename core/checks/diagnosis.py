"""A product's fitted model with all its checks, and which of them it fails."""

from dataclasses import dataclass
from enum import IntFlag, auto

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints
from ..demand.regression import Regression, regress
from ..demand.serial_correlation import (
    GREATEST_CORRELATION,
    CorrelationEstimate,
    estimate_correlation,
)
from .normality import Normality, check_normality, rounding_step
from .patterns import Patterns, check_patterns

# Stricter than 5%, since each product takes four tests.
WARNING_LEVEL = 0.01
HIGH_CV = 0.3  # the paper's bound: above it, a normal distribution gives negative demand weight
ERRATIC_CV = 0.6
INTERMITTENT_ZERO_SHARE = 0.25


class Failure(IntFlag):
    INTERMITTENT = auto()
    ERRATIC = auto()
    HIGH_CV = auto()
    NOT_NORMAL = auto()
    TREND = auto()
    SEASON = auto()
    CORRELATED = auto()
    DRIFTING = auto()


@dataclass(frozen=True)
class Diagnosis(Columns):
    regression: Regression
    normality: Normality
    patterns: Patterns
    correlation: CorrelationEstimate
    cv: Floats
    zero_share: Floats

    @property
    def is_reliable(self) -> Bools:
        """False where no normal model is credible."""
        return (self.zero_share < INTERMITTENT_ZERO_SHARE) & (self.cv <= ERRATIC_CV)


def diagnose(quantity: Floats, *, model: int) -> Diagnosis:
    """Fit a model to each row of monthly demand, and check what it leaves unexplained."""
    regression, residuals = regress(quantity, model)
    patterns = check_patterns(residuals)
    observed = ~np.isnan(quantity)
    return Diagnosis(
        regression=regression,
        normality=check_normality(residuals, rounding_step(quantity, regression.average_demand)),
        patterns=patterns,
        correlation=estimate_correlation(patterns.lag1_correlation, observed, regression.model),
        cv=regression.fit.sd / regression.average_demand,
        zero_share=np.count_nonzero(quantity == 0, axis=1) / regression.months,
    )


def failed_checks(diagnosis: Diagnosis, allowed_correlation: Floats | None) -> Ints:
    """Each product's `Failure` flags: what remains after the model and any adjustment."""
    patterns, is_reliable = diagnosis.patterns, diagnosis.is_reliable
    is_intermittent = diagnosis.zero_share >= INTERMITTENT_ZERO_SHARE
    correlation = 0.0 if allowed_correlation is None else allowed_correlation
    trend_p, season_p = patterns.beyond_correlation(correlation, diagnosis.regression.months)
    has_trend, has_season = trend_p < WARNING_LEVEL, season_p < WARNING_LEVEL
    # A trend or a season shows as correlation too; name the cause alone.
    is_correlated = (patterns.lag1_p_value < WARNING_LEVEL) & (patterns.lag1_correlation > 0)
    is_correlated &= ~has_trend & ~has_season
    finer_points = {
        Failure.HIGH_CV: diagnosis.cv > HIGH_CV,
        Failure.NOT_NORMAL: diagnosis.normality.shapiro_rounded_p_value < WARNING_LEVEL,
        Failure.TREND: has_trend,
        Failure.SEASON: has_season,
    }
    if allowed_correlation is None:
        finer_points[Failure.CORRELATED] = is_correlated
    else:
        is_past_allowance = allowed_correlation >= GREATEST_CORRELATION
        finer_points[Failure.DRIFTING] = is_correlated & is_past_allowance
    finer_flags = sum(int(failure) * applies for failure, applies in finer_points.items())
    unreliable_flag = np.where(is_intermittent, int(Failure.INTERMITTENT), int(Failure.ERRATIC))
    return np.where(is_reliable, finer_flags, unreliable_flag)
