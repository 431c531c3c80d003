"""Recognising wide tables: dates across the header, or products across it."""

import re
from itertools import pairwise
from pathlib import PurePath

from ...base.errors import InputError
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..findings import quoted
from ..values.date_spellings import bare_month, meanings
from .date_columns import holds_dates, is_date
from .header import Header, MissingColumnError
from .layout import Layout

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_TITLE_WITH_YEAR = re.compile(r"\D*?([^\s\d]+)\s((?:19|20)\d\d)")  # "Sales 2024", but no print date
# As in "Units Jan 2024", "qty_2024_01" and R's "X2024.01".
_LABEL = re.compile(r"([^\W\d_]+)[\s_:-]*")
# As in "Jan-24 Qty", "Jan-24 (units)" and "Jan-24*".
_AFTERWORD = re.compile(r"(?<=\d)(?:[\s_:-]+\(?([^\W\d_]+)\)?|\s*[*†]+)$")
_QUANTITY_LABELS = words.QUANTITY.likely | {"sales", "sold", "actual", "actuals", "x"}
_LONGEST_STEP_DAYS = 62


def dates_across(header: Header, settings: InputSettings) -> Layout | None:
    dated = _dated_headers(header, settings)
    years: list[int] = []
    if not dated:
        dated, years = _bare_month_headers(header, settings)
    if not dated or (len(dated) == 1 and header.candidates(words.QUANTITY)):
        return None
    labels = [at for at in range(min(dated)) if at not in years and header.sample(at)]
    if labels and _holds_spelled_dates(header.sample(labels[0]), settings):
        return None  # the dates run down, under ids that look like serial dates
    ids = header.id_columns(settings.id_column, "id_column", [*dated, *years])
    if not ids and (len(labels) != 1 or len(dated) == 1 or _is_above_header(header, labels[0])):
        raise header.lacks("the product id", "id_column")
    texts = list(dated.values())
    if len(set(texts)) < len(texts):
        twice = next(text for text in texts if texts.count(text) > 1)
        raise InputError(
            f"{header.table.place} has several columns for {quoted(twice)}. Keep the one that "
            "holds the units sold."
        )
    return Layout(header, list(dated), ids or labels, years, texts, is_wide=True)


def products_across(header: Header, dates: list[int], settings: InputSettings) -> Layout | None:
    if dates and (settings.id_column or header.candidates(words.PRODUCT_ID, dates)):
        return None
    # The corner above the dates is often blank, or names the row of products.
    dates = dates or [next((at for at in range(len(header.names)) if header.sample(at)), 0)]
    times = [at for at in header.having(words.TIMES) if header.sample(at)]
    periods = list(zip(*map(header.sample, dates + times), strict=False))
    corner, first = header.keys[dates[0]], header.sample(dates[0])
    may_be_ids = corner in words.PRODUCT_ID.likely | words.PRODUCT_ID.possible
    is_dated = (_holds_spelled_dates if may_be_ids else holds_dates)(first, settings)
    if (
        not (is_dated or len(dates) > 1)
        or settings.id_column not in (None, header.names[dates[0]])
        or len(set(periods)) < 0.8 * len(periods)
        or is_date(header.names[dates[0]], settings)
        or _is_above_header(header, dates[0])
    ):
        return None
    calendar = header.having(words.YEAR.likely | words.MONTH.likely | words.DAY.likely)
    filled = [at for at in range(len(header.names)) if at not in dates + calendar]
    products = [at for at in filled if header.names[at] and _may_hold_numbers(header.sample(at))]
    unnamed = sum(not header.names[at] and bool(header.sample(at)) for at in filled)
    if not products or unnamed > len(products):
        return None
    return Layout(header, products, dates=dates, is_wide=True)


def _is_above_header(header: Header, column: int) -> bool:
    return any(words.header_key(text) in words.KNOWN_HEADERS for text in header.sample(column)[:1])


def _holds_spelled_dates(sample: list[str], settings: InputSettings) -> bool:
    """Dates that could not be numbers or numeric ids."""
    return holds_dates(["" if words.is_number(text) else text for text in sample], settings)


def _may_hold_numbers(sample: list[str]) -> bool:
    """False for a column of remarks."""
    return not sample or any(words.is_number(text) or text in ("NA", "-") for text in sample)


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
        if is_date(text, settings):
            dated[column] = text
    if not dated or _holds_spelled_dates(header.sample(min(dated)), settings):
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


def _bare_month_headers(
    header: Header, settings: InputSettings
) -> tuple[dict[int, str], list[int]]:
    """Jan, Feb, … with the year in a column, in a row above, or in the table's name."""
    months = {at: month for at, name in enumerate(header.names) if (month := bare_month(name))}
    ordered = list(months.values())
    if len(months) < 3 or any((b - a) % 12 != 1 for a, b in pairwise(ordered)):
        return {}, []
    year_column = header.find(words.YEAR, settings.year_column, "year_column")
    if year_column is not None:
        return {column: str(month) for column, month in months.items()}, [year_column]
    above = header.table.top[header.index - 1] if header.index else []
    titles = (cell.strip() for row in header.table.top[: header.index] for cell in row)
    named = set(_YEAR.findall(PurePath(header.table.label).name))
    dated_titles = filter(None, map(_TITLE_WITH_YEAR.fullmatch, titles))
    named = named or {title[2] for title in dated_titles if not bare_month(title[1])}
    year = named.pop() if len(named) == 1 and ordered == sorted(set(ordered)) else None
    dated: dict[int, str] = {}
    for column in range(max(months) + 1):
        if column < len(above) and _YEAR.fullmatch(above[column].strip()):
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
