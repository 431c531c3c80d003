"""How long a decision takes, under any method."""

from collections.abc import Callable

import numpy as np

from ....core.arrays import Floats, Ints, Numbers, broadcast
from ....core.numerics.roots import MOST_MONTHS, fewest_months
from ....core.profitability import probit
from .method import PairTests


def more_months_needed(
    tests: PairTests,
    a: Ints,
    b: Ints,
    *,
    level_after: Callable[[Ints, Floats], Numbers],
    wanted_power: float,
    delta: float,
    most: Numbers = MOST_MONTHS,
) -> Floats:
    """How many more months of both products give "a beats b" the wanted power, pair by pair.

    `level_after(pairs, more_months)` is the level of the test made then. The answer is infinite
    where a is not ahead by more than δ, or `most` more months are too few.
    """
    index, omega = tests.index, tests.omega
    is_ahead = probit(index[a], omega[a]) > probit(index[b] + delta, omega[b])
    shorter, wanted = broadcast(np.minimum(tests.months[a], tests.months[b]), wanted_power)

    def power_at(pairs: Ints, total: Floats) -> Floats:
        more = total - shorter[pairs]
        return tests.power(a[pairs], b[pairs], level_after(pairs, more), more)

    longest = np.where(is_ahead, shorter + most, 0)
    return fewest_months(power_at, wanted, shorter + 1, longest) - shorter
