"""The tests of new products against the incumbents of one group, under either method."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....core import calibrated, calibrated_power
from ....core.arrays import Bools, Floats, Ints
from ....core.paper import sample_size
from ....core.paper.multiple_comparisons import bonferroni_level
from ....core.paper.statistic import Pair
from ....core.profitability import convert_index
from ....lookup.paper_decisions import decide_pairs
from ....lookup.paper_grid import PaperGrid
from ..inversion import inversion_for
from ..result import Analysis

WANTED_POWER = 0.8
_MOST_MONTHS_AHEAD = 1_200


@dataclass(frozen=True)
class Contest:
    """One new product against each incumbent."""

    wins: Bools
    losses: Bools
    progress: Floats  # its statistic over the critical value; 1 is a win


def level_for(alpha: float, incumbents: int) -> float:
    """α / (2(k − 1)), where k counts the new product: each incumbent is tested both ways."""
    return alpha / (2 * incumbents)


class Contests:
    """Products are given by their rows among the analysis's ranked products."""

    def __init__(self, analysis: Analysis, lookup_folder: Path) -> None:
        self._settings, self._lookup_folder = analysis.settings, lookup_folder
        self._invert = inversion_for(lookup_folder)
        self._fit, self._index = analysis.assessment.adjusted_fit, analysis.assessment.index
        self._target_demand = analysis.ranked.products.target_demand
        self._omega = analysis.ranked.products.costs.omega
        self._months = analysis.ranked.diagnosis.regression.months.astype(float)

    def in_group(self, new: Ints, incumbents: Ints) -> Iterator[Contest]:
        test = self._as_published if self._settings.method == "paper" else self._calibrated
        level = level_for(self._settings.alpha, len(incumbents))
        return test(np.concatenate([new, incumbents]), len(new), level)

    def months_needed(self, a: Ints, b: Ints, level: Floats) -> Floats:
        """Further months until a is likely to beat b, pair by pair. Infinite if out of reach."""
        settings, months, omega = self._settings, self._months, self._omega
        most = np.full(len(a), float(_MOST_MONTHS_AHEAD))
        if settings.window is not None:
            most = settings.window - np.minimum(months[a], months[b])
        if settings.method == "paper":
            needed = sample_size.more_months_needed(
                Pair(months[a], months[b], omega[a], omega[b]),
                convert_index(self._index[a], omega[a], omega[b]),
                self._index[b],
                level=level,
                min_index=settings.min_index,
                wanted_power=WANTED_POWER,
                delta=settings.delta,
            )
            return np.where(needed <= most, needed, np.inf)
        supposed = calibrated_power.Supposed.as_estimated(self._index, omega, months, self._fit)
        return calibrated_power.more_months_needed(
            supposed[a],
            supposed[b],
            level=level,
            wanted_power=WANTED_POWER,
            delta=settings.delta,
            most=most,
            invert=self._invert,
        )

    def _calibrated(self, members: Ints, new_count: int, level: float) -> Iterator[Contest]:
        margins = calibrated.margins(
            self._fit[members],
            self._target_demand[members],
            self._omega[members],
            level=level,
            delta=self._settings.delta,
            invert=self._invert,
        )
        incumbents = margins[new_count:]
        for row in range(new_count):
            new = margins[row : row + 1]
            needed = calibrated.critical_value(new.lower_margin, incumbents.upper_margin)
            yield Contest(
                wins=calibrated.beats(new, incumbents),
                losses=calibrated.beats(incumbents, new),
                progress=calibrated.statistic(new, incumbents) / needed,
            )

    def _as_published(self, members: Ints, new_count: int, level: float) -> Iterator[Contest]:
        settings, size = self._settings, len(members)
        pairs = decide_pairs(
            self._index[members],
            self._months[members],
            self._omega[members],
            np.zeros(size, dtype=np.int64),
            alpha=level / float(bonferroni_level(1.0, size)),  # so that each test is at `level`
            grid=PaperGrid(self._lookup_folder, min_index=settings.min_index, delta=settings.delta),
        )
        beats, progress = np.zeros((size, size), dtype=bool), np.zeros((size, size))
        beats[pairs.a, pairs.b] = pairs.is_significant
        progress[pairs.a, pairs.b] = pairs.statistic / pairs.critical_value
        for row in range(new_count):
            yield Contest(beats[row, new_count:], beats[new_count:, row], progress[row, new_count:])
