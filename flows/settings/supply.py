"""How goods keep and are delivered, as an option or a catalog's cell may write it."""

import math
import re
from collections.abc import Iterable

NEVER = "none"
LONGEST_SHELF_LIFE, LONGEST_LEAD_TIME = 365, 90  # days
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_UNITS = {
    "(?:d|days?|tage?|jours?|días?)?": 1,
    "h|hrs?|hours?": 1 / 24,
    "w|wks?|weeks?": 7,
    "mos?|mths?|months?": 30,
    "y|yrs?|years?": 365,
}
_FOR_EVER = NEVER, "never", "unlimited", "indefinite", "inf"


class TooLongError(ValueError):
    """Well written, but past the limit."""


def days_in(value: object) -> float:
    """Of '3', '3 days' or '2 weeks'. NaN for anything else."""
    found = re.fullmatch(r"(\d{1,9}(?:[.,]\d\d?0*)?)[ -]?(\D*)", str(value).strip().lower())
    for unit, days in _UNITS.items():
        if found and re.fullmatch(unit, found[2]):
            return float(found[1].replace(",", ".")) * days
    return math.nan


def shelf_life(value: object) -> int | str:
    if str(value).strip().lower() in _FOR_EVER:
        return NEVER
    fix = f"give the days on which a delivery can be sold, from 1 to {LONGEST_SHELF_LIFE}, or none"
    if not (days := days_in(value)) > 0:
        raise ValueError(fix)
    if days > LONGEST_SHELF_LIFE:
        raise TooLongError(fix)
    return max(math.floor(days), 1)


def lead_time(value: object) -> int:
    if not (days := days_in(value)) <= LONGEST_LEAD_TIME:
        raise ValueError(f"give the days from an order to the shelf, from 0 to {LONGEST_LEAD_TIME}")
    return math.ceil(days)


def delivery_days(value: object) -> str:
    """As in 'Mon,Thu'. It takes whole names and ranges too."""
    written = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    written = re.sub(r"^(?:daily|every ?day|all)$", "mon-sun", written.strip().lower())
    days: set[int] = set()
    for part in re.split(r"(?:[\s,;/|+&]|\band\b)+", re.sub(r"\s*[-–]\s*", "-", written)):
        first, _, last = part.partition("-")
        start, stop = _weekday(first), _weekday(last or first)
        days |= {(start + step) % 7 for step in range((stop - start) % 7 + 1)}
    return weekdays_named(sorted(days))


def weekdays_named(days: Iterable[int]) -> str:
    return ",".join(WEEKDAYS[day][:3].title() for day in days)


def weekday_bits(named: str) -> int:
    """Monday is the lowest."""
    return sum(1 << _weekday(name.lower()) for name in named.split(","))


def _weekday(word: str) -> int:
    for day, name in enumerate(WEEKDAYS):
        if len(word) > 1 and f"{name}s".startswith(word.rstrip(".")):
            return day
    raise ValueError(f"{word.title()!r} is no weekday; name them as in Mon,Thu or Mon-Fri")
