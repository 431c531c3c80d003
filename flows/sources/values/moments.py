"""Times that carry a zone, put on the date that they had in the shop."""

import re
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Ints
from ...base.arrow import from_numpy, from_texts, matches, take, to_flags, to_ints
from ...settings.inputs import InputSettings
from .. import limits
from ..coded import Coded
from ..findings import Findings, quoted
from ..zones import wall_clock
from .date_spellings import meanings
from .dates import NO_DAY, read_dates

_DAY = 86_400
_UTC = r"(?:Z|\+00(?::?00)?|UTC|GMT)"
_IN_UTC = re.compile(
    r"(\d{4}-\d\d-\d\d)[T ](00|1[013-9]|2[0-3]):[03]0:00(?:\.0+)?(?:Z|\+00(?::?00)?| UTC)"
)
_ZONED = (
    r"(?i)^\s*(?P<date>.*?\d)[T\s,]+"
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?\s*(?P<half>[AP]M)?\s*"
    r"(?:Z|UTC|GMT|(?:UTC|GMT)?(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)\s*$"
)
_UNIX_TIME = r"1\d{9}(?:\d{3})?"
_SAMPLE = 1_000


def in_shop_time(cells: Coded, settings: InputSettings, place: str, findings: Findings) -> Coded:
    """Without --timezone a time counts on its date as written. The machine's zone is never used."""
    if settings.timezone:
        return _in_zone(cells, settings.timezone, settings.date_format, place, findings)
    if settings.date_format is None and (moved := _at_local_midnight(cells, place, findings)):
        return moved
    sample = cells.texts[:_SAMPLE]
    is_in_utc = matches(sample, rf".*\d:\d\d[\d:.]* ?{_UTC}")
    if (is_in_utc & ~matches(sample, r".*[T ]00:00(?:\D.*)?")).any() and is_in_utc.mean() > 0.9:
        findings.notice(
            f"{place}: the times are in UTC, and each counts on its date there. To use the shop's "
            "own days, give its zone, as in --timezone America/New_York."
        )
    return cells


def _in_zone(cells: Coded, zone: str, form: str | None, place: str, findings: Findings) -> Coded:
    is_zoned, written, seconds = _moments(cells.texts, form, place, findings)
    if not is_zoned.any():
        return cells
    # Only midnights are dates that were saved as timestamps, and no shop's clock moves a date.
    local = next((each for each in (written, seconds) if not (each % _DAY).any()), None)
    if local is None:
        local = wall_clock(seconds, ZoneInfo(zone))
        findings.readings.append(f"{place}: times were moved to the clock of {zone}.")
    texts = from_numpy(local).cast(pa.timestamp("s")).cast(pa.string())
    if form and "%" in form:  # the pattern will be held against these too
        days, position = np.unique(local // _DAY, return_inverse=True)
        starts = (datetime.fromtimestamp(day * _DAY, UTC) for day in days.tolist())
        texts = take(from_texts([start.strftime(form) for start in starts]), position)
    return cells.respelled(pc.replace_with_mask(cells.texts, from_numpy(is_zoned), texts))


def _moments(
    texts: pa.Array, form: str | None, place: str, findings: Findings
) -> tuple[Bools, Ints, Ints]:
    """Which texts name a moment; and for those the seconds since 1970, as written and in UTC."""
    is_unix = matches(texts, _UNIX_TIME)
    if is_unix.any() and form is None:
        seconds = to_ints(pc.utf8_slice_codeunits(texts.filter(from_numpy(is_unix)), 0, 10))
        return is_unix, seconds, seconds
    found = pc.extract_regex(texts, _ZONED)
    is_zoned = to_flags(found.is_valid()).copy()
    parts = found.drop_null()
    if len(parts) == 0:
        return is_zoned, np.empty(0, np.int64), np.empty(0, np.int64)

    def number(name: str) -> Ints:
        return to_ints(pc.utf8_lpad(parts.field(name), 1, "0"))

    dates = Coded.of(parts.field("date"))
    (read,) = read_dates([(place, dates.texts.to_pylist())], form, findings)
    day, hour = read.day[dates.codes].astype(np.int64), number("hour")
    is_morning, is_evening = (matches(parts.field("half"), half) for half in ("am", "pm"))
    hour = np.where(is_morning | is_evening, hour % 12 + 12 * is_evening, hour)
    written = day * _DAY + hour * 3600 + number("minute") * 60 + number("second")
    offset = number("hours") * 3600 + number("minutes") * 60
    seconds = written - np.where(matches(parts.field("sign"), "-"), -offset, offset)
    is_zoned[is_zoned] = is_dated = day != NO_DAY
    return is_zoned, written[is_dated], seconds[is_dated]


def _at_local_midnight(cells: Coded, place: str, findings: Findings) -> Coded | None:
    """East of London a month begins on the last day of the one before, when written in UTC."""
    if len(cells.texts) > limits.MONTHS.most:
        return None
    texts = cells.texts.to_pylist()
    found = {text: match for text in texts if (match := _IN_UTC.fullmatch(text))}
    late = {text: match[1] for text, match in found.items() if match[2] != "00"}
    try:
        moved = {text: date.fromisoformat(day) + timedelta(1) for text, day in late.items()}
    except (ValueError, OverflowError):
        return None
    are_starts = all(day.day == 1 for day in moved.values()) and all(
        match[1].endswith("-01") for text, match in found.items() if text not in late
    )
    if not moved or not are_starts or any(meanings(t) for t in texts if t not in found):
        return None
    example = next(iter(moved))
    findings.notice(
        f"{place}: {quoted(example)} was taken for local midnight on {moved[example]}, and the "
        "other times in UTC likewise. Give the shop's --timezone to be sure, or "
        "--date-format year-first to take them as written."
    )
    return cells.respelled(from_texts([str(moved.get(text, text)) for text in texts]))
