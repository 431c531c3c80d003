"""One period's demand: no sale, or a sale whose square root is normal."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Bools, Columns
from .history import Reals

_EXACT_UNITS = 6  # whole numbers are summed one by one up to here, and integrated beyond
_NORMAL_PEAK = (2 * np.pi) ** -0.5


@dataclass(frozen=True)
class PeriodDemand(Columns):
    """With probability `chance`, the square of a normal root (0 if that is negative); else 0.

    For whole goods the square is rounded, and is at least 1. All fields have one shape.
    """

    chance: Reals
    centre: Reals
    spread: Reals
    is_whole: Bools

    def quantile(self, level: Reals) -> Reals:
        """The least quantity that covers demand with probability `level`."""
        among_sales = 1 - (1 - level) / np.maximum(self.chance, 1e-12)
        root = self.centre + self.spread * ndtri(np.maximum(among_sales, 1e-12))
        size = np.maximum(root, 0) ** 2
        size = np.where(self.is_whole, np.maximum(np.ceil(size - 0.5), 1), size)
        return np.where(among_sales > 0, size, 0.0)

    def leftover(self, order: Reals) -> Reals:
        """E(order − demand)+."""
        return np.asarray((1 - self.chance) * order + self.chance * self._size_leftover(order))

    def mean(self) -> Reals:
        return self.chance * self._size_mean()

    def variance(self) -> Reals:
        of_size = 4 * (self.centre * self.spread) ** 2 + 2 * self.spread**4
        return self.chance * (of_size + (1 - self.chance) * self._size_mean() ** 2)

    def given_at_least(self, floor: Reals, order: Reals) -> tuple[Reals, Reals]:
        """The expected demand and leftover of a period that sold out at `floor`."""
        edge = np.where(self.is_whole, np.maximum(floor - 0.5, 0), floor)
        # A floor far above the forecast shows the forecast wrong, not demand just at the floor.
        sized = replace(self, centre=np.maximum(self.centre, np.sqrt(edge) - 2 * self.spread))
        below = np.where(self.is_whole & (floor <= 1), 0, sized._size_below(edge))
        under_floor = sized._size_leftover(floor)
        beyond_floor = sized._size_mean() - floor + under_floor
        leftover = sized._size_leftover(order) - under_floor - (order - floor) * below
        return (
            floor + np.maximum(beyond_floor, 0) / (1 - below),
            np.clip(leftover / (1 - below), 0, np.maximum(order - floor, 0)),
        )

    def _size_below(self, quantity: Reals) -> Reals:
        return _normal_cdf((np.sqrt(quantity) - self.centre) / self.spread)

    def _size_mean(self) -> Reals:
        beyond_all = (self.centre + 7 * self.spread) ** 2 + self.is_whole
        return beyond_all - self._size_leftover(beyond_all)

    def _size_leftover(self, order: Reals) -> Reals:
        """The area under the size's distribution function, up to `order`."""
        area = self._area(order) - self._area(np.zeros_like(order))
        # Rounding matters only where sales are a handful or hardly vary.
        is_coarse = (self.centre - 3 * self.spread < 1) | (self.centre * self.spread < 1)
        if (is_coarse := is_coarse & self.is_whole).any():
            area[is_coarse] = self[is_coarse]._stepped_area(order[is_coarse])
        return np.maximum(area, 0)

    def _stepped_area(self, order: Reals) -> Reals:
        unit = np.maximum(np.floor(np.maximum(self.centre - 3 * self.spread, 0) ** 2), 1)
        area = np.zeros_like(order)
        for _ in range(_EXACT_UNITS):
            area += np.clip(order - unit, 0, 1) * self._size_below(unit + 0.5)
            unit += 1
        return area + self._area(np.maximum(order, unit)) - self._area(unit)

    def _area(self, order: Reals) -> Reals:
        """E(order − root²) over the roots under √order. Its differences are areas, unrounded."""
        root = np.sqrt(order)
        z = (root - self.centre) / self.spread
        below = _normal_cdf(z)
        first = z * below + np.exp(-0.5 * np.minimum(z * z, 100)) * _NORMAL_PEAK  # E(z − Z)+
        second = z * first + below  # and of its square
        return np.asarray(self.spread * (2 * root * first - self.spread * second))


def _normal_cdf(z: Reals) -> Reals:
    if z.dtype == np.float64:
        return np.asarray(ndtr(z))
    # Past periods come by the million. This is within 0.0002, and ten times as fast.
    return np.asarray(0.5 + 0.5 * np.tanh(z * (0.79788 + 0.035677 * np.minimum(z * z, 100))))
