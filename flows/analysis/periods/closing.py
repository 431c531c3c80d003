"""The coming days on which the shop is taken to be closed."""

import calendar

import numpy as np

from ....core.arrays import Bools, Ints
from ....core.periods import opening
from ...base.wording import listed
from .shelves import Shelf

CLOSED = "closed"  # the event by which users name such days themselves


def open_periods(shelf: Shelf, starts: Ints) -> tuple[Bools, list[str]]:
    """Whether the shop trades in each period, and a notice of when it does not."""
    days = (starts[:, None] + np.arange(shelf.rhythm.days)).ravel()
    is_closed = _closed_for_events(shelf, days)
    weekdays = np.zeros(7, dtype=bool)
    if shelf.days.step == 1:
        first_day, was_open = shelf.days.first_day, shelf.days.is_open
        weekdays = opening.closed_weekdays(first_day, was_open)
        is_closed |= weekdays[opening.weekday_of(days)]
        is_closed |= opening.is_closed_yearly(first_day, was_open, days)
    is_open = np.asarray(~is_closed.reshape(len(starts), -1).all(axis=1))
    if is_open.all():
        return is_open, []

    dates = starts[~is_open]
    if shelf.rhythm.days > 1:
        when = [f"the week of {day}" for day in dates.astype("datetime64[D]")]
    else:
        when = [f"{calendar.day_name[day]}s" for day in np.flatnonzero(weekdays).tolist()]
        when += map(str, dates[~weekdays[opening.weekday_of(dates)]].astype("datetime64[D]"))
    return is_open, [
        f"The shop is taken to be closed on {listed(when, most=8)}: those orders are 0."
    ]


def _closed_for_events(shelf: Shelf, days: Ints) -> Bools:
    is_closed = np.zeros(len(days), dtype=bool)
    if (events := shelf.events) is None:
        return is_closed
    past = shelf.days.first_day + shelf.days.step * np.arange(len(shelf.days.is_open))
    for event in np.unique(events.event[events.row < 0]):
        spans = (events.event == event) & (events.row < 0)
        first, last = events.first_day[spans, None], events.last_day[spans, None]
        was_open = shelf.days.is_open[((first <= past) & (past <= last)).any(axis=0)]
        if events.names[event].casefold() == CLOSED or opening.always_closed(was_open):
            is_closed |= ((first <= days) & (days <= last)).any(axis=0)
    return is_closed
