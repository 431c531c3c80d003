"""Planning a comparison before the data are in: critical value, power and sample size.

a is the challenger and b the defender. b's true index is `min_index`, the paper's E. a's is
`better_index`, on b's costs, or `min_index + difference`. `alpha` is the level of one one-sided
test, unless `products` asks for a review's Bonferroni level. `n` sets both `n_a` and `n_b`.
Costs left out are the same as the other product's.
"""

from dataclasses import dataclass

import numpy as np

from ...core import calibrated, calibrated_power
from ...core.arrays import Columns, Floats, Ints, broadcast
from ...core.calibrated_power import Supposed
from ...core.numerics.roots import MOST_MONTHS, fewest_months
from ...core.paper import critical_value as paper_decision
from ...core.paper import sample_size as paper_planning
from ...core.paper.multiple_comparisons import bonferroni_level
from ...core.paper.statistic import Pair
from ...core.profitability import convert_index
from ..analysis.inversion import inversion_for
from ..analysis.pairs.cases import SMALLEST_LEVEL, CostValues, Values, crossed, omega_of
from ..base.errors import InputError
from ..settings.review import FEWEST_MONTHS

_BONFERRONI = {"calibrated": calibrated.pair_level, "paper": bonferroni_level}
_WHOLE = ("products", "n", "n_a", "n_b", "months")


@dataclass(frozen=True)
class Plan:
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
) -> Plan:
    """The paper's c0, as in its Table 2."""
    options = {"alpha": alpha, "products": products, "min_index": min_index}
    cases = _with_months(crossed(options | {"n": n, "n_a": n_a, "n_b": n_b, "delta": delta}))
    test = _Tests.of("paper", cases, costs_a, costs_b)
    values = paper_decision.critical_value(
        test.pair, level=test.level, min_index=test.min_index, delta=test.delta
    )
    return Plan("paper", cases, "critical_value", values)


def power(
    *,
    better_index: Values | None = None,
    difference: Values | None = None,
    n: Values | None = None,
    n_a: Values | None = None,
    n_b: Values | None = None,
    method: str = "calibrated",
    alpha: Values = 0.05,
    min_index: Values = 2.0,
    delta: Values = 0.0,
    costs_a: CostValues | None = None,
    costs_b: CostValues | None = None,
    products: Values | None = None,
) -> Plan:
    """The chance of finding that a beats b, as in the paper's Fig. 2."""
    options = {"alpha": alpha, "products": products, "delta": delta, "min_index": min_index}
    options |= {"better_index": better_index, "difference": difference}
    cases = _with_better_index(crossed(options | {"n": n, "n_a": n_a, "n_b": n_b}))
    cases = _with_months(cases)
    test = _Tests.of(method, cases, costs_a, costs_b)
    return Plan(method, cases, "power", test.power(method, test.pair))


def sample_size(
    *,
    better_index: Values | None = None,
    difference: Values | None = None,
    power: Values = 0.8,
    n_a: Values | None = None,
    n_b: Values | None = None,
    method: str = "calibrated",
    alpha: Values = 0.05,
    min_index: Values = 2.0,
    delta: Values = 0.0,
    costs_a: CostValues | None = None,
    costs_b: CostValues | None = None,
    products: Values | None = None,
) -> Plan:
    """The fewest months of each product that give the power, as in the paper's Table 3.

    With `n_a` or `n_b`, that product's months are fixed and the answer is the other's.
    """
    if n_a is not None and n_b is not None:
        raise InputError(
            "With both --n-a and --n-b there are no months left to find. Give one or neither, "
            "or ask `shelfrank power` what these months achieve."
        )
    options = {"alpha": alpha, "products": products, "delta": delta, "n_a": n_a, "n_b": n_b}
    options |= {"min_index": min_index, "better_index": better_index, "difference": difference}
    cases = _with_better_index(crossed(options | {"power": power}))
    tests = _Tests.of(method, cases, costs_a, costs_b)

    def power_at(rows: Ints, months: Floats) -> Floats:
        n_a, n_b, omega_a, omega_b = tests.pair[rows].columns
        n_a, n_b = (np.where(np.isnan(fixed), months, fixed) for fixed in (n_a, n_b))
        return tests[rows].power(method, Pair(n_a, n_b, omega_a, omega_b))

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
    return Plan(method, cases, "months", months)


@dataclass(frozen=True)
class _Tests(Columns):
    pair: Pair  # months are NaN where they are to be found
    level: Floats
    min_index: Floats
    better_index: Floats
    delta: Floats

    @classmethod
    def of(
        cls,
        method: str,
        cases: dict[str, Floats],
        costs_a: CostValues | None,
        costs_b: CostValues | None,
    ) -> "_Tests":
        if method not in _BONFERRONI:
            raise InputError(f"--method is {method!r}: choose one of {', '.join(_BONFERRONI)}.")
        level = cases["alpha"]
        if "products" in cases:
            level = level * _BONFERRONI[method](1.0, cases["products"])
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

    def power(self, method: str, pair: Pair) -> Floats:
        if method == "paper":
            return paper_planning.power(
                pair,
                self.better_index,
                self.min_index,
                level=self.level,
                min_index=self.min_index,
                delta=self.delta,
            )
        own_index = convert_index(self.better_index, pair.omega_b, pair.omega_a)
        a = Supposed.steady(own_index, pair.omega_a, pair.n_a)
        b = Supposed.steady(self.min_index, pair.omega_b, pair.n_b)
        invert = inversion_for(None)
        found = np.empty(len(own_index))
        for delta in np.unique(self.delta):
            rows = self.delta == delta
            found[rows] = calibrated_power.power(
                a[rows], b[rows], level=self.level[rows], delta=delta, invert=invert
            )
        return found


def _with_months(cases: dict[str, Floats]) -> dict[str, Floats]:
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


def _with_better_index(cases: dict[str, Floats]) -> dict[str, Floats]:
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
