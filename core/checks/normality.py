"""Whether residuals look normal: the paper's test (section 5.1), and two stricter ones."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import kolmogorov, ndtr, ndtri

from ..arrays import Columns, Floats, count_by_row

_BLUR = 0.4  # in rounding steps; enough to smooth the steps away
_GOLDEN_RATIO = (1 + np.sqrt(5)) / 2


@dataclass(frozen=True)
class Normality(Columns):
    ks_statistic: Floats
    ks_p_value: Floats
    lilliefors_p_value: Floats
    shapiro_statistic: Floats
    shapiro_p_value: Floats
    shapiro_rounded_p_value: Floats

    @classmethod
    def unchecked(cls) -> "Normality":
        """One row that shows nothing."""
        return cls(*np.array([[0.0], [1], [1], [1], [1], [1]]))


def check_normality(residuals: Floats, rounding_step: Floats) -> Normality:
    """Test each row, in which NaN marks an unobserved month."""
    # Rounded demand has ties, which Shapiro–Wilk takes for non-normality. Adding a fixed
    # pattern of normal noise removes them, and leaves normal demand normal.
    months_ago = np.arange(residuals.shape[1], 0, -1)
    blurred = (_BLUR * rounding_step)[:, None] * ndtri(months_ago * _GOLDEN_RATIO % 1)
    blurred += residuals
    blurred.sort(axis=1)
    ordered = np.sort(residuals, axis=1)

    months = count_by_row(~np.isnan(residuals))
    results = np.empty((6, len(residuals)))
    for size in np.flatnonzero(np.bincount(months)).tolist():
        rows = np.flatnonzero(months == size)
        samples = _standardised(ordered[rows, :size])
        distance = distance_from_normal(samples)
        results[:, rows] = (
            distance,
            ks_p_value(distance, size),
            lilliefors_p_value(distance, size),
            *shapiro_wilk(samples),
            shapiro_wilk(_standardised(blurred[rows, :size]))[1],
        )
    return Normality(*results)


def _standardised(samples: Floats) -> Floats:
    """In place, to a mean of 0 and an sd of 1."""
    size = samples.shape[1]
    samples -= np.einsum("pm->p", samples)[:, None] / size
    samples *= np.sqrt((size - 1) / np.einsum("pm,pm->p", samples, samples))[:, None]
    return samples


def rounding_step(quantity: Floats, average_demand: Floats) -> Floats:
    """The unit that each product's demand seems to be counted in: its smallest difference.

    It is 0 when that is over half the average: such demand is lumpy, not merely rounded.
    """
    gaps = np.diff(np.sort(quantity, axis=1), axis=1)
    step = np.where(gaps > 1e-9 * average_demand[:, None], gaps, np.inf).min(axis=1)
    return np.where(step <= average_demand * (0.5 + 1e-9), step, 0)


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


_LAST_WEIGHT = (0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056)
_SECOND_LAST_WEIGHT = (0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633)


def shapiro_wilk(ordered: Floats) -> tuple[Floats, Floats]:
    """W and its p-value (Royston, 1992), for rows of four or more sorted, standardised values."""
    size = ordered.shape[1]
    w = np.minimum(np.einsum("pm,m->p", ordered, _weights(size)) ** 2 / (size - 1), 1 - 1e-16)
    transformed = np.log1p(-w)
    if size <= 11:
        transformed = -np.log(np.maximum(polyval(size, (-2.273, 0.459)) - transformed, 1e-300))
        mean = polyval(size, (0.5440, -0.39978, 0.025054, -0.0006714))
        log_sd = polyval(size, (1.3822, -0.77857, 0.062767, -0.0020322))
    else:
        mean = polyval(np.log(size), (-1.5861, -0.31082, -0.083751, 0.0038915))
        log_sd = polyval(np.log(size), (-0.4803, -0.082676, 0.0030302))
    return w, ndtr((mean - transformed) / np.exp(log_sd))


@cache
def _weights(size: int) -> Floats:
    scores = ndtri((np.arange(1, size + 1) - 0.375) / (size + 0.25))
    weights = scores / np.linalg.norm(scores)
    corrections = (_SECOND_LAST_WEIGHT, _LAST_WEIGHT) if size > 5 else (_LAST_WEIGHT,)
    count = len(corrections)
    ends = weights[-count:] + [polyval(size**-0.5, each) for each in corrections]
    middle = weights[count:-count]
    middle = middle * np.sqrt((1 - 2 * ends @ ends) / (middle @ middle))
    return np.concatenate([-ends[::-1], middle, ends])
