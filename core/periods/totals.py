"""The forecast of a plan's total demand, from the errors of past plans.

Days err together, so their variances do not add up to the total's. On the root scale, a past
plan's error is split into the whole shop's, which is a factor, and the product's own.
"""

from dataclasses import dataclass
from itertools import product
from math import lgamma

import numpy as np
from scipy.special import softmax

from ..arrays import Columns, Floats
from ..demand import scales
from ..demand.forecast import Forecast
from ..profit_ranges import SCORES

_DISCOUNT = 0.9  # from one plan to the next
_BORROWED_PLANS = 3.0  # how much the catalog's error counts for in a product's
# The own error's scale is that of independent periods, and a + b√mean more. Before any past plan,
# each mix of these is as likely as another.
_CONSTANTS = np.array([0.0, 0.1, 0.2, 0.3, 0.45, 0.7, 1.0, 1.5, 2.2])
_SLOPES = _CONSTANTS / 10
_TAILS = np.array([3.0, 5.0, 10.0, 30.0])  # Student's degrees of freedom
_MOST_ERRORS = 2000  # the latest; they settle three numbers
_MOST_OF_SHOP = 0.9  # a product with a larger share of the roots has no shop to err with


@dataclass(frozen=True)
class PastTotals:
    """A row for each past plan: sums over its periods whose demand is known."""

    expected: Floats
    variance: Floats  # had the periods been independent
    demand: Floats


@dataclass(frozen=True)
class Total(Columns):
    """The coming plan's total demand."""

    forecast: Forecast
    own_share: Floats  # of its variance; the rest is common to the whole shop
    effective_months: Floats  # its centre is as certain as an average of so many plans
    degrees_of_freedom: Floats  # of its spread


@dataclass(frozen=True)
class TotalError:
    """What a catalog's past plans show."""

    shop_factors: Floats  # of the roots, in each past plan
    shop_sizes: Floats  # the sum of the expected roots that each rests on
    shop_variance: float
    constant: float
    slope: float
    tail: float

    @classmethod
    def learn(cls, past: PastTotals) -> "TotalError":
        expected, seen = np.sqrt(past.expected), np.sqrt(past.demand) * (past.expected > 0)
        has_shop = expected.max(axis=1, initial=0) < _MOST_OF_SHOP * expected.sum(axis=1)
        sizes = np.where(has_shop, expected.sum(axis=1), np.inf)
        factors = np.where(has_shop, seen.sum(axis=1) / sizes, 1)
        squares = _own_squares(past, factors, sizes)
        cells = tuple(each[-_MOST_ERRORS:] for each in np.nonzero(past.expected >= 1))
        independent = _on_roots(past.variance, past.expected)[cells]
        constant, slope, tail = _posterior_mean(squares[cells], independent, expected[cells])

        # The factors also hold the mean of the own errors.
        excess = (factors - 1) ** 2 - squares.sum(axis=1) / sizes**2
        weights = _recency(len(sizes)) * has_shop
        variance = max(float(weights @ excess / (weights.sum() + 1e-100)), 0)
        return cls(factors, sizes, variance, constant, slope, tail)

    def total(self, past: PastTotals, mean: Floats, variance: Floats) -> Total:
        """`variance` is the coming total's, were its periods independent."""
        squares = _own_squares(past, self.shop_factors, self.shop_sizes)
        squares /= self._usual(past.variance, past.expected)
        weights = _recency(len(squares))[:, None] * (past.expected > 0)
        # Student's likelihood bounds what one error can say.
        evidence = (weights * (self.tail + 1) * squares / (self.tail + squares)).sum(axis=0)
        plans = _BORROWED_PLANS + weights.sum(axis=0)
        own = self._usual(variance, mean) * (_BORROWED_PLANS + evidence) / plans
        whole = own + self.shop_variance * mean
        # Whatever independent periods do not explain may be an error of the level, as may half.
        of_level = np.maximum(own - _on_roots(variance, mean), own / 2)

        centre, spread = np.sqrt(np.maximum(mean - whole, mean / 4)), np.sqrt(whole)
        one = np.ones(len(mean))
        sd = np.sqrt(4 * centre**2 * whole + 2 * whole**2)
        shape = one, scales.ROOT * one, centre, spread, self.tail * one, one == 0
        return Total(
            Forecast(*shape, mean=mean, sd=sd, unbiasing=one),
            own_share=own / whole,
            effective_months=whole / of_level,
            degrees_of_freedom=2 + plans * self.tail / (self.tail + 3),
        )

    def _usual(self, variance: Floats, mean: Floats) -> Floats:
        beyond = (self.constant + self.slope * np.sqrt(mean)) ** 2
        return np.asarray(_on_roots(variance, mean) + beyond + 1e-30)


def demand_at_scores(total: Forecast, scores: Floats = SCORES) -> Floats:
    """A row for each normal score."""
    tails, tail = np.unique(total.degrees_of_freedom, return_inverse=True)
    return total.size_at(scales.t_at(scores[:, None], tails)[:, tail])


def _on_roots(variance: Floats, mean: Floats) -> Floats:
    """The variance of a total's root. The delta method's would pass the mean for a rare sale."""
    return variance / (4 * mean + np.sqrt(variance) + 1e-100)


def _own_squares(past: PastTotals, shop_factors: Floats, shop_sizes: Floats) -> Floats:
    """Each is raised by its leverage, since the shop's factor took up a part of it."""
    expected = np.sqrt(past.expected)
    error = (np.sqrt(past.demand) - shop_factors[:, None] * expected) * (expected > 0)
    return np.asarray(error**2 / (1 - np.minimum(expected / shop_sizes[:, None], _MOST_OF_SHOP)))


def _recency(plans: int) -> Floats:
    return _DISCOUNT ** np.arange(plans, dtype=float)[::-1]


def _posterior_mean(
    squares: Floats, independent: Floats, root: Floats
) -> tuple[float, float, float]:
    """Of a, b and the tail. From a few errors, the likeliest would often be no error at all."""
    pairs = np.array(list(product(_CONSTANTS, _SLOPES)))
    variance = independent + (pairs[:, :1] + pairs[:, 1:] * root) ** 2 + 1e-30
    width, ratio = np.log(variance).sum(axis=1) / 2, squares / variance
    losses = [
        width
        + (tail + 1) / 2 * np.log1p(ratio / tail).sum(axis=1)
        + len(root) * (lgamma(tail / 2) - lgamma((tail + 1) / 2) + np.log(tail) / 2)
        for tail in _TAILS
    ]
    chances = softmax(np.negative(losses))
    constant, slope = chances.sum(axis=0) @ pairs
    return float(constant), float(slope), float(1 / (chances.sum(axis=1) @ (1 / _TAILS)))
