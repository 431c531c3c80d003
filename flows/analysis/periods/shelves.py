"""The products of one selling period, with their sales as core/periods takes them."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....core.calendar import weekday_of
from ....core.periods import weeks
from ....core.periods.history import DAY, WEEK, History, Occasions, Rhythm, is_sold_whole
from ....core.periods.ordering import Terms
from ...base.inputs import SELLING_PERIODS, Catalog, Days, Events

RHYTHMS = {"day": DAY, "week": WEEK}


@dataclass(frozen=True)
class Shelf:
    """It is cheap to cut into shards. The work on each starts with `history`."""

    rhythm: Rhythm
    days: Days  # of these products alone
    events: Events | None

    @property
    def first_day(self) -> int:
        """Of the first period. Weeks start on Monday, unless the file has its own weeks."""
        is_summed = self.rhythm.days > self.days.step
        return self.days.first_day - is_summed * int(weekday_of(np.array(self.days.first_day)))

    def period_from(self, day: Ints) -> Ints:
        """The first period that starts on or after each day."""
        return np.maximum(-((self.first_day - day) // self.rhythm.days), 0)

    def starts(self, start: int, stop: int) -> Ints:
        """The first day of each of those periods."""
        return self.first_day + self.rhythm.days * np.arange(start, stop)

    def __getitem__(self, products: Ints | slice) -> "Shelf":
        return Shelf(self.rhythm, cut(self.days, products), self.events)

    def history(self, past: int, stop: int) -> History:
        """The sales of `past` periods, and the events up to period `stop`."""
        sales = np.ascontiguousarray(self.days.quantity.T)
        sold_out = (
            None if self.days.sold_out is None else np.ascontiguousarray(self.days.sold_out.T)
        )
        is_whole = is_sold_whole(sales)
        if self.rhythm.days > self.days.step:
            lead = self.days.first_day - self.first_day
            sales = weeks.weekly_sales(sales, self.days.is_closed, lead)
            sales = np.where(is_whole, np.rint(sales), sales)
            sold_out = (
                None if sold_out is None else weeks.by_week(sold_out, lead, 0).sum(axis=1) > 0
            )
        if (unknown := past - len(sales)) > 0:
            sales = np.pad(sales, ((0, unknown), (0, 0)), constant_values=np.nan)
            sold_out = None if sold_out is None else np.pad(sold_out, ((0, unknown), (0, 0)))
        return History(self.rhythm, sales, sold_out, self._occasions(stop), is_whole)

    def _occasions(self, stop: int) -> Occasions:
        events, rows, length = self.events, self.days.rows, self.rhythm.days
        if events is None:
            return Occasions.none()
        product = np.minimum(rows.searchsorted(events.row), len(rows) - 1)
        first = np.maximum(events.first_day - self.first_day, 0)
        last = np.minimum(events.last_day - self.first_day, stop * length - 1)
        is_here = ((events.row < 0) | (rows[product] == events.row)) & (first <= last)

        entry, offset = unrolled(np.where(is_here, last - first + 1, 0))
        day = first[entry] + offset
        copy, column = unrolled(np.where(events.row[entry] < 0, len(rows), 1))
        entry, day = entry[copy], day[copy]
        column = np.where(events.row[entry] < 0, column, product[entry])

        # A day listed twice counts once; the days of a week make its share.
        shape = (stop, len(rows), len(events.names), length)
        cells = np.sort(
            np.ravel_multi_index((day // length, column, events.event[entry], day % length), shape)
        )
        touched, count = np.unique(
            cells[np.diff(cells, prepend=-1) > 0] // length, return_counts=True
        )
        period, column, event = np.unravel_index(touched, shape[:3])
        return Occasions(len(events.names), period, column, event, count / length)


def shelves(catalog: Catalog, days: Days, events: Events | None) -> list[Shelf]:
    """One for each selling period that has a product with sound terms and some known sales."""
    is_usable = ~np.logical_or.reduce(list(faults(catalog).values()))[days.rows]
    is_usable &= ~np.isnan(days.quantity).all(axis=1)
    found = []
    for name, rhythm in RHYTHMS.items():
        is_here = is_usable & (catalog.selling_period[days.rows] == SELLING_PERIODS.index(name))
        if is_here.any():
            products = slice(None) if is_here.all() else np.flatnonzero(is_here)
            found.append(Shelf(rhythm, cut(days, products), events))
    return found


def faults(catalog: Catalog) -> dict[str, Bools]:
    return {**catalog.faults, **catalog.costs.faults()}


def terms_of(catalog: Catalog, rows: Ints) -> Terms:
    return Terms(catalog.costs, catalog.pack_size, catalog.min_order)[rows]


def between(days: Days, first_day: int, last_day: int) -> Days:
    """Only the days or weeks that lie wholly between the two, inclusive."""
    start = max(-((days.first_day - first_day) // days.step), 0)
    return cut(days, slice(None), start, max((last_day + 1 - days.first_day) // days.step, start))


def cut(days: Days, products: Ints | slice, start: int = 0, stop: int | None = None) -> Days:
    quantity: Floats = days.quantity[products, start:stop]
    return Days(
        days.first_day + start * days.step,
        days.step,
        days.rows[products],
        quantity,
        days.is_open[start:stop],
        None if days.sold_out is None else days.sold_out[products, start:stop],
        days.is_closed[start:stop],
    )


def unrolled(counts: Ints) -> tuple[Ints, Ints]:
    """Each position as often as its count, and 0, 1, … within each."""
    position = np.repeat(np.arange(len(counts)), counts)
    return position, np.arange(len(position)) - (np.cumsum(counts) - counts)[position]
