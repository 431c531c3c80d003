"""Limits that hold for the largest drift that the data leave plausible (Berger and Boos, 1994).

The yardstick is the local-level model (Durbin and Koopman, 2012, chapter 2): demand is noise
around a level that takes a random step each month. Its *drift* is the sd of a step over that of
the noise. A product is given the larger of its catalog's upper limit of drift and its own lower
limit. Under that drift, any model's estimate has a mean squared error that a Kalman filter gives.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from .sums import Values

# A drift is plausible until its log likelihood has fallen by this much: one standard error.
_FALL = 0.5
# From none to a level that is all steps and no noise. Limits are interpolated between them.
_CATALOG_DRIFTS = np.r_[0, np.geomspace(0.01, 10, 31)]
_OWN_DRIFTS = np.array([0.05, 0.1, 0.2, 0.4, 0.8, 2, 10])
DIFFUSE = 1e7  # the variance of a level before anything is seen


@dataclass(frozen=True)
class Deviations:
    """Month × product demand, without any season that is already known, near a size of 1."""

    value: Values
    is_seen: Bools
    terms: Floats  # month × term, and the coming month: any regressors beside the level


def catalog_drift(*parts: Deviations) -> float:
    """The upper limit of a drift that all these products share."""
    profile = sum(_Filtered.of(each, _CATALOG_DRIFTS).log_likelihood.sum(axis=1) for each in parts)
    from_the_top = _first_plausible(np.reshape(profile, (-1, 1))[::-1])
    return float(_between(_CATALOG_DRIFTS[::-1, None], *from_the_top)[0])


def squared_error(deviations: Deviations, estimate: Floats | float, drift: float) -> Floats:
    """Of an estimate of the coming month's level, for the catalog's `drift` or a product's own."""
    found = _Filtered.of(deviations, np.r_[drift, _OWN_DRIFTS[drift < _OWN_DRIFTS]])
    own = _first_plausible(found.log_likelihood)
    return _between(found.variance, *own) + (_between(found.level, *own) - estimate) ** 2


@dataclass(frozen=True)
class _Filtered:
    """Drift × product. The noise's variance and the terms' coefficients are estimated by REML."""

    log_likelihood: Floats
    level: Floats  # in the coming month
    variance: Floats  # of that estimate

    @classmethod
    def of(cls, deviations: Deviations, drifts: Floats) -> "_Filtered":
        """The terms pass through the same filter as the demand (de Jong, 1991)."""
        value, terms = deviations.value.astype(np.float32), deviations.terms.astype(np.float32)
        # The gains depend on the months seen alone, so unbroken histories share them.
        is_seen = deviations.is_seen[:, :1] if deviations.is_seen.all() else deviations.is_seen
        step = np.square(drifts, dtype=np.float32)[:, None]
        variance = np.full((len(drifts), is_seen.shape[1]), DIFFUSE, np.float32)
        log_determinant, term_count = np.zeros_like(variance), terms.shape[1]
        level, squares, error = np.zeros((3, len(drifts), value.shape[1]), np.float32)
        term_level = np.zeros((term_count, *variance.shape), np.float32)
        cross = np.zeros((term_count, *level.shape), np.float32)
        gram = np.zeros((term_count, *term_level.shape), np.float32)
        for month, seen in enumerate(is_seen.astype(np.float32)):
            total = 1 + seen * variance
            weight = seen / total
            gain = variance * weight
            log_determinant += np.log(total)
            variance = variance / total + step
            np.subtract(value[month], level, out=error)
            level += gain * error
            if term_count:
                term_error = terms[month, :, None, None] - term_level
                term_level += gain * term_error
                weighted = weight * term_error
                cross += weighted * error
                gram += weighted[:, None] * term_error
            error *= error
            error *= weight
            squares += error

        # One term at a time is swept out of the others, which inverts X'X without a solver.
        ahead = terms[-1, :, None, None] - term_level
        for term in range(term_count):
            pivot = np.maximum(gram[term, term], 1 / DIFFUSE)
            coefficient, share = cross[term] / pivot, gram[term] / pivot
            level += coefficient * ahead[term]
            variance += ahead[term] ** 2 / pivot
            squares -= coefficient * cross[term]
            log_determinant += np.log(pivot)
            ahead -= share * ahead[term]
            cross -= share * cross[term]
            gram -= share[:, None] * gram[term]

        degrees = np.maximum(is_seen.sum(axis=0) - 1 - term_count, 1)
        noise = np.maximum(squares, 0) / degrees
        says_something = (degrees > 1) & (noise.min(axis=0) > DIFFUSE**-2)
        log_likelihood = -(log_determinant + degrees * np.log(noise + DIFFUSE**-2)) / 2
        return cls(log_likelihood * says_something, level.astype(float), noise * variance)


def _first_plausible(log_likelihood: Floats) -> tuple[Ints, Floats]:
    """Each column's first plausible row, and how far back toward the row before the limit lies."""
    above = log_likelihood - log_likelihood.max(axis=0) + _FALL
    row = (above >= 0).argmax(axis=0)
    inside, outside = _rows(above, row)
    return row, inside / np.where(row > 0, inside - outside, np.inf)


def _between(values: Floats, row: Ints, share_back: Floats) -> Floats:
    inside, outside = _rows(values, row)
    return inside + share_back * (outside - inside)


def _rows(values: Floats, row: Ints) -> tuple[Floats, Floats]:
    column = np.arange(len(row))
    return values[row, column], values[np.maximum(row - 1, 0), column]
