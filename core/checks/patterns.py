"""What a model leaves in its residuals: correlation, trend, season and heavy tails."""

from dataclasses import dataclass

import numpy as np
from scipy.special import erfc, stdtr

from ..arrays import Columns, Floats, Ints, Numbers
from ..demand.least_squares import TERMS, past_regressors

MONTHS_TO_SEE_A_SEASON = 24


@dataclass(frozen=True)
class Patterns(Columns):
    lag1_correlation: Floats
    lag1_p_value: Floats
    trend_statistic: Floats
    trend_p_value: Floats
    season_share: Floats  # of the residual variance, explained by one yearly wave
    season_p_value: Floats
    excess_kurtosis: Floats
    bend_statistic: Floats  # t of a parabola in time

    @classmethod
    def unchecked(cls) -> "Patterns":
        """One row that shows nothing."""
        return cls(*np.array([[0.0], [1], [0], [1], [0], [1], [0], [0]]))

    def beyond_correlation(self, correlation: Numbers, months: Ints) -> tuple[Floats, Floats]:
        """The p-values of trend and season, given that AR(1) noise can look like either."""
        if not np.any(correlation):
            return self.trend_p_value, self.season_p_value

        def spectrum(frequency: float) -> Floats:
            rho = np.asarray(correlation)
            return np.asarray((1 - rho**2) / (1 - 2 * rho * np.cos(frequency) + rho**2))

        trend = np.abs(self.trend_statistic) / np.sqrt(spectrum(0))
        season_p_value = self.season_p_value ** (1 / spectrum(2 * np.pi / 12))
        return np.asarray(2 * stdtr(months - 2, -trend)), season_p_value


def check_patterns(residuals: Floats) -> Patterns:
    """Test each row, which sums to zero. NaN marks an unobserved month."""
    observed = ~np.isnan(residuals)
    scaled = np.where(observed, residuals, 0)
    scaled /= np.sqrt(np.einsum("pm,pm->p", scaled, scaled))[:, None]
    terms = dict(zip(TERMS, past_regressors(residuals.shape[1]).T.copy(), strict=True))
    seen = observed.astype(float)
    months = np.einsum("pm->p", seen)

    def correlation_with(term: Floats) -> Floats:
        spread = _row_sums(seen, term**2) - _row_sums(seen, term) ** 2 / months
        return np.asarray(_row_sums(scaled, term) / np.sqrt(np.maximum(spread, 1e-9)))

    lag1 = np.einsum("pm,pm->p", scaled[:, 1:], scaled[:, :-1])
    pairs = np.einsum("pm,pm->p", seen[:, 1:], seen[:, :-1])
    ljung_box = months * (months + 2) * lag1**2 / np.maximum(pairs, 1)

    def t_of(correlation: Floats) -> Floats:
        left = np.maximum(1 - correlation**2, 1e-16)
        return np.asarray(correlation * np.sqrt((months - 2) / left))

    trend = t_of(correlation_with(terms["slope"]))

    parabola = terms["slope"] - (_row_sums(seen, terms["slope"]) / months)[:, None]
    parabola *= parabola
    parabola *= seen
    spread = np.einsum("pm,pm->p", parabola, parabola) - np.einsum("pm->p", parabola) ** 2 / months
    with_bend = np.einsum("pm,pm->p", scaled, parabola) / np.sqrt(np.maximum(spread, 1e-9))

    share = sum(correlation_with(terms[wave]) ** 2 for wave in ("yearly_cos", "yearly_sin"))
    share = np.where(months >= MONTHS_TO_SEE_A_SEASON, np.minimum(share, 1), 0)

    squares = np.square(scaled, out=scaled)
    kurtosis = months * np.einsum("pm,pm->p", squares, squares) - 3
    return Patterns(
        lag1_correlation=lag1,
        lag1_p_value=erfc(np.sqrt(ljung_box / 2)),  # χ² with one degree
        trend_statistic=trend,
        trend_p_value=2 * stdtr(months - 2, -np.abs(trend)),
        season_share=share,
        season_p_value=(1 - share) ** ((months - 3) / 2),  # the F test of two terms
        excess_kurtosis=((months + 1) * kurtosis + 6) * (months - 1) / (months - 2) / (months - 3),
        bend_statistic=t_of(with_bend),
    )


def _row_sums(matrix: Floats, weights: Floats) -> Floats:
    return np.asarray(np.einsum("pm,m->p", matrix, weights))
