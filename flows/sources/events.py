"""Reading promotions and holidays: what happens on which days, and to which products."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from ...core.arrays import Bools, Ints
from ..base.arrow import from_texts, take
from ..base.days import public_holidays
from ..base.errors import InputError
from ..base.inputs import Events
from ..base.wording import counted, listed
from ..settings.inputs import InputSettings
from . import vocabulary as words
from .coded import Coded
from .findings import Findings, Problem, quoted, rows_listed
from .layouts.header import Header, MissingColumnError, sole_column
from .locations import is_at, is_everywhere, location_columns
from .source import Source
from .table import RawTable
from .values import ids
from .values.dates import NO_DAY, date_texts, read_dates, without_times
from .values.moments import in_shop_time

_START = words.role(
    "date",
    "start, start date, date start, starts, starts at, starts on, begin, begins, begin date, from,"
    "from date, date from, valid from, first day, event date, promo start, promotion start, Beginn,"
    "Startdatum, von, gültig ab, début, date de début, du, inicio, fecha de inicio, desde,"
    "data inizio, dal, 开始日期",
    ",".join(words.DATE.likely | words.DAY.likely | words.WEEK.likely | words.MONTH.likely),
)
_END = words.role(
    "end_date",
    "end, date end, ends, ends at, ends on, finish, to, to date, date to, until, through, thru,"
    "valid to, valid until, last day, promo end, promotion end, Ende, Enddatum, bis, gültig bis,"
    "fin, date de fin, au, fecha de fin, fecha fin, hasta, fim, fine, data fine, al, 结束日期",
)
_NAME = words.role(
    "event",
    "event name, promotion, promo, promotion name, promo name, holiday, holiday name, campaign,"
    "campaign name, occasion, Ereignis, Aktion, Feiertag, événement, evento, promoción, 活动",
    "name, event type, type, kind, title, subject, label, description, Bezeichnung, nom, nombre",
)
_PRODUCT = words.role(
    "product_id",
    ",".join(words.PRODUCT_ID.likely),
    ",".join(words.PRODUCT_ID.possible - {"code"} | words.keys("product name, item name")),
)
_UNNAMED = "event"
_ALL_PRODUCTS = r"|\*|\(?all\)?(?: products| items)?|alle|tous|todos|tutti|n/a|null"
_STRANGER = -2


@dataclass(frozen=True)
class EventLayout:
    header: Header
    dates: list[int]  # the first day, and perhaps the last
    name: list[int]  # none if all rows are of one kind
    ids: list[int]  # none if all rows are for all products
    location: list[int]  # likewise

    def describe(self) -> str:
        dates, name, ids = (
            listed([self.header.title(at) for at in columns], most=5)
            for columns in (self.dates, self.name, self.ids)
        )
        events = f"events from {name}" if name else "one kind of event"
        products = f"product ids from {ids}" if ids else "all products"
        shops = [f"locations from {self.header.title(at)}" for at in self.location]
        return ", ".join([events, f"dates from {dates}", products, *shops])

    @property
    def is_tidy(self) -> bool:
        names = {name for at, name in enumerate(self.header.names) if at not in self.location}
        return names <= {"date", "end_date", "event", "product_id"}


def event_layout(header: Header, settings: InputSettings) -> EventLayout:
    start = sole_column(header, _START)
    if not start:
        raise MissingColumnError(
            f"{header.table.place} has no column for the date. Call it 'date', and the others "
            "'event', 'end_date' and 'product_id'; those two may be left out."
        )
    # Of a name and a description, the first says enough.
    name = header.candidates(_NAME)[:1]
    dates, location = start + sole_column(header, _END), location_columns(header, settings)
    return EventLayout(header, dates, name, id_columns_as_elsewhere(header, settings), location)


def id_columns_as_elsewhere(header: Header, settings: InputSettings) -> list[int]:
    """Those that name the products in the other inputs, if it has them."""
    for option in ("catalog_id_column", "id_column"):
        if given := getattr(settings, option):
            with suppress(MissingColumnError):
                return header.id_columns(given, option)
    return sole_column(header, _PRODUCT)


@dataclass(frozen=True)
class EventRows:
    """As they are written, before they are matched to any products."""

    place: str
    names: tuple[str, ...]
    event: Ints  # in `names`
    product: Coded
    location: Coded
    first_day: Ints
    last_day: Ints

    def of(self, catalog_ids: pa.Array, findings: Findings) -> Events:
        return self._where(True, _catalog_rows(self.product, catalog_ids, self.place, findings))

    def at(self, location: str, catalog_ids: pa.Array) -> Events:
        """Those for one of a chain's locations, which need not sell all that they name."""
        holds = is_everywhere(self.location) | is_at(self.location, location)
        return self._where(holds, _rows_or_strangers(self.product, catalog_ids))

    def _where(self, holds: Bools | bool, row: Ints) -> Events:
        kept = holds & (row != _STRANGER)
        event, row, first, last = (
            each[kept] for each in (self.event, row, self.first_day, self.last_day)
        )
        return Events(self.names, *_merged(event, row, first, last))


@dataclass(frozen=True)
class _Part:
    place: str
    texts: list[pa.Array]  # each row's event, product and location
    first_day: Ints
    last_day: Ints


def load_events(
    settings: InputSettings, frame: Any, catalog_ids: pa.Array, years: range, findings: Findings
) -> Events | None:
    """Those that are listed, and the public holidays of `years`."""
    rows = read_event_rows(settings, frame, findings)
    return _with_holidays(rows.of(catalog_ids, findings) if rows else None, settings, years)


def events_at(
    location: str,
    rows: EventRows | None,
    settings: InputSettings,
    catalog_ids: pa.Array,
    years: range,
) -> Events | None:
    """The same for one of a chain's locations."""
    return _with_holidays(rows.at(location, catalog_ids) if rows else None, settings, years)


def _with_holidays(listed: Events | None, settings: InputSettings, years: range) -> Events | None:
    if settings.holidays is None or not (holidays := public_holidays(settings.holidays, years)):
        return listed
    day = np.array([day for _, day in holidays], dtype=np.int64)
    listed = listed or Events((), day[:0], day[:0], day[:0], day[:0])
    names, kind = _kinds([*listed.names, *(name for name, _ in holidays)])
    event = np.append(kind[listed.event], kind[len(listed.names) :])
    first, last = np.append(listed.first_day, day), np.append(listed.last_day, day)
    return Events(names, *_merged(event, np.append(listed.row, 0 * day - 1), first, last))


def _kinds(spellings: list[str]) -> tuple[tuple[str, ...], Ints]:
    """The distinct names, whatever their case, and each spelling's place among them."""
    _, first, kind = np.unique([each.casefold() for each in spellings], True, True)
    return tuple(spellings[at] for at in first), kind


def read_event_rows(settings: InputSettings, frame: Any, findings: Findings) -> EventRows | None:
    if frame is None and settings.events is None:
        return None
    source = Source("events", settings, findings, partial(event_layout, settings=settings))
    parts = source.read(frame, lambda layout: _load(layout, settings, findings))
    written, product, location = (
        Coded.of(pa.chunked_array(texts, pa.string()))
        for texts in zip(*(part.texts for part in parts), strict=True)
    )
    if written.codes.size == 0:
        findings.notice("The table of events lists none.")
        return None
    names, kind = _kinds([text or _UNNAMED for text in written.texts.to_pylist()])
    first_day, last_day = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("first_day", "last_day")
    )
    place = parts[0].place
    return EventRows(place, names, kind[written.codes], product, location, first_day, last_day)


def _load(layout: EventLayout, settings: InputSettings, findings: Findings) -> _Part:
    header, place = layout.header, layout.header.table.place
    used = [*layout.dates, *layout.name, *layout.ids, *layout.location]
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
    kept = np.flatnonzero(is_event & ~is_bad)
    location = cells[layout.location[0]] if layout.location else nothing
    texts = [take(each.texts, each.codes[kept]) for each in (name, product, location)]
    return _Part(place, texts, first_day[kept], last_day[kept])


def _days(
    dates: list[Coded], table: RawTable, settings: InputSettings, findings: Findings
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


def _rows_or_strangers(product: Coded, catalog_ids: pa.Array) -> Ints:
    row = ids.catalog_rows(product.texts, catalog_ids, Findings())[product.codes]
    return np.where((row < 0) & ~product.matching(_ALL_PRODUCTS), _STRANGER, row)


def _catalog_rows(product: Coded, catalog_ids: pa.Array, place: str, findings: Findings) -> Ints:
    row = _rows_or_strangers(product, catalog_ids)
    if not (is_stranger := row == _STRANGER).any():
        return row
    strangers = take(product.texts, np.unique(product.codes[is_stranger]))
    described = ids.describe_strangers(strangers, catalog_ids)
    if is_stranger.all():
        raise InputError(
            f"{place}: none of its ids is in the catalog, which has ids like "
            f"{quoted(catalog_ids[0].as_py())}; the events have {described}. Use the catalog's "
            "ids, or a blank for all products."
        )
    findings.notice(
        f"{place}: left out the events of {counted(len(strangers), 'id')} not in the catalog: "
        f"{described}."
    )
    return row


def _merged(event: Ints, row: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """In order, with the stretches of one event and row that touch or overlap as one."""
    if event.size == 0:
        return event, row, first, last
    order = np.lexsort((first, row, event))
    event, row, first, last = (each[order] for each in (event, row, first, last))
    series = np.cumsum(np.append(True, (np.diff(event) != 0) | (np.diff(row) != 0)))
    # Each series is moved far past the one before, so that one running maximum serves them all.
    shift = series * (last.max() - first.min() + 2)
    reach = np.maximum.accumulate(last + shift)
    starts = np.flatnonzero(np.append(True, (first + shift)[1:] > reach[:-1] + 1))
    return event[starts], row[starts], first[starts], np.maximum.reduceat(last, starts)
