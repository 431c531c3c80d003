"""The decision: a beats b when W ≥ c0 (paper, section 5.1).

The paper takes W's distribution with b's index at the minimum requirement E, `min_index` here,
and a's at E + δ. The test has its stated level only there: see `multiple_comparisons`.
"""

import numpy as np

from ..arrays import Floats, Ints, Numbers, broadcast
from ..estimate import SMALLEST_P_VALUE
from ..numerics.roots import NUDGE, solve_rising
from .statistic import Pair
from .statistic_distribution import statistic_tail, statistic_upper_quantile


def critical_value(
    pair: Pair, *, level: Numbers, min_index: Numbers, delta: Numbers = 0.0
) -> Floats:
    """c0 of Table 2."""
    return statistic_upper_quantile(level, pair, np.add(min_index, delta), min_index)


def p_value(w: Numbers, pair: Pair, *, min_index: Numbers, delta: Numbers = 0.0) -> Floats:
    """The chance of a W this large under H0, and never under SMALLEST_P_VALUE."""
    return np.maximum(
        statistic_tail(w, pair, np.add(min_index, delta), min_index), SMALLEST_P_VALUE
    )


def largest_margin(w: Numbers, pair: Pair, *, level: float, min_index: float) -> Floats:
    """The δ at which c0 reaches W: Table 4, solved. NaN where a does not win at δ = 0."""
    columns = broadcast(w, *pair.columns)
    w, *of_pair = (column.ravel() for column in columns)
    pair = Pair(*of_pair)
    wins = np.flatnonzero((w >= critical_value(pair, level=level, min_index=min_index)) & (w > 0))

    def miss(rows: Ints, stretched: Floats) -> tuple[Floats, Floats]:
        delta = np.sinh(np.stack([stretched, stretched + NUDGE]))
        c0 = critical_value(pair[wins[rows]], level=level, min_index=min_index, delta=delta)
        here, beside = np.arcsinh(c0)
        return here - np.arcsinh(w[wins[rows]]), (beside - here) / NUDGE

    margin = np.full(len(w), np.nan)
    guess = np.arcsinh(np.abs(w[wins]))
    margin[wins] = np.sinh(solve_rising(miss, guess, 0.0, guess + 5, tolerance=1e-5))
    return margin.reshape(columns[0].shape)
