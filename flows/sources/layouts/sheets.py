"""Finding the demand's header: a row of names or of dates, a pivot table's two rows, or none."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise
from pathlib import PurePath

from ...base.errors import InputError
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..findings import Question, one_message, quoted
from ..table import TOP_ROWS, RawColumn, RawTable
from ..values.date_spellings import (
    bare_month,
    holds_dates,
    is_date,
    meanings,
    month_in_path,
    month_of_range,
)
from .header import Header, MissingColumnError

_RETURNS = re.compile(r"return|refund|retour", re.IGNORECASE)
_COUNTS = words.QUANTITY.likely | words.keys("sold, product quantity, qty invoiced, qty delivered")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_TITLE_WITH_YEAR = re.compile(r"\D*?([^\s\d]+)\s((?:19|20)\d\d)")  # "Sales 2024", but no print date
# As in "Units Jan 2024", "qty_2024_01" and R's "X2024.01".
_LABEL = re.compile(r"([^\W\d_]+)[\s_:-]*")
# As in "Jan-24 Qty", "Jan-24 (units)" and "Jan-24*".
_AFTERWORD = re.compile(r"(?<=\d)(?:[\s_:-]+\(?([^\W\d_]+)\)?|\s*[*†]+)$")
_QUANTITY_LABELS = words.QUANTITY.likely | {"sales", "sold", "actual", "actuals", "x"}
_LONGEST_STEP_DAYS = 62
_TITLE_ROWS = 10


@dataclass(frozen=True)
class Sheet:
    """One table of the demand, before anything is known of its columns but for dates across."""

    header: Header
    header_dates: dict[int, str] = field(default_factory=dict)  # by column
    years: tuple[int, ...] = ()  # the column of years, under headings that are bare months
    columns: dict[int, RawColumn] = field(default_factory=dict)
    is_pivot: bool = False  # whose header was two rows, of which one named the measures

    @property
    def size(self) -> int:
        return next(map(len, self.columns.values()), 0)

    def with_columns(self, columns: dict[int, RawColumn], names: dict[int, str]) -> "Sheet":
        """With other cells, also in the first rows, which are what a header shows of them."""
        header, shown = self.header, min(TOP_ROWS, *map(len, columns.values()))
        tops = {at: each.part(0, shown).text().to_pylist() for at, each in columns.items()}
        places = range(max(len(header.names), max(columns) + 1))
        rows = zip(*(tops.get(at, [""] * shown) for at in places), strict=True)
        below = [[cell or "" for cell in row] for row in rows]
        table = replace(header.table, top=header.table.top[: header.index + 1] + below)
        header = replace(header, table=table, renamed={**header.renamed, **names})
        return replace(self, header=header, columns=columns)

    def named_month(self) -> str | None:
        """The month in the table's name or title."""
        table = self.header.table
        titles = (" ".join(row) for row in table.top[: max(self.header.index, 0)])
        spans = (month_of_range(text, table.place) for text in titles)
        return month_in_path(table.label, table.place) or next(filter(None, spans), None)


Sheets = Callable[[], list[Sheet]]  # reads them


def sheet_under(header: Header, settings: InputSettings) -> Sheet:
    """Raises MissingColumnError if that row is no header."""
    collapsed = _with_two_rows(header, settings)
    header = collapsed or _without_names(header, settings) or header
    ignored = {at for name in settings.ignore_column or () for at in header.called(name)}
    header = replace(header, hidden=header.hidden | ignored)
    is_dated = header.having(words.ANY_DATE) or settings.date_column or settings.month_column
    is_long = is_dated or (settings.quantity_column and not collapsed)
    if not is_long and (across := _dates_across(header, settings)):
        return across
    if not (collapsed or header.index < 0 or header.renamed or _heads_rows(header, settings)):
        raise header.lacks("the product id", "id_column")
    return Sheet(header, is_pivot=bool(collapsed))


def _heads_rows(header: Header, settings: InputSettings) -> bool:
    """Whether it names what a demand needs, or else is words above a row of figures."""
    if not header.table.is_laid_out or roles_named(header, settings) > 1:
        return True
    form, names = settings.date_format, list(filter(None, header.names))
    has_dates_below = holds_dates(header.sample(0), form, spelled=True)
    if any(is_date(name, form) and not words.is_number(name) for name in names):
        return False
    if any(map(words.is_number, names)) and not has_dates_below:  # which products may head
        return False
    top = header.table.top
    below = [at for at in range(header.index + 1, len(top)) if sum(map(bool, top[at])) > 1]
    if any(roles_named(Header(header.table, at), settings) > 1 for at in below[:_TITLE_ROWS]):
        return False
    first = top[below[0]] if below else []
    is_data = any(words.is_number(cell) or is_date(cell, form) for cell in first)
    return not below or (is_data and sum(map(bool, first)) <= len(header.names))


def roles_named(header: Header, settings: InputSettings) -> int:
    """For how many of the product, the date and the quantity it has a known heading."""
    roles = (
        (header.candidates(words.PRODUCT_ID), (settings.id_column or "").partition(",")[0]),
        (header.having(words.ANY_DATE), settings.date_column),
        (header.candidates(words.QUANTITY), settings.quantity_column),
    )
    return sum(bool(found or (given and header.called(given))) for found, given in roles)


def _without_names(header: Header, settings: InputSettings) -> Header | None:
    """A first row that is like the rows under it. Its columns go by their numbers."""
    table, names, form = header.table, header.names, settings.date_format
    if not table.is_laid_out or any("".join(row).strip() for row in table.top[: header.index]):
        return None
    dates = [at for at, name in enumerate(names) if is_date(name, form)]
    dates = [at for at in dates if holds_dates(header.sample(at)[:1], form)]
    is_across = len(dates) > 1 and all(words.is_number(names[at]) for at in dates)
    is_named = roles_named(header, InputSettings()) > any(map(words.is_number, names))
    if not dates or is_across or is_named or sum(map(bool, names)) < 2:
        return None
    return Header(table, header.index - 1, {at: f"column {at + 1}" for at in range(len(names))})


def _dates_across(header: Header, settings: InputSettings) -> Sheet | None:
    dated = _dated_headers(header, settings)
    years: list[int] = []
    if not dated:
        dated, years = _bare_month_headers(header, settings)
    if not dated or (len(dated) == 1 and header.candidates(words.QUANTITY)):
        return None
    labels = [header.sample(at) for at in range(min(dated)) if at not in years]
    first = next(filter(None, labels), [])
    if holds_dates(first, settings.date_format, spelled=True):
        return None  # the dates run down, under ids that look like serial dates
    is_title = not first or len(dated) == 1 or words.header_key(first[0]) in words.KNOWN_HEADERS
    if is_title and not header.id_columns(settings.id_column, "id_column", [*dated, *years]):
        raise header.lacks("the product id", "id_column")
    if twice := [text for text, count in Counter(dated.values()).items() if count > 1]:
        raise InputError(
            f"{header.table.place} has several columns for {quoted(twice[0])}. Keep the one that "
            "holds the units sold."
        )
    return Sheet(header, dated, tuple(years))


def _with_two_rows(header: Header, settings: InputSettings) -> Header | None:
    """Months (or products) in one row and measures in the other, as one row.

    The columns of units sold take their month's name, and the others are hidden, but for returns.
    """
    table = header.table
    for upper in (header.index - 1, header.index) if table.is_laid_out else ():
        if 0 <= upper < len(table.top) - 1 and (found := _collapsed(table, upper, settings)):
            return found
    return None


def _collapsed(table: RawTable, upper: int, settings: InputSettings) -> Header | None:
    width = max(map(len, table.top[upper : upper + 2]))
    higher, lower = (_cells(table, row, width) for row in (upper, upper + 1))
    years = _spanning(_cells(table, upper - 1, width))
    for labels, measures in ((_spanning(higher), lower), (lower, _spanning(higher))):
        counts = _columns_of_units(measures, settings)
        labels = [
            f"{label} {year}" if bare_month(label) and re.fullmatch(r"\d{4}", year) else label
            for label, year in zip(labels, years, strict=True)
        ]
        # The totals at the end may have no label of their own.
        named = {labels[at]: at for at in reversed(counts) if labels[at]}
        if len(named) < 2 or any(
            labels[at] != labels[counts[-1]] for at in {*counts} - {*named.values()}
        ):
            continue
        spelled = [each for each in named if not words.is_number(each) or len(each) == 6]
        is_dated = (
            sum(bool(is_date(each, settings.date_format) or bare_month(each)) for each in spelled)
            > 1
        )
        are_products = measures is lower and holds_dates(
            Header(table, upper + 1).sample(0), settings.date_format
        )
        first = min(at for at, label in enumerate(labels) if label in named)
        if first == 0 or not (is_dated or are_products):
            continue
        renamed = {at: lower[at] or higher[at] for at in range(first)}
        renamed |= {at: label for label, at in named.items()}
        if is_dated and not words.NET.search(measures[counts[0]]):
            returns = (at for at in range(first, width) if _RETURNS.search(measures[at]))
            renamed |= {at: f"{labels[at]} {measures[at]}" for at in returns}
        last, third = upper + 1, _cells(table, upper + 2, width)
        if words.header_key(third[0]) in words.KNOWN_HEADERS and not any(third[first:]):
            last, renamed = last + 1, renamed | dict(enumerate(third[:first]))  # as from pandas
        return Header(table, last, renamed, frozenset(range(width)) - set(renamed))
    return None


def _cells(table: RawTable, row: int, width: int) -> list[str]:
    cells = table.top[row] if 0 <= row < len(table.top) else []
    return [cell.strip() for cell in (cells + [""] * width)[:width]]


def _spanning(cells: list[str]) -> list[str]:
    """A heading over several columns is written only over the first."""
    spanned = cells[:1]
    for cell in cells[1:]:
        spanned.append(cell or spanned[-1])
    return spanned


def _columns_of_units(measures: list[str], settings: InputSettings) -> list[int]:
    keys = [words.header_key(measure) for measure in measures]
    wanted = {words.header_key(settings.quantity_column)} if settings.quantity_column else _COUNTS
    found = [key for key in keys if key in wanted]
    found = [key for key in found if key in words.QUANTITY.likely] or found
    return [at for at, key in enumerate(keys) if key in found] if len(set(found)) == 1 else []


def _dated_headers(header: Header, settings: InputSettings) -> dict[int, str]:
    """Empty for a row of data, whose cells may happen to be dates."""
    dated = {}
    for column, name in enumerate(header.names):
        label = _LABEL.match(name)
        is_labelled = label and words.header_key(label[1]) in _QUANTITY_LABELS
        text = name[label.end() :] if label and is_labelled else name
        after = _AFTERWORD.search(text)
        if after and (not after[1] or words.header_key(after[1]) in _QUANTITY_LABELS):
            text = text[: after.start()]
        if is_date(text, settings.date_format):
            dated[column] = text
    if not dated or holds_dates(header.sample(min(dated)), settings.date_format, spelled=True):
        return {}
    numeric = [text for text in dated.values() if words.is_number(text)]
    return dated if not numeric or _is_a_calendar(list(dated.values())) else {}


def _is_a_calendar(texts: list[str]) -> bool:
    """Numbers such as 45292 and 202401 are dates only if they step along like dates."""
    if not all(re.search(r"\d{4}", text) for text in texts):
        return False
    days = sorted(period.start for text in texts for period in [*meanings(text).values()][:1])
    steps = [(later - earlier).days for earlier, later in pairwise(days)]
    return bool(steps) and sum(1 <= step <= _LONGEST_STEP_DAYS for step in steps) > 0.7 * len(steps)


def given_year(header: Header, settings: InputSettings) -> str | None:
    """--year-column may give the year itself."""
    given = settings.year_column or ""
    return given if _YEAR.fullmatch(given) and not header.called(given) else None


def named_year(header: Header) -> str | None:
    """The one in the table's name or title."""
    titles = (cell.strip() for row in header.table.top[: max(header.index, 0)] for cell in row)
    named = set(_YEAR.findall(PurePath(header.table.label).name))
    dated_titles = filter(None, map(_TITLE_WITH_YEAR.fullmatch, titles))
    named = named or {title[2] for title in dated_titles if not bare_month(title[1])}
    return named.pop() if len(named) == 1 else None


def year_question(header: Header, column: int, *, is_one_year: bool) -> Question:
    text = (
        f"{header.table.place}: the column {header.title(column)} names no year. Write it as in "
        "'Jan 2024', or add a column of years."
    )
    if not is_one_year:
        return Question(text)
    guess = {"year_column": str(date.today().year - 1)}
    return Question(f"{text} Or give the year with --year-column; last year is a guess.", guess)


def _bare_month_headers(
    header: Header, settings: InputSettings
) -> tuple[dict[int, str], list[int]]:
    """Jan, Feb, … with the year in a column, in a row above, or in the table's name."""
    months = {at: month for at, name in enumerate(header.names) if (month := bare_month(name))}
    ordered = list(months.values())
    if len(months) < 3 or any((b - a) % 12 != 1 for a, b in pairwise(ordered)):
        return {}, []
    given = given_year(header, settings)
    year_column = None if given else header.find(words.YEAR, settings.year_column, "year_column")
    if year_column is not None:
        return {column: str(month) for column, month in months.items()}, [year_column]
    above = header.table.top[header.index - 1] if header.index else []
    is_one_year = ordered == sorted(set(ordered))
    year = (given or named_year(header)) if is_one_year else None
    dated: dict[int, str] = {}
    for column in range(max(months) + 1):
        if column < len(above) and _YEAR.fullmatch(above[column].strip()):
            year = above[column].strip()
        elif months.get(column) == 1 and dated:
            year = None
        if column in months:
            if year is None:
                asked = year_question(header, column, is_one_year=is_one_year)
                raise MissingColumnError(one_message([asked], "", settings))
            dated[column] = f"{year}-{months[column]:02d}"
    return dated, []
