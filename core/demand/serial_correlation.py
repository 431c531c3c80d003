"""Allowing for months that resemble their neighbours: residuals as an AR(1) process.

Notation: C is the AR(1) correlation matrix, X the regressors of the observed months, R the
projector onto the residuals, and w the weights of the months in the coming month's forecast.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebpts2, chebval

from ..arrays import Bools, Floats, Ints
from ..estimate import DemandFit
from .least_squares import COMING_MONTH, USES_TERM, Design, past_regressors
from .protocol import GREATEST_CORRELATION, CorrelationEstimate

# Each trace is a smooth function of the correlation, so ten Chebyshev points pin it down.
_POINTS = chebpts2(10)
_CORRELATIONS = (_POINTS + 1) / 2 * GREATEST_CORRELATION
_LEAST_SLOPE = 0.01


def estimate_correlation(lag1: Floats, observed: Bools, model: Ints) -> CorrelationEstimate:
    """The correlation under which this regression's residuals would be expected to show `lag1`.

    A history with gaps is judged as an unbroken one of as many months, scaled for its lost pairs.
    """
    months = observed.sum(axis=1)
    share = np.count_nonzero(observed[:, 1:] & observed[:, :-1], axis=1) / (months - 1)
    lag1 = lag1 / np.maximum(share, _LEAST_SLOPE)
    tables, place = _unbroken(months, model)
    expected = np.stack([table.expected_lag1 for table in tables], axis=1)[:, place]
    slope = np.maximum((expected[-1] - expected[0]) / GREATEST_CORRELATION, _LEAST_SLOPE)
    steps = np.diff(_CORRELATIONS)[:, None]
    rises = np.maximum(np.diff(expected, axis=0), _LEAST_SLOPE * steps)
    within = (steps * np.clip((lag1 - expected[:-1]) / rises, 0, 1)).sum(axis=0)
    beyond = (np.minimum(lag1 - expected[0], 0) + np.maximum(lag1 - expected[-1], 0)) / slope
    # The variance of lag1 is about 1/n.
    variance = 1 / (months * np.maximum(share, _LEAST_SLOPE**2) * slope**2)
    return CorrelationEstimate(within + beyond, variance)


def allow_for_correlation(
    fit: DemandFit, correlation: Floats, observed: Bools, model: Ints
) -> DemandFit:
    """The fit with an unbiased variance, and with the months and degrees that truly back it."""
    months = observed.sum(axis=1)
    is_unbroken = observed.argmax(axis=1) + months == observed.shape[1]
    traces = np.stack([fit.degrees_of_freedom, fit.degrees_of_freedom, 1 / fit.effective_months])
    if len(rows := np.flatnonzero(is_unbroken)):
        tables, place = _unbroken(months[rows], model[rows])
        series = np.stack([table.series for table in tables], axis=-1)[..., place]
        point = 2 * correlation[rows] / GREATEST_CORRELATION - 1
        traces[:, rows] = np.exp(chebval(point, series, tensor=False))
    for each in np.unique(model[~is_unbroken]):
        if len(rows := np.flatnonzero(~is_unbroken & (model == each) & (correlation > 0))):
            traces[:, rows] = _Histories(observed[rows], each).traces(correlation[rows])
    rc, rcrc, wcw = traces
    return DemandFit(
        mean=fit.mean,
        sd=fit.sd * np.sqrt(fit.degrees_of_freedom / rc),
        effective_months=np.minimum(1 / wcw, fit.effective_months),
        degrees_of_freedom=np.minimum(rc**2 / rcrc, fit.degrees_of_freedom),
    )


@dataclass(frozen=True)
class _Table:
    """What every unbroken history of one length shares under one model."""

    series: Floats  # Chebyshev term × trace, of the traces' logs
    expected_lag1: Floats  # at each of _CORRELATIONS


def _unbroken(months: Ints, model: Ints) -> tuple[list[_Table], Ints]:
    kinds, place = np.unique(months * len(USES_TERM) + model, return_inverse=True)
    return [_table(*divmod(kind, len(USES_TERM))) for kind in kinds.tolist()], place


@cache
def _table(months: int, model: int) -> _Table:
    histories = _Histories(np.ones((len(_POINTS), months), dtype=bool), model)
    traces = histories.traces(_CORRELATIONS)
    x = histories.terms
    projector = np.eye(months) - x @ histories.inverse_gram[0] @ x.T
    lags = np.abs(np.arange(months)[:, None] - np.arange(months))
    on_neighbours = projector @ ((lags == 1) / 2) @ projector
    lag_sum = np.array([(on_neighbours * each**lags).sum() for each in _CORRELATIONS])
    # The expectation of a ratio falls short of the ratio of expectations by about 2ρ/n.
    expected_lag1 = lag_sum / traces[0] - 2 * _CORRELATIONS * (months - 1) / months**2
    series = chebfit(_POINTS, np.log(traces.T), len(_POINTS) - 1)
    return _Table(series.astype(float), expected_lag1)


class _Histories:
    """Under one model. Expanding R = I − X(X'X)⁻¹X' leaves only narrow matrices."""

    def __init__(self, observed: Bools, model: int) -> None:
        design, uses = Design.of(observed, np.full(len(observed), model)), USES_TERM[model]
        self.seen = np.ascontiguousarray(observed.T, dtype=float)  # month × history
        self.terms = past_regressors(len(self.seen))[:, uses]
        self.inverse_gram = design.inverse_gram[:, uses][:, :, uses][design.kind]
        self.coming = COMING_MONTH[uses]

    def traces(self, correlation: Floats) -> Floats:
        """tr(RC), tr(RCRC) and w'Cw."""
        seen, inverse = self.seen, self.inverse_gram
        c_x = self._correlated(self.terms[:, :, None] * seen[:, None, :], correlation)
        c_x *= seen[:, None, :]
        x_c_x = np.einsum("mi,mjh->ijh", self.terms, c_x).transpose(2, 0, 1)
        x_cc_x = np.einsum("mih,mjh->ijh", c_x, c_x).transpose(2, 0, 1)
        on_terms, weights = inverse @ x_c_x, np.einsum("hij,j->hi", inverse, self.coming)
        cc = np.einsum("mh,mh->h", seen, self._correlated(seen, correlation**2))
        rc = seen.sum(axis=0) - np.einsum("hii->h", on_terms)
        rcrc = cc - 2 * np.einsum("hij,hij->h", inverse, x_cc_x)
        rcrc += np.einsum("hij,hji->h", on_terms, on_terms)
        return np.stack([rc, rcrc, np.einsum("hi,hij,hj->h", weights, x_c_x, weights)])

    @staticmethod
    def _correlated(values: Floats, correlation: Floats) -> Floats:
        """C times the values, by one pass forward in time and one back."""
        found, later = values.copy(), np.zeros(values.shape[1:])
        for month in range(1, len(values)):
            found[month] += correlation * found[month - 1]
        for month in range(len(values) - 2, -1, -1):
            later += values[month + 1]
            later *= correlation
            found[month] += later
        return found
