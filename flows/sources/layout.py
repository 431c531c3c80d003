"""Where a demand table keeps its products, dates and quantities."""

import re
from dataclasses import dataclass, field

from ..errors import InputError
from ..settings.inputs import InputSettings
from ..wording import counted, listed
from . import vocabulary as words
from .date_spellings import bare_month, by_pattern, meanings, month_in_name
from .findings import quoted
from .header import Header, MissingColumnError

_NUMBER = re.compile(r"[-+(\s$€£]*\d[\d\s.,'’]*(?:[eE][-+]?\d+)?[-)\s$€£]*")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_WHOLE_YEAR = re.compile(r"(?:19|20)\d\d")


@dataclass(frozen=True)
class Layout:
    """Long, or wide with the dates or the products in the header."""

    header: Header
    quantities: list[int]
    ids: list[int] = field(default_factory=list)  # none if the quantity columns are the products
    dates: list[int] = field(default_factory=list)  # a date; or a year and its month, week or day
    header_dates: list[str] = field(default_factory=list)  # one for each quantity column
    stock: int | None = None
    is_wide: bool = False

    def describe(self) -> str:
        def titles(columns: list[int]) -> str:
            return listed([self.header.title(column) for column in columns], most=5)

        first, last = (self.header.title(self.quantities[end]) for end in (0, -1))
        spread = f"{counted(len(self.quantities), 'column')}, {first} to {last}"
        if not self.ids:
            return f"dates from {titles(self.dates)}, products from {spread}"
        ids = f"product ids from {titles(self.ids)}"
        if self.is_wide:
            years = f", years from {titles(self.dates)}" if self.dates else ""
            return f"{ids}{years}, dates from {spread}"
        dates = f"dates from {titles(self.dates)}"
        if not self.dates:
            dates = f"the month {self.header_dates[0]} from its name"
        stock = "" if self.stock is None else f", stock from {self.header.title(self.stock)}"
        return f"{ids}, {dates}, quantities from {first}{stock}"

    @property
    def is_tidy(self) -> bool:
        names = [self.header.names[column] for column in self.ids + self.dates + self.quantities]
        return names in (["product_id", "month", "quantity"], ["product_id", "date", "quantity"])


def demand_layout(header: Header, settings: InputSettings) -> Layout:
    if sum(map(bool, header.names)) < 2 and not header.having(words.KNOWN_HEADERS):
        raise header.lacks("the product id", "id_column")
    dates = _date_columns(header, settings)
    quantity = header.find(words.QUANTITY, settings.quantity_column, "quantity_column", dates)
    if not settings.quantity_column:
        wide = None
        if quantity is None and not settings.id_column:
            wide = _products_across(header, dates, settings)
        if wide := wide or (None if dates else _dates_across(header, settings)):
            return wide
    taken = [*dates, *([] if quantity is None else [quantity])]
    ids = header.id_columns(settings.id_column, "id_column", taken)
    if not ids:
        raise header.lacks("the product id", "id_column")
    if quantity is None:
        raise header.lacks("the quantity", "quantity_column")
    month = None if dates else month_in_name(header.table.label)
    if not dates and not month:
        raise header.lacks("the month or date", "date_column")
    stock = header.find(words.STOCK, settings.stock_column, "stock_column", taken + ids)
    return Layout(header, [quantity], ids, dates, [month] if month else [], stock)


def _date_columns(header: Header, settings: InputSettings) -> list[int]:
    year = header.find(words.YEAR, settings.year_column, "year_column")
    if given := settings.month_column or settings.date_column:
        found = [header.named(given, "month_column" if settings.month_column else "date_column")]
    else:
        roles = (words.DATE, words.DAY, words.WEEK, words.MONTH)
        found = [column for role in roles for column in header.having(role.likely)]
        found = found or header.having(words.DATE.possible | words.MONTH.possible)
    whole = [column for column in found if _holds_dates(header.sample(column), settings)]
    if whole and not (settings.year_column and year is not None and len(found) > len(whole)):
        if len(whole) > 1 and _months_agree(header, whole):
            return whole[:1]
        return [header.only(whole, "the date", "date_column")]
    days, weeks = (header.having(role.likely) for role in (words.DAY, words.WEEK))
    parts = [column for column in found if column not in days + weeks + whole]
    if year is None or not (parts or weeks):
        return (parts or found)[:1]
    if not parts:
        return [year, weeks[0]]
    days = [day for day in days if all(text.isdigit() for text in header.sample(day)[:5])]
    return [year, parts[0], *days[:1]]


def _is_date(text: str, settings: InputSettings) -> bool:
    pattern = settings.date_format or ""
    return bool(meanings(text) or ("%" in pattern and by_pattern(text, pattern)))


def _holds_dates(sample: list[str], settings: InputSettings) -> bool:
    return 2 * sum(_is_date(text, settings) for text in sample) > len(sample)


def _months_agree(header: Header, columns: list[int]) -> bool:
    """Whether the later columns only give the month or week of the first one's dates."""
    if set(header.having(words.DATE.likely)) - {columns[0]}:
        return False
    months = [column for column in header.having(words.MONTH.likely) if column in columns[1:]]
    for column in months:
        for pair in zip(header.sample(columns[0]), header.sample(column), strict=False):
            one, other = ({f"{p.start:%Y%m}" for p in meanings(text).values()} for text in pair)
            if one and other and not one & other:
                return False
    return True


def _products_across(header: Header, dates: list[int], settings: InputSettings) -> Layout | None:
    if not dates:
        # The corner above the dates is often blank, or names the row of products.
        filled = (column for column in range(len(header.names)) if header.sample(column))
        dates = [next(filled, 0)]
        spelled = [text for text in header.sample(dates[0]) if not text.isdigit()]
        is_id = header.keys[dates[0]] in words.KNOWN_HEADERS
        sample = spelled if is_id else header.sample(dates[0])
        if not _holds_dates(sample, settings) or 2 * len(sample) < len(header.sample(dates[0])):
            return None
        if _is_date(header.names[dates[0]], settings) or _dated_headers(header, settings, True):
            return None
    elif header.candidates(words.PRODUCT_ID, dates):
        return None
    periods = list(zip(*map(header.sample, dates), strict=False))
    if len(set(periods)) < 0.8 * len(periods):
        return None
    calendar = header.having(words.YEAR.likely | words.MONTH.likely | words.DAY.likely)
    products = [
        column
        for column, name in enumerate(header.names)
        if name and column not in dates + calendar and _may_hold_numbers(header.sample(column))
    ]
    below = header.table.top[header.index + 1 : header.index + 2]
    is_title = any(
        dates[0] < len(row) and header_like(row[dates[0]]) and not _is_date(row[dates[0]], settings)
        for row in below
    )
    unnamed = sum(not name and bool(header.sample(at)) for at, name in enumerate(header.names))
    if not products or is_title or unnamed > len(products):
        return None
    return Layout(header, products, dates=dates, is_wide=True)


def header_like(text: str) -> bool:
    return words.header_key(text) in words.KNOWN_HEADERS


def _may_hold_numbers(sample: list[str]) -> bool:
    """False for a column of remarks."""
    return not sample or any(_NUMBER.fullmatch(text) or text in ("NA", "-") for text in sample)


def _dated_headers(
    header: Header, settings: InputSettings, spelled: bool = False
) -> dict[int, str]:
    found = {}
    for column, name in enumerate(header.names):
        # "Units Jan 2024", "qty_2024_01", and R's X2024.01.
        label, rest = re.fullmatch(r"(?s)([^\W\d_]*)[\s_:-]*(.*)", name).groups()  # type: ignore[union-attr]
        is_labelled = words.header_key(label) in {*words.QUANTITY.likely, "sales", "sold", "x"}
        text = rest if is_labelled else name
        if _is_date(text, settings) and not (spelled and text.isdigit()):
            found[column] = text
    return found


def _dates_across(header: Header, settings: InputSettings) -> Layout | None:
    dated = _dated_headers(header, settings)
    years: list[int] = []
    if not dated:
        dated, years = _bare_month_headers(header, settings)
    if not dated or (len(dated) == 1 and header.candidates(words.QUANTITY)):
        return None
    ids = header.id_columns(settings.id_column, "id_column", [*dated, *years])
    if not ids:
        ids = [at for at in range(min(dated)) if at not in years and header.sample(at)]
        if len(ids) != 1 or len(dated) == 1 or any(map(header_like, header.sample(ids[0])[:1])):
            raise header.lacks("the product id", "id_column")
    texts = list(dated.values())
    if len(set(texts)) < len(texts):
        twice = next(text for text in texts if texts.count(text) > 1)
        raise InputError(
            f"{header.table.place} has several columns for {quoted(twice)}. Keep the one that "
            "holds the units sold."
        )
    return Layout(header, list(dated), ids, years, texts, is_wide=True)


def _bare_month_headers(
    header: Header, settings: InputSettings
) -> tuple[dict[int, str], list[int]]:
    """Jan, Feb, … with the year in a column, in the row above, or in the table's name."""
    months = {at: month for at, name in enumerate(header.names) if (month := bare_month(name))}
    ordered = list(months.values())
    if len(months) < 3 or any(
        (b - a) % 12 != 1 for a, b in zip(ordered, ordered[1:], strict=False)
    ):
        return {}, []
    year_column = header.find(words.YEAR, settings.year_column, "year_column")
    if year_column is not None:
        return {column: str(month) for column, month in months.items()}, [year_column]
    above = header.table.top[header.index - 1] if header.index else []
    named = set(_YEAR.findall(header.table.label.rpartition("/")[2]))
    year = named.pop() if len(named) == 1 and ordered == sorted(set(ordered)) else None
    dated = {}
    for column in range(max(months) + 1):
        if column < len(above) and _WHOLE_YEAR.fullmatch(above[column].strip()):
            year = above[column].strip()
        elif months.get(column) == 1 and dated:
            year = None
        if column in months:
            if year is None:
                raise MissingColumnError(
                    f"{header.table.place}: the column {header.title(column)} names no year. "
                    "Write it as in 'Jan 2024', or add a column of years."
                )
            dated[column] = f"{year}-{months[column]:02d}"
    return dated, []
