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
_ANGLES = np.linspace(-0.7, 0.7, 5)
_MOST_QUICK_STEPS = 12
_NEGLIGIBLE = 46.0  # so much further from the origin, in squared distance, a point weighs 1e-10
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
        value, by_a, by_b = lead(row[points], *_scores(along[points], across))
        steepness[points] = slope = np.maximum((by_a - by_b) * _HALF_ROOT, 1e-300)
        return value - goal[points], slope

    start = np.zeros(len(row)) if guess is None else guess.ravel()
    across = solve_rising(miss, start, -_REACH, _REACH, tolerance=1e-5)
    return Frontier(across.reshape(shape), steepness.reshape(shape))


@np.errstate(all="ignore")  # a row that runs off ends as NaN
def quick_threshold(lead: Lead, rows: Ints, tail: Floats) -> Floats:
    """What the lead exceeds with chance `tail`, or NaN where this does not settle.

    Newton's method, on the threshold and the whole frontier at once. That takes fewer steps
    than a search for each in turn, but has no bracket. `lead` must take `rows` as a column.
    """
    found = np.full(len(rows), np.nan)
    pending = np.arange(len(rows))
    wanted = -ndtri(tail)
    edge = np.sqrt(np.maximum(wanted[:, None] ** 2 + _NEGLIGIBLE - _ALONG**2, 0))
    across = np.clip(_first_frontier(lead, rows, wanted), -edge, edge)
    for _ in range(_MOST_QUICK_STEPS):
        value, by_a, by_b = lead(rows[pending, None], *_scores(_ALONG, across))
        moves = 1 / np.maximum((by_a - by_b) * _HALF_ROOT, 1e-300)  # per unit of threshold
        side = np.copysign(1, wanted)
        score = -side * ndtri(_mean_along(ndtr(-side[:, None] * across)))
        pull = _WEIGHTS * np.exp((score[:, None] ** 2 - across**2) / 2)  # of a point on the score
        weight = pull * moves * (np.abs(across) < edge)
        threshold = (wanted - score + np.vecdot(weight, value)) / weight.sum(axis=1)
        moved = np.clip(across + (threshold[:, None] - value) * moves, -edge, edge)
        step = moved - across
        is_settled = (np.vecdot(pull, step**2) < 1e-8) & (np.abs(step).max(axis=1) < 0.1)
        found[pending[is_settled]] = threshold[is_settled]
        pending, wanted, edge, across = (x[~is_settled] for x in (pending, wanted, edge, moved))
        if not len(pending):
            break
    return found


def _first_frontier(lead: Lead, rows: Ints, distance: Floats) -> Floats:
    """Roughly the frontier that comes this near to the origin."""
    radius = distance[:, None]
    along, across = radius * np.sin(_ANGLES), radius * np.cos(_ANGLES)
    value, by_a, by_b = lead(rows[:, None], *_scores(along, across))
    best = np.arange(len(rows)), np.argmax(value * radius, axis=1)
    tilt = ((by_a + by_b) / np.maximum(by_a - by_b, 1e-300))[best]
    return np.asarray(radius * np.hypot(1, tilt[:, None]) - tilt[:, None] * _ALONG)


def _scores(along: Floats, across: Floats) -> tuple[Floats, Floats]:
    middle, half_gap = along * _HALF_ROOT, across * _HALF_ROOT
    return middle + half_gap, middle - half_gap


def _mean_along(values: Floats) -> Floats:
    return np.asarray(np.vecdot(values, _WEIGHTS))
