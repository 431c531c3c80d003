"""One text for each cell's date, from the columns and the header that hold its parts."""

import re
from collections.abc import Callable

import numpy as np

from ....core.arrays import Bools
from ...base.arrow import from_texts
from .. import vocabulary as words
from ..coded import Coded
from ..values import ids
from ..values.date_spellings import bare_month, meanings
from ..values.dates import without_times
from .layout import Layout


def date_cells(layout: Layout, parts: list[Coded]) -> Coded:
    headers = without_times(Coded.of(from_texts(layout.header_dates)))
    if not parts:
        return Coded(headers.texts, headers.codes[:, None])
    if len(parts) == 1 and not layout.header_dates:
        is_week = layout.header.keys[layout.dates[0]] in words.WEEK.likely
        date = _respelled(parts[0], _year_and_week) if is_week else parts[0]
        return Coded(date.texts, date.codes[None, :])
    year, *rest = parts
    year = _respelled(year, _full_year)
    if layout.header_dates:
        years = year.texts.to_pylist()
        texts = [f"{each}-{month}" for month in layout.header_dates for each in years]
        offsets = len(years) * np.arange(len(layout.header_dates), dtype=np.int32)
        return Coded(from_texts(texts), offsets[:, None] + year.codes)
    is_week = layout.header.keys[layout.dates[1]] in words.WEEK.likely
    rest[0] = _respelled(rest[0], _week if is_week else lambda text: str(bare_month(text) or text))
    date = ids.joined([year, *rest], " ", layout.header.table.place)
    return Coded(date.texts, date.codes[None, :])


def dated_cells(cells: Coded) -> Bools:
    """Which cells of a column hold a date, in any order of day and month."""
    days = without_times(cells)
    return np.array([bool(meanings(text)) for text in days.texts.to_pylist()], bool)[days.codes]


def _respelled(cells: Coded, spell: Callable[[str], str]) -> Coded:
    return cells.respelled(from_texts([spell(text) for text in cells.texts.to_pylist()]))


def _full_year(text: str) -> str:
    year = re.sub(r"[.,]0{1,2}$|(?<=^\d)[,.](?=\d{3}$)|年", "", text)
    return f"20{year}" if re.fullmatch(r"\d\d", year) else year


def _year_and_week(text: str) -> str:
    text = re.sub(r"^(?:K?W ?)?(\d\d?)[-/. ](\d{4})$", r"\2-W\1", text)
    return re.sub(r"^(\d{4})[-/. ]?(\d\d)$|^(\d{4})[-/. ](\d)$", r"\1\3-W\2\4", text)


def _week(text: str) -> str:
    return f"W{text}" if text.isdigit() else text
