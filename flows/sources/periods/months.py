"""Daily and weekly rows, summed into the months that they cover."""

from dataclasses import replace

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.calendar import Calendar, weekday_of
from ....core.pieces import is_sold_whole
from ...base.days import first_days
from ...base.errors import MonthNotArrivedError
from ...base.months import month_label
from ...base.wording import counted, listed
from .. import limits
from ..entries import Entries, day_label, months_of
from ..findings import Findings
from .grid import is_known, summed
from .timeline import DAILY, Timeline

_LEAST_KNOWN = 0.6  # of a month's usual sales, for the rest to be made up
# For a slow seller a late first row is chance. Only one that then sells this regularly is new.
_REGULAR_SHARE = 0.8
_FEWEST_DATES = 4
_GRACE_DAYS = 3


def as_months(timeline: Timeline, findings: Findings, *, mends: bool) -> Entries | None:
    """The dated rows as entries for months. With `mends`, days without data are allowed for."""
    dated, cadence, calendar = timeline.dated, timeline.cadence, timeline.calendar
    if dated is None or calendar is None:
        return None
    days = dated.days
    start, end = int(days[0]), int(days[-1]) + cadence.days - 1
    if cadence == DAILY:
        first, last = months_of(days[[0, -1]]).tolist()
        opening, closing = first_days([first, last + 1]).tolist()
        first += not calendar.reaches(opening)
        last -= not calendar.reaches(closing - 1)
        entries = dated.where(is_known(dated.quantity))
        launched = _first_full_months(entries, are_days=True)
    else:
        before, after = months_of(np.array([start - 1, end + 1])).tolist()
        first, last = before + 1, after - 1
        launched = _first_full_months(dated, are_days=False)
        entries = _spread(dated, cadence.days)
        findings.notice(
            f"{entries.place}: {cadence.name} rows were spread over the months by days, each "
            f"{'ending' if timeline.was_dated_by_end else 'starting'} on its date. --week-date "
            "changes that."
        )
    if first > last:
        raise MonthNotArrivedError(
            f"{entries.place} runs from {day_label(start)} to {day_label(end)}, which is too "
            "short: it holds no complete month. Export a longer history; `shelfrank orders` can "
            "use this one."
        )
    for day, verb, say in ((start, "begins", findings.remark), (end, "ends", findings.notice)):
        if not first <= (month := int(months_of(np.array([day]))[0])) <= last:
            say(
                f"{month_label(month)} is incomplete and was left out: the demand {verb} on "
                f"{day_label(day)}."
            )
    if late := int(np.count_nonzero((launched > first) & (launched <= last + 1))):
        findings.remark(
            f"{counted(late, 'product')} began to sell mid-month; that month was left out for "
            f"{'it' if late == 1 else 'each'}."
        )
    months = np.arange(first, last + 1)
    known = _known_shares(dated, calendar, months, findings) if mends else np.ones(months.size)
    entries = _by_month(entries, months, launched, known)
    if entries.day.size == 0:
        raise MonthNotArrivedError(
            f"{entries.place} has no quantity in a complete month. Export a longer history."
        )
    return entries


def _known_shares(entries: Entries, calendar: Calendar, months: Ints, findings: Findings) -> Floats:
    """For each month, the share of its usual sales that falls on days with data."""
    is_unknown = np.repeat(calendar.has_no_data, calendar.step)
    days = calendar.first_day + np.arange(is_unknown.size)
    month = months_of(days) - months[0]
    is_inside = (month >= 0) & (month < months.size)
    if not (is_unknown & is_inside).any():
        return np.ones(months.size)
    weight = np.ones(days.size)
    if calendar.step == 1:
        dates, first = entries.days.astype(np.int64), entries.days[0]
        sales = np.bincount(entries.day - first, np.nan_to_num(entries.quantity))[dates - first]
        usual = np.bincount(weekday_of(dates), np.maximum(sales, 0), 7).astype(float)
        usual /= np.maximum(np.bincount(weekday_of(days), ~is_unknown, 7), 1)
        weight = usual[weekday_of(days)] * (calendar.is_open | is_unknown | calendar.is_sparse)
    lost, due = (
        np.bincount(month[is_inside], each[is_inside], months.size)
        for each in (weight * is_unknown, weight)
    )
    known = 1 - lost / np.maximum(due, 1e-300)

    # A weekly day off does not end a gap.
    stretch = np.repeat(np.cumsum(calendar.is_open), calendar.step)
    gaps = [
        " to ".join(map(day_label, days[is_unknown & (stretch == each)][[0, -1]]))
        for each in np.unique(stretch[is_unknown & is_inside])
    ]
    outcomes = {
        "scaled up for the missing days": (known < 1) & (known >= _LEAST_KNOWN),
        "left out": known < _LEAST_KNOWN,
    }
    done = "; ".join(
        f"{listed([month_label(each) for each in months[flags]], most=6)} "
        f"{'was' if flags.sum() == 1 else 'were'} {outcome}"
        for outcome, flags in outcomes.items()
        if flags.any()
    )
    findings.notice(
        f"{entries.place} has no sales from {listed(gaps)}: taken for a gap in the export, so "
        f"{done}. If the shop was closed, list those days as an event called 'closed', or give "
        "--thin-months keep."
    )
    return np.asarray(known)


def _by_month(entries: Entries, months: Ints, launched: Ints, known: Floats) -> Entries:
    """One entry for each product and month that is known well enough, once it is launched."""
    limits.PRODUCT_MONTHS.enforce(launched.size * months.size, entries.place)
    rows, first = np.arange(launched.size, dtype=np.int32), int(months[0])
    grid = summed(entries, rows, lambda days: months_of(days) - first, (rows.size, months.size))
    if (is_short := (known < 1) & (known >= _LEAST_KNOWN)).any():
        is_whole = is_sold_whole(grid.quantity)[:, None]
        scaled = grid.quantity[:, is_short] / known[is_short]
        grid.quantity[:, is_short] = np.where(is_whole, np.rint(scaled), scaled)
    is_kept = grid.has_entry & (months >= launched[:, None]) & (known >= _LEAST_KNOWN)
    product, column = np.nonzero(is_kept)
    sold_out = None if grid.sold_out is None else grid.sold_out[is_kept]
    day = first_days(months).astype(np.int32)[column]
    return Entries(entries.place, rows[product], day, grid.quantity[is_kept], sold_out)


def _spread(entries: Entries, length: int) -> Entries:
    """Cut each period that crosses into the next month in two, by days."""
    days_left = (first_days(months_of(entries.day) + 1) - entries.day).astype(np.int32)
    share = np.minimum(days_left / length, 1.0)
    rest = replace(entries, day=entries.day + days_left, quantity=entries.quantity * (1 - share))
    own = replace(entries, quantity=entries.quantity * share)
    return replace(Entries.concatenate([own, rest.where(share < 1)]), place=entries.place)


def _first_full_months(entries: Entries, *, are_days: bool) -> Ints:
    """For each product code: the month after its launch if it launched mid-month, else 0."""
    count, dates = int(entries.product.max()) + 1, entries.days
    launch = np.full(count, dates[-1])
    np.minimum.at(launch, entries.product, entries.day)
    month = months_of(launch)
    position = np.searchsorted(dates, launch)
    if are_days:
        is_late = position - np.searchsorted(dates, first_days(month)) > _GRACE_DAYS
    else:
        is_late = (position > 0) & (launch > first_days(month))
    needed = np.maximum(_REGULAR_SHARE * (dates.size - position), _FEWEST_DATES)
    late = np.flatnonzero(is_late)
    sold = np.zeros((late.size + 1, dates.size), dtype=bool)  # the last row takes the others
    start = np.where(is_late, np.cumsum(is_late) - 1, late.size) * dates.size
    column = np.searchsorted(dates, np.arange(dates[0], dates[-1] + 1))
    for block in entries.blocks() if late.size else ():
        cells = start.take(entries.product[block]) + column.take(entries.day[block] - dates[0])
        sold.ravel()[cells] = True
    is_late[late] = np.count_nonzero(sold[:-1], axis=1) >= needed[late]
    return np.where(is_late, month + 1, 0)
