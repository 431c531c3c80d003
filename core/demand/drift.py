"""Limits that hold for the largest drift that the data leave plausible (Berger and Boos, 1994).

The yardstick is the local-level model (Durbin and Koopman, 2012, chapter 2): demand is noise
around a level that takes a random step each month. Its *drift* is the sd of a step over that of
the noise. Under a given drift, a Kalman filter gives the mean squared error of any estimate of the
coming month's level. That error is taken at the upper limit of the catalog's drift or, if it is
more, over the drifts that the product itself may have.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from .sums import Values, total

# A drift is plausible until its log likelihood has fallen by this much: one standard error.
_FALL = 0.5
# From none to a level that is all steps and no noise.
_CATALOG_DRIFTS = np.r_[0, np.geomspace(0.01, 10, 31)]
_OWN_DRIFTS = np.array([0, 0.05, 0.1, 0.2, 0.4, 0.8, 2, 10])
_LEAST_SHARE = 1e-6  # of products, so that clear evidence counts for a drift that the sample lacks
# Tests are made far out in the tail, where the larger of a product's possible errors dominate. So
# their variances are averaged at this power, which matches the error's eighth moment.
_TAIL_POWER = 4
_EM_STEPS = 30
DIFFUSE = 1e7  # the variance of a level before anything is seen


@dataclass(frozen=True)
class Deviations:
    """Month × product demand, without any season that is already known, near a size of 1."""

    value: Values
    is_seen: Bools
    terms: Floats  # month × term, and the coming month: any regressors beside the level


@dataclass(frozen=True)
class Drift:
    """What a catalog's sample says of its drift."""

    upper_limit: float  # if all products have the same
    shares: Floats  # of the products with each of _OWN_DRIFTS, if they differ

    @classmethod
    def of(cls, *parts: Deviations) -> "Drift":
        drifts = np.r_[_OWN_DRIFTS, _CATALOG_DRIFTS]
        found = np.hstack([_Filtered.of(each, drifts).log_likelihood for each in parts])
        own, common = np.split(found, [len(_OWN_DRIFTS)])
        shares = np.maximum(mixture_shares(own, np.zeros(len(own)))[0], _LEAST_SHARE)
        return cls(_upper_limit(common.sum(axis=1)), shares)

    def squared_error(self, deviations: Deviations, estimate: Floats | float) -> Floats:
        """To allow for, in each product's estimate of the coming month's level."""
        found = _Filtered.of(deviations, np.r_[self.upper_limit, _OWN_DRIFTS])
        errors, own = found.variance + (found.level - estimate) ** 2, found.log_likelihood[1:]
        posterior = self.shares[:, None] * np.exp(own - own.max(axis=0))
        moment = total(posterior * errors[1:] ** _TAIL_POWER) / total(posterior)
        return np.asarray(np.maximum(errors[0], moment ** (1 / _TAIL_POWER)))


def mixture_shares(log_likelihood: Floats, prior: Floats) -> tuple[Floats, float]:
    """From kind × product: each kind's share by EM, and the mixture's log likelihood.

    `prior` counts the products supposed to be of each kind. EM starts from equal shares and is
    stopped early, so that a few products rule out no kind.
    """
    best = log_likelihood.max(axis=0)
    likelihood, shares = np.exp(log_likelihood - best), np.full(len(prior), 1 / len(prior))
    for _ in range(_EM_STEPS):
        shares = shares * (likelihood @ (1 / (shares @ likelihood))) + prior
        shares /= shares.sum()
    return shares, float((np.log(shares @ likelihood) + best).sum())


def _upper_limit(log_likelihood: Floats) -> float:
    fall = log_likelihood.max() - log_likelihood
    last = np.flatnonzero(fall <= _FALL)[-1]
    return float(np.interp(_FALL, fall[last : last + 2], _CATALOG_DRIFTS[last : last + 2]))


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
            spread = 1 + seen * variance
            weight = seen / spread
            gain = variance * weight
            log_determinant += np.log(spread)
            variance = variance / spread + step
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
