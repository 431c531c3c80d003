"""What a corrected history knows less than a history of plain demand."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Columns, Floats
from ..estimate import DemandFit

_MOST_SOLD_OUT = 0.97
_FEWEST_DEGREES = 2.0


@dataclass(frozen=True)
class Doubt(Columns):
    sold_out_share: Floats  # of the periods
    level_variance: Floats  # of the correction to the mean, over the variance of one month

    @classmethod
    def none(cls, count: int) -> "Doubt":
        return cls(np.zeros(count), np.zeros(count))

    def widen(self, fit: DemandFit, target: Floats) -> DemandFit:
        """The fit with as few months as the sales are worth. `target` is on the fit's scale."""
        if not (self.sold_out_share.any() or self.level_variance.any()):
            return fit
        loss, df = self._variance_ratio((fit.mean - target) / fit.sd), fit.degrees_of_freedom
        return replace(
            fit,
            effective_months=fit.effective_months
            / (loss + self.level_variance * fit.effective_months),
            degrees_of_freedom=np.maximum(df / loss, np.minimum(df, _FEWEST_DEGREES)),
        )

    def _variance_ratio(self, index: Floats) -> Floats:
        """Of the estimated index, with and without selling out: the worse of two extremes.

        Stock may have been so low that those months say nothing. Or it was always the same, so
        that the highest demand was never seen; then Fisher's information is that of a censored
        normal sample (Cohen, 1961).
        """
        share = np.clip(self.sold_out_share, 1e-12, _MOST_SOLD_OUT)
        edge = -ndtri(share)
        density = np.exp(-edge * edge / 2) / np.sqrt(2 * np.pi)
        pull = density * (density / share - edge)
        of_mean, mixed = ndtr(edge) + pull, edge * pull - density
        of_sd = 2 * ndtr(edge) + edge * mixed
        variance = (of_sd + 2 * index * mixed + index**2 * of_mean) / (of_mean * of_sd - mixed**2)
        ratio = np.maximum(variance / (1 + index**2 / 2), 1 / (1 - share))
        return np.where(self.sold_out_share > 0, ratio, 1.0)
