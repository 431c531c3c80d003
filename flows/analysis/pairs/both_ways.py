"""One method's tests of one pair: a against b (side 0), then b against a (side 1)."""

from collections.abc import Sequence

import numpy as np

from ....core.arrays import Floats
from ....core.profitability import convert_index
from ...settings import Settings
from ..methods.method import Method, Outcome, PairTests
from ..methods.waiting import more_months_needed
from .comparison import PairTest

_SIDES, _OTHER = np.array([0, 1]), np.array([1, 0])


class BothWays:
    def __init__(self, method: Method, tests: PairTests, settings: Settings) -> None:
        self.method, self.tests, self.settings = method, tests, settings
        self.level = float(method.level(settings.alpha, 2))
        self._converted = convert_index(tests.index, tests.omega, tests.omega[_OTHER])

    @property
    def leader(self) -> int:
        """The side with the higher estimated profitability; a, if they are level."""
        return int(self._converted[0] < self.tests.index[1] - 1e-9)

    def outcome(self, level: float) -> Outcome:
        return self.tests.outcome(_SIDES, _OTHER, level)

    def power(self, side: int, more_months: Floats) -> Floats:
        a = np.full(len(more_months), side)
        return self.tests.power(a, 1 - a, self.level, more_months)

    def results(self, ids: Sequence[str], wanted_power: float) -> list[PairTest]:
        outcome, p_value = self.outcome(self.level), self.tests.p_value(_SIDES, _OTHER)
        margin = self.tests.largest_margin(_SIDES, _OTHER, self.level)
        power = self.tests.power(_SIDES, _OTHER, self.level, np.zeros(2))
        is_decided = outcome.is_significant.any()
        more_months = np.full(2, np.inf) if is_decided else self._more_months(wanted_power)
        return [
            PairTest(
                method=self.method.name,
                challenger=ids[side],
                defender=ids[1 - side],
                converted_index=float(self._converted[side]),
                level=self.level,
                statistic=float(outcome.statistic[side]),
                critical_value=float(outcome.critical_value[side]),
                p_value=float(p_value[side]),
                is_significant=bool(outcome.is_significant[side]),
                largest_delta=None if np.isnan(margin[side]) else float(margin[side]),
                power=float(power[side]),
                more_months=None if np.isinf(more_months[side]) else int(more_months[side]),
            )
            for side in (0, 1)
        ]

    def _more_months(self, wanted_power: float) -> Floats:
        return more_months_needed(
            self.tests,
            _SIDES,
            _OTHER,
            level_after=lambda pairs, more_months: self.level,
            wanted_power=wanted_power,
            delta=self.settings.delta,
        )
