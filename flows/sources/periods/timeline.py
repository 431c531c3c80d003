"""The demand's tables on one timeline: how long a row lasts, stray dates, and the calendar."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ....core.calendar import Calendar, stray_dates
from ...base.days import first_days, with_closures
from ...base.inputs import Events
from ...base.months import month_label
from ...base.wording import counted, listed
from ...settings.inputs import InputSettings
from .. import limits
from ..coded import flags_at
from ..demand import Demand
from ..entries import Codes, Entries, day_label, months_of
from ..findings import Findings, quoted
from .grid import distinct, silent_periods
from .late import stand_ins
from .overlap import combined

_SPARSE_ROWS = 3  # a period: by Poisson's law, one period in twenty then has none


@dataclass(frozen=True)
class Cadence:
    name: str
    days: int  # that one row covers; 0 for a calendar month


MONTHLY = Cadence("monthly", 0)
DAILY = Cadence("daily", 1)
WEEKLY = Cadence("weekly", 7)
_LONGER = {7: WEEKLY, 14: Cadence("two-weekly", 14), 28: Cadence("four-weekly", 28)}


@dataclass(frozen=True)
class Timeline:
    """Of one location."""

    monthly: list[Entries]
    dated: Entries | None = None  # each on the first day of its period
    cadence: Cadence = MONTHLY  # of the dated entries
    calendar: Calendar | None = None  # likewise
    was_dated_by_end: bool = False

    def with_events(self, events: Events | None) -> "Timeline":
        return replace(self, calendar=self.calendar and with_closures(self.calendar, events))


def timeline_of(demand: Demand, settings: InputSettings, findings: Findings) -> Timeline:
    parts = _without_strays(demand, settings, findings)
    for part in parts:
        first, last = months_of(part.days[[0, -1]]).tolist()
        span = f"{part.place}, which runs from {month_label(first)} to {month_label(last)},"
        limits.MONTHS.enforce(last - first + 1, span)
    own = [_own_cadence(part) for part in parts]
    is_monthly = [each == MONTHLY for each in own]
    others = [part for part, flag in zip(parts, is_monthly, strict=True) if not flag]
    cadence = own[0] if len(own) == 1 else None
    cadence = cadence or (_cadence_of(Entries.concatenate(others)) if others else MONTHLY)
    findings.readings.append(f"The demand's rows are {cadence.name}.")
    if cadence == MONTHLY:
        return Timeline(_with_late_locations(parts, MONTHLY, demand, findings))
    dated = combined(others, demand.ids, settings.overlap, findings, by_month=False)
    by_end = demand.weeks_are_dated_by_end and cadence != DAILY and "week" not in dated.lengths
    if by_end:
        dated = replace(dated, day=dated.day - np.int32(cadence.days - 1))
    (dated,) = _with_late_locations([dated], cadence, demand, findings)
    calendar = _calendar_of(dated, cadence.days, settings)
    return Timeline(list(compress(parts, is_monthly)), dated, cadence, calendar, by_end)


def period_of(days: Codes, first_day: int, step: int) -> Codes:
    """The period that starts nearest to each day."""
    return np.asarray((days - first_day + step // 2) // step)


def _with_late_locations(
    parts: list[Entries], cadence: Cadence, demand: Demand, findings: Findings
) -> list[Entries]:
    """What stands in for late locations joins the table that reaches furthest."""
    if demand.locations is None:
        return parts
    copies = stand_ins(Entries.concatenate(parts), cadence.days, demand.locations, findings)
    if copies is None:
        return parts
    latest = max(reversed(parts), key=lambda part: part.day.max())
    whole = replace(Entries.concatenate([latest, copies]), place=latest.place)
    return [whole if part is latest else part for part in parts]


def _calendar_of(entries: Entries, step: int, settings: InputSettings) -> Calendar:
    # Weeks begin on the weekday that most of them do: some calendars restart each January.
    dates = entries.known_days
    usual = int(np.argmax(np.bincount(dates % step, minlength=1)))
    # A blank day is often one on which the shop was shut, so it is within the data.
    first, last = int(entries.days[0]), entries.days[-1]
    first += step // 2 - (first + step // 2 - usual) % step

    def column_of(days: Codes) -> Codes:
        return period_of(days, first, step)

    is_open = np.bincount(column_of(dates), minlength=column_of(last) + 1) > 0
    if settings.thin_months == "skip":
        is_open &= ~silent_periods(entries, column_of, is_open)
    return Calendar(first, step, is_open, is_sparse=entries.day.size < _SPARSE_ROWS * dates.size)


def _without_strays(demand: Demand, settings: InputSettings, findings: Findings) -> list[Entries]:
    """Tables of months and tables of days are judged apart, since their dates differ in kind."""
    judged = {}
    for is_monthly in {"month" in part.lengths for part in demand.parts}:
        alike = [part.by_day for part in demand.parts if ("month" in part.lengths) == is_monthly]
        days = np.concatenate([each.day for each in alike], dtype=np.int64)
        rows = np.concatenate([each.entries for each in alike])
        dates = np.unique(days)
        # Any day of a month may stand for it.
        are_months = dates.size > 1 and np.median(np.diff(dates)) >= 28
        periods = first_days(months_of(days)) if are_months else days
        dates, at = np.unique(periods, return_inverse=True)
        is_stray = stray_dates(
            dates, np.bincount(at, rows).astype(np.int64), only_far=settings.thin_months == "keep"
        )[at]
        judged[is_monthly] = days[is_stray], days[~is_stray]
    parts = []
    for part in demand.parts:
        strays, kept = judged["month" in part.lengths]
        if not (strays.size and (is_stray := np.isin(part.day, strays)).any()):
            parts.append(part)
            continue
        notice = _about_strays(part.where(is_stray), demand, kept.min(), kept.max())
        findings.notice_in(part.place, notice)
        if not is_stray.all():
            parts.append(part.where(~is_stray))
    return parts


def _about_strays(strays: Entries, demand: Demand, first: int, last: int) -> str:
    def label(day: int) -> str:
        return day_label(day)[: 7 if "month" in strays.lengths else None]

    dates, at = np.unique(strays.day, return_index=True)
    named = [
        f"{label(strays.day[each])} ({quoted(demand.ids[strays.product[each]].as_py())})"
        for each in at[:5]
    ]
    is_within = (first < dates) & (dates < last)
    where = "alone in a gap among" if is_within.all() else "apart from"
    return (
        f"left out {counted(strays.day.size, 'row')} dated "
        f"{listed(named, total=dates.size, most=5)}, {where} the rest, which run from "
        f"{label(first)} to {label(last)}. Correct the date; if it is right and within a year of "
        "the rest, give --thin-months keep."
    )


def _own_cadence(part: Entries) -> Cadence | None:
    """One day's or one month's export shows none by itself."""
    if "month" in part.lengths:
        return MONTHLY
    return _cadence_of(part) if np.ptp(part.days) > 58 else None


def _cadence_of(entries: Entries) -> Cadence:
    if "week" in entries.lengths:
        return WEEKLY
    if "month" in entries.lengths:
        return MONTHLY
    days = entries.days
    _, dates_a_month = np.unique(months_of(days), return_counts=True)
    if days.size == 1:
        return DAILY if entries.has_times else MONTHLY
    if dates_a_month.max() == 1:
        return MONTHLY
    steps = np.diff(days)
    usual = int(np.median(steps))
    if usual in _LONGER and np.mean(steps % usual == 0) >= 0.8:
        return _LONGER[usual]
    sample = _sample(entries)
    if dates_a_month.size >= 3 and (np.median(dates_a_month) <= 2 or _once_a_month(sample)):
        return MONTHLY
    return WEEKLY if _each_on_one_weekday(sample) else DAILY


def _sample(entries: Entries) -> Entries:
    """Whole products, with about 100,000 entries between them."""
    is_chosen = np.arange(entries.product.max() + 1) % (entries.day.size // 100_000 + 1) == 0
    return entries.where(flags_at(is_chosen, entries.product))


def _once_a_month(entries: Entries) -> bool:
    """As when each product's month is stamped with the day on which it was counted."""
    if entries.day.size == 0:
        return False
    product = entries.product.astype(np.int64) << 32
    months = distinct(product + months_of(entries.day)).size
    is_regular = months >= 0.8 * distinct(product).size * np.unique(months_of(entries.day)).size
    return is_regular and distinct(product + entries.day).size <= 1.02 * months


def _each_on_one_weekday(entries: Entries) -> bool:
    product = entries.product.astype(np.int64) << 32
    products = distinct(product).size
    is_long = distinct(product + entries.day).size >= 8 * products > 0
    return is_long and distinct(product + entries.day % 7).size == products
