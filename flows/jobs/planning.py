"""Planning a comparison before the data are in: critical value, power and sample size.

a is the challenger and b the defender. Any number may be several, or a range such as "30:200:10".
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...core.arrays import Floats, Ints, broadcast
from ...core.numerics.roots import MOST_MONTHS, fewest_months
from ...core.paper import critical_value as paper_decision
from ...core.paper.statistic import Pair
from ..analysis.methods import method_named
from ..analysis.pairs.cases import CostValues, Values, crossed
from ..analysis.pairs.planned import PlannedTests, with_better_index, with_months
from ..base.errors import InputError
from ..settings.review import FEWEST_MONTHS

_WHOLE = ("products", "n", "n_a", "n_b", "months")


@dataclass(frozen=True)
class Answers:
    """One case for each combination of the values given."""

    method: str
    cases: dict[str, Floats]  # the options, a column each
    answer: str  # critical_value, power or months
    values: Floats  # months are infinite where the power cannot be reached

    def rows(self) -> list[dict[str, str | float | None]]:
        def plain(name: str, value: float) -> float | None:
            return None if np.isinf(value) else int(value) if name in _WHOLE else float(value)

        columns = {**self.cases, self.answer: self.values}
        return [
            {"method": self.method} | {name: plain(name, of[row]) for name, of in columns.items()}
            for row in range(len(self.values))
        ]


def critical_value(
    *,
    n: Values | None = None,
    n_a: Values | None = None,
    n_b: Values | None = None,
    alpha: Values = 0.05,
    min_index: Values = 2.0,
    delta: Values = 0.0,
    costs_a: CostValues | None = None,
    costs_b: CostValues | None = None,
    products: Values | None = None,
) -> Answers:
    """The paper's c0, as in its Table 2.

    Args:
        n: Months of demand of each product.
        n_a: In place of `n`, the months of a, the challenger.
        n_b: The months of b, the defender.
        alpha: The level of one one-sided test.
        min_index: b's true index, the paper's E.
        delta: Count only wins by more than this, in index units.
        costs_a: a's price, cost, and optionally disposal and shortage cost. By default b's.
        costs_b: The same for b. By default a's, or costs without a shortage cost.
        products: Divide `alpha` as a review does for a group of this size.
    """
    options = {"alpha": alpha, "products": products, "min_index": min_index}
    cases = with_months(crossed(options | {"n": n, "n_a": n_a, "n_b": n_b, "delta": delta}))
    test = PlannedTests.of(method_named("paper"), cases, costs_a, costs_b)
    values = paper_decision.critical_value(
        test.pair, level=test.level, min_index=test.min_index, delta=test.delta
    )
    return Answers("paper", cases, "critical_value", values)


def power(
    *,
    better_index: Values | None = None,
    difference: Values | None = None,
    n: Values | None = None,
    n_a: Values | None = None,
    n_b: Values | None = None,
    method: Literal["calibrated", "paper"] = "calibrated",
    alpha: Values = 0.05,
    min_index: Values = 2.0,
    delta: Values = 0.0,
    costs_a: CostValues | None = None,
    costs_b: CostValues | None = None,
    products: Values | None = None,
) -> Answers:
    """The chance of finding that a beats b, as in the paper's Fig. 2.

    The arguments that are not listed here are those of `critical_value`.

    Args:
        better_index: a's true index, on b's costs.
        difference: In place of `better_index`, how far it is above `min_index`.
        method: The pairwise test.
    """
    options = {"alpha": alpha, "products": products, "delta": delta, "min_index": min_index}
    options |= {"better_index": better_index, "difference": difference}
    cases = with_better_index(crossed(options | {"n": n, "n_a": n_a, "n_b": n_b}))
    cases = with_months(cases)
    chosen = method_named(method)
    test = PlannedTests.of(chosen, cases, costs_a, costs_b)
    return Answers(method, cases, "power", test.power(chosen, test.pair))


def sample_size(
    *,
    better_index: Values | None = None,
    difference: Values | None = None,
    power: Values = 0.8,
    n_a: Values | None = None,
    n_b: Values | None = None,
    method: Literal["calibrated", "paper"] = "calibrated",
    alpha: Values = 0.05,
    min_index: Values = 2.0,
    delta: Values = 0.0,
    costs_a: CostValues | None = None,
    costs_b: CostValues | None = None,
    products: Values | None = None,
) -> Answers:
    """The fewest months of each product that give the power, as in the paper's Table 3.

    The arguments that are not listed here are those of the function `power`.

    Args:
        power: The wanted chance of finding that a beats b.
        n_a: Fix a's months, so that the answer is b's.
        n_b: Fix b's months, so that the answer is a's.
    """
    if n_a is not None and n_b is not None:
        raise InputError(
            "With both --n-a and --n-b there are no months left to find. Give one or neither, "
            "or ask `shelfrank power` what these months achieve."
        )
    options = {"alpha": alpha, "products": products, "delta": delta, "n_a": n_a, "n_b": n_b}
    options |= {"min_index": min_index, "better_index": better_index, "difference": difference}
    cases = with_better_index(crossed(options | {"power": power}))
    chosen = method_named(method)
    tests = PlannedTests.of(chosen, cases, costs_a, costs_b)

    def power_at(rows: Ints, months: Floats) -> Floats:
        n_a, n_b, omega_a, omega_b = tests.pair[rows].columns
        n_a, n_b = (np.where(np.isnan(fixed), months, fixed) for fixed in (n_a, n_b))
        return tests[rows].power(chosen, Pair(n_a, n_b, omega_a, omega_b))

    is_ahead = tests.better_index - tests.min_index > tests.delta + 1e-12
    least, most = broadcast(FEWEST_MONTHS, np.where(is_ahead, MOST_MONTHS, 0))
    months = fewest_months(power_at, cases["power"], least, most)
    if np.isinf(months).all():
        cause = (
            f"even {MOST_MONTHS:,} months give {power_at(np.arange(1), most[:1])[0]:.1%}. Ask for "
            f"less power or a larger difference{', or fix more months' if n_a or n_b else ''}"
            if is_ahead[0]
            else f"a's index is not above b's by more than --delta ({tests.delta[0]:g}), so there "
            "is no such win to find. Raise --better-index or lower --delta"
        )
        raise InputError(f"A power of {cases['power'][0]:g} cannot be reached: {cause}.")
    return Answers(method, cases, "months", months)
