"""The chance that one estimate wins against an independent other.

Write each estimate as a function of its own normal score. The pair is then a standard normal
point in a plane, and "a wins" is one side of a rising line. Turned by 45°, that line is never
steeper than 1, however unequal the two precisions. So a few evenly spaced points along it give
the chance, with the same relative accuracy far into the tail.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats, Ints
from .roots import solve_rising

# Given rows and the scores of a and b: a's lead, and its slopes by the two scores.
# The lead rises with a's score and falls with b's.
Lead = Callable[[Ints, Floats, Floats], tuple[Floats, Floats, Floats]]

_ALONG = np.linspace(-9, 9, 37)
_WEIGHTS = np.exp(-(_ALONG**2) / 2) / np.exp(-(_ALONG**2) / 2).sum()
_REACH = 20.0
_HALF_ROOT = np.sqrt(0.5)


@dataclass(frozen=True)
class Frontier:
    """Where a's lead equals a threshold: a row a pair, a column a point along the diagonal."""

    across: Floats  # distance from the diagonal
    steepness: Floats  # of the lead, across the diagonal

    @property
    def above(self) -> Floats:
        """The chance that the lead exceeds the threshold."""
        return _mean_along(ndtr(-self.across)).clip(max=1)

    @property
    def below(self) -> Floats:
        return _mean_along(ndtr(self.across)).clip(max=1)

    @property
    def score(self) -> Floats:
        """Φ⁻¹ of `above`, from whichever tail is the smaller."""
        above, below = self.above, self.below
        return np.where(above < below, ndtri(above), -ndtri(below))

    @property
    def density(self) -> Floats:
        """The density of the lead at the threshold."""
        height = np.exp(-(self.across**2) / 2) / np.sqrt(2 * np.pi)
        return _mean_along(height / self.steepness)


def frontier(lead: Lead, rows: Ints, threshold: Floats, guess: Floats | None = None) -> Frontier:
    """`guess` is the `across` of a frontier near by, if one is known."""
    shape = len(rows), len(_ALONG)
    row, goal = np.repeat(rows, len(_ALONG)), np.repeat(threshold, len(_ALONG))
    along = np.tile(_ALONG, len(rows))
    steepness = np.empty(len(row))

    def miss(points: Ints, across: Floats) -> tuple[Floats, Floats]:
        middle, half_gap = along[points] * _HALF_ROOT, across * _HALF_ROOT
        value, by_a, by_b = lead(row[points], middle + half_gap, middle - half_gap)
        steepness[points] = slope = np.maximum((by_a - by_b) * _HALF_ROOT, 1e-300)
        return value - goal[points], slope

    start = np.zeros(len(row)) if guess is None else guess.ravel()
    across = solve_rising(miss, start, -_REACH, _REACH, tolerance=1e-5)
    return Frontier(across.reshape(shape), steepness.reshape(shape))


def _mean_along(values: Floats) -> Floats:
    return np.asarray((values * _WEIGHTS).sum(axis=1))
