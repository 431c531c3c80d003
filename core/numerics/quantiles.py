"""Points on the quantile curve of a noncentral t, found without solving for any.

T = (Z + noncentrality) / V, as in `noncentral_t`. Only the two outermost points need a tail
integral. The others follow by summing the density from each point to the next.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..arrays import Floats
from ..noncentral_t import chi_quantile, score_of_tails, tails
from .curves import Curves

_NODES, _WEIGHTS = leggauss(6)
_SHARES = np.linspace(0, 1 - 1e-9, 81)
_AROUND_PEAK = np.arange(-24, 9, 0.4)  # in widths of the peak; its left tail is the long one


def quantile_points(df: Floats, noncentrality: Floats, near: Floats) -> tuple[Floats, Floats]:
    """For each distribution a row of normal scores close to `near`, and the exact t at each."""
    t = _near_quantiles(df, noncentrality, near)
    below, above = tails(t[:, [0, -1]], df[:, None], noncentrality[:, None])
    first, last = below[:, :1], above[:, 1:]
    between = _shares_between(t, df, noncentrality) * (1 - first - last)
    below = np.cumsum(np.hstack([first, between]), axis=1)
    above = np.cumsum(np.hstack([last, between[:, ::-1]]), axis=1)[:, ::-1]
    return score_of_tails(below, above), t


def _near_quantiles(df: Floats, noncentrality: Floats, near: Floats) -> Floats:
    """T's extreme values over circles of radius `near`, in the plane of Z and V's normal score."""
    distinct, kind = np.unique(df, return_inverse=True)
    over_v = 1 / chi_quantile(distinct, near[:, None])[:, kind]
    t = np.empty((len(df), len(near)))
    for column, score in enumerate(near):
        reachable = np.abs(near) <= abs(score) + 1e-9
        z = np.copysign(np.sqrt(np.abs(score**2 - near[reachable] ** 2)), score)
        on_circle = (z[:, None] + noncentrality) * over_v[reachable]
        t[:, column] = on_circle.max(axis=0) if score > 0 else on_circle.min(axis=0)
    return t


def _shares_between(t: Floats, df: Floats, noncentrality: Floats) -> Floats:
    """How the chance within a row of points is shared among the gaps between them.

    The density of x = asinh(T/√df) is proportional to
    cosh(x)^−df · exp(−noncentrality²/(2 cosh²x)) · ∫ r^df exp(−(r − y)²/2) dr,
    with y = noncentrality · tanh x. The integral is Laplace's approximation times a correction.
    """
    distinct, kind = np.unique(df, return_inverse=True)
    corrections = _log_corrections(distinct + 1)
    df, noncentrality, m = df[:, None], noncentrality[:, None], df[:, None] + 1
    ends = np.arcsinh(t / np.sqrt(df))
    half_gap = np.diff(ends) / 2
    log_densities = np.empty((len(_NODES), *half_gap.shape))
    for node, log_density in zip(_NODES, log_densities, strict=True):
        x = ends[:, :-1] + half_gap * (node + 1)
        cosh = np.cosh(x)
        log_peak = np.arcsinh(noncentrality * np.tanh(x) / (2 * np.sqrt(m)))  # of r/√m
        peak_squared = np.exp(2 * log_peak)
        log_density[:] = (
            m * (log_peak - 0.5 / peak_squared)
            - df * np.log(cosh)
            - (noncentrality / cosh) ** 2 / 2
            - np.log1p(peak_squared) / 2
            + corrections.at(kind[:, None], peak_squared / (1 + peak_squared))[0]
        )
    densities = np.exp(log_densities - log_densities.max(axis=(0, 2), keepdims=True))
    masses = half_gap * np.einsum("i,ijk->jk", _WEIGHTS, densities)
    return np.asarray(masses / masses.sum(axis=1, keepdims=True))


def _log_corrections(m: Floats) -> Curves:
    """Of Laplace's approximation in log r, by the share r²/(m + r²) at the peak."""
    m, share = m[:, None, None], _SHARES[:, None]
    width = np.sqrt((1 - share) / m)
    grown = np.expm1(width * _AROUND_PEAK)
    terms = np.exp(m * (width * _AROUND_PEAK - grown) - share * (grown / width) ** 2 / 2)
    return Curves(np.tile(_SHARES, (len(m), 1)), np.log(terms.sum(axis=2)))
