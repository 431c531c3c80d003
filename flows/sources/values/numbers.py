"""Reading a column of numbers. The whole column has one decimal mark."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Floats
from ...base.arrow import from_numpy, looked_up, matches, take, to_floats, to_ints
from ...settings.inputs import DECIMAL_MARKS
from ..coded import Coded, flags_at
from ..findings import Findings, quoted
from ..table import RawColumn, RawTable, floats_of
from ..vocabulary import NO_VALUE

MARKS = (".", ",")

_CURRENCY = (
    r"[a-z]{0,3}\p{Sc}|eur|usd|gbp|chf|jpy|cny|rmb|inr|brl|cad|aud|nzd|sek|nok|dkk|pln|czk|huf"
    r"|mxn|zar|twd|idr|rp\.?|rm|php|thb|vnd|đ|try|tl|aed|egp|ksh|krw|원"
    r"|kr\.?|fr\.?|rs\.?|zł|kč|ft|lei|руб\.?|元|円|s/\.?|bs\.?|f?cfa|грн|р\.|лв\.?|บาท|dh|rub|kes|ngn"
)
_PIECES = r"(?:pcs?|units?|ea|stk|und?|uds?|nos|szt|шт)\.?|pieces?|buah|adet|[個个件개]"
_LARGEST = 1e15  # past this a float no longer holds whole units; it is a barcode, not an amount
_SAMPLE = 2_000
_FAR_UNDER_THOUSANDS = 200  # where a column has larger numbers, one of 1.756 may be 1,756


@dataclass(frozen=True)
class Numbers:
    value: Floats  # NaN unless the cell holds a number
    is_unreadable: Bools
    is_unknown: Bools  # says "n/a" or the like, as opposed to being blank


class Spellings:
    """Distinct texts, and the number that each is under either decimal mark."""

    def __init__(self, texts: pa.Array, stored_wholes: Floats | None = None) -> None:
        self.texts = texts
        self.stored_wholes = np.empty(0) if stored_wholes is None else stored_wholes
        bare = _without_ornaments(texts)
        self.is_blank = matches(bare, "") & ~matches(texts, r".*[a-z].*")
        self.is_unknown = matches(bare, NO_VALUE)
        self.is_dash = matches(bare, r"-{1,2}")  # the accountant's zero
        sign = np.where(matches(bare, r"-.+|.+-|\(.+\)"), -1.0, 1.0)
        digits = pc.replace_substring_regex(
            bare, r"^(?:[-+] ?(.+)|(.+)-|\( ?(.+?) ?\))$", r"\1\2\3"
        )
        self.under = {
            mark: np.where(self.is_dash, 0, sign * _parsed(digits, mark)) for mark in MARKS
        }

    def fits_only(self, mark: str) -> Bools:
        return np.isnan(self.under[other_mark(mark)]) & ~np.isnan(self.under[mark])

    @cached_property
    def is_ambiguous(self) -> Bools:
        return np.asarray(np.abs(self.under["."] - self.under[","]) > 0)

    @cached_property
    def wholes(self) -> Floats:
        """The numbers written with digits alone or stored as whole numbers, other than 0."""
        written = self.under["."][matches(self.texts, r"\s*0*[1-9]\d*\s*")]
        return np.concatenate([written, self.stored_wholes])

    @cached_property
    def evident_mark(self) -> str | None:
        """The mark that the column itself proves, as 0,5 or 1,234.5 does."""
        proofs = {mark: int(self.fits_only(mark).sum()) for mark in MARKS}
        mark = max(MARKS, key=proofs.__getitem__)
        if proofs[mark] == 0:
            return None
        # One mistyped 1,23 must not turn 950, 1,100 and 1,234 into fractions.
        doubted = self.under[mark][self.is_ambiguous]
        is_rare = proofs[mark] <= min(2, doubted.size / 4)
        return None if is_rare and look_like_thousands(doubted, self.wholes) else mark


class NumberColumn:
    """Cells that should be numbers, read as far as is possible without the decimal mark."""

    def __init__(self, column: RawColumn) -> None:
        self._column = column
        self._codes = self._positions = None
        if column.is_coded:  # each distinct text is read once
            coded = column.coded()
            self._positions = coded.codes
            is_filled = to_ints(pc.binary_length(coded.texts)) > 0
            texts = coded.texts.take(from_numpy(np.arange(is_filled.size), is_filled))
            column = RawColumn(pa.chunked_array([texts]))
        is_text = column.is_text and column.stored_numbers is None
        if column.is_numeric:
            self._values, self.spellings = column.numbers(), NO_SPELLINGS
        elif is_text and (simple := _read_simple(column.cells)):
            self._values, self.spellings = simple
        else:
            self._values = column.numbers()
            is_typed = np.isnan(self._values)
            typed = Coded.of(column.text().filter(from_numpy(is_typed)))
            wholes = self._values[(self._values > 0) & (self._values == np.floor(self._values))]
            self._codes, self.spellings = typed.codes, Spellings(typed.texts, wholes)

    def read(self, mark: str, *, dash: float = 0.0) -> Numbers:
        value = self._values
        is_unreadable, is_unknown = np.zeros((2, value.size), dtype=bool)
        if self._codes is not None:
            is_typed, value, spellings = np.isnan(value), value.copy(), self.spellings
            fails = np.isnan(spellings.under[mark]) & ~spellings.is_blank & ~spellings.is_unknown
            value[is_typed] = np.where(spellings.is_dash, dash, spellings.under[mark])[self._codes]
            is_unreadable[is_typed] = fails[self._codes]
            is_unknown[is_typed] = spellings.is_unknown[self._codes]
        if (is_huge := (value >= _LARGEST) | (value <= -_LARGEST)).any():
            value, is_unreadable = np.where(is_huge, np.nan, value), is_unreadable | is_huge
        if (at := self._positions) is not None:
            return Numbers(
                looked_up(value, at), flags_at(is_unreadable, at), flags_at(is_unknown, at)
            )
        return Numbers(value, is_unreadable, is_unknown)

    def text_at(self, cell: int) -> str:
        return self._column.part(cell, 1).coded()[0]


def unreadable_number(text: str, title: str) -> str:
    if text.startswith("#"):
        return (
            f"{quoted(text)} in {title} is a formula or cell without a value. Mend it in the "
            "spreadsheet, and save it from there."
        )
    return (
        f"{quoted(text)} in {title} is not a number like the others. Correct it, using the same "
        "decimal mark throughout the column."
    )


def other_mark(mark: str) -> str:
    return "," if mark == "." else "."


def look_like_thousands(fractions: Floats, wholes: Floats) -> bool:
    """Whether the fractions would be nearer in size to the whole numbers if 1,000 times larger."""
    if fractions.size == 0 or wholes.size == 0 or wholes.max() >= 1000:
        return False
    return bool(np.median(wholes) > np.sqrt(1000) * np.median(np.abs(fractions)))


def pooled(columns: Sequence[Spellings]) -> Spellings:
    if len(columns) == 1:
        return columns[0]
    texts = pa.concat_arrays([column.texts for column in columns]).unique()
    return Spellings(texts, np.concatenate([column.stored_wholes for column in columns]))


def _read_simple(cells: pa.ChunkedArray) -> tuple[Floats, Spellings] | None:
    """Convert bare digits with one kind of mark in a single pass, if their start proves it."""
    used = [mark for mark in MARKS if any(_holds(chunk, mark) for chunk in cells.chunks)]
    sample = NO_SPELLINGS
    if used:
        sample = Spellings(Coded.of(cells.slice(0, _SAMPLE)).texts)
        if [sample.evident_mark] != used:
            return None
    try:
        values = floats_of(pc.replace_substring(cells, ",", ".") if used == [","] else cells)
    except pa.ArrowInvalid:
        return None
    return (values, sample) if np.isnan(values).sum() == cells.null_count else None


def _holds(chunk: pa.Array, mark: str) -> bool:
    characters = chunk.buffers()[2]
    return characters is not None and ord(mark) in np.frombuffer(characters, np.uint8)


def _without_ornaments(texts: pa.Array) -> pa.Array:
    if matches(texts, r"-?[\d.,]*").all():
        return texts
    # Superscripts would become digits.
    texts = pc.utf8_normalize(pc.replace_substring_regex(texts, r"\p{No}", "?"), "NFKC")
    for pattern, replacement in (
        (r"[\p{Cf}\x00]", ""),
        (r"[−–—]", "-"),
        (r'^="(.*)"$|^\'(.*)', r"\1\2"),
        (rf"(?i)^([\s(+-]*)(?:{_CURRENCY})\s*([^\pL]|$)", r"\1\2"),
        (rf"(?i)(\d|-|\))\s*(?:{_CURRENCY}|{_PIECES})([\s)-]*)$", r"\1\2"),
        (r"(\d)[.,/]-{1,2}\s*$", r"\1"),
    ):
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return pc.utf8_trim_whitespace(texts)


def _parsed(digits: pa.Array, mark: str) -> Floats:
    group = f"[{other_mark(mark)} '’]"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+{lakhs}"
    plain = rf"(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:e[-+]?\d+)?"
    fitting = np.flatnonzero(matches(digits, rf"(?:{whole})(?:[{mark}]\d+)?|{plain}"))
    texts = take(digits, fitting)
    for character in (other_mark(mark), " ", "'", "’"):
        texts = pc.replace_substring(texts, character, "")
    values = np.full(len(digits), np.nan)
    values[fitting] = to_floats(pc.replace_substring(texts, ",", "."))
    return np.asarray(np.clip(values, -_LARGEST, _LARGEST))


NO_SPELLINGS = Spellings(pa.nulls(0, pa.string()))


def decimal_mark(
    column: Spellings,
    table: RawTable,
    option: str | None,
    findings: Findings,
    *,
    beside: Sequence[Spellings] = (),
    continued_in: Sequence[Spellings] = (),
    is_money: bool = False,
) -> str:
    """The column's mark: as it proves, as --decimal says, or as its surroundings show.

    `beside` are other columns of the table; `continued_in` is the same column in other files.
    A column's own proof outranks the option, because one option serves both inputs.
    """
    if column.evident_mark:
        if not (option or is_money):
            _question_lone_thousands(column, column.evident_mark, table.place, findings)
        return column.evident_mark
    if option:
        return DECIMAL_MARKS[option]
    if not column.is_ambiguous.any():
        return "."
    first = int(np.argmax(column.is_ambiguous))
    example = column.texts[first].as_py().strip()
    written = "," if "," in example else "."
    if not column.fits_only(written).any():
        for others in (beside, continued_in):
            marks = {other.evident_mark for other in others if other.evident_mark}
            if len(marks) == 1:
                return marks.pop()
        mark = _by_size(pooled([column, *continued_in]), written, table.point_is_usual)
        if mark == other_mark(written):
            findings.notice(
                f"{table.place}: {quoted(example)} was read as {column.under[mark][first]:g}, "
                "since it stands among whole numbers under 1,000. --decimal overrides that."
            )
        if mark:
            return mark
    as_point, as_comma = (column.under[mark][first] for mark in DECIMAL_MARKS.values())
    findings.ask(
        f"{table.place}: nothing settles what {quoted(example)} means. Give --decimal point to "
        f"read it as {as_point:g}, or --decimal comma to read it as {as_comma:g}.",
        # A weight may have three decimals, but money hardly ever has.
        **{"decimal": "point" if written == "," else "comma"} if is_money else {},
    )
    return other_mark(written)


def _question_lone_thousands(column: Spellings, mark: str, place: str, findings: Findings) -> None:
    """Among weights such as 0,184, a 1.756 is one more that a spreadsheet took for thousands."""
    values = np.abs(column.under[mark])
    is_thousands = column.is_ambiguous & (values >= 1000)
    if not is_thousands.any() or not 0 < np.nanmax(values * ~is_thousands) < _FAR_UNDER_THOUSANDS:
        return
    if matches(column.texts, rf"\s*0[{mark}]\d{{3}}\s*").any():
        at = int(np.argmax(is_thousands))
        name = next(name for name, each in DECIMAL_MARKS.items() if each == mark)
        findings.ask(
            f"{place}: {quoted(column.texts[at].as_py())} would be {values[at]:g}, among weights "
            f"with a decimal {name} that are all far less. Write it with a {name}, or give "
            f"--decimal {name} if it is right."
        )


def _by_size(column: Spellings, written: str, point_is_usual: bool) -> str | None:
    wholes = column.wholes
    if written == ",":
        return "." if wholes.size and wholes.max() < 1000 else None
    if look_like_thousands(column.under["."][column.is_ambiguous], wholes):
        return None if point_is_usual else ","
    return "." if point_is_usual or (wholes >= 1000).any() else None
