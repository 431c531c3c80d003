"""Reading promotions and holidays: what happens on which days, and to which products."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from ...core.arrays import Bools, Ints
from ..base.arrow import from_texts, take
from ..base.errors import InputError
from ..base.inputs import Events
from ..base.wording import counted
from ..settings.inputs import InputSettings
from .coded import Coded
from .findings import Findings, Problem, quoted, rows_listed
from .layouts.event_layout import EventLayout, event_layout
from .source import Source
from .table import Table
from .values import ids
from .values.dates import NO_DAY, date_texts, read_dates, without_times
from .values.moments import in_shop_time

_UNNAMED = "event"
_ALL_PRODUCTS = r"|\*|\(?all\)?(?: products| items)?|alle|tous|todos|tutti|n/a|null"
_STRANGER = -2


@dataclass(frozen=True)
class _Part:
    names: pa.Array
    row: Ints
    first_day: Ints
    last_day: Ints


def load_events(
    settings: InputSettings, frame: Any, catalog_ids: pa.Array, findings: Findings
) -> Events | None:
    if frame is None and settings.events is None:
        return None
    source = Source("events", settings, findings, partial(event_layout, settings=settings))
    parts = source.read(frame, lambda layout: _load(layout, settings, catalog_ids, findings))
    written = Coded.of(pa.chunked_array([part.names for part in parts], pa.string()))
    if written.codes.size == 0:
        findings.notice("The table of events lists none.")
        return None
    spellings = [text or _UNNAMED for text in written.texts.to_pylist()]
    _, first, kind = np.unique([each.casefold() for each in spellings], True, True)
    row, first_day, last_day = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("row", "first_day", "last_day")
    )
    names = tuple(spellings[at] for at in first)
    return Events(names, *_merged(kind[written.codes], row, first_day, last_day))


def _load(
    layout: EventLayout, settings: InputSettings, catalog_ids: pa.Array, findings: Findings
) -> _Part:
    header, place = layout.header, layout.header.table.place
    used = [*layout.dates, *layout.name, *layout.ids]
    findings.understood(header.summary(layout.describe(), used), is_obvious=layout.is_tidy)
    cells = {at: ids.tidied(column.coded()) for at, column in header.read(used).items()}
    nothing = Coded(from_texts([""]), np.zeros_like(cells[layout.dates[0]].codes))
    name = cells[layout.name[0]] if layout.name else nothing
    product = ids.joined([cells[at] for at in layout.ids] or [nothing], ids.JOINER, place)
    dates = [
        without_times(in_shop_time(cells[at], settings, place, findings)) for at in layout.dates
    ]
    first_day, last_day = _days(dates, header.table, settings, findings)

    filled = np.sum([~each.equals("") for each in cells.values()], axis=0)
    is_dated = first_day != NO_DAY
    is_aside = dates[0].equals(header.names[layout.dates[0]])
    is_aside |= cells[min(cells)].matching(r"```|\(\d+ rows?.*\)")
    if header.table.is_laid_out and is_dated.any():  # notes, past a blank row at the end
        is_below = np.arange(is_dated.size) > np.flatnonzero(is_dated)[-1]
        is_aside |= (filled == 1) & np.logical_or.accumulate(is_below & (filled == 0))
    if (is_aside & (filled > 0)).any():
        rows = rows_listed(is_aside & (filled > 0), header.first_row_number)
        findings.notice(f"{place}: left out {rows}, being headings or notes.")
    is_event = (filled > 0) & ~is_aside

    def bad_date(row: int) -> Problem:
        at = -1 if is_dated[row] else 0
        text, title = quoted(dates[at][row]), header.title(layout.dates[at])
        message = f"{text} in {title} is not a date like the others. Write it as 2024-07-31."
        if is_dated[row] and last_day[row] != NO_DAY:
            message = f"it ends on {text}, before it begins on {quoted(dates[0][row])}. Swap them."
        return Problem(place, header.first_row_number + row, message)

    is_bad = is_event & (~is_dated | (last_day < first_day))
    findings.refuse_each(is_bad, bad_date)
    row = _catalog_rows(product, is_event, catalog_ids, place, findings)
    kept = np.flatnonzero(is_event & ~is_bad & (row != _STRANGER))
    return _Part(take(name.texts, name.codes[kept]), row[kept], first_day[kept], last_day[kept])


def _days(
    dates: list[Coded], table: Table, settings: InputSettings, findings: Findings
) -> tuple[Ints, Ints]:
    """The first and the last day of each row. A month or a week stands for all its days."""
    start, end = dates[0], dates[-1]
    texts = date_texts(start, table) + date_texts(end, table)
    form = settings.date_format
    (read,) = read_dates([(table.place, texts)], form, findings)
    if form and (read.day == NO_DAY).all():  # the pattern was for the demand alone
        (read,) = read_dates([(table.place, texts)], None, findings)
    ending = np.where(end.equals(""), start.codes, end.codes + len(start.texts))
    return read.day[start.codes].astype(np.int64), read.last_day[ending].astype(np.int64)


def _catalog_rows(
    product: Coded, is_event: Bools, catalog_ids: pa.Array, place: str, findings: Findings
) -> Ints:
    row = ids.catalog_rows(product.texts, catalog_ids, Findings())[product.codes]
    is_stranger = is_event & (row < 0) & ~product.matching(_ALL_PRODUCTS)
    if not is_stranger.any():
        return row
    strangers = take(product.texts, np.unique(product.codes[is_stranger]))
    described = ids.describe_strangers(strangers, catalog_ids)
    if is_stranger[is_event].all():
        raise InputError(
            f"{place}: none of its ids is in the catalog, which has ids like "
            f"{quoted(catalog_ids[0].as_py())}; the events have {described}. Use the catalog's "
            "ids, or a blank for all products."
        )
    findings.notice(
        f"{place}: left out the events of {counted(len(strangers), 'id')} not in the catalog: "
        f"{described}."
    )
    return np.where(is_stranger, _STRANGER, row)


def _merged(event: Ints, row: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """In order, with the stretches of one event and row that touch or overlap as one."""
    order = np.lexsort((first, row, event))
    event, row, first, last = (each[order] for each in (event, row, first, last))
    series = np.cumsum(np.append(True, (np.diff(event) != 0) | (np.diff(row) != 0)))
    # Each series is moved far past the one before, so that one running maximum serves them all.
    shift = series * (last.max() - first.min() + 2)
    reach = np.maximum.accumulate(last + shift)
    starts = np.flatnonzero(np.append(True, (first + shift)[1:] > reach[:-1] + 1))
    return event[starts], row[starts], first[starts], np.maximum.reduceat(last, starts)
