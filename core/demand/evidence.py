"""How sure a product's chance is: all that limits, tests, p-values and power need of a model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ..arrays import Bools, Columns, Floats, Numbers, broadcast
from ..estimate import DemandFit, Inversion, index_limit
from ..noncentral_t import noncentrality_at
from ..profitability import index_at_probit, probit


@dataclass(frozen=True)
class Evidence(Columns):
    fit: DemandFit  # of the size of a sale, on the model's scale
    scaled_target: Floats  # the target demand and ω on that scale
    scaled_omega: Floats
    omega: Floats
    sale_chance: Floats
    sale_months: Floats  # sale_chance is as certain as a share of this many months
    most_effective_months: Floats  # that a longer history could give the fit

    @classmethod
    def normal(cls, fit: DemandFit, target_demand: Numbers, omega: Numbers) -> "Evidence":
        target_demand, omega, one, _ = broadcast(target_demand, omega, 1.0, fit.mean)
        return cls(fit, target_demand, omega, omega, one, one * np.inf, one * np.inf)


@dataclass(frozen=True)
class ConfidenceLimits:
    """Confidence limits of profitability.

    A limit at `score` is the one that the truth lies under with probability Φ(score). Without a
    score it is the centre, which is median-unbiased.
    """

    evidence: Evidence
    invert: Inversion = noncentrality_at

    def probit_at(self, score: Numbers | None = None, lift: Numbers = 0.0) -> Floats:
        """Φ⁻¹ of the limit, after `lift` is added to its capacity index."""
        if np.any(lift):
            return probit(self.index_at(score) + lift, self.evidence.omega)
        return self._joint_probit(self._size_index(score), score)

    def index_at(self, score: Numbers | None = None) -> Floats:
        """The limit as the index that gives the same chance in the paper's model."""
        index = self._size_index(score)
        if self._is_plain.all():
            return index
        found = index_at_probit(self._joint_probit(index, score), self.evidence.omega)
        return np.where(self._is_plain, index, found)

    @cached_property
    def _is_plain(self) -> Bools:
        each = self.evidence
        return np.asarray((each.sale_chance == 1) & (each.scaled_omega == each.omega))

    @cached_property
    def _centre(self) -> Floats:
        return self._size_index(0.0)

    @cached_property
    def _log_size_chance(self) -> Floats:
        return np.asarray(log_ndtr(probit(self._centre, self.evidence.scaled_omega)))

    def _size_index(self, score: Numbers | None) -> Floats:
        if score is None:
            return self._centre
        return index_limit(self.evidence.fit, self.evidence.scaled_target, score, self.invert)

    def _joint_probit(self, size_index: Floats, score: Numbers | None) -> Floats:
        """The limits of the size and of any sale, combined by MOVER on the log of the chance."""
        each = self.evidence
        of_size = probit(size_index, each.scaled_omega)
        if (is_sure := each.sale_chance == 1).all():
            return of_size
        centre = np.log(each.sale_chance) + self._log_size_chance
        if score is not None:
            sale_limit = _wilson_limit(each.sale_chance, each.sale_months, score)
            parts = np.log(sale_limit / each.sale_chance), log_ndtr(of_size) - self._log_size_chance
            centre = centre + np.sign(score) * np.hypot(*parts)
        return np.where(is_sure, of_size, ndtri_exp(np.minimum(centre, -1e-300)))


def _wilson_limit(share: Floats, count: Floats, score: Numbers) -> Floats:
    """Wilson's score limit of a binomial share."""
    pull = np.square(score) / count
    outer = share + pull / 2 + np.sqrt(pull * (share * (1 - share) + pull / 4))
    # The lower root is rationalised, as it would cancel for a small share.
    return np.where(np.asarray(score) > 0, outer / (1 + pull), share * share / outer)
