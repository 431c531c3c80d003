"""The one distribution of demand, for a day, a week or a month: a hurdle model (Mullahy, 1986)."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import ndtr, ndtri

from ..arrays import Bools, Columns, Floats, Numbers, broadcast
from ..numerics.normal import normal_below, normal_density
from . import scales

_NODES, _WEIGHTS = leggauss(14)
_REACH = 5.5  # spreads from the centre, beyond which the bell holds next to nothing
# A wide log scale owes its mean to sizes that no shop sees, so sizes count up to this many
# times their median.
_LOG_REACH = np.log(10)
_ROUNDING_ERROR = 1e-9  # a limit this close to a whole number is that number
_EXACT_UNITS = 6  # on the root scale, so many whole sizes are summed before the rest is integrated
LONE_PIECE = 0.75  # the middle of the sizes that are rounded to one piece: 0 to 1.5
MOST_OF_LEVEL = 0.75  # of a period's variance: half of its spread is always its own


@dataclass(frozen=True)
class Hurdle(Columns):
    """No demand, or with `sale_chance` a size that is bell-shaped on some scale.

    The paper's normal demand is the case of a sure sale, the plain scale and endless degrees of
    freedom. All fields have one shape. Arguments may have more axes before it.
    """

    sale_chance: Floats
    power: Floats  # the scale; see `scales`
    centre: Floats  # on the scale
    spread: Floats
    degrees_of_freedom: Floats
    is_whole: Bools  # sizes are rounded to 1, 2, 3, …

    @staticmethod
    def on_roots(sale_chance: Floats, centre: Floats, spread: Floats, is_whole: Bools) -> "Hurdle":
        """With a size whose square root is normal."""
        power, degrees = (np.broadcast_to(each, centre.shape) for each in (scales.ROOT, np.inf))
        is_whole = np.broadcast_to(is_whole, centre.shape)
        return Hurdle(sale_chance, power, centre, spread, degrees, is_whole)

    @property
    def is_normal(self) -> Bools:
        return np.asarray(np.isinf(self.degrees_of_freedom) & (self.power == scales.PLAIN))

    def in_singles(self) -> "Hurdle":
        """Expected sales on the root scale then keep to that precision, and are far quicker."""
        chance, centre, spread = np.array([self.sale_chance, self.centre, self.spread], np.float32)
        return replace(self, sale_chance=chance, centre=centre, spread=spread)

    def scaled(self, factor: Floats) -> "Hurdle":
        """On the root scale: with `factor` times the customers, so with fewer empty periods too."""
        chance = 1 - (1 - self.sale_chance) ** factor
        root = np.sqrt(factor * self.sale_chance / np.maximum(chance, 1e-12) + 1e-12)
        return Hurdle.on_roots(chance, self.centre * root, self.spread * root, self.is_whole)

    def without_level_error(self, variance: Floats) -> "Hurdle":
        """On the root scale: once a factor on the roots, which has this variance, is known."""
        of_level = np.minimum(self.centre**2 * variance, MOST_OF_LEVEL * self.spread**2)
        spread = np.sqrt(self.spread**2 - of_level)
        centre = np.sqrt(self.centre**2 + self.spread**2 - spread**2)
        return Hurdle.on_roots(self.sale_chance, centre, spread, self.is_whole)

    def mean_on_roots(self) -> Floats:
        """On the root scale. It is quick, as it allows for no rounding but that to one piece."""
        is_lone = normal_below((1.5**0.5 - self.centre) / self.spread) * self.is_whole
        return self.sale_chance * (self.centre**2 + self.spread**2 + (1 - LONE_PIECE) * is_lone)

    def variance(self) -> Floats:
        """On the root scale, with sizes unrounded."""
        centre, spread = self.centre**2, self.spread**2
        of_size = spread * (4 * centre + 2 * spread)
        return self.sale_chance * (of_size + (1 - self.sale_chance) * (centre + spread) ** 2)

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
        of_size = np.maximum(1 - (1 - np.asarray(level)) / np.maximum(self.sale_chance, 1e-12), 0)
        size = self.size_at(scales.t_at(ndtri(of_size), self.degrees_of_freedom))
        size = np.maximum(np.where(self.is_whole, np.ceil(size - 0.5), size), self.is_whole)
        return np.where(of_size > 0, np.where(of_size < 1, size, np.inf), 0)

    def expected_sales(self, order: Numbers) -> Floats:
        """E min(demand, order), with demand never negative."""
        order, _ = broadcast(order, self.centre)
        if np.isinf(self.degrees_of_freedom).all() and (self.power == scales.ROOT).all():
            return self.sale_chance * self._root_normal_sales(order)
        if (is_normal := self.is_normal).all():
            return self._normal_sales(order)
        least, sales, _ = self._size_integrals(order)
        sales = self.sale_chance * (least + sales)
        return np.where(is_normal, self._normal_sales(order), sales) if is_normal.any() else sales

    def moments(self) -> tuple[Floats, Floats]:
        """The mean and the sd that the other fields imply."""
        least, first, second = self._size_integrals(np.full(self.centre.shape, np.inf))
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
            return np.asarray(self.spread * (normal_density(z) - z * ndtr(-z)))

        return np.clip(shortfall(0.0) - shortfall(order), 0, order)

    def _root_normal_sales(self, order: Floats) -> Floats:
        """The order, less the area under the size's distribution function, in closed form."""
        most = (self.centre + _REACH * self.spread) ** 2 + self.is_whole
        order = np.minimum(order, most, dtype=self.centre.dtype)
        centre, spread, is_whole, units = (
            each.ravel()
            for each in np.broadcast_arrays(self.centre, self.spread, self.is_whole, order)
        )
        # Rounding matters only where sales are a handful or hardly vary.
        cells = np.flatnonzero(is_whole & ((centre - 3 * spread < 1) | (centre * spread < 1)))
        start = np.zeros_like(units)
        start[cells], steps = _first_pieces(units[cells], centre[cells], spread[cells])
        area = _root_normal_area(np.maximum(units, start), centre, spread)
        area -= _root_normal_area(start, centre, spread)
        area[cells] += steps
        return np.clip(order - area.reshape(order.shape), 0, order)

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


@dataclass(frozen=True)
class Forecast(Hurdle):
    """A product's demand in the coming month. Every model gives one."""

    mean: Floats  # in units
    sd: Floats
    unbiasing: Floats  # the paper's b, which its chance of a target applies to the index, or 1

    @classmethod
    def of(cls, demand: Hurdle) -> "Forecast":
        mean, sd = demand.moments()
        return cls(**vars(demand), mean=mean, sd=sd, unbiasing=np.ones(len(mean)))

    @classmethod
    def normal(cls, mean: Numbers, sd: Numbers, unbiasing: Numbers = 1.0) -> "Forecast":
        mean, sd, unbiasing, one = broadcast(mean, sd, unbiasing, 1.0)
        return cls(one, one, mean, sd, one * np.inf, one == 0, mean, sd, unbiasing)

    def expected_demand(self) -> Floats:
        """The mean, but with demand never negative. They differ only on the plain scale."""
        demand = self.mean.copy()
        if len(rows := np.flatnonzero(self.power == scales.PLAIN)):
            demand[rows] = self[rows].expected_sales(np.inf)
        return demand


def _first_pieces(order: Floats, centre: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """The size up to which pieces are counted one by one, and the area under their steps."""
    size = np.maximum(np.floor(np.maximum(centre - 3 * spread, 0) ** 2), 1)
    area = np.zeros_like(size)
    for _ in range(_EXACT_UNITS):
        area += np.clip(order - size, 0, 1) * normal_below((np.sqrt(size + 0.5) - centre) / spread)
        size += 1
    return size, area


def _root_normal_area(size: Floats, centre: Floats, spread: Floats) -> Floats:
    """E(size − root²) over the roots under √size. Its differences are areas."""
    root = np.sqrt(size)
    z = (root - centre) / spread
    below = normal_below(z)
    first = z * below + normal_density(z)  # E(z − Z)+
    second = z * first + below  # and of its square
    return np.asarray(spread * (2 * root * first - spread * second))
