"""The paper's critical values for whole groups, interpolated over n and ω.

A product is written as a weighted sum of a few lattice points (n, ω). The values of all its pairs
are then two matrix products away from the values between lattice points. Each is interpolated
at three orders, and computed directly if they disagree.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.numerics.curves import lagrange_weights
from ..core.paper.statistic import Pair

TOLERANCE = 1e-3  # relative; no interpolated value is further than this from the direct one

# Exact critical values at one level, E and δ.
Exact = Callable[[Pair], Floats]

_ORDERS = 6, 5, 4  # with only two, their errors now and then agree by chance
_AGREEMENT = TOLERANCE / 5
_SCALE = 0.01  # c0 is interpolated as asinh(c0 / _SCALE): a logarithm that can pass through 0
_ALWAYS_DIRECT = 500  # so few distinct pairs take under a second
_PRODUCTS_AT_ONCE = 10_000

# Short histories have heavy tails, which change fast with n: up to 12, every n is on the lattice.
_MONTHS = np.unique(np.round(np.concatenate([np.arange(4, 12), 12 * 1.25 ** np.arange(55)])))
_OMEGAS = 2.0 ** (np.arange(-150, 34) / 3)


@dataclass(frozen=True)
class GroupValues:
    """Entry [g, a, b] is for product a against product b of group g. a = b means nothing."""

    c0: Floats
    is_interpolated: Bools


def group_values(months: Floats, omega: Floats, exact: Exact) -> GroupValues:
    """Critical values within groups of one size. The arguments have a row a group."""
    count, size = months.shape
    is_pair = np.broadcast_to(~np.eye(size, dtype=bool), (count, size, size))
    lattice = _Lattice(months.ravel(), omega.ravel())
    kinds = len(np.unique(np.column_stack([months.ravel(), omega.ravel()]), axis=0))
    # A direct value costs as much as several on the lattice, which share their curves.
    if min(kinds**2, count * size * (size - 1)) <= max(_ALWAYS_DIRECT, lattice.size**2 / 4):
        c0, is_sure = np.zeros(is_pair.shape), np.zeros(is_pair.shape, dtype=bool)
    else:
        c0, *rougher = lattice.interpolate(exact, count, size)
        is_sure = np.all([np.abs(each - c0) <= _AGREEMENT * np.abs(c0) for each in rougher], 0)
    chosen = is_pair & ~is_sure
    c0[chosen] = exact(pairs_where(chosen, months, omega))
    return GroupValues(c0, is_pair & is_sure)


def pairs_where(chosen: Bools, months: Floats, omega: Floats) -> Pair:
    group, a, b = np.nonzero(chosen)
    return Pair(months[group, a], months[group, b], omega[group, a], omega[group, b])


class _Axis:
    """For each value, the nodes near it and their weights at each order."""

    def __init__(self, values: Floats, lattice: Floats) -> None:
        distinct, kind = np.unique(values, return_inverse=True)
        width = _ORDERS[0]
        nodes = np.repeat(distinct[:, None], width, axis=1)
        weights = np.zeros((len(_ORDERS), *nodes.shape))
        weights[:, :, 0] = 1

        # A value on the lattice or past its ends, such as an infinite ω, is its own node.
        is_between = (distinct > lattice[0]) & (distinct < lattice[-1])
        rows = np.flatnonzero(is_between & ~np.isin(distinct, lattice))
        first = np.searchsorted(lattice, distinct[rows]) - width // 2
        stencil = lattice[np.clip(first, 0, len(lattice) - width)[:, None] + np.arange(width)]
        if len(rows) > len(np.setdiff1d(stencil, distinct)):
            x = np.log(distinct[rows])
            nearest_first = np.argsort(np.abs(np.log(stencil) - x[:, None]), axis=1)
            nodes[rows] = stencil = np.take_along_axis(stencil, nearest_first, axis=1)
            for of_order, order in zip(weights, _ORDERS, strict=True):
                of_order[rows, :order] = lagrange_weights(np.log(stencil[:, :order]), x)

        self.nodes, position = np.unique(nodes, return_inverse=True)
        self.position: Ints = position.reshape(nodes.shape)[kind]
        self.weights: Floats = weights[:, kind]


class _Lattice:
    """The points (n, ω) that a set of products lean on."""

    def __init__(self, months: Floats, omega: Floats) -> None:
        self._months, self._omega = _Axis(months, _MONTHS), _Axis(omega, _OMEGAS)
        width = len(self._omega.nodes)
        code = self._months.position[:, :, None] * width + self._omega.position[:, None, :]
        used, point = np.unique(code, return_inverse=True)
        self._point = point.reshape(len(months), -1)
        self._n, self._w = self._months.nodes[used // width], self._omega.nodes[used % width]
        self.size = len(used)

    def interpolate(self, exact: Exact, count: int, size: int) -> Floats:
        """An array [order, group, a, b]."""
        between_points = Pair.of(self._n[:, None], self._n, self._w[:, None], self._w)
        known = np.arcsinh(exact(between_points) / _SCALE)
        found = np.empty((len(_ORDERS), count, size, size))
        step = max(_PRODUCTS_AT_ONCE // size, 1)
        for order in range(len(_ORDERS)):
            for start in range(0, count, step):
                weights = self._weights(order, slice(start * size, (start + step) * size))
                weights = weights.reshape(-1, size, self.size)
                found[order, start : start + step] = weights @ known @ weights.transpose(0, 2, 1)
        return np.asarray(_SCALE * np.sinh(found))

    def _weights(self, order: int, products: slice) -> Floats:
        """A row a product, a column a point."""
        by_months, by_omega = (
            axis.weights[order, products] for axis in (self._months, self._omega)
        )
        parts = by_months[:, :, None] * by_omega[:, None, :]
        cell = np.arange(len(parts))[:, None] * self.size + self._point[products]
        summed = np.bincount(cell.ravel(), parts.ravel(), minlength=len(parts) * self.size)
        return np.asarray(summed, dtype=float).reshape(-1, self.size)
