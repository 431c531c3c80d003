"""A sample of all the tables that have the same headings, and what it shows of each column."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....core.arrays import Bools, Floats, Ints
from ...base.arrow import from_numpy, to_ints
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..coded import Coded
from ..findings import Findings, quoted
from ..layouts.sheets import Sheet
from ..table import Column
from ..values import ids
from ..values.date_spellings import holds_dates
from ..values.numbers import NumberColumn
from ..values.status_words import Meaning, meanings_of
from .headings import Topic, topics_of

NEARLY_ALL = 0.9  # real tables have totals, notes and slips

_ROWS = 30_000
_BLOCKS = 30  # of rows that follow each other, so that receipts stay whole
_EXAMPLES = 30


class Profile:
    """One column. Nothing is worked out before it is asked for."""

    def __init__(self, sample: "Sample", at: int) -> None:
        self._sample, self.at = sample, at
        self.heading, self.key = sample.header.names[at], sample.header.keys[at]
        self.title = quoted(self.heading or f"column {at + 1}")

    def speaks_of(self, topics: Topic) -> bool:
        return bool(topics_of(self._sample.header.bare_names[self.at]) & topics)

    @property
    def is_unlabelled(self) -> bool:
        """Its heading says nothing that is understood."""
        return not self.speaks_of(~Topic.NONE) and self.key not in words.KNOWN_HEADERS

    @cached_property
    def cells(self) -> Column:
        return self._sample.cells(self.at)

    @cached_property
    def labels(self) -> Coded:
        return ids.read_ids(self.cells)

    @cached_property
    def is_filled(self) -> Bools:
        return ~self.labels.equals("")

    @cached_property
    def codes(self) -> Ints:
        """Equal for equal cells, and -1 for a blank."""
        return np.where(self.is_filled, self.labels.codes, -1).astype(np.int64)

    @cached_property
    def distinct(self) -> int:
        return int(np.count_nonzero(np.bincount(self.codes + 1)[1:]))

    @cached_property
    def examples(self) -> list[str]:
        """Cells from the top, or from further down if those are blank."""
        top = self._sample.header.sample(self.at)[:_EXAMPLES]
        return top or list(filter(None, self.labels.texts[:_EXAMPLES].to_pylist()))

    @cached_property
    def numbers(self) -> Floats:
        """Under the likelier decimal mark, which is enough for evidence."""
        cells = self.cells
        if any(text.endswith("%") for text in self.examples):
            cells = without_percent(cells)
        column = NumberColumn(cells)
        usual = "," if self._sample.settings.decimal == "comma" else "."
        return column.read(column.spellings.evident_mark or usual).value

    @cached_property
    def is_number(self) -> bool:
        texts = [text for text in self.examples if text not in ("NA", "-", "n/a", "NULL")]
        if 2 * sum(map(words.is_number, texts)) > len(texts):
            return True
        if not any(re.search(r"\d", text) for text in texts) or self.is_date:
            return False
        return share(~np.isnan(self.numbers), self.is_filled) > 0.5

    @cached_property
    def is_whole(self) -> bool:
        return self.is_number and not (self.numbers % 1 > 0).any()

    @cached_property
    def is_date(self) -> bool:
        """Spelled as one. A number may be a date too, if nothing else is."""
        return holds_dates(self.examples, self._sample.settings.date_format, spelled=True)

    @cached_property
    def is_time(self) -> bool:
        times = (re.fullmatch(r"(?i)\d\d?:\d\d[\d:.]* ?(?:[ap]m)?", each) for each in self.examples)
        return 2 * sum(map(bool, times)) > len(self.examples)

    @cached_property
    def has_sign(self) -> bool:
        """Of a currency, in its heading or its cells."""
        signs = r"[$€£¥₹]|(?i:(?<![a-z])(?:eur|usd|gbp|chf)(?![a-z]))"
        return any(re.search(signs, text) for text in (self.heading, *self.examples))

    @cached_property
    def is_serial(self) -> bool:
        """Whole numbers that only name or count off things."""
        if not self.is_whole:
            return False
        values = self.numbers[~np.isnan(self.numbers)]
        steps = np.diff(values)
        is_rising = self.distinct >= 10 and share(steps > 0, steps != 0) > NEARLY_ALL
        is_rising = is_rising and np.mean(np.diff(np.unique(values)) == 1) > 0.5
        lengths = set(map(len, self.examples))
        is_long = len(lengths) == 1 and min(lengths) >= 8 and not self.examples[0].endswith("00")
        return is_rising or is_long or any(re.fullmatch(r"0\d+", each) for each in self.examples)

    @cached_property
    def is_status(self) -> bool:
        """Most of its values are words for a status or a channel, such as Paid or Online."""
        meanings = meanings_of(self.labels.texts[:_EXAMPLES].to_pylist(), self.key)
        return sum(each > Meaning.BLANK for each in meanings) > meanings.count(Meaning.UNKNOWN)

    @property
    def is_label(self) -> bool:
        """It could name something."""
        return bool(self.examples) and not (self.is_date or self.is_time or self.is_number)


class Sample:
    """Columns leave `free` as they get a role. Questions and notices wait in its own findings."""

    def __init__(
        self, sheets: Sequence[Sheet], settings: InputSettings, most_rows: int | None = _ROWS
    ) -> None:
        self.sheets, self.settings, self.header = sheets, settings, sheets[0].header
        self.place, self.findings = self.header.table.place, Findings()
        self._most_rows = most_rows
        self.columns = {at: Profile(self, at) for at in sheets[0].columns}
        self._taken: set[int] = set()

    @cached_property
    def whole(self) -> "Sample":
        """All the rows, for what is rare."""
        return Sample(self.sheets, self.settings, None) if self._is_partial else self

    @cached_property
    def size(self) -> int:
        return sum(count for _, _, count in self._blocks)

    @property
    def free(self) -> list[Profile]:
        return [each for at, each in self.columns.items() if at not in self._taken]

    def take(self, *columns: Profile) -> tuple[int, ...]:
        self._taken.update(each.at for each in columns)
        return tuple(each.at for each in columns)

    def among(self, positions: Sequence[int]) -> list[Profile]:
        """Those that are free."""
        return [self.columns[at] for at in positions if at in self.columns.keys() - self._taken]

    def headed(self, *tiers: frozenset[str]) -> list[Profile]:
        """The free columns with a heading in the first of these sets that has any."""
        return next(filter(None, (self.among(self.header.having(tier)) for tier in tiers)), [])

    def named(self, option: str) -> Profile | None:
        name = getattr(self.settings, option)
        return self.columns[self.header.named(name, option)] if name else None

    def name_of(self, *columns: Profile) -> str:
        """As an option would name them."""
        is_own = [each.heading and self.header.names.count(each.heading) == 1 for each in columns]
        pairs = zip(columns, is_own, strict=True)
        return ",".join(each.heading if own else f"column {each.at + 1}" for each, own in pairs)

    def ask(self, text: str, **proposal: str | tuple[str, ...]) -> None:
        self.findings.ask(f"{self.place}{text}", **proposal)

    def say(self, sentence: str) -> None:
        self.findings.notice(f"{self.place}: {sentence}")

    def cells(self, at: int) -> Column:
        if not self._is_partial:
            return Column.stacked([sheet.columns[at] for sheet in self.sheets])
        return Column.stacked([each.columns[at].part(a, n) for each, a, n in self._blocks])

    @cached_property
    def sheet_of_rows(self) -> Ints:
        numbers = {id(sheet): number for number, sheet in enumerate(self.sheets)}
        own, counts = zip(*((numbers[id(each)], n) for each, _, n in self._blocks), strict=True)
        return np.repeat(own, counts)

    @cached_property
    def _is_partial(self) -> bool:
        return self._most_rows is not None and sum(s.size for s in self.sheets) > self._most_rows

    @cached_property
    def _blocks(self) -> list[tuple[Sheet, int, int]]:
        if not self._is_partial:
            return [(sheet, 0, sheet.size) for sheet in self.sheets]
        blocks, each = [], max(_BLOCKS // len(self.sheets), 1)
        for sheet in self.sheets:
            count = min(max(_ROWS // (each * len(self.sheets)), 1), sheet.size // each)
            starts = np.linspace(0, sheet.size - count, each).astype(int).tolist()
            blocks += [(sheet, start, count) for start in starts]
        return blocks


def without_percent(column: Column) -> Column:
    coded = column.coded()
    bare = Column.of_values([text.rstrip("% ") for text in coded.texts.to_pylist()])
    return bare.at_rows(coded.codes.astype(np.int64))


def combined(*groups: NDArray[Any]) -> Ints:
    """A code for each combination, and -1 where any is -1."""
    whole = groups[0].astype(np.int64)
    for codes in groups[1:]:
        pairs = from_numpy(whole * (int(codes.max(initial=0)) + 1) + codes)
        whole = np.where((whole < 0) | (codes < 0), -1, to_ints(pairs.dictionary_encode().indices))
    return whole


def pairs_within(groups: Ints, is_usable: Bools | bool = True) -> tuple[Ints, Ints]:
    """Pairs of rows of one group, drawn so that the order of the table plays no part."""
    rows = np.random.default_rng(0).permutation(np.flatnonzero((groups >= 0) & is_usable))
    rows = rows[np.argsort(groups[rows], kind="stable")]
    is_pair = groups[rows[1:]] == groups[rows[:-1]]
    return rows[:-1][is_pair], rows[1:][is_pair]


def in_mixed_groups(groups: Ints, codes: NDArray[Any]) -> Bools:
    """The rows whose group has several codes."""
    one = np.zeros(groups.max(initial=0) + 2, codes.dtype)
    one[groups] = codes
    return np.asarray(
        (np.bincount(groups + 1, one[groups] != codes) > 0)[groups + 1] & (groups >= 0)
    )


def agreement(codes: Ints, groups: Ints) -> float:
    """How often two rows of one group have the same value; NaN if no group has two."""
    one, other = pairs_within(groups, codes >= 0)
    return float(np.mean(codes[one] == codes[other])) if one.size else np.nan


def scatter(values: Floats, groups: Ints) -> float:
    """By what share two positive values of one group differ, on average; NaN likewise."""
    one, other = pairs_within(groups, (values > 0) & np.isfinite(values))
    steps = np.abs(np.log(values[one]) - np.log(values[other]))
    return float(np.minimum(steps, 1).mean()) if one.size else np.nan


def ratio(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, np.full(top.shape, np.nan), where=np.abs(bottom) > 0))


def share(flags: Bools, among: Bools) -> float:
    return float(flags[among].mean()) if among.any() else np.nan


def are_close(one: Floats, other: Floats) -> Bools:
    """But for rounding to cents."""
    return np.isclose(one, other, rtol=0.005, atol=0.0101)
