"""Both methods' tests of one pair. Arrays hold a against b, then b against a."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....core import calibrated, calibrated_p_value, calibrated_power
from ....core.arrays import Floats, Ints
from ....core.estimate import DemandFit, Inversion, estimate_index
from ....core.paper import critical_value as paper_decision
from ....core.paper import sample_size as paper_planning
from ....core.paper.multiple_comparisons import bonferroni_level
from ....core.paper.statistic import Pair
from ....core.profitability import convert_index
from ...settings import Settings
from .reviewed import ReviewedProduct

_OTHER = np.array([1, 0])
_FIT_COLUMNS = ("mean_demand", "adjusted_sd", "effective_months", "degrees_of_freedom")


@dataclass(frozen=True)
class Outcome:
    statistic: Floats
    critical_value: Floats

    def is_significant(self, side: int) -> bool:
        return bool(self.statistic[side] >= self.critical_value[side] and self.statistic[side] > 0)


class Method(ABC):
    """`side` is 0 when a is the challenger and 1 when b is."""

    name: str
    index: Floats

    def __init__(self, products: Sequence[ReviewedProduct], settings: Settings) -> None:
        self.settings = settings
        self.months = np.array([each.ranking["months"] for each in products], dtype=float)
        self.omega = np.array([each.omega for each in products])
        self.target_demand = np.array([each.fit["target_demand"] for each in products])

    @property
    def converted(self) -> Floats:
        """Each product's index on the other's costs."""
        return convert_index(self.index, self.omega, self.omega[_OTHER])

    @property
    def leader(self) -> int:
        """The side with the higher estimated profitability; a, if they are level."""
        return int(self.converted[0] < self.index[1] - 1e-9)

    @abstractmethod
    def level(self, group_size: int = 2) -> float: ...

    @abstractmethod
    def outcome(self, level: float) -> Outcome: ...

    @abstractmethod
    def p_values(self) -> Floats: ...

    @abstractmethod
    def largest_margins(self) -> Floats:
        """NaN where the challenger does not win at all."""

    @abstractmethod
    def power(self, side: int, more_months: Ints) -> Floats: ...

    @abstractmethod
    def more_months(self, side: int, wanted_power: float) -> float: ...


class Calibrated(Method):
    """On the review's own fit."""

    name = "calibrated"

    def __init__(
        self, products: Sequence[ReviewedProduct], settings: Settings, invert: Inversion
    ) -> None:
        super().__init__(products, settings)
        self.index = np.array([each.ranking["capacity_index"] for each in products])
        fit = DemandFit(*(np.array([each.fit[name] for each in products]) for name in _FIT_COLUMNS))
        self._seen = calibrated_p_value.Observed(fit, self.target_demand, self.omega)
        self._held = calibrated_power.Supposed.as_estimated(
            self.index, self.omega, self.months, fit
        )
        self._invert = invert

    def level(self, group_size: int = 2) -> float:
        return float(calibrated.pair_level(self.settings.alpha, group_size))

    def outcome(self, level: float) -> Outcome:
        a = calibrated.margins(
            self._seen.fit,
            self.target_demand,
            self.omega,
            level=level,
            delta=self.settings.delta,
            invert=self._invert,
        )
        b = a[_OTHER]
        critical = calibrated.critical_value(a.lower_margin, b.upper_margin)
        return Outcome(calibrated.statistic(a, b), critical)

    def p_values(self) -> Floats:
        return calibrated_p_value.p_value(
            self._seen, self._seen[_OTHER], delta=self.settings.delta, invert=self._invert
        )

    def largest_margins(self) -> Floats:
        margin = calibrated_p_value.largest_margin(
            self._seen, self._seen[_OTHER], level=self.level(), invert=self._invert
        )
        return np.where(margin >= 0, margin, np.nan)

    def power(self, side: int, more_months: Ints) -> Floats:
        a, b = (self._held[[each]].after(more_months) for each in (side, 1 - side))
        return calibrated_power.power(
            a, b, level=self.level(), delta=self.settings.delta, invert=self._invert
        )

    def more_months(self, side: int, wanted_power: float) -> float:
        return calibrated_power.more_months_needed(
            self._held[[side]],
            self._held[[1 - side]],
            level=self.level(),
            wanted_power=wanted_power,
            delta=self.settings.delta,
            invert=self._invert,
        ).item()


class Paper(Method):
    """On the plain mean and sd of the months that the review used, whatever its model."""

    name = "paper"

    def __init__(self, products: Sequence[ReviewedProduct], settings: Settings) -> None:
        super().__init__(products, settings)
        demand = np.stack([each.demand for each in products])
        mean, sd = np.nanmean(demand, axis=1), np.nanstd(demand, axis=1, ddof=1)
        self.index = estimate_index(DemandFit.steady(mean, sd, self.months), self.target_demand)
        self._pair = Pair(self.months, self.months[_OTHER], self.omega, self.omega[_OTHER])
        self._w = self.converted - self.index[_OTHER]
        self._null = {"min_index": settings.min_index, "delta": settings.delta}

    def level(self, group_size: int = 2) -> float:
        return float(bonferroni_level(self.settings.alpha, group_size))

    def outcome(self, level: float) -> Outcome:
        c0 = paper_decision.critical_value(self._pair, level=level, **self._null)
        return Outcome(self._w, c0)

    def p_values(self) -> Floats:
        return paper_decision.p_value(self._w, self._pair, **self._null)

    def largest_margins(self) -> Floats:
        return paper_decision.largest_margin(
            self._w, self._pair, level=self.level(), min_index=self.settings.min_index
        )

    def power(self, side: int, more_months: Ints) -> Floats:
        n_a, n_b, omega_a, omega_b = self._pair[side].columns
        later = Pair.of(n_a + more_months, n_b + more_months, omega_a, omega_b)
        return paper_planning.power(
            later, self.converted[side], self.index[1 - side], level=self.level(), **self._null
        )

    def more_months(self, side: int, wanted_power: float) -> float:
        return paper_planning.more_months_needed(
            self._pair[side],
            self.converted[side],
            self.index[1 - side],
            level=self.level(),
            min_index=self.settings.min_index,
            wanted_power=wanted_power,
            delta=self.settings.delta,
        ).item()
