"""The calibrated test of "a beats b by more than δ".

It has the paper's hypotheses and a Bonferroni level, but its critical value follows each pair's
own profitability. Exact one-product limits are combined by the method of variance estimates
recovery (MOVER; Zou and Donner, 2008), on a scale where their width hardly depends on the index.
The test is close to exact, not exact; docs/evidence.md gives its measured error rates.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from .arrays import Bools, Columns, Floats, Ints, Numbers
from .demand.evidence import ConfidenceLimits, Evidence
from .estimate import SMALLEST_P_VALUE, Inversion
from .noncentral_t import noncentrality_at
from .numerics.roots import NUDGE, solve_rising
from .profitability import index_at_probit, probit


@dataclass(frozen=True)
class Margins(Columns):
    """What a product brings to a test, as the challenger a and as the defender b."""

    score: Floats
    lower_margin: Floats
    defender_score: Floats  # the score with δ added to the index
    upper_margin: Floats


def pair_level(alpha: float, group_size: Numbers) -> Floats:
    """The Bonferroni level. The data choose each pair's direction, so both directions count."""
    size = np.maximum(np.asarray(group_size, dtype=float), 2)
    return np.asarray(alpha / (size * (size - 1)))


def score_of(index: Numbers, omega: Numbers) -> Floats:
    """Profitability on the scale of the test, common to all cost structures."""
    return score_of_probit(probit(index, omega))


def score_of_probit(chance_probit: Floats) -> Floats:
    return np.asarray(np.arcsinh(chance_probit / np.sqrt(2)))


def margins(
    evidence: Evidence,
    *,
    level: Numbers,
    delta: float = 0.0,
    invert: Inversion = noncentrality_at,
) -> Margins:
    """Each product's score and margins for one-sided tests at `level`, which is under ½."""
    limits, tail_score = ConfidenceLimits(evidence, invert), ndtri(level)
    score = score_of_probit(limits.probit_at())
    defender_score = score_of_probit(limits.probit_at(lift=delta)) if delta else score
    return Margins(
        score=score,
        lower_margin=score - score_of_probit(limits.probit_at(tail_score)),
        defender_score=defender_score,
        upper_margin=score_of_probit(limits.probit_at(-tail_score, delta)) - defender_score,
    )


def statistic(a: Margins, b: Margins) -> Floats:
    return a.score - b.defender_score


def critical_value(lower_margin: Floats, upper_margin: Numbers) -> Floats:
    """For a's lower margin and b's upper margin."""
    # Not hypot: the `comparisons` view must round exactly as this does.
    return np.sqrt(lower_margin * lower_margin + upper_margin * upper_margin)


def beats(a: Margins, b: Margins) -> Bools:
    return statistic(a, b) >= critical_value(a.lower_margin, b.upper_margin)


def p_value(
    a: Evidence, b: Evidence, *, delta: float = 0.0, invert: Inversion = noncentrality_at
) -> Floats:
    """The level at which "a beats b by more than δ" just passes, pair by pair.

    It is above ½ when b's score is the higher, and never under SMALLEST_P_VALUE.
    """

    def score_at(products: Evidence, normal_score: Numbers | None, lift: float) -> Floats:
        return score_of_probit(ConfidenceLimits(products, invert).probit_at(normal_score, lift))

    score_a, score_b = score_at(a, None, 0.0), score_at(b, None, delta)

    def miss(rows: Ints, z: Floats) -> tuple[Floats, Floats]:
        both = np.stack([z, z + NUDGE])
        critical = np.sign(both) * critical_value(
            score_a[rows] - score_at(a[rows], -both, 0.0),
            score_at(b[rows], both, delta) - score_b[rows],
        )
        return critical[0] - (score_a - score_b)[rows], (critical[1] - critical[0]) / NUDGE

    reach = -float(ndtri(SMALLEST_P_VALUE))
    z = solve_rising(miss, np.zeros(len(score_a)), -reach, reach, tolerance=1e-4)
    return np.where(z > reach - 1e-6, SMALLEST_P_VALUE, ndtr(-z))


def largest_margin(
    a: Evidence, b: Evidence, *, level: float, invert: Inversion = noncentrality_at
) -> Floats:
    """The δ at which a just beats b, for a level under ½. Negative where a does not beat b."""
    challenger = margins(a, level=level, invert=invert)
    defender = ConfidenceLimits(b, invert)
    centre, upper = defender.index_at(), defender.index_at(-ndtri(level))

    def miss(rows: Ints, stretched: Floats) -> tuple[Floats, Floats]:
        delta = np.sinh(np.stack([stretched, stretched + NUDGE]))
        score = score_of(centre[rows] + delta, b.omega[rows])
        upper_margin = score_of(upper[rows] + delta, b.omega[rows]) - score
        needed = score + critical_value(challenger.lower_margin[rows], upper_margin)
        return needed[0] - challenger.score[rows], (needed[1] - needed[0]) / NUDGE

    # a wins once b's upper limit is down to a's lower limit, and cannot at level scores.
    scores = np.stack([challenger.score - challenger.lower_margin, challenger.score])
    ends = index_at_probit(np.sqrt(2) * np.sinh(scores), b.omega) - np.stack([upper, centre])
    low, high = np.arcsinh(ends)
    return np.sinh(solve_rising(miss, (low + high) / 2, low, high, tolerance=1e-6))
