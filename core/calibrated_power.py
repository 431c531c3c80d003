"""The calibrated test's power."""

from dataclasses import dataclass, replace

import numpy as np

from .arrays import Columns, Floats, Ints, Numbers, broadcast
from .calibrated import Margins, critical_value, margins, score_of_probit
from .demand.evidence import ConfidenceLimits, Evidence
from .estimate import DemandFit, Inversion
from .noncentral_t import noncentrality_at
from .numerics.curves import Curves
from .numerics.normal_plane import frontier
from .numerics.quantiles import quantile_points
from .profitability import convert_index

_SCORES = np.linspace(-6, 6, 25)


@dataclass(frozen=True)
class Supposed(Columns):
    """Products whose evidence is taken for the truth, in one-dimensional arrays."""

    evidence: Evidence
    months: Floats

    @classmethod
    def steady(cls, index: Numbers, omega: Numbers, months: Numbers) -> "Supposed":
        index, omega, months = np.atleast_1d(*broadcast(index, omega, months))
        return cls(Evidence.normal(DemandFit.steady(index, 1.0, months), 0.0, omega), months)

    @classmethod
    def as_estimated(cls, evidence: Evidence, index: Floats, months: Floats) -> "Supposed":
        """For a review's evidence, its `capacity_index` and its months used."""
        fit, own, scaled = evidence.fit, evidence.omega, evidence.scaled_omega
        size_index = np.where(own == scaled, index, convert_index(index, own, scaled))
        at_index = evidence.scaled_target + size_index * fit.sd
        mean = np.where(evidence.sale_chance == 1, at_index, fit.mean)
        return cls(replace(evidence, fit=replace(fit, mean=mean)), months)

    def after(self, more_months: Numbers) -> "Supposed":
        """With a longer history, in which each month tells as much as those so far."""
        evidence, fit = self.evidence, self.evidence.fit
        months = self.months + more_months
        growth = months / self.months
        later = replace(
            fit,
            effective_months=np.minimum(
                fit.effective_months * growth, evidence.most_effective_months
            ),
            degrees_of_freedom=(fit.degrees_of_freedom + 1) * growth - 1,
        )
        sale_months = evidence.sale_months * growth
        return Supposed(replace(evidence, fit=later, sale_months=sale_months), months)


def power(
    a: Supposed,
    b: Supposed,
    *,
    level: Numbers,
    delta: float = 0.0,
    invert: Inversion = noncentrality_at,
) -> Floats:
    """The chance of finding that a beats b by more than δ, pair by pair."""
    level, _ = broadcast(level, a.months)
    if not len(level):
        return np.empty(0)
    z_a, of_a = _possible_margins(a.evidence, level, 0.0, invert)
    z_b, of_b = _possible_margins(b.evidence, level, delta, invert)
    score_a, margin_a = Curves(z_a, of_a.score), Curves(z_a, of_a.lower_margin)
    score_b, margin_b = Curves(z_b, of_b.defender_score), Curves(z_b, of_b.upper_margin)
    side = np.where(level < 0.5, 1.0, -1.0)

    def lead(rows: Ints, at_a: Floats, at_b: Floats) -> tuple[Floats, Floats, Floats]:
        # Past the tabulated scores the chances are under 1e-9; hold the curves level there.
        at_a, at_b = np.clip(at_a, -7, 7), np.clip(at_b, -7, 7)
        (ahead, ahead_slope), (lower, lower_slope) = score_a.at(rows, at_a), margin_a.at(rows, at_a)
        (back, back_slope), (upper, upper_slope) = score_b.at(rows, at_b), margin_b.at(rows, at_b)
        critical = side[rows] * np.maximum(critical_value(lower, upper), 1e-12)
        return (
            ahead - back - critical,
            ahead_slope - lower * lower_slope / critical,
            -back_slope - upper * upper_slope / critical,
        )

    return frontier(lead, np.arange(len(level)), np.zeros(len(level))).above


def _possible_margins(
    truth: Evidence, level: Floats, delta: float, invert: Inversion
) -> tuple[Floats, Margins]:
    """The margins that a review would find, at normal scores over the range of each estimate."""
    each, level = truth[:, None], level[:, None]
    fit, root = each.fit, np.sqrt(each.fit.effective_months)
    noncentrality = root * (fit.mean - each.scaled_target) / fit.sd
    scores, t = quantile_points(truth.fit.degrees_of_freedom, noncentrality[:, 0], _SCORES)
    seen = DemandFit(*broadcast(t / root, 1.0, fit.effective_months, fit.degrees_of_freedom))
    seen_evidence = replace(each, fit=seen, scaled_target=np.zeros(t.shape))
    exact = margins(seen_evidence, level=level, delta=delta, invert=invert)
    if (is_sure := each.sale_chance == 1).all():
        return scores, exact

    # Where a sale is not sure, two estimates vary at once. Their joint score is then taken to
    # scatter as its confidence limits do, with the margins that it has at the truth.
    limits, held = (
        ConfidenceLimits(each, invert),
        margins(each, level=level, delta=delta, invert=invert),
    )
    score, lifted = (score_of_probit(limits.probit_at(scores, lift)) for lift in (0.0, delta))
    return scores, Margins(
        score=np.where(is_sure, exact.score, score),
        lower_margin=np.where(is_sure, exact.lower_margin, held.lower_margin),
        defender_score=np.where(is_sure, exact.defender_score, lifted),
        upper_margin=np.where(is_sure, exact.upper_margin, held.upper_margin),
    )
