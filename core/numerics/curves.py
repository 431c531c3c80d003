"""Local polynomial interpolation of many curves at once, each through its own points."""

import numpy as np

from ..arrays import Floats, Ints

_POINTS = 6


class Curves:
    """One smooth curve a row. Past its last point a curve goes on straight."""

    def __init__(self, x: Floats, y: Floats) -> None:
        """`x` rises along each row."""
        count, length = x.shape
        self._x = x
        # Rows are laid end to end, so that one sorted search serves them all.
        self._shift = np.arange(count) * (np.ptp(x) + 1)
        self._breaks = (x + self._shift[:, None]).ravel()

        first = np.clip(np.arange(length) - (_POINTS // 2 - 1), 0, length - _POINTS)
        stencil = first[:, None] + np.arange(_POINTS)
        offsets = (x[:, stencil] - x[..., None]).reshape(-1, _POINTS).T
        self._coefficients = _polynomial_through(offsets, y[:, stencil].reshape(-1, _POINTS).T)

    def at(self, rows: Ints, x: Floats) -> tuple[Floats, Floats]:
        """The value and slope of curve `rows[i]` at `x[i]`."""
        inside = np.clip(x, self._x[rows, 0], self._x[rows, -1])
        piece = np.searchsorted(self._breaks, inside + self._shift[rows], side="right") - 1
        offset = inside - self._x.take(piece)
        value, slope = self._coefficients[-1].take(piece), np.zeros(x.shape)
        for coefficient in self._coefficients[-2::-1]:
            slope = slope * offset + value
            value = value * offset + coefficient.take(piece)
        return value + slope * (x - inside), slope


def lagrange_weights(nodes: Floats, x: Floats) -> Floats:
    """Weights that interpolate at `x[i]` from values at the nodes in row i."""
    weights = np.ones(nodes.shape)
    for j in range(nodes.shape[1]):
        others = np.delete(nodes, j, axis=1)
        weights[:, j] = ((x[:, None] - others) / (nodes[:, j, None] - others)).prod(axis=1)
    return weights


def _polynomial_through(x: Floats, y: Floats) -> Floats:
    """Coefficients, lowest power first, for each column of points (Björck and Pereyra)."""
    coefficients = np.array(y, order="C")
    for order in range(1, len(x)):
        coefficients[order:] = np.diff(coefficients[order - 1 :], axis=0) / (x[order:] - x[:-order])
    for order in range(len(x) - 2, -1, -1):
        coefficients[order:-1] -= x[order] * coefficients[order + 1 :]
    return coefficients
