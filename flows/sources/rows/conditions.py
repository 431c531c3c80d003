"""The user's own choice of rows, from --where."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ....core.arrays import Bools, Ints
from ...base.errors import InputError
from ...base.wording import listed
from ..coded import Coded
from ..findings import Findings, quoted, quoted_list
from ..layouts.header import Header
from ..values.ids import tidy_text

if TYPE_CHECKING:
    from .lines import Lines

_MOST_VALUES_SHOWN = 12


@dataclass(frozen=True)
class Condition:
    """All that is asked of one column. Letter case and outer spaces do not matter."""

    at: int
    wanted: frozenset[str]  # any one of them will do; if there are none, anything will
    unwanted: frozenset[str]

    def admits(self, texts: list[str]) -> Bools:
        spellings = map(comparable, texts)
        fits = [s not in self.unwanted and (s in self.wanted or not self.wanted) for s in spellings]
        return np.array(fits, dtype=bool)


def conditions_in(header: Header, where: Iterable[str]) -> list[Condition]:
    values: dict[int, dict[str, set[str]]] = defaultdict(lambda: {"=": set(), "!=": set()})
    for condition in where:
        column, sign, value = re.split(r"(!?=)", condition, maxsplit=1)
        values[header.named(column.strip(), "where")][sign].add(comparable(value))
    return [Condition(at, frozenset(by["="]), frozenset(by["!="])) for at, by in values.items()]


def report_absent_values(tables: "Sequence[Lines]", findings: Findings) -> None:
    """A value that no table has is probably mistyped. If no wanted one is there, nothing counts."""
    for position, condition in enumerate(tables[0].sides.conditions):
        counts: Counter[str] = Counter()
        for lines in tables:
            labels = lines.labels(lines.sides.conditions[position].at)
            own = value_counts(labels, ~lines.cells.is_aside).tolist()
            counts.update(dict(zip(labels.texts.to_pylist(), own, strict=True)))
        absent = (condition.wanted | condition.unwanted) - {"", *map(comparable, counts)}
        if absent:
            values = values_listed(list(counts), np.array(list(counts.values()), np.int64))
            message = (
                f"--where names {quoted_list(sorted(absent))}, but no row has that in "
                f"{tables[0].header.title(condition.at)}. Its values are {values}."
            )
            if condition.wanted and condition.wanted <= absent:
                raise InputError(message)
            findings.notice(message)


def comparable(text: str) -> str:
    return tidy_text(text).casefold()


def value_counts(labels: Coded, rows: Bools) -> Ints:
    return np.bincount(labels.codes[rows], minlength=len(labels.texts))


def values_listed(texts: list[str], counts: Ints) -> str:
    """'Paid' (120) and 'Held' (3): the commonest first, and none that has no row."""
    order = [int(at) for at in np.argsort(-counts, kind="stable") if counts[at]]
    shown = [
        f"{quoted(texts[at]) if texts[at] else 'blank'} ({counts[at]:,})"
        for at in order[:_MOST_VALUES_SHOWN]
    ]
    return listed(shown, total=len(order), most=_MOST_VALUES_SHOWN)
