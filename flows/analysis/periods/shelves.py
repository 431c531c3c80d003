"""The products of one selling period, with their sales and events as core/periods takes them."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools, Floats, Ints, unrolled
from ....core.calendar import weekday_of
from ....core.ordering import Terms
from ....core.periods.series import (
    DAY,
    WEEK,
    Dated,
    Frequency,
    Occasions,
    Series,
    by_week,
    weekly_sales,
)
from ....core.periods.stock import EVERY_DAY, OnHand, Supply
from ....core.pieces import is_sold_whole
from ...base.inputs import SELLING_PERIODS, Catalog, Days, Events, StockCount

FREQUENCIES = {"day": DAY, "week": WEEK}


@dataclass(frozen=True)
class Shelf:
    """It is cheap to cut into shards. The work on each starts with `series`."""

    frequency: Frequency
    days: Days  # of these products alone
    events: Events | None

    @property
    def first_day(self) -> int:
        """Of the first period. Weeks start on Monday, unless the file has its own weeks."""
        is_summed = self.frequency.days > self.days.step
        return self.days.first_day - is_summed * int(weekday_of(np.array(self.days.first_day)))

    def period_from(self, day: Ints) -> Ints:
        """The first period that starts on or after each day."""
        return np.maximum(-((self.first_day - day) // self.frequency.days), 0)

    def starts(self, start: int, stop: int) -> Ints:
        """The first day of each of those periods."""
        return self.first_day + self.frequency.days * np.arange(start, stop)

    def was_open(self, periods: int) -> Bools:
        """Whether the shop may have traded, in each of so many first periods."""
        is_closed = self.days.is_closed & (self.frequency.days == self.days.step)
        return ~np.append(is_closed, np.zeros(periods))[:periods].astype(bool)

    def __getitem__(self, products: Ints | slice) -> "Shelf":
        return Shelf(self.frequency, cut(self.days, products), self.events)

    def series(self, past: int, stop: int) -> Series:
        """The sales of `past` periods, and the events up to period `stop`."""
        days = self.days
        sales, is_whole = np.ascontiguousarray(days.quantity.T), is_sold_whole(days.quantity)
        sold_out = None if days.sold_out is None else np.ascontiguousarray(days.sold_out.T)
        lead = days.first_day - self.first_day
        dated = Dated(days.first_day, days.step, sales, lead)
        if self.frequency.days > days.step:
            sales = weekly_sales(sales, days.is_closed, lead)
            sales = np.where(is_whole, np.rint(sales), sales)
            sold_out = None if sold_out is None else by_week(sold_out, lead, 0).sum(axis=1) > 0
        if (unknown := past - len(sales)) > 0:
            sales = np.pad(sales, ((0, unknown), (0, 0)), constant_values=np.nan)
            sold_out = None if sold_out is None else np.pad(sold_out, ((0, unknown), (0, 0)))
        occasions = occasions_of(self.events, days.rows, self.starts(0, stop + 1))
        return Series(self.frequency, sales, sold_out, occasions, is_whole, dated)


def occasions_of(events: Events | None, rows: Ints, edges: Ints) -> Occasions:
    """The events of these catalog rows, in the periods between `edges`, which are days."""
    if events is None:
        return Occasions.none()
    product = np.minimum(rows.searchsorted(events.row), len(rows) - 1)
    is_for_all, count = events.row < 0, len(events.names)
    first, stop = np.maximum(events.first_day, edges[0]), np.minimum(events.last_day + 1, edges[-1])
    is_here = (is_for_all | (rows[product] == events.row)) & (first < stop)
    entry, offset = unrolled(np.where(is_here, stop - first, 0))
    day, event, is_common = first[entry] + offset, events.event[entry], is_for_all[entry]
    period = edges.searchsorted(day, "right") - 1
    # A product's own day adds nothing where all products have that event anyway.
    is_own = ~is_common & ~np.isin(day * count + event, (day * count + event)[is_common])

    common, days = np.unique((period * count + event)[is_common], return_counts=True)
    for_all = (common[:, None] * len(rows) + np.arange(len(rows))).ravel()
    own = ((period * count + event) * len(rows) + product[entry])[is_own]
    cells, cell = np.unique(np.append(for_all, own), return_inverse=True)
    covered = np.bincount(cell, np.append(np.repeat(days, len(rows)), np.ones(len(own))))
    period, event, column = np.unravel_index(cells, (len(edges), count, len(rows)))
    share = covered / np.diff(edges)[period] / _largest_shares(events, edges)[event]
    return Occasions(count, period, column, event, np.minimum(share, 1))


def _largest_shares(events: Events, edges: Ints) -> Floats:
    """Of a period, that each event's longest stretch could cover. The same in every shard."""
    longest = np.ones(len(events.names))
    np.maximum.at(longest, events.event, events.last_day + 1 - events.first_day)
    return np.asarray(np.minimum(longest / np.diff(edges).min(), 1))


def shelves(catalog: Catalog, days: Days, events: Events | None) -> list[Shelf]:
    """One for each selling period that has a product with sound terms and some known sales."""
    is_usable = ~np.logical_or.reduce(list(faults(catalog).values()))[days.rows]
    is_usable &= ~np.isnan(days.quantity).all(axis=1)
    found = []
    for name, frequency in FREQUENCIES.items():
        is_here = is_usable & (catalog.selling_period[days.rows] == SELLING_PERIODS.index(name))
        if is_here.any():
            products = slice(None) if is_here.all() else np.flatnonzero(is_here)
            found.append(Shelf(frequency, cut(days, products), events))
    return found


def faults(catalog: Catalog) -> dict[str, Bools]:
    return {**catalog.faults, **catalog.costs.faults()}


def terms_of(catalog: Catalog, rows: Ints) -> Terms:
    return Terms(catalog.costs, catalog.pack_size, catalog.min_order)[rows]


def supply_of(catalog: Catalog, rows: Ints, days: int, first_day: int) -> Supply:
    """In whole periods of so many days, of which the first coming one starts on `first_day`."""
    life = np.maximum(np.floor(np.nan_to_num(catalog.shelf_life[rows], posinf=np.inf) / days), 1)
    weekdays = np.nan_to_num(catalog.delivery_days[rows], nan=EVERY_DAY).astype(np.int64)
    return Supply(
        life,
        lead_time=np.ceil(np.nan_to_num(catalog.lead_time[rows]) / days).astype(np.int64),
        delivery_days=weekdays | EVERY_DAY * (days > 1),
        holding_cost=np.nan_to_num(catalog.holding_cost[rows]) * days,
        freshest_first=catalog.freshest_first[rows] == 1,
    ).from_period(int(weekday_of(np.array(first_day))))


def on_hand_of(stock: StockCount, rows: Ints, days: int, first_day: int) -> OnHand:
    """Likewise. What comes in the middle of a week counts from the nearer start of one."""
    arrives = np.where(stock.arrives >= first_day, np.rint((stock.arrives - first_day) / days), -1)
    expires = np.maximum((stock.expires - first_day) // days, np.maximum(arrives, 0))
    lots = OnHand(stock.row, stock.quantity, arrives.astype(np.int64), expires)
    return lots[stock.quantity > 0].of_products(rows)


def between(days: Days, first_day: int, last_day: int) -> Days:
    """Only the days or weeks that lie wholly between the two, inclusive."""
    start = max(-((days.first_day - first_day) // days.step), 0)
    return cut(days, slice(None), start, max((last_day + 1 - days.first_day) // days.step, start))


def cut(days: Days, products: Ints | slice, start: int = 0, stop: int | None = None) -> Days:
    return Days(
        days.first_day + start * days.step,
        days.step,
        days.rows[products],
        days.quantity[products, start:stop],
        days.is_open[start:stop],
        None if days.sold_out is None else days.sold_out[products, start:stop],
        days.is_closed[start:stop],
    )
