"""The calibrated test's power."""

from dataclasses import dataclass

import numpy as np

from .arrays import Columns, Floats, Ints, Numbers, broadcast
from .calibrated import Margins, critical_value, margins
from .estimate import DemandFit, Inversion
from .noncentral_t import noncentrality_at
from .numerics.curves import Curves
from .numerics.normal_plane import frontier
from .numerics.quantiles import quantile_points

_SCORES = np.linspace(-6, 6, 25)


@dataclass(frozen=True)
class Supposed(Columns):
    """Products whose true index is taken as known, in one-dimensional arrays."""

    index: Floats  # on the product's own costs
    omega: Floats
    months: Floats
    effective_months: Floats
    degrees_of_freedom: Floats

    @classmethod
    def steady(cls, index: Numbers, omega: Numbers, months: Numbers) -> "Supposed":
        index, omega, months = np.atleast_1d(*broadcast(index, omega, months))
        return cls(index, omega, months, months, months - 1)

    @classmethod
    def as_estimated(
        cls, index: Floats, omega: Floats, months: Numbers, fit: DemandFit
    ) -> "Supposed":
        """For a review's `capacity_index`, its months used and its adjusted fit."""
        return cls(*broadcast(index, omega, months, fit.effective_months, fit.degrees_of_freedom))

    def after(self, more_months: Numbers) -> "Supposed":
        """With a longer history, in which each month tells as much as those so far."""
        months = self.months + more_months
        effective_months = self.effective_months * months / self.months
        df = (self.degrees_of_freedom + 1) * months / self.months - 1
        return Supposed(*broadcast(self.index, self.omega, months, effective_months, df))


def power(
    a: Supposed,
    b: Supposed,
    *,
    level: Numbers,
    delta: float = 0.0,
    invert: Inversion = noncentrality_at,
) -> Floats:
    """The chance of finding that a beats b by more than δ, pair by pair."""
    level, _ = broadcast(level, a.index)
    if not len(level):
        return np.empty(0)
    z_a, of_a = _possible_margins(a, level, 0.0, invert)
    z_b, of_b = _possible_margins(b, level, delta, invert)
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
    products: Supposed, level: Floats, delta: float, invert: Inversion
) -> tuple[Floats, Margins]:
    """The margins that a review would find, over the range of each product's estimate."""
    months, df = products.effective_months, products.degrees_of_freedom
    scores, t = quantile_points(df, np.sqrt(months) * products.index, _SCORES)
    fit = DemandFit(*broadcast(t / np.sqrt(months[:, None]), 1.0, months[:, None], df[:, None]))
    omega = products.omega[:, None]
    return scores, margins(fit, 0.0, omega, level=level[:, None], delta=delta, invert=invert)
