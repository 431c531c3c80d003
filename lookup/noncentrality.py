"""The grid of noncentrality limits: its axes, and interpolation between its points.

It holds the noncentrality at which a noncentral t exceeds `t` with probability Φ(score). That
involves no costs, so one grid gives the limits and critical values of every catalog.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates, spline_filter
from scipy.special import wrightomega

from ..core import noncentral_t
from ..core.arrays import Floats, Numbers, broadcast

LEAST_DEGREES_OF_FREEDOM = 2.0
MOST_DEGREES_OF_FREEDOM = 10_000.0
GREATEST_T = 1e9
GREATEST_SCORE = 7.7  # a level of 7e-15

_DF_WARP = 20.0  # limits change fast with 1/df while df is small, and with log df after
_LINEAR_RANGE = 8.0
_SPARE_NODES = 2  # computed beyond the range served, since a spline is worst at its ends
_PADDING = 8
_FEW_POINTS, _MOST_PLANES = 1000, 8


@dataclass(frozen=True)
class _Axis:
    """Evenly spaced nodes."""

    start: float
    step: float
    count: int

    @classmethod
    def covering(cls, low: float, high: float, step: float, *, spare_below: int) -> "_Axis":
        count = int(np.ceil((high - low) / step)) + 1 + spare_below + _SPARE_NODES
        return cls(low - spare_below * step, step, count)

    @property
    def nodes(self) -> Floats:
        return self.start + self.step * np.arange(self.count)

    def position(self, value: Floats) -> Floats:
        return (value - self.start) / self.step + _PADDING


def _warp_df(df: Numbers) -> Floats:
    return np.asarray(np.log(df) - _DF_WARP / df)


_DF_AXIS = _Axis.covering(
    float(_warp_df(LEAST_DEGREES_OF_FREEDOM)),
    float(_warp_df(MOST_DEGREES_OF_FREEDOM)),
    step=0.5,
    spare_below=_SPARE_NODES,
)
_T_AXIS = _Axis.covering(0, float(np.arcsinh(GREATEST_T)), step=0.25, spare_below=0)
_SCORE_AXIS = _Axis(start=-8.1, step=0.18, count=91)

DF_NODES = _DF_WARP / wrightomega(np.log(_DF_WARP) - _DF_AXIS.nodes)  # undoes the warp
T_NODES = np.sinh(_T_AXIS.nodes)
SCORE_NODES = _SCORE_AXIS.nodes.round(9)
SHAPE = (len(DF_NODES), len(T_NODES), len(SCORE_NODES))


def compute_slice(df: float) -> Floats:
    """The grid's values for one of DF_NODES, by t and score."""
    return noncentral_t.noncentrality_at(T_NODES[:, None], df, SCORE_NODES)


class NoncentralityGrid:
    """A cubic spline through values of the grid's SHAPE."""

    def __init__(self, values: Floats) -> None:
        centre, scale = _centre_and_scale(T_NODES[:, None], DF_NODES[:, None, None])
        flat = (np.arcsinh(values / _LINEAR_RANGE) - centre) / scale
        # Changing the signs of t and the score changes only the sign of the noncentrality.
        flat = np.concatenate([-flat[:, _PADDING:0:-1, ::-1], flat], axis=1)
        padding = ((_PADDING, _PADDING), (0, _PADDING), (_PADDING, _PADDING))
        padded = np.pad(flat, padding, mode="reflect", reflect_type="odd")
        self._spline = spline_filter(padded, mode="mirror")

    def noncentrality_at(self, t: Numbers, df: Numbers, score: Numbers) -> Floats:
        """Like `core.noncentral_t.noncentrality_at`, which it calls for points off the grid."""
        t, df, score = broadcast(t, df, score)
        is_covered = (
            (np.abs(t) <= GREATEST_T)
            & (df >= LEAST_DEGREES_OF_FREEDOM)
            & (df <= MOST_DEGREES_OF_FREEDOM)
            & (np.abs(score) <= GREATEST_SCORE)
        )
        found = np.empty(t.shape)
        for method, points in (
            (self._interpolate, is_covered),
            (noncentral_t.noncentrality_at, ~is_covered),
        ):
            if points.any():
                found[points] = method(t[points], df[points], score[points])
        return found

    def _interpolate(self, t: Floats, df: Floats, score: Floats) -> Floats:
        side = np.where(t < 0, -1.0, 1.0)
        t = np.abs(t)
        positions = _DF_AXIS.position(_warp_df(df)), _T_AXIS.position(np.arcsinh(t))
        score = side * score
        if len(score) < _FEW_POINTS or len(levels := np.unique(score)) > _MOST_PLANES:
            flat = _spline_at(self._spline, *positions, _SCORE_AXIS.position(score))
        else:
            # A catalog's limits share a score or two, and a plane is a quarter of the work.
            flat = np.empty(len(score))
            for level in levels:
                here = score == level
                flat[here] = _spline_at(self._plane(level), *(each[here] for each in positions))
        centre, scale = _centre_and_scale(t, df)
        return np.asarray(side * _LINEAR_RANGE * np.sinh(centre + scale * flat))

    def _plane(self, score: Floats) -> Floats:
        """The spline's coefficients over degrees of freedom and t, at one score."""
        node, u = divmod(float(_SCORE_AXIS.position(score)), 1)
        weights = (1 - u) ** 3, 4 + u * u * (3 * u - 6), 4 - (1 - u) ** 2 * (3 + 3 * u), u**3
        nearest = self._spline[:, :, int(node) - 1 : int(node) + 3]
        return np.asarray(np.einsum("dts,s->dt", nearest, weights) / 6)


def _spline_at(coefficients: Floats, *positions: Floats) -> Floats:
    return np.asarray(map_coordinates(coefficients, positions, mode="mirror", prefilter=False))


def _centre_and_scale(t: Floats, df: Floats) -> tuple[Floats, Floats]:
    """The normal approximation, on an asinh scale. What it leaves is nearly the score itself."""
    scale = np.sqrt((1 + t * t / (2 * df)) / (_LINEAR_RANGE**2 + t * t))
    return np.arcsinh(t / _LINEAR_RANGE), scale
