"""The coming days on which the shop is taken to be closed."""

from calendar import day_name

import numpy as np

from ....core.arrays import Bools, Ints
from ....core.calendar import Calendar, weekday_of
from ...base.days import with_closures
from ...base.wording import listed
from .shelves import Shelf


def open_periods(shelf: Shelf, starts: Ints) -> tuple[Bools, list[str]]:
    """Whether the shop trades in each period, and a notice of when it does not."""
    past = shelf.days
    calendar = with_closures(Calendar(past.first_day, past.step, past.is_open), shelf.events)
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
