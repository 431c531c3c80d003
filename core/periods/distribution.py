"""One period's demand: no sale, or a sale whose square root is normal."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Bools, Columns, Floats

_EXACT_UNITS = 6  # whole numbers are summed one by one up to here, and integrated beyond


@dataclass(frozen=True)
class PeriodDemand(Columns):
    """With probability `chance`, the square of a normal root (0 if that is negative); else 0.

    For whole goods the square is rounded, and is at least 1. All fields have one shape.
    """

    chance: Floats
    centre: Floats
    spread: Floats
    is_whole: Bools

    def quantile(self, level: Floats) -> Floats:
        """The least quantity that covers demand with probability `level`."""
        among_sales = 1 - (1 - level) / np.maximum(self.chance, 1e-12)
        root = self.centre + self.spread * ndtri(np.maximum(among_sales, 1e-12))
        size = np.maximum(root, 0) ** 2
        size = np.where(self.is_whole, np.maximum(np.ceil(size - 0.5), 1), size)
        return np.where(among_sales > 0, size, 0.0)

    def leftover(self, order: Floats) -> Floats:
        """E(order − demand)+."""
        return np.asarray((1 - self.chance) * order + self.chance * self._size_leftover(order))

    def mean(self) -> Floats:
        return self.chance * self._size_mean()

    def variance(self) -> Floats:
        of_size = 4 * (self.centre * self.spread) ** 2 + 2 * self.spread**4
        return self.chance * (of_size + (1 - self.chance) * self._size_mean() ** 2)

    def given_at_least(self, floor: Floats, order: Floats) -> tuple[Floats, Floats]:
        """The expected demand and leftover of a period that sold out at `floor`."""
        edge = np.maximum(floor - self.is_whole / 2, 0)
        # A floor far above the forecast shows the forecast wrong, not demand just at the floor.
        centre = np.maximum(self.centre, np.sqrt(edge) - 2 * self.spread)
        sized = PeriodDemand(np.ones_like(centre), centre, self.spread, self.is_whole)
        below = np.where(self.is_whole & (floor <= 1), 0, sized._size_below(edge))
        under_floor = sized._size_leftover(floor)
        demand = floor + (sized._size_mean() - floor + under_floor) / (1 - below)
        beyond = sized._size_leftover(order) - under_floor - (order - floor) * below
        return np.maximum(demand, floor), np.where(order > floor, np.maximum(beyond, 0), 0) / (
            1 - below
        )

    def _size_below(self, quantity: Floats | float) -> Floats:
        return np.asarray(ndtr((np.sqrt(quantity) - self.centre) / self.spread))

    def _size_mean(self) -> Floats:
        beyond_all = np.ceil((self.centre + 7 * self.spread) ** 2) + 1
        return beyond_all - self._size_leftover(beyond_all)

    def _size_leftover(self, order: Floats) -> Floats:
        """The area under the size's distribution function, up to `order`."""
        area = self._area(order)
        # Rounding matters only where sales are a handful or hardly vary.
        is_coarse = self.is_whole & (
            (self.centre - 4 * self.spread < np.sqrt(_EXACT_UNITS))
            | (self.centre * self.spread < 1)
        )
        if is_coarse.any():
            area[is_coarse] = self[is_coarse]._stepped_area(order[is_coarse])
        return area

    def _stepped_area(self, order: Floats) -> Floats:
        first = np.maximum(np.floor(np.maximum(self.centre - 4 * self.spread, 0) ** 2), 1)
        steps: Any = sum(
            np.clip(order - (first + unit), 0, 1) * self._size_below(first + unit + 0.5)
            for unit in range(_EXACT_UNITS)
        )
        last = first + _EXACT_UNITS
        return np.asarray(steps + self._area(np.maximum(order, last)) - self._area(last))

    def _area(self, order: Floats) -> Floats:
        """E(order − size)+ before rounding."""
        centre, spread, root = self.centre, self.spread, np.sqrt(order)
        top, bottom = (root - centre) / spread, -centre / spread
        below_top, below_zero = ndtr(top), ndtr(bottom)
        edges = centre * _density(bottom) - (centre + root) * _density(top)
        squares = (centre**2 + spread**2) * (below_top - below_zero) + spread * edges
        return np.asarray(np.maximum(order * below_top - squares, 0))


def _density(z: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * np.minimum(z * z, 200)) / np.sqrt(2 * np.pi))
