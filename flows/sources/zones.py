"""Moments as the clocks of a time zone show them.

Python's time-zone database is used, because older Arrow has none on Windows.
"""

import re
from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Ints
from ..base.arrow import from_numpy, from_texts, take, text_scalar, to_flags, to_ints
from ..base.errors import InputError

_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_DAY = 86_400
_QUARTER_HOUR = 900
_UNIX_ZERO = datetime(1970, 1, 1, tzinfo=UTC)
_DAYS_WITH_RULES = (-25_567, 84_006)  # 1900 to 2199, as far as any date is read


def timestamp_texts(stamps: pa.Array) -> pa.Array:
    """As in 2024-07-31 18:30:00+02:00: on the clock of their own zone, if they have one."""
    if stamps.type.tz is None:
        return stamps.cast(pa.string())
    seconds = to_ints(stamps, null=0) // _TICKS[stamps.type.unit]
    local = wall_clock(seconds, _zone_named(stamps.type.tz))
    offsets, position = np.unique((local - seconds) // 60, return_inverse=True)
    suffixes = [f"{'+-'[m < 0]}{abs(m) // 60:02d}:{abs(m) % 60:02d}" for m in offsets.tolist()]
    clock = from_numpy(local, to_flags(stamps.is_valid())).cast(pa.timestamp("s")).cast(pa.string())
    return pc.binary_join_element_wise(clock, take(from_texts(suffixes), position), text_scalar(""))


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


def _zone_named(name: str) -> tzinfo:
    if name == "UTC":
        return UTC
    if re.fullmatch(r"[-+]\d\d:?\d\d", name):
        return datetime.strptime(name, "%z").tzinfo or UTC
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, OSError, ValueError):
        raise InputError(
            f"A column of timestamps is in the time zone {name!r}, which is not known here. Save "
            "them in UTC, and name the shop's zone with --timezone."
        ) from None


def _offsets(seconds: Ints, zone: tzinfo) -> Ints:
    moments = (_UNIX_ZERO + timedelta(seconds=each) for each in seconds.tolist())
    offsets = (moment.astimezone(zone).utcoffset() or timedelta() for moment in moments)
    return np.array([offset.total_seconds() for offset in offsets], dtype=np.int64)
