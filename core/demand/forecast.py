"""The coming month's demand as a distribution. Every model gives one, and all callers use it."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import ndtr, ndtri

from ..arrays import Bools, Columns, Floats, Numbers, broadcast
from . import scales

_NODES, _WEIGHTS = leggauss(14)
_REACH = 5.5  # spreads from the centre, beyond which the bell holds next to nothing
# A wide log scale owes its mean to sizes that no shop sees, so sizes count up to this many
# times their median.
_LOG_REACH = np.log(10)
_ROUNDING_ERROR = 1e-9  # a limit this close to a whole number is that number


@dataclass(frozen=True)
class Forecast(Columns):
    """No demand, or with `sale_chance` a size that is bell-shaped on some scale.

    The paper's normal demand is the case of a sure sale, the plain scale and endless degrees of
    freedom. Arguments have a product in their last axis, and may have more axes before it.
    """

    mean: Floats  # in units
    sd: Floats
    sale_chance: Floats
    power: Floats  # the scale; see `scales`
    centre: Floats  # on the scale
    spread: Floats
    degrees_of_freedom: Floats
    is_whole: Bools  # sizes are rounded to 1, 2, 3, …
    unbiasing: Floats  # the paper's b, which its chance of a target applies to the index, or 1

    @classmethod
    def normal(cls, mean: Numbers, sd: Numbers, unbiasing: Numbers = 1.0) -> "Forecast":
        mean, sd, unbiasing, one = broadcast(mean, sd, unbiasing, 1.0)
        return cls(mean, sd, one, one, mean, sd, one * np.inf, one == 0, unbiasing)

    @property
    def is_normal(self) -> Bools:
        return np.isinf(self.degrees_of_freedom)

    def chance_between(self, least: Numbers, most: Numbers) -> Floats:
        """The chance that demand is from `least` to `most`, both included."""
        low, high = self.size_scores(least, most)
        side = np.where(low > 0, -1, 1)  # the nearer tail keeps its digits
        of_size = side * (ndtr(side * high) - ndtr(side * low))
        has_zero = (np.asarray(least) <= 0) & (np.asarray(most) >= 0)
        return np.asarray(
            self.sale_chance * np.maximum(of_size, 0) + (1 - self.sale_chance) * has_zero
        )

    def quantile(self, level: Numbers) -> Floats:
        """The least demand that is not exceeded with this chance."""
        of_size = np.clip(1 - (1 - np.asarray(level)) / self.sale_chance, 0, 1)
        size = self.size_at(scales.t_at(ndtri(of_size), self.degrees_of_freedom))
        size = np.where(self.is_whole, np.maximum(np.ceil(size - 0.5), 1), np.maximum(size, 0))
        return np.where(of_size > 0, np.where(of_size < 1, size, np.inf), 0)

    def expected_demand(self) -> Floats:
        """The mean, but with demand never negative. They differ only on the plain scale."""
        demand = self.mean.copy()
        if len(rows := np.flatnonzero(self.power == scales.PLAIN)):
            demand[rows] = self[rows].expected_sales(np.inf)
        return demand

    def expected_sales(self, order: Numbers) -> Floats:
        """E min(demand, order), with demand never negative."""
        order, _ = broadcast(order, self.mean)
        if (is_normal := self.is_normal).all():
            return self._normal_sales(order)
        least, sales, _ = self._size_integrals(order)
        sales = self.sale_chance * (least + sales)
        return np.where(is_normal, self._normal_sales(order), sales) if is_normal.any() else sales

    def moments(self) -> tuple[Floats, Floats]:
        """The mean and the sd that the other fields imply."""
        least, first, second = self._size_integrals(np.full(len(self.centre), np.inf))
        size, chance = least + first, self.sale_chance
        variance = np.maximum(second - first**2, 0) + (1 - chance) * size**2
        return chance * size, np.sqrt(chance * variance)

    def edges(self, least: Numbers, most: Numbers) -> tuple[Floats, Floats]:
        """The range of unrounded sizes that give a demand from `least` to `most`."""
        first = np.ceil(np.multiply(least, 1 - _ROUNDING_ERROR))
        last = np.floor(np.multiply(most, 1 + _ROUNDING_ERROR))
        low = np.where(self.is_whole, np.where(first > 1, first - 0.5, 0), least)
        return low, np.where(self.is_whole, np.where(last >= 1, last + 0.5, -1), most)

    def size_scores(self, least: Numbers, most: Numbers) -> tuple[Floats, Floats]:
        """Normal scores between which a sale is from `least` to `most`."""
        low, high = self.edges(least, most)
        low_score, high_score = (
            scales.normal_score(self.t_of(edge), self.degrees_of_freedom) for edge in (low, high)
        )
        return np.where(low > 0, low_score, -np.inf), np.where(high >= 0, high_score, -np.inf)

    def t_of(self, size: Numbers) -> Floats:
        return (scales.to_scale(size, self.power) - self.centre) / self.spread

    def size_at(self, t: Numbers) -> Floats:
        return scales.from_scale(self.centre + self.spread * t, self.power)

    def _normal_sales(self, order: Floats) -> Floats:
        def shortfall(stock: Numbers) -> Floats:
            z = np.minimum((stock - self.centre) / self.spread, 40)
            return np.asarray(
                self.spread * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * ndtr(-z))
            )

        return np.clip(shortfall(0.0) - shortfall(order), 0, order)

    def _size_integrals(self, order: Floats) -> tuple[Floats, Floats, Floats]:
        """A floor under min(size, order), and the first two moments of the excess over it.

        Both are integrals of the chance that a size is exceeded. Whole sizes that span few units
        are summed unit by unit instead.
        """
        least = np.maximum(self.size_at(-_REACH), 0)
        least = np.minimum(np.where(self.is_whole, np.maximum(np.floor(least), 1), least), order)
        reach = np.where(self.power == scales.LOG, _LOG_REACH / self.spread, np.inf)
        most = np.maximum(self.size_at(np.minimum(reach, _REACH)), least)
        most = np.minimum(np.where(self.is_whole, np.ceil(most), most), order)
        is_summed = self.is_whole & (most - least <= len(_NODES))
        start, stop = (np.clip(self.t_of(each), -_REACH, 1e9) for each in (least, most))
        stop = np.where(most > least, stop, start)
        along = (len(_NODES), *[1] * least.ndim)
        t = start + (stop - start) * (_NODES.reshape(along) + 1) / 2
        size = self.size_at(t)
        width = _WEIGHTS.reshape(along) * ((stop - start) / 2 * self.spread)
        width /= scales.scale_slope(size, self.power)
        if is_summed.any():
            unit = np.arange(len(_NODES)).reshape(along)
            size = np.where(is_summed, least + unit + 0.5, size)
            t = np.where(is_summed, self.t_of(size), t)
            width = np.where(is_summed, np.clip(most - least - unit, 0, 1), width)
        mass = width * ndtr(-scales.normal_score(t, self.degrees_of_freedom))
        first, second = sum(mass), 2 * sum((size - least) * mass)
        # Rounding the floor down leaves a stretch before the first node, which every size exceeds.
        sure = np.where(is_summed, 0, np.clip(self.size_at(start), least, most) - least)
        return least, first + sure, second + sure**2
