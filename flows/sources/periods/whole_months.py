"""Daily and weekly rows, summed into the months that they cover in full."""

from dataclasses import replace

import numpy as np

from ....core.arrays import Bools, Ints
from ...base.days import first_days
from ...base.errors import MonthNotArrivedError
from ...base.months import month_label
from ...base.wording import counted
from .. import limits
from ..entries import Codes, Entries, day_label, months_of
from ..findings import Findings
from .cadence import DAILY, Cadence
from .grid import days_with, is_known, summed
from .launches import first_full_months

_LONG_PAUSE_DAYS = 10


def as_months(entries: Entries, cadence: Cadence, by_end: bool, findings: Findings) -> Entries:
    """Days or weeks as entries for the months that they cover in full.

    `by_end` says how the weeks were dated in the file; the entries have their first days.
    """
    days = days_with(entries)
    _notice_pauses(entries.place, days, cadence, findings)
    if cadence == DAILY:
        # A blank is often a day on which the shop was shut.
        known = entries.where(is_known(entries.quantity))
        entries, dates = known, days if known is entries else days_with(known)
        start, end = int(days[0]), int(days[-1])
        first, last = _months_traded(days)
        launched = first_full_months(entries, dates, are_days=True)
    else:
        start, end = int(days[0]), int(days[-1]) + cadence.days - 1
        before, after = months_of(np.array([start - 1, end + 1])).tolist()
        first, last = before + 1, after - 1
        launched = first_full_months(entries, days, are_days=False)
        entries = _spread(entries, cadence.days)
        findings.notice(
            f"{entries.place}: {cadence.name} rows were spread over the months by days, each "
            f"{'ending' if by_end else 'starting'} on its date. --week-date changes that."
        )
    if first > last:
        raise MonthNotArrivedError(
            f"{entries.place} runs from {day_label(start)} to {day_label(end)}, which is too "
            "short: it holds no complete month. Export a longer history."
        )
    for day, verb in ((start, "begins"), (end, "ends")):
        if not first <= (month := int(months_of(np.array([day]))[0])) <= last:
            findings.notice(
                f"{month_label(month)} is incomplete and was left out: the demand {verb} on "
                f"{day_label(day)}."
            )
    if late := int(np.count_nonzero((launched > first) & (launched <= last + 1))):
        findings.notice(
            f"{counted(late, 'product')} began to sell mid-month; that month was left out for "
            f"{'it' if late == 1 else 'each'}."
        )
    entries = _by_month(entries, first, last, launched)
    if entries.day.size == 0:
        raise MonthNotArrivedError(
            f"{entries.place} has no quantity in a complete month. Export a longer history."
        )
    return entries


def _by_month(entries: Entries, first: int, last: int, launched: Ints) -> Entries:
    """One entry for each product and month from `first` to `last`, once it is launched."""
    months = np.arange(first, last + 1)
    limits.PRODUCT_MONTHS.enforce(launched.size * months.size, entries.place)
    rows = np.arange(launched.size, dtype=np.int32)
    grid = summed(entries, rows, lambda days: months_of(days) - first, (rows.size, months.size))
    is_kept = grid.has_entry & (months >= launched[:, None])
    product, column = np.nonzero(is_kept)
    sold_out = None if grid.sold_out is None else grid.sold_out[is_kept]
    day = first_days(months).astype(np.int32)[column]
    return Entries(entries.place, rows[product], day, grid.quantity[is_kept], sold_out)


def _months_traded(days: Codes) -> tuple[int, int]:
    """The first and last complete month. Days on which the shop is usually shut are not missed."""
    first, last = months_of(days[[0, -1]]).tolist()
    opening, closing = first_days([first, last + 1])
    calendar = np.arange(opening, closing)
    has_rows = np.isin(calendar, days)
    is_inside = (calendar >= days[0]) & (calendar <= days[-1])
    is_due = np.ones_like(has_rows)
    dates = calendar.astype("datetime64[D]")
    day_of_month = (dates - dates.astype("datetime64[M]")).astype(int)
    for cycle in (calendar % 7, months_of(calendar) % 12 * 31 + day_of_month):
        is_due &= ~_is_usually_shut(cycle, has_rows, is_inside)
    # One day may be a holiday. A shop with few sales has longer lulls as a matter of course.
    lulls = np.diff(np.cumsum(is_due & ~has_rows)[has_rows])
    allowance = max(1.0, float(np.quantile(lulls, 0.95))) if lulls.size >= 3 else 1.0
    missed_before = (is_due & (calendar < days[0])).sum()
    missed_after = (is_due & (calendar > days[-1])).sum()
    return first + int(missed_before > allowance), last - int(missed_after > allowance)


def _is_usually_shut(cycle: Codes, has_rows: Bools, is_inside: Bools) -> Bools:
    """By weekday, or by day of the year."""
    seen, traded = np.bincount(cycle, is_inside), np.bincount(cycle, has_rows)
    return np.asarray((traded < 0.25 * seen)[cycle])


def _spread(entries: Entries, length: int) -> Entries:
    """Cut each period that crosses into the next month in two, by days."""
    days_left = (first_days(months_of(entries.day) + 1) - entries.day).astype(np.int32)
    share = np.minimum(days_left / length, 1.0)
    rest = replace(entries, day=entries.day + days_left, quantity=entries.quantity * (1 - share))
    own = replace(entries, quantity=entries.quantity * share)
    return replace(Entries.concatenate([own, rest.where(share < 1)]), place=entries.place)


def _notice_pauses(place: str, days: Codes, cadence: Cadence, findings: Findings) -> None:
    steps = np.diff(days)
    if steps.size == 0:
        return
    is_pause = steps > max(
        _LONG_PAUSE_DAYS, 1.5 * cadence.days, 3 * np.quantile(steps, 0.9) * (cadence == DAILY)
    )
    # Whole months without rows are reported as gaps.
    is_pause &= (days[:-1] + 1 != first_days(months_of(days[:-1] + 1))) | (
        days[1:] != first_days(months_of(days[1:]))
    )
    if is_pause.any():
        longest = int(np.argmax(steps * is_pause))
        findings.notice(
            f"{place} has no rows between {day_label(days[longest])} and "
            f"{day_label(days[longest + 1])}. If the shop was open, the months at either end are "
            "understated."
        )
