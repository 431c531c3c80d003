"""Days, counted from 1970-01-01: their months, and the events that close the shop."""

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Ints
from ...core.calendar import Calendar
from .inputs import Events

CLOSED = "closed"  # the event by which users name such days themselves
_MONTH_OF_DAY_ZERO = 1970 * 12


def first_days(months: ArrayLike) -> Ints:
    since_day_zero = np.asarray(months) - _MONTH_OF_DAY_ZERO
    return np.asarray(
        since_day_zero.astype("datetime64[M]").astype("datetime64[D]"), dtype=np.int64
    )


def month_of(day: int) -> int:
    return int(np.datetime64(day, "D").astype("datetime64[M]").astype(int)) + _MONTH_OF_DAY_ZERO


def with_closures(calendar: Calendar, events: Events | None) -> Calendar:
    """Only an event for all products can close the shop."""
    if events is None:
        return calendar
    for event in np.unique(events.event[events.row < 0]):
        spans = (events.event == event) & (events.row < 0)
        is_closure = events.names[event].casefold() == CLOSED
        calendar = calendar.with_event(
            events.first_day[spans], events.last_day[spans], is_closure=is_closure
        )
    return calendar
