"""The test's power, and the months that a wanted power takes (paper, section 5.2)."""

import numpy as np

from ..arrays import Floats, Ints, Numbers, broadcast
from ..numerics.roots import MOST_MONTHS, fewest_months
from .critical_value import critical_value
from .statistic import Pair
from .statistic_distribution import statistic_tail

FEWEST_MONTHS = 4  # below this the estimate has no finite variance


def power(
    pair: Pair,
    converted_a: Numbers,
    index_b: Numbers,
    *,
    level: Numbers,
    min_index: Numbers,
    delta: Numbers = 0.0,
) -> Floats:
    """The chance that W reaches c0 at these true indices. In Fig. 2, `index_b` is `min_index`."""
    c0 = critical_value(pair, level=level, min_index=min_index, delta=delta)
    return statistic_tail(c0, pair, converted_a, index_b)


def required_months(
    omega_a: Numbers,
    omega_b: Numbers,
    converted_a: Numbers,
    *,
    level: Numbers,
    min_index: Numbers,
    wanted_power: Numbers,
    delta: Numbers = 0.0,
) -> Floats:
    """Table 3: the fewest months of each product, with b's index at `min_index`."""
    return more_months_needed(
        Pair.of(0, 0, omega_a, omega_b),
        converted_a,
        min_index,
        level=level,
        min_index=min_index,
        wanted_power=wanted_power,
        delta=delta,
        least=FEWEST_MONTHS,
    )


def more_months_needed(
    pair: Pair,
    converted_a: Numbers,
    index_b: Numbers,
    *,
    level: Numbers,
    min_index: Numbers,
    wanted_power: Numbers,
    delta: Numbers = 0.0,
    least: int = 1,
) -> Floats:
    """How many more months of both products give the wanted power.

    Infinite where a is not truly ahead by more than δ, or a million months are too few.
    """
    columns = broadcast(converted_a, index_b, level, min_index, wanted_power, delta, *pair.columns)
    a, b, levels, floor, wanted, margin, n_a, n_b, omega_a, omega_b = map(np.ravel, columns)
    shorter = np.minimum(n_a, n_b)

    def power_at(rows: Ints, total: Floats) -> Floats:
        more = total - shorter[rows]
        later = Pair(n_a[rows] + more, n_b[rows] + more, omega_a[rows], omega_b[rows])
        return power(
            later, a[rows], b[rows], level=levels[rows], min_index=floor[rows], delta=margin[rows]
        )

    longest = np.where(a - b > margin, float(MOST_MONTHS), 0.0)
    more = fewest_months(power_at, wanted, shorter + least, longest) - shorter
    return more.reshape(columns[0].shape)
