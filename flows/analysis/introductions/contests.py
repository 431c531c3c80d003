"""The tests of new products against the incumbents of one group."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....core.arrays import Bools, Floats, Ints, Numbers
from ....core.looks import MOST_TELLING_MONTH, Looks
from ...settings.review import FEWEST_MONTHS
from ..inversion import Lookups, inversion_for
from ..methods import method_of
from ..methods.method import Contenders
from ..methods.waiting import more_months_needed
from ..result import Analysis

WANTED_POWER = 0.8
_MOST_MONTHS_AHEAD = 1_200


@dataclass(frozen=True)
class FirstLook:
    """When a new product was first tested."""

    months_ago: int
    months: int  # of demand that it had then


@dataclass(frozen=True)
class Look:
    """This month's look at a new product."""

    series: Looks
    months_on: int  # since the first


@dataclass(frozen=True)
class Contest:
    """One new product against each incumbent."""

    newcomer: int
    look: Look
    level: float
    wins: Bools
    losses: Bools
    progress: Floats  # its statistic over the critical value; 1 is a win


class Contests:
    """Products are given by their rows among the analysis's ranked products."""

    def __init__(
        self, analysis: Analysis, first_looks: Mapping[int, FirstLook], lookup_folder: Path
    ) -> None:
        products, assessment = analysis.ranked.products, analysis.assessment
        months = analysis.screened.months[products.row].astype(float)
        contenders = Contenders(
            assessment.index,
            products.target_demand,
            assessment.evidence,
            months,
            products.quantity,
            products.is_planned,
        )
        self._settings, self._first_looks = analysis.settings, first_looks
        self._method = method_of(self._settings)
        lookups = Lookups(lookup_folder, inversion_for(lookup_folder))
        self._tests = self._method.pair_tests(contenders, self._settings, lookups)
        # Only a plain average of all months is as certain as their number.
        effective_months = analysis.ranked.diagnosis.fitted.fit.effective_months
        self._is_cumulative = effective_months > 0.999 * self._tests.months

    def in_group(self, new: Ints, incumbents: Ints) -> Iterator[Contest]:
        by_look: dict[Look, list[int]] = {}
        for newcomer in new.tolist():
            by_look.setdefault(self._look_at(newcomer, incumbents), []).append(newcomer)
        for look, newcomers in by_look.items():
            level = float(self._level(look, 0))
            outcomes = self._tests.contests(np.array(newcomers), incumbents, level)
            for newcomer, (attack, defence) in zip(newcomers, outcomes, strict=True):
                wins, losses = attack.is_significant, defence.is_significant
                progress = attack.statistic / attack.critical_value
                yield Contest(newcomer, look, level, wins, losses, progress)

    def months_needed(self, a: Ints, b: Ints, looks: Sequence[Look]) -> Floats:
        """Further months until a is likely to beat b, pair by pair. Infinite if out of reach."""
        window, months = self._settings.window, self._tests.months
        distinct = {look: number for number, look in enumerate(set(looks))}
        kind = np.array([distinct[look] for look in looks])

        def level_after(pairs: Ints, more_months: Floats) -> Floats:
            levels = np.empty(len(pairs))
            for look, number in distinct.items():
                is_alike = kind[pairs] == number
                levels[is_alike] = self._level(look, more_months[is_alike])
            return levels

        def needed_within(most: Numbers) -> Floats:
            return more_months_needed(
                self._tests,
                a,
                b,
                level_after=level_after,
                wanted_power=WANTED_POWER,
                delta=self._settings.delta,
                most=most,
            )

        most = window - np.minimum(months[a], months[b]) if window else _MOST_MONTHS_AHEAD
        # Where the model forgets, power falls again with the levels, so try their rise first.
        rising = np.minimum([MOST_TELLING_MONTH - look.months_on for look in looks], most)
        soon = needed_within(rising)
        return np.minimum(soon, needed_within(np.where(np.isinf(soon), most, 0)))

    def _look_at(self, newcomer: int, incumbents: Ints) -> Look:
        months = int(self._tests.months[newcomer])
        first = self._first_looks.get(newcomer, FirstLook(0, months))
        # A history that has not kept growing is cut off, by --window or by the export itself.
        is_cut = months < first.months + first.months_ago
        shortest = int(self._tests.months[incumbents].min())
        series = Looks(
            alpha=self._settings.alpha / (2 * len(incumbents)),  # each is tested both ways
            months=first.months,
            other_months=max(shortest - first.months_ago, FEWEST_MONTHS),
            window=months if is_cut else self._settings.window or np.inf,
            is_cumulative=bool(self._is_cumulative[np.append(incumbents, newcomer)].all()),
        )
        return Look(series, first.months_ago)

    def _level(self, look: Look, more_months: Numbers) -> Numbers:
        if self._method.shares_alpha_among_looks:
            return look.series.level(look.months_on + more_months)
        return look.series.alpha
