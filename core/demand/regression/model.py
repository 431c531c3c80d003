"""The four regressions as demand models."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats
from ...checks.failures import ERRATIC_CV, HIGH_CV, INTERMITTENT_ZERO_SHARE, Failure
from ...checks.normality import rounding_step
from ...estimate import DemandFit, unbiasing_factor
from ..forecast import Forecast
from ..protocol import Allowance, CorrelationEstimate, Fitted, Residuals, Year
from .adjustment import widen
from .hindsight import log_losses
from .least_squares import Regression, regress
from .serial_correlation import estimate_correlation
from .terms import HAS_TREND, IS_SEASONAL, SHAPES, TERMS, regressors


@dataclass(frozen=True)
class RegressionModel:
    code: int  # position in SHAPES, and in MODELS
    name: str
    description: str
    fewest_months: int
    fallback: int

    def tuned(self, quantity: Floats) -> "RegressionModel":
        return self

    def losses(self, quantity: Floats, is_scored: Bools) -> Floats:
        return log_losses(quantity, is_scored, self.code)

    def fit(self, quantity: Floats) -> tuple[Fitted, Residuals]:
        regression, residuals = regress(quantity, self.code)
        fit, average = regression.fit, regression.average_demand
        endless = np.full(len(quantity), np.inf)
        fitted = Fitted(
            model=regression.model,
            months=regression.months,
            average_demand=average,
            forecast=Forecast.normal(fit.mean, fit.sd, unbiasing_factor(fit.degrees_of_freedom)),
            fit=fit,
            sale_months=endless,
            most_effective_months=endless,
            year=_year(regression),
            has_trend=HAS_TREND[regression.model],
            coefficients=regression.coefficients,
        )
        zero_share = np.count_nonzero(quantity == 0, axis=1) / regression.months
        cv = fit.sd / average
        failures = np.select(
            [zero_share >= INTERMITTENT_ZERO_SHARE, cv > ERRATIC_CV, cv > HIGH_CV],
            [int(Failure.INTERMITTENT), int(Failure.ERRATIC), int(Failure.HIGH_CV)],
        )
        return fitted, Residuals(residuals, rounding_step(quantity, average), failures)

    def correlation(self, fitted: Fitted, lag1: Floats, quantity: Floats) -> CorrelationEstimate:
        return estimate_correlation(lag1, ~np.isnan(quantity), fitted.model)

    def widened(
        self, fitted: Fitted, allowance: Allowance, quantity: Floats, scaled_target: Floats
    ) -> DemandFit:
        return widen(fitted.fit, fitted.model, allowance, quantity, scaled_target)


REGRESSIONS = tuple(
    RegressionModel(code, shape.name, shape.description, shape.fewest_months, shape.fallback)
    for code, shape in enumerate(SHAPES)
)


def _year(regression: Regression) -> Year:
    months = regressors(np.arange(12))
    months[:, TERMS.index("slope")] = 0
    return Year(
        is_seasonal=IS_SEASONAL[regression.model],
        level=regression.coefficients[:, TERMS.index("level")],
        centres=np.maximum(np.einsum("pt,mt->pm", regression.coefficients, months), 0),
        sale_chance=np.ones(len(regression.model)),
    )
