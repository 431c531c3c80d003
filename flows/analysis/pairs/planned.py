"""The tests that a plan's cases stand for."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Columns, Floats
from ....core.paper.statistic import Pair
from ...base.errors import InputError
from ..methods.method import Method
from .cases import SMALLEST_LEVEL, CostValues, omega_of


@dataclass(frozen=True)
class PlannedTests(Columns):
    pair: Pair  # months are NaN where they are to be found
    level: Floats
    min_index: Floats
    better_index: Floats
    delta: Floats

    @classmethod
    def of(
        cls,
        method: Method,
        cases: dict[str, Floats],
        costs_a: CostValues | None,
        costs_b: CostValues | None,
    ) -> "PlannedTests":
        level = cases["alpha"]
        if "products" in cases:
            level = level * method.level(1.0, cases["products"])
        if level.min() < SMALLEST_LEVEL:
            raise InputError(
                f"--alpha and --products give each test a level of {level.min():.1g}, and the "
                f"least is {SMALLEST_LEVEL:g}. Raise --alpha or plan for fewer products."
            )
        given = {"costs_a": costs_a, "costs_b": costs_b}
        omegas = [omega_of(name, costs) for name, costs in given.items() if costs is not None]
        omegas = omegas or [np.inf]
        unknown = np.full(len(level), np.nan)
        pair = Pair.of(cases.get("n_a", unknown), cases.get("n_b", unknown), omegas[0], omegas[-1])
        better_index = cases.get("better_index", unknown)
        return cls(pair, level, cases["min_index"], better_index, cases["delta"])

    def power(self, method: Method, pair: Pair) -> Floats:
        return method.planned_power(pair, self.better_index, self.min_index, self.level, self.delta)


def with_months(cases: dict[str, Floats]) -> dict[str, Floats]:
    """The cases with both n_a and n_b. One given alone stands for both."""
    given = [name for name in ("n", "n_a", "n_b") if name in cases]
    if not given or (len(given) > 1 and "n" in given):
        raise InputError(
            "Give the months of demand once: either --n, as in --n 24, or --n-a and --n-b."
        )
    completed: dict[str, Floats] = {}
    for name, column in cases.items():
        completed |= {"n_a": column, "n_b": column} if [name] == given else {name: column}
    return completed


def with_better_index(cases: dict[str, Floats]) -> dict[str, Floats]:
    """The cases with a better index, less those that a cross of two lists left at or under E."""
    if ("better_index" in cases) == ("difference" in cases):
        raise InputError(
            "Say how good the challenger is: either --better-index, as in --better-index 3, "
            "or --difference."
        )
    if "difference" in cases:
        better = np.round(cases["min_index"] + cases["difference"], 12)
        cases = dict(
            ("better_index", better) if name == "difference" else (name, column)
            for name, column in cases.items()
        )
    better, reference = cases["better_index"], cases["min_index"]
    if better.min() <= reference.min():
        raise InputError(
            f"--better-index is {better.min():g}, which is not above the reference, --min-index "
            f"({reference.min():g}). Give the challenger the higher index."
        )
    return {name: column[better > reference] for name, column in cases.items()}
