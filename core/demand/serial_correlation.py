"""Allowing for months that resemble their neighbours: residuals as an AR(1) process.

Notation: C is the AR(1) correlation matrix, X the regressors of the observed months, R the
projector onto the residuals, and w the weights of the months in the coming month's forecast.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebpts2, chebval

from ..arrays import Bools, Columns, Floats, Ints
from ..estimate import DemandFit
from .design import COMING_MONTH, Design
from .models import past_regressors

GREATEST_CORRELATION = 0.9

# Each trace is a smooth function of the correlation, so ten Chebyshev points pin it down.
_POINTS = chebpts2(10)
_CORRELATIONS = (_POINTS + 1) / 2 * GREATEST_CORRELATION
_LEAST_SLOPE = 0.01


@dataclass(frozen=True)
class CorrelationEstimate(Columns):
    """A product's own evidence: nearly unbiased, but noisy."""

    value: Floats
    variance: Floats


def estimate_correlation(lag1: Floats, observed: Bools, model: Ints) -> CorrelationEstimate:
    """The correlation under which this regression's residuals would be expected to show `lag1`."""
    design = Design.of(observed, model)
    expected = _traces(design).expected_lag1[:, design.calendar]
    slope = np.maximum((expected[-1] - expected[0]) / GREATEST_CORRELATION, _LEAST_SLOPE)
    steps = np.diff(_CORRELATIONS)[:, None]
    rises = np.maximum(np.diff(expected, axis=0), _LEAST_SLOPE * steps)
    within = (steps * np.clip((lag1 - expected[:-1]) / rises, 0, 1)).sum(axis=0)
    beyond = (np.minimum(lag1 - expected[0], 0) + np.maximum(lag1 - expected[-1], 0)) / slope
    # The variance of lag1 is about 1/n.
    return CorrelationEstimate(within + beyond, 1 / (observed.sum(axis=1) * slope**2))


def allow_for_correlation(
    fit: DemandFit, correlation: Floats, observed: Bools, model: Ints
) -> DemandFit:
    """The fit with an unbiased variance, and with the months and degrees that truly back it."""
    design = Design.of(observed, model)
    traces = _traces(design)
    point = 2 * correlation / GREATEST_CORRELATION - 1

    def at_correlation(values: Floats) -> Floats:
        series = chebfit(_POINTS, np.log(values), len(_POINTS) - 1)[:, design.calendar]
        return np.asarray(np.exp(chebval(point, series, tensor=False)))

    rc, rcrc, wcw = map(at_correlation, (traces.rc, traces.rcrc, traces.wcw))
    return DemandFit(
        mean=fit.mean,
        sd=fit.sd * np.sqrt(fit.degrees_of_freedom / rc),
        effective_months=np.minimum(1 / wcw, fit.effective_months),
        degrees_of_freedom=np.minimum(rc**2 / rcrc, fit.degrees_of_freedom),
    )


@dataclass(frozen=True)
class _Traces:
    """Each is correlation × calendar."""

    rc: Floats  # tr(RC)
    rcrc: Floats  # tr(RCRC)
    wcw: Floats  # w'Cw
    expected_lag1: Floats


def _traces(design: Design) -> _Traces:
    """Expanding R = I − X(X'X)⁻¹X' leaves only products of narrow matrices."""
    seen = design.observed.astype(float)
    months, pairs = seen.sum(axis=1), (seen[:, 1:] * seen[:, :-1]).sum(axis=1)
    month_count = seen.shape[1]
    lags = np.abs(np.arange(month_count)[:, None] - np.arange(month_count))

    def times(rows: Floats, matrix: Floats) -> Floats:
        product = (rows.reshape(-1, month_count) @ matrix).reshape(rows.shape)
        return np.asarray(product * seen[:, None, :])

    def trace(left: Floats, right: Floats) -> Floats:
        return np.asarray(np.einsum("cij,cij->c", left, right))

    # All calendar × term × month. Then `solver` turns demand into coefficients.
    x = past_regressors(month_count).T * seen[:, None, :]
    solver = design.inverse_gram @ x
    x_lagged = times(x, (lags == 1) / 2)
    lag_on_terms = x_lagged @ solver.mT
    weights = COMING_MONTH @ solver

    results = []
    for correlation in _CORRELATIONS:
        c = correlation**lags
        solver_c = times(solver, c)
        c_on_terms = solver_c @ x.mT
        rc = months - trace(solver_c, x)
        rcrc = (
            ((seen @ c**2) * seen).sum(axis=1)
            - 2 * trace(design.inverse_gram @ (x_c := times(x, c)), x_c)
            + trace(c_on_terms, c_on_terms.mT)
        )
        lag_sum = (
            pairs * correlation - 2 * trace(solver_c, x_lagged) + trace(lag_on_terms, c_on_terms)
        )
        # The expectation of a ratio falls short of the ratio of expectations by about 2ρ/n.
        expected_lag1 = lag_sum / rc - 2 * correlation * pairs / months**2
        results.append((rc, rcrc, ((weights @ c) * weights).sum(axis=1), expected_lag1))
    return _Traces(*np.stack(results, axis=1))
