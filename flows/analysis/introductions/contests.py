"""The tests of new products against the incumbents of one group."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ..inversion import Lookups, inversion_for
from ..methods import method_of
from ..methods.method import Contenders
from ..methods.waiting import more_months_needed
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
        products, assessment = analysis.ranked.products, analysis.assessment
        contenders = Contenders(
            assessment.index, products.target_demand, assessment.evidence, products.quantity
        )
        self._settings = settings = analysis.settings
        lookups = Lookups(lookup_folder, inversion_for(lookup_folder))
        self._tests = method_of(settings).pair_tests(contenders, settings, lookups)

    def in_group(self, new: Ints, incumbents: Ints) -> Iterator[Contest]:
        level = level_for(self._settings.alpha, len(incumbents))
        for attack, defence in self._tests.contests(new, incumbents, level):
            progress = attack.statistic / attack.critical_value
            yield Contest(attack.is_significant, defence.is_significant, progress)

    def months_needed(self, a: Ints, b: Ints, level: Floats) -> Floats:
        """Further months until a is likely to beat b, pair by pair. Infinite if out of reach."""
        window, months = self._settings.window, self._tests.months
        return more_months_needed(
            self._tests,
            a,
            b,
            level_after=lambda pairs, more_months: level[pairs],
            wanted_power=WANTED_POWER,
            delta=self._settings.delta,
            most=window - np.minimum(months[a], months[b]) if window else _MOST_MONTHS_AHEAD,
        )
