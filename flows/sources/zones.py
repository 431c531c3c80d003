"""Moments as the shop's clock shows them.

Python's time-zone database is used, because older Arrow has none on Windows.
"""

from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np

from ...core.arrays import Ints

_DAY = 86_400
_QUARTER_HOUR = 900
_UNIX_ZERO = datetime(1970, 1, 1, tzinfo=UTC)
_DAYS_WITH_RULES = (-25_567, 84_006)  # 1900 to 2199, as far as any date is read


def wall_clock(seconds: Ints, zone: tzinfo) -> Ints:
    """Seconds since 1970 in UTC, as seconds since 1970 on the zone's clocks."""
    if seconds.size == 0:
        return seconds
    day = np.clip(seconds // _DAY, *_DAYS_WITH_RULES)
    first = int(day.min())
    day -= first
    at_midnight = _offsets(np.arange(first, first + day.max() + 2) * _DAY, zone)
    offset = at_midnight[day]
    # Clocks change on few days, and on a quarter of an hour.
    changing = np.flatnonzero((np.diff(at_midnight) != 0)[day])
    quarters, position = np.unique(seconds[changing] // _QUARTER_HOUR, return_inverse=True)
    offset[changing] = _offsets(quarters * _QUARTER_HOUR, zone)[position]
    return np.asarray(seconds + offset)


def _offsets(seconds: Ints, zone: tzinfo) -> Ints:
    moments = (_UNIX_ZERO + timedelta(seconds=each) for each in seconds.tolist())
    offsets = (moment.astimezone(zone).utcoffset() or timedelta() for moment in moments)
    return np.array([offset.total_seconds() for offset in offsets], dtype=np.int64)
