"""More than two products (paper, the discussion in section 5.1), and the error rates that result.

The paper's c0 is for products at index E. Estimates scatter more the further the index is from 0,
so equal products above E are told apart more often than the level says.
"""

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats, Numbers
from ..numerics.curves import Curves
from .critical_value import critical_value
from .estimate_distribution import estimate_quantiles
from .statistic import Pair
from .statistic_distribution import statistic_tail


def bonferroni_level(alpha: float, group_size: Numbers) -> Floats:
    """α/m, with the paper's m = k(k − 1)/2."""
    size = np.maximum(np.asarray(group_size, dtype=float), 2)
    return np.asarray(alpha / (size * (size - 1) / 2))


def true_level(
    index: Numbers, pair: Pair, *, level: Numbers, min_index: float, delta: float = 0.0
) -> Floats:
    """How often one test rejects a true H0, when b's index is `index` and a's is δ above."""
    c0 = critical_value(pair, level=level, min_index=min_index, delta=delta)
    return statistic_tail(c0, pair, np.add(index, delta), index)


def false_claim_rate(
    index: float, months: int, group_size: int, *, alpha: float, min_index: float, delta: float = 0
) -> float:
    """How often any "beats" is claimed in a group of identical products.

    That is the chance that the range of their estimates reaches c0.
    """
    level = bonferroni_level(alpha, group_size)
    c0 = critical_value(Pair.of(months, months), level=level, min_index=min_index, delta=delta)
    scores, estimates = estimate_quantiles(np.array([index]), np.array([float(months)]))
    lowest = np.linspace(-9, 9, 721)  # the normal score of the lowest estimate
    only = np.zeros(len(lowest), dtype=np.int64)
    value, _ = Curves(scores, np.arcsinh(estimates)).at(only, lowest)
    reach = np.arcsinh(np.sinh(value) + max(float(c0), 0))
    highest, _ = Curves(np.arcsinh(estimates), scores).at(only, reach)

    all_above = ndtr(-lowest) ** (group_size - 1)
    all_within = np.maximum(ndtr(-lowest) - ndtr(-highest), 0) ** (group_size - 1)
    density = np.exp(-(lowest**2) / 2)
    return float(np.clip(density @ (all_above - all_within) / (density @ all_above), 0, 1))
