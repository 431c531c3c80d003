"""The coming days on which the shop is taken to be closed."""

from calendar import day_name

import numpy as np

from ....core.arrays import Bools, Ints
from ....core.calendar import Calendar, weekday_of
from ...base.days import with_closures
from ...base.inputs import Events
from ...base.wording import listed
from .shelves import Shelf


def open_periods(shelf: Shelf, starts: Ints) -> tuple[Bools, list[str]]:
    """Whether the shop trades in each period, and a notice of when it does not."""
    past = shelf.days
    events = shelf.events and _common_events(shelf.events, past.rows)
    calendar = with_closures(Calendar(past.first_day, past.step, past.is_open), events)
    days = (starts[:, None] + np.arange(shelf.frequency.days)).ravel()
    is_open = np.asarray(~calendar.will_be_closed(days).reshape(len(starts), -1).all(axis=1))
    if is_open.all():
        return is_open, []

    dates = starts[~is_open]
    if shelf.frequency.days > 1:
        when = [f"the week of {day}" for day in dates.astype("datetime64[D]")]
    else:
        is_weekly = calendar.is_day_off(dates)
        when = [f"{day_name[day]}s" for day in np.unique(weekday_of(dates[is_weekly])).tolist()]
        when += map(str, dates[~is_weekly].astype("datetime64[D]"))
    return is_open, [
        f"The shop is taken to be closed on {listed(when, most=8)}: those orders are 0."
    ]


def _common_events(events: Events, rows: Ints) -> Events:
    """The stretches that are for all products, or that are listed for each of these."""
    columns = np.column_stack([events.event, events.first_day, events.last_day])
    # Only a stretch that the first product has can be every product's.
    may_be = np.isin(events.first_day, events.first_day[events.row == rows[0]])
    own, count = np.unique(columns[may_be & np.isin(events.row, rows)], return_counts=True, axis=0)
    event, first, last = np.vstack([columns[events.row < 0], own[count == len(rows)]]).T
    return Events(events.names, event, np.full(len(event), -1), first, last)
