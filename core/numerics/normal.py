"""The standard normal distribution, as precise as its argument."""

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats

# Abramowitz and Stegun (1964), 26.2.17: within 7.5e-8.
_SCALE = 0.2316419
_COEFFICIENTS = (1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.319381530)
_FAR = 100  # squared; a smaller density would be subnormal in single precision, which is slow


def normal_density(z: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * np.minimum(z * z, _FAR)) * (2 * np.pi) ** -0.5)


def normal_below(z: Floats) -> Floats:
    """SciPy takes single precision through double, at several times the cost of a polynomial."""
    if z.dtype != np.float32:
        return np.asarray(ndtr(z))
    t, tail = 1 / (1 + _SCALE * np.abs(z)), np.zeros_like(z)
    for coefficient in _COEFFICIENTS:
        tail += coefficient
        tail *= t
    tail *= normal_density(z)
    return np.asarray(0.5 + np.copysign(0.5 - tail, z))
