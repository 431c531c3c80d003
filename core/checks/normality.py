"""Whether each product's residuals look normal (paper, section 5.1, and two stricter tests)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..arrays import Columns, Floats, count_by_row
from .kolmogorov import distance_from_normal, ks_p_value, lilliefors_p_value
from .shapiro_wilk import shapiro_wilk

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
