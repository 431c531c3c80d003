"""The level of each pairwise test, so that α keeps a promise about a whole group.

Under `bonferroni` (calibrated.pair_level) α bounds the chance of any false claim; under `marginal`,
the chance that one given product's rank range is wrong; under `fdr`, the expected share of the
claims that are false.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Bools, Floats, Ints, Numbers
from .calibrated import pair_level

# Given which groups to test and every group's level, the claims made in each of those groups.
ClaimCounter = Callable[[Bools, Floats], Floats]


def marginal_level(alpha: float, group_size: Numbers) -> Floats:
    """A product meets each of the others in both directions."""
    return np.asarray(alpha / (2 * np.maximum(np.asarray(group_size, dtype=float) - 1, 1)))


def fdr_level(
    alpha: float, group_size: Ints, count_claims: ClaimCounter, start: Floats, step: Numbers = 1.0
) -> Floats:
    """Benjamini and Hochberg's level: the largest q up to `start` with q ≤ α·R(q) / (k(k − 1)).

    R(q), the number of claims at level q, falls with q, so the levels descend to it. The last
    count of each group is at its final level. A `step` under 1 undershoots, to end sooner.
    """
    level, is_open = start.copy(), np.ones(len(start), dtype=bool)
    level_a_claim = pair_level(alpha, group_size)
    while is_open.any():
        allowed = level.copy()
        allowed[is_open] = level_a_claim[is_open] * np.maximum(count_claims(is_open, level), 1)
        is_open = level > allowed * (1 + 1e-12)
        level = np.where(is_open, np.maximum(allowed * step, level_a_claim), level)
    return level
