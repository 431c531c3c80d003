"""The Kolmogorov–Smirnov distance from a fitted normal, and its two kinds of p-value."""

import numpy as np
from scipy.special import kolmogorov, ndtr

from ..arrays import Floats

# Quantiles of Stephens' modified distance, from 100,000 simulated normal samples. They hardly
# depend on the sample size.
_MODIFIED = (0.25, 0.360, 0.414, 0.448, 0.494, 0.532, 0.567, 0.603, 0.641, 0.684, 0.739, 0.821)
_P_VALUES = (1.00, 0.990, 0.950, 0.900, 0.800, 0.700, 0.600, 0.500, 0.400, 0.300, 0.200, 0.100)
_TANH_ERROR = 2e-4  # bounds that approximation's error in Φ


def distance_from_normal(ordered: Floats) -> Floats:
    """D for rows of sorted values with a mean of 0 and an sd of 1."""
    size = ordered.shape[1]
    middles = (np.arange(size) + 0.5) / size  # of the empirical distribution's steps
    # Φ is slow, so it is taken only where its tanh approximation leaves the largest gap possible.
    z = ordered.T.astype(np.float32, order="C")
    rough = np.tanh(z * (0.79788456 + 0.03567741 * z * z))
    rough -= (2 * middles[:, None] - 1).astype(np.float32)
    np.abs(rough, out=rough)
    step, row = np.divmod(
        np.flatnonzero(rough >= rough.max(axis=0) - 4 * _TANH_ERROR), len(ordered)
    )
    distance = np.zeros(len(ordered))
    np.maximum.at(distance, row, np.abs(ndtr(ordered[row, step]) - middles[step]))
    return np.asarray(distance + 0.5 / size)


def ks_p_value(distance: Floats, size: int) -> Floats:
    """As if the normal were known in advance, with Vrbik's (2018) correction for small samples."""
    scaled = distance * np.sqrt(size)
    return np.asarray(kolmogorov(scaled + 1 / (6 * np.sqrt(size)) + (scaled - 1) / (4 * size)))


def lilliefors_p_value(distance: Floats, size: int) -> Floats:
    """Dallal and Wilkinson's (1986) formula up to 0.1, and simulated quantiles above."""
    d, n = distance * max(size / 100, 1) ** 0.49, min(size, 100)
    small = np.exp(
        -7.01256 * d**2 * (n + 2.78019)
        + 2.99587 * d * np.sqrt(n + 2.78019)
        - 0.122119
        + 0.974598 / np.sqrt(n)
        + 1.67997 / n
    )
    modified = distance * (np.sqrt(size) - 0.01 + 0.85 / np.sqrt(size))
    large = np.interp(modified, _MODIFIED, _P_VALUES)
    return np.asarray(np.where(small <= 0.1, small, np.maximum(large, 0.1)))
