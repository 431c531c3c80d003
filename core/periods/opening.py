"""Which days the shop is closed. Days count from 1970-01-01."""

import numpy as np

from ..arrays import Bools, Ints

_RECENT_WEEKS = 4
_MOSTLY = 0.75
_FEWEST_TIMES = 2  # one day without sales may as well be a gap in the data


def weekday_of(day: Ints) -> Ints:
    """Monday is 0."""
    return (day + 3) % 7


def closed_weekdays(first_day: int, is_open: Bools) -> Bools:
    """For Monday to Sunday: closed on three of its last four dates, holidays and gaps aside."""
    weekday = weekday_of(first_day + np.arange(len(is_open)))
    is_telling = _in_trading_week(is_open)
    recent = [~is_open[is_telling & (weekday == day)][-_RECENT_WEEKS:] for day in range(7)]
    return np.array([each.sum() >= max(_MOSTLY * len(each), _FEWEST_TIMES) for each in recent])


def was_regularly_closed(is_open: Bools) -> Bools:
    """Past days that were closed like the same weekday a week before or after."""
    is_closed = np.pad(~is_open & _in_trading_week(is_open), 7)
    return is_closed[7:-7] & (is_closed[:-14] | is_closed[14:])


def is_closed_yearly(first_day: int, is_open: Bools, days: Ints) -> Bools:
    """Which of `days` fall on a date that was closed in both of the last two years."""
    dates = days.astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    years = np.arange(1, _FEWEST_TIMES + 1)[:, None]
    earlier = ((months - 12 * years) + (dates - months)).astype(np.int64) - first_day
    is_known = (earlier >= 0) & (earlier < len(is_open))
    return np.asarray((is_known & ~is_open[np.where(is_known, earlier, 0)]).all(axis=0))


def always_closed(was_open: Bools) -> bool:
    """Whether the past days of an event show that the shop closes for it."""
    return len(was_open) >= _FEWEST_TIMES and not was_open.any()


def _in_trading_week(is_open: Bools) -> Bools:
    return np.convolve(is_open, np.ones(7))[3:-3] > 0
