"""The calibrated test of "a beats b by more than δ".

It has the paper's hypotheses and a Bonferroni level, but its critical value follows each pair's
own profitability. Exact one-product limits are combined by the method of variance estimates
recovery (MOVER), on a scale where their width hardly depends on the index. The test is close
to exact, not exact; docs/method.md gives its measured error rates.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from .arrays import Bools, Columns, Floats, Numbers
from .demand.evidence import Evidence, Limits
from .estimate import Inversion
from .noncentral_t import noncentrality_at
from .profitability import probit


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
    limits, tail_score = Limits(evidence, invert), ndtri(level)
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
