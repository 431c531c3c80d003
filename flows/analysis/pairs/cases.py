"""The planning options: numbers, lists and ranges, checked and crossed into cases."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import TypeAlias

import numpy as np

from ....core.arrays import Floats
from ....core.costs import Costs
from ....core.numerics.roots import MOST_MONTHS
from ...base.errors import InputError
from ...settings import option as kinds
from ...settings.option import Parser, flag_of
from ...settings.review import FEWEST_MONTHS

# One number, several, or text such as "0.9,0.95", "30:200:10" or the paper's "30(10)200".
Values: TypeAlias = float | str | Iterable[float]
# Price, cost, and optionally disposal and shortage cost: numbers, or text with commas.
CostValues: TypeAlias = str | Iterable[float]

MOST_CASES = 10_000
SMALLEST_LEVEL = 1e-14

_SMALLEST_OMEGA = 1e-9
_PAPER_RANGE = re.compile(r"(.+)\((.+)\)(.+)")
_index = kinds.number("a number between -1,000,000 and 1,000,000", lambda x: abs(x) <= 1e6)
_months = kinds.number(
    f"a whole number of months from {FEWEST_MONTHS} to {MOST_MONTHS:,}",
    lambda x: FEWEST_MONTHS <= x <= MOST_MONTHS and x.is_integer(),
)


def _chance(nearest: float) -> Parser:
    within = kinds.number(
        f"a chance no nearer than {nearest:g} to 0 or 1", lambda x: nearest <= x <= 1 - nearest
    )
    return lambda value: within(kinds.probability(value))


_PARSERS: dict[str, Parser] = {
    "alpha": _chance(SMALLEST_LEVEL),
    "power": _chance(1e-7),
    "min_index": _index,
    "better_index": _index,
    "difference": lambda value: _index(kinds.positive(value)),
    "delta": lambda value: _index(kinds.not_negative(value)),
    "products": kinds.whole_number(2),
    "n": _months,
    "n_a": _months,
    "n_b": _months,
}


def number_of(name: str, value: object) -> float:
    return float(kinds.parsed(_PARSERS[name], value, flag_of(name)))


def crossed(options: Mapping[str, Values | None]) -> dict[str, Floats]:
    """Every combination of the options given, the last varying fastest."""
    axes = {name: _axis(name, given) for name, given in options.items() if given is not None}
    if (count := math.prod(map(len, axes.values()))) > MOST_CASES:
        raise InputError(
            f"These lists give {count:,} combinations, and at most {MOST_CASES:,} are computed "
            "at once. Shorten a list, or take larger steps."
        )
    grids = np.meshgrid(*axes.values(), indexing="ij")
    return {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}


def omega_of(name: str, given: CostValues) -> float:
    parts = given.split(",") if isinstance(given, str) else list(given)
    try:
        if not 2 <= len(parts) <= 4:
            raise ValueError
        costs = Costs.of(*map(kinds.number(), parts))
    except ValueError:
        raise InputError(
            f"{flag_of(name)} is {given!r}: give price,cost,disposal,shortage, such as 15,3,4,5. "
            "The last two may be left out."
        ) from None
    with np.errstate(all="ignore"):
        is_computable = costs.omega > _SMALLEST_OMEGA
    faults = costs.faults() | {"the amounts are out of all proportion": ~is_computable}
    for fault, applies in faults.items():
        if applies:
            raise InputError(f"{flag_of(name)} is {given!r}: {fault}. Correct the costs.")
    return float(costs.omega)


def _axis(name: str, given: Values) -> list[float]:
    items: Iterable[object]
    if isinstance(given, str):
        items = [item for part in given.split(",") for item in _expanded(name, part.strip())]
    else:
        items = given if isinstance(given, Iterable) else [given]
    numbers = list(dict.fromkeys(number_of(name, item) for item in items))
    if not numbers:
        raise InputError(f"{flag_of(name)} is empty: give at least one number.")
    return numbers


def _expanded(name: str, part: str) -> list[str]:
    match = _PAPER_RANGE.fullmatch(part)
    ends = [match[1], match[3], match[2]] if match else part.split(":")
    if len(ends) == 1:
        return ends
    try:
        # Decimal, so that 0:0.5:0.1 holds exactly 0.3 and ends on 0.5.
        first, last, step = map(Decimal, [*ends, "1"] if len(ends) == 2 else ends)
        if not (step > 0 and 0 <= (last - first) / step <= MOST_CASES):
            raise ValueError
        return [str(first + step * i) for i in range(int((last - first) / step) + 1)]
    except (ValueError, ArithmeticError):
        raise InputError(
            f"{flag_of(name)} is {part!r}: write a range as FIRST:LAST:STEP, such as 30:200:10, "
            f"rising and with at most {MOST_CASES:,} steps."
        ) from None
