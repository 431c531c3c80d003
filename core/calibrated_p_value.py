"""The calibrated test's p-value, and the largest margin δ by which a product wins."""

import numpy as np
from scipy.special import ndtr, ndtri

from .arrays import Floats, Ints, Numbers
from .calibrated import critical_value, margins, score_of, score_of_probit
from .demand.evidence import Evidence, Limits
from .estimate import Inversion
from .noncentral_t import noncentrality_at
from .numerics.roots import solve_rising
from .profitability import index_at_probit

SMALLEST_P_VALUE = 1e-15
_NUDGE = 1e-5


def p_value(
    a: Evidence, b: Evidence, *, delta: float = 0.0, invert: Inversion = noncentrality_at
) -> Floats:
    """The level at which "a beats b by more than δ" just passes, pair by pair.

    It is above ½ when b's score is the higher, and never under SMALLEST_P_VALUE.
    """

    def score_at(products: Evidence, normal_score: Numbers | None, lift: float) -> Floats:
        return score_of_probit(Limits(products, invert).probit_at(normal_score, lift))

    score_a, score_b = score_at(a, None, 0.0), score_at(b, None, delta)

    def miss(rows: Ints, z: Floats) -> tuple[Floats, Floats]:
        both = np.stack([z, z + _NUDGE])
        critical = np.sign(both) * critical_value(
            score_a[rows] - score_at(a[rows], -both, 0.0),
            score_at(b[rows], both, delta) - score_b[rows],
        )
        return critical[0] - (score_a - score_b)[rows], (critical[1] - critical[0]) / _NUDGE

    reach = -float(ndtri(SMALLEST_P_VALUE))
    z = solve_rising(miss, np.zeros(len(score_a)), -reach, reach, tolerance=1e-4)
    return np.where(z > reach - 1e-6, SMALLEST_P_VALUE, ndtr(-z))


def largest_margin(
    a: Evidence, b: Evidence, *, level: float, invert: Inversion = noncentrality_at
) -> Floats:
    """The δ at which a just beats b, for a level under ½. Negative where a does not beat b."""
    challenger = margins(a, level=level, invert=invert)
    defender = Limits(b, invert)
    centre, upper = defender.index_at(), defender.index_at(-ndtri(level))

    def miss(rows: Ints, stretched: Floats) -> tuple[Floats, Floats]:
        delta = np.sinh(np.stack([stretched, stretched + _NUDGE]))
        score = score_of(centre[rows] + delta, b.omega[rows])
        upper_margin = score_of(upper[rows] + delta, b.omega[rows]) - score
        needed = score + critical_value(challenger.lower_margin[rows], upper_margin)
        return needed[0] - challenger.score[rows], (needed[1] - needed[0]) / _NUDGE

    # a wins once b's upper limit is down to a's lower limit, and cannot at level scores.
    scores = np.stack([challenger.score - challenger.lower_margin, challenger.score])
    ends = index_at_probit(np.sqrt(2) * np.sinh(scores), b.omega) - np.stack([upper, centre])
    low, high = np.arcsinh(ends)
    return np.sinh(solve_rising(miss, (low + high) / 2, low, high, tolerance=1e-6))
