"""A sample of all the tables that have the same headings, and what it shows of each column."""

import operator
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import combinations
from typing import TypeVar

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ...base.errors import InputError
from ...base.wording import listed
from ...settings.inputs import InputSettings
from ...settings.option import flag_of
from .. import vocabulary as words
from ..coded import Coded
from ..findings import LEAD, Findings, quoted
from ..layouts.sheets import Sheet
from ..table import RawColumn
from ..values import ids
from ..values.date_spellings import TIME_OF_DAY, holds_dates
from ..values.numbers import NumberColumn
from ..values.status_words import Meaning, meanings_of
from .evidence import FEWEST_PAIRS, NEARLY_ALL, agreement, are_close, combined, pairs_within, share
from .headings import Topic, topics_of
from .mapping import option_name

MOST_COMPARED = 10  # columns of numbers, each with every pair of the others

_T = TypeVar("_T")
_ROWS = 30_000
_BLOCKS = 30  # of rows that follow each other, so that receipts stay whole
_EXAMPLES = 30
_IN_CENTS = {"usd", "eur", "gbp", "cad", "aud", "nzd", "chf", "sek", "nok", "dkk"}  # as they spell
_ROWS_MULTIPLIED = 1_000
_SIZE = re.compile(r"(?i)[^\W\d]{3}.*\d ?(?:k?g|gr|m?l|mg|oz|lb|cm|gb)\b")
_NO_VALUE = re.compile(f"(?i){words.PLACEHOLDERS}")


class UnmappedError(Exception):
    """A role has no column to propose. The sample's findings hold the question."""


class Profile:
    """One column. Nothing is worked out before it is asked for."""

    def __init__(self, sample: "RowSample", at: int) -> None:
        self._sample, self.at = sample, at
        self.heading, self.key = sample.header.names[at], sample.header.keys[at]
        self.title = quoted(self.heading or f"column {at + 1}")

    def speaks_of(self, topics: Topic, *, but: Topic = Topic.NONE) -> bool:
        """Whether its heading has one of the topics, and none of those in `but`."""
        own = topics_of(self._sample.header.bare_names[self.at])
        return bool(own & topics) and not own & but

    def is_told_by(self, codes: Ints) -> bool:
        """Whether rows that agree in the codes agree in it, and enough do to show that."""
        one, other = pairs_within(codes, self.is_filled)
        is_same = self.codes[one] == self.codes[other]
        return one.size >= FEWEST_PAIRS and bool(is_same.mean() > NEARLY_ALL)

    def speaks_only_of(self, topics: Topic) -> bool:
        return self.speaks_of(topics, but=~topics)

    @property
    def is_unlabelled(self) -> bool:
        """Its heading says nothing that is understood."""
        return not self.speaks_of(~Topic.STRANGE) and self.key not in words.KNOWN_HEADERS

    @cached_property
    def cells(self) -> RawColumn:
        return self._sample.cells(self.at)

    @cached_property
    def labels(self) -> Coded:
        return ids.read_ids(self.cells)

    @cached_property
    def is_filled(self) -> Bools:
        return ~self.labels.matching(f"|{words.PLACEHOLDERS}")

    @cached_property
    def codes(self) -> Ints:
        """Equal for equal cells, and -1 for a blank."""
        return np.where(self.is_filled, self.labels.codes, -1).astype(np.int64)

    @cached_property
    def distinct(self) -> int:
        return int(np.count_nonzero(np.bincount(self.codes + 1)[1:]))

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """Of rows on which it has the same value."""
        return pairs_within(self.codes)

    @cached_property
    def examples(self) -> list[str]:
        """Cells from the top, or from further down if those are blank or all say NULL."""

        def telling(texts: list[str]) -> list[str]:
            return [text for text in texts if text and not _NO_VALUE.fullmatch(text)][:_EXAMPLES]

        top = telling(self._sample.header.sample(self.at))
        return top or telling(self.labels.texts[:_EXAMPLES].to_pylist())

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
        texts = self.examples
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
    def has_times(self) -> bool:
        return self.is_date and any(re.search(TIME_OF_DAY, each) for each in self.examples)

    @cached_property
    def has_sign(self) -> bool:
        """Of a currency, in its heading or its cells."""
        signs = r"[$€£¥₹₽₩₺₱]|[(（][円元원][)）]|(?i:(?<![a-z])(?:eur|usd|gbp|chf|руб)(?![a-z]))"
        return any(re.search(signs, text) for text in (self.heading, *self.examples))

    @property
    def is_in_cents(self) -> bool:
        """Payment services give a `unit_amount` so, and all other amounts beside it."""
        if self.speaks_of(Topic.CENTS) or re.search(r"¢|\((?:p|c|GBp|GBX)\)", self.heading):
            return True
        sample = self._sample
        if "unitamount" not in sample.header.keys or sample.settings.price_column:
            return False
        codes = {text for each in sample.columns.values() for text in each.examples[:1]}
        return self.is_whole and bool(codes & _IN_CENTS)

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

    @property
    def counts_lines(self) -> bool:
        """Of orders: each value is 1, or one more than the value above."""
        if not (self.is_whole and self.distinct > 2):
            return False
        values = self.numbers
        follows = (values[1:] == 1) | (np.diff(values) == 1)
        return bool(follows.mean() > 0.98)

    @cached_property
    def is_status(self) -> bool:
        """Most of its values are words for a status or a channel, such as Paid or Online."""
        meanings = meanings_of(self.labels.texts[:_EXAMPLES].to_pylist(), self.key)
        return sum(each > Meaning.BLANK for each in meanings) > meanings.count(Meaning.UNKNOWN)

    @cached_property
    def is_figure(self) -> bool:
        """It could be a count or money."""
        if self.speaks_of(Topic.OTHER) or not self.is_number or np.isnan(self.numbers).all():
            return False
        if self.speaks_of(Topic.IDENTIFIER, but=Topic.QUANTITY) and self.is_whole:
            return False
        labels = Topic.IDENTIFIER | Topic.CALENDAR | Topic.ORDER | Topic.LINE | Topic.OF_OTHERS
        is_measured = self.speaks_of(Topic.MONEY | Topic.QUANTITY)
        return is_measured or not (self.speaks_of(labels) or self.is_serial)

    @cached_property
    def names_goods(self) -> bool:
        """Many of its values have a word such as "bread", or a size such as "330 ml"."""
        texts = self.labels.texts[:_EXAMPLES].to_pylist() if self.is_label else []
        found = sum(bool(Topic.GOODS in topics_of(t[:80]) or _SIZE.search(t)) for t in texts)
        return found >= max(2, len(texts) / 4)

    @property
    def is_label(self) -> bool:
        """It could name something."""
        return bool(self.examples) and not (self.is_date or self.is_time or self.is_number)


class RowSample:
    """Columns leave `free` as they get a role. Questions and notices wait in its own findings."""

    def __init__(
        self, sheets: Sequence[Sheet], settings: InputSettings, most_rows: int | None = _ROWS
    ) -> None:
        self.sheets, self.settings, self.header = sheets, settings, sheets[0].header
        self.place, self.findings = self.header.table.place, Findings(can_ask=True)
        self._most_rows = most_rows
        self.columns = {at: Profile(self, at) for at in sheets[0].columns}
        self._taken: set[int] = set()

    @cached_property
    def whole(self) -> "RowSample":
        """All the rows, for what is rare."""
        return RowSample(self.sheets, self.settings, None) if self._is_partial else self

    @cached_property
    def size(self) -> int:
        return sum(count for _, _, count in self._blocks)

    @property
    def free(self) -> list[Profile]:
        return [each for at, each in self.columns.items() if at not in self._taken]

    @property
    def figures(self) -> list[Profile]:
        return [each for each in self.free if each.is_figure]

    @property
    def is_foreign(self) -> bool:
        """Most of its headings say nothing that is understood."""
        return 2 * sum(each.is_unlabelled for each in self.columns.values()) > len(self.columns)

    @cached_property
    def multiplications(self) -> list[tuple[Profile, Profile, Profile]]:
        """Two columns, and a third that is the one times the other on most rows that can tell."""
        figures = [each for each in self.columns.values() if each.is_figure]
        figures.sort(key=lambda each: not each.speaks_of(Topic.QUANTITY | Topic.MONEY))
        # A count may have a misleading heading, such as "Stock Qty", "Weight" or "Order".
        others = [c for c in self.columns.values() if c.is_number and not c.is_figure]
        others = [c for c in others if not c.speaks_of(Topic.MONEY | Topic.CALENDAR)]
        others.sort(key=lambda each: not each.speaks_of(Topic.QUANTITY))
        step = self.size // _ROWS_MULTIPLIED + 1
        values = {each: each.numbers[::step] for each in figures[:MOST_COMPARED] + others[:4]}
        fits = {
            (one, other, third): fit
            for (one, a), (other, b) in combinations(values.items(), 2)
            if np.unique((a * b)[is_telling := (a > 0) & (b > 0) & (a != 1) & (b != 1)]).size > 1
            for third, c in values.items()
            if third.is_figure and third not in (one, other)
            if (fit := share(are_close(a * b, c), is_telling)) > 0.5
        }
        best = {each[2]: fit for each, fit in sorted(fits.items(), key=lambda item: item[1])}
        return [each for each, fit in fits.items() if fit > NEARLY_ALL * best[each[2]]]

    @cached_property
    def is_a_months_summary(self) -> bool:
        """Whether the tables are named for months, and have a row for each product."""
        for at in self.header.candidates(words.PRODUCT_ID)[:1]:
            codes = self.columns[at].codes
            if np.isnan(agreement(codes, combined(codes, self.sheet_of_rows))):
                with suppress(InputError):  # it is named for some other stretch
                    return bool(self.sheets[0].named_month())
        return False

    def take(self, *columns: Profile) -> tuple[int, ...]:
        self._taken.update(each.at for each in columns)
        return tuple(each.at for each in columns)

    def among(self, positions: Sequence[int]) -> list[Profile]:
        """Those that are free."""
        return [
            self.columns[at] for at in positions if at in self.columns and at not in self._taken
        ]

    def headed(self, *tiers: frozenset[str]) -> list[Profile]:
        """The free columns with a heading in the first of these sets that has any."""
        return next(filter(None, (self.among(self.header.having(tier)) for tier in tiers)), [])

    def named(self, option: str) -> Profile | None:
        name = getattr(self.settings, option)
        return self.columns[self.header.named(name, option)] if name else None

    def name_of(self, *columns: Profile) -> str:
        return ",".join(option_name(self.header.names, each.at) for each in columns)

    def ask(self, text: str, **proposal: str | tuple[str, ...]) -> None:
        self.findings.ask(f"{self.place}: {text}", **proposal)

    def choose(
        self,
        points: dict[Profile, int],
        what: str,
        option: str,
        *,
        least: int = 0,
        guesses: bool = True,
        is_same: Callable[[Profile, Profile], bool] = operator.is_,
    ) -> Profile:
        """The column with most points of evidence; of equals the first.

        It is a question unless that has the `least`, and leads all that would give another result.
        Unless it `guesses`, it proposes none of several.
        """
        best, *others = sorted(points, key=lambda each: -points[each])
        rivals = [c for c in others if points[c] > points[best] - LEAD and not is_same(best, c)]
        if rivals or points[best] < least:
            titles = listed([each.title for each in (best, *rivals)], most=6)
            doubt = f"could be any of the columns {titles}"
            if not rivals:
                doubt = (
                    f"seems to be in {titles}, but neither its heading nor its values prove that"
                )
            fix = f"Name the right one with {flag_of(option)}"
            is_likeliest = guesses or not rivals
            self.ask(
                f"{what} {doubt}. {fix}.", **{option: self.name_of(best)} if is_likeliest else {}
            )
        return best

    def lacking(self, what: str, option: str, hint: str = "") -> UnmappedError:
        self.findings.ask(f"{self.header.lacks(what, option)}{hint}")
        return UnmappedError()

    def say(self, sentence: str) -> None:
        self.findings.notice(type(sentence)(f"{self.place}: {sentence}"))

    def cells(self, at: int) -> RawColumn:
        if not self._is_partial:
            return RawColumn.stacked([sheet.columns[at] for sheet in self.sheets])
        return RawColumn.stacked([each.columns[at].part(a, n) for each, a, n in self._blocks])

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


def without_percent(column: RawColumn) -> RawColumn:
    coded = column.coded()
    bare = RawColumn.of_values([text.rstrip("% ") for text in coded.texts.to_pylist()])
    return bare.at_rows(coded.codes.astype(np.int64))


def first(columns: Iterable[Profile]) -> Profile | None:
    return next(iter(columns), None)


def preferring(columns: list[_T], *tests: Callable[[_T], bool]) -> list[_T]:
    """Narrowed by each test in turn, unless none would be left."""
    for test in tests:
        columns = list(filter(test, columns)) or columns
    return columns
