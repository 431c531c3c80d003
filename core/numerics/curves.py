"""Local polynomial interpolation of many curves at once, each through its own points."""

import numpy as np

from ..arrays import Floats, Ints

_POINTS = 6
_CELLS_A_POINT = 3


class Curves:
    """One smooth curve a row. Past its last point a curve goes on straight."""

    def __init__(self, x: Floats, y: Floats) -> None:
        """`x` rises along each row."""
        count, length = x.shape
        self._x = x.ravel()
        self._first, self._last = x[:, 0], x[:, -1]
        self._next = np.hstack([x[:, 1:], np.full((count, 1), np.inf)]).ravel()

        # Each row is cut into equal cells that know their first piece, which saves a search.
        self._cells = _CELLS_A_POINT * length
        self._cells_a_unit = (self._cells - 1) / (self._last - self._first)
        cell = self._cell_of(np.arange(count)[:, None], x)
        points_before = np.cumsum(np.bincount(cell.ravel() + 1, minlength=count * self._cells))
        self._piece_of_cell = points_before - 1
        self._piece_of_cell[:: self._cells] += 1  # a row's first cell starts with its first point

        first = np.clip(np.arange(length) - (_POINTS // 2 - 1), 0, length - _POINTS)
        stencil = first[:, None] + np.arange(_POINTS)
        offsets = (x[:, stencil] - x[..., None]).reshape(-1, _POINTS).T
        self._coefficients = _polynomial_through(offsets, y[:, stencil].reshape(-1, _POINTS).T)

    def at(self, rows: Ints, x: Floats) -> tuple[Floats, Floats]:
        """The value and slope of curve `rows[i]` at `x[i]`. `rows` may be a column."""
        inside = np.fmin(np.fmax(x, self._first[rows]), self._last[rows])
        piece = self._piece_of_cell.take(self._cell_of(rows, inside))
        while (is_past := inside >= self._next.take(piece)).any():
            piece += is_past
        offset = inside - self._x.take(piece)
        slope = self._coefficients[-1].take(piece)
        value = slope * offset + self._coefficients[-2].take(piece)
        for coefficient in self._coefficients[-3::-1]:
            slope *= offset
            slope += value
            value *= offset
            value += coefficient.take(piece)
        return value + slope * (x - inside), slope

    def _cell_of(self, rows: Ints, x: Floats) -> Ints:
        cell = ((x - self._first[rows]) * self._cells_a_unit[rows]).astype(np.int64)
        return np.asarray(cell + rows * self._cells)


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
