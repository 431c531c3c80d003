"""Scoring past forecasts and past claims against what then happened."""

from dataclasses import dataclass

import numpy as np

from .arrays import Bools, Floats, Ints
from .calibrated import Margins
from .wins import count_wins

BAND_EDGES = np.array([0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 1])
_EQUAL_BANDS = 10


@dataclass(frozen=True)
class Tally:
    """Sums over forecasts, for each band of forecast chance. Tallies add up."""

    forecasts: Floats
    chance: Floats
    reached: Floats
    squared_error: Floats
    gap: Floats  # chance less reached, in bands of equal width instead

    @classmethod
    def of(cls, chance: Floats, has_reached: Bools) -> "Tally":
        band = np.digitize(chance, BAND_EDGES[1:-1])
        sums = (np.ones(len(chance)), chance, has_reached, (chance - has_reached) ** 2)
        banded = (np.bincount(band, each, len(BAND_EDGES) - 1) for each in sums)
        equal_band = np.minimum(chance * _EQUAL_BANDS, _EQUAL_BANDS - 1).astype(int)
        gap = np.bincount(equal_band, chance - has_reached, _EQUAL_BANDS)
        return cls(*(each.astype(float) for each in (*banded, gap)))

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(value + getattr(other, name) for name, value in vars(self).items()))

    @property
    def brier_score(self) -> float:
        return float(self.squared_error.sum() / self.forecasts.sum())

    @property
    def points_off(self) -> float:
        """The mean gap between chance and share reached, band by band, in percentage points."""
        return float(100 * np.abs(self.gap).sum() / self.forecasts.sum())

    @property
    def mean_bias(self) -> float:
        """Positive when the forecasts were too hopeful."""
        return float((self.chance.sum() - self.reached.sum()) / self.forecasts.sum())


def contradicted_claims(margins: Margins, group: Ints, later_hits: Ints) -> int:
    """The pairs in which a beats b, yet b went on to reach its target in more months."""
    return sum(
        int(count_wins(margins, group, later_hits < hits, later_hits == hits)[0].sum())
        for hits in np.unique(later_hits)[1:]
    )
