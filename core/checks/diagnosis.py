"""A product's fitted model with all its checks, and which of them it fails."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, count_by_row
from ..demand.occurrence import Dormancy
from ..demand.protocol import GREATEST_CORRELATION, CorrelationEstimate, DemandModel, Fitted
from .failures import UNRELIABLE, WARNING_LEVEL, Failure
from .normality import Normality, check_normality
from .patterns import Patterns, check_patterns

FEWEST_RESIDUALS = 4


@dataclass(frozen=True)
class Diagnosis(Columns):
    fitted: Fitted
    residual_count: Ints  # 0 where they are too few or too alike to check
    normality: Normality
    patterns: Patterns
    correlation: CorrelationEstimate
    cv: Floats
    zero_share: Floats
    model_failures: Ints
    dormancy: Dormancy

    @property
    def is_reliable(self) -> Bools:
        return np.asarray(self.model_failures & UNRELIABLE == 0)


def diagnose(quantity: Floats, *, model: DemandModel) -> Diagnosis:
    """Fit a model to each row of monthly demand, and check what it leaves unexplained."""
    fitted, residuals = model.fit(quantity)
    values = residuals.values
    count = count_by_row(~np.isnan(values))
    is_checked = (count >= FEWEST_RESIDUALS) & (count_by_row(values == 0) < count)
    checked = residuals if is_checked.all() else residuals[is_checked]
    normality = check_normality(checked.values, checked.rounding_step)
    patterns = check_patterns(checked.values)
    if not is_checked.all():
        place = np.where(is_checked, np.cumsum(is_checked), 0)
        normality = Normality.concatenate([Normality.unchecked(), normality])[place]
        patterns = Patterns.concatenate([Patterns.unchecked(), patterns])[place]
    return Diagnosis(
        fitted=fitted,
        residual_count=count * is_checked,
        normality=normality,
        patterns=patterns,
        correlation=model.correlation(fitted, patterns.lag1_correlation, quantity),
        cv=fitted.forecast.sd / fitted.average_demand,
        zero_share=count_by_row(quantity == 0) / fitted.months,
        model_failures=residuals.failures,
        # A regression knows nothing of stops, and its own checks name the zeros.
        dormancy=Dormancy.of(quantity, among=~fitted.forecast.is_normal),
    )


def unchecked(fitted: Fitted, quantity: Floats) -> Diagnosis:
    """For a forecast that was not fitted to these months, and so leaves no residuals."""
    none = np.zeros(len(quantity), dtype=np.int64)
    return Diagnosis(
        fitted=fitted,
        residual_count=none,
        normality=Normality.unchecked()[none],
        patterns=Patterns.unchecked()[none],
        correlation=CorrelationEstimate.none(len(quantity)),
        cv=fitted.forecast.sd / fitted.average_demand,
        zero_share=count_by_row(quantity == 0) / fitted.months,
        model_failures=none,
        dormancy=Dormancy.of(quantity),
    )


def failed_checks(diagnosis: Diagnosis, allowed_correlation: Floats | None) -> Ints:
    """Each product's `Failure` flags: what remains after the model and any adjustment."""
    patterns = diagnosis.patterns
    correlation = 0.0 if allowed_correlation is None else allowed_correlation
    months = np.maximum(diagnosis.residual_count, FEWEST_RESIDUALS)
    trend_p, season_p = patterns.beyond_correlation(correlation, months)
    has_trend, has_season = trend_p < WARNING_LEVEL, season_p < WARNING_LEVEL
    # A trend or a season shows as correlation too; name the cause alone.
    is_correlated = (patterns.lag1_p_value < WARNING_LEVEL) & (patterns.lag1_correlation > 0)
    is_correlated &= ~has_trend & ~has_season
    finer_points = {
        Failure.NOT_NORMAL: diagnosis.normality.shapiro_rounded_p_value < WARNING_LEVEL,
        Failure.TREND: has_trend & ~diagnosis.fitted.has_trend,
        Failure.SEASON: has_season & ~diagnosis.fitted.year.is_seasonal,
    }
    if allowed_correlation is None:
        finer_points[Failure.CORRELATED] = is_correlated
    else:
        is_past_allowance = allowed_correlation >= GREATEST_CORRELATION
        finer_points[Failure.DRIFTING] = is_correlated & is_past_allowance
    finer_flags = sum(int(failure) * applies for failure, applies in finer_points.items())
    return np.asarray(diagnosis.model_failures | finer_flags * diagnosis.is_reliable)
