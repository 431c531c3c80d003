"""Days, counted from 1970-01-01: their months, public holidays, and events that close the shop."""

import re
from collections.abc import Iterable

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


def public_holidays(code: str, years: Iterable[int]) -> list[tuple[str, int]]:
    """The name and day of each, for a code such as FR or DE-BY. An unknown one is a ValueError."""
    import holidays

    country, has_region, region = code.upper().partition("-")
    countries = holidays.list_supported_countries()
    if country not in countries:
        raise ValueError("give a country's ISO code such as FR, or a region's such as DE-BY")
    regions = {each.upper(): each for each in countries[country]}
    if has_region and region not in regions:
        known = ", ".join(f"{country}-{each}" for each in regions)
        raise ValueError(f"give {country} alone" + (f", or one of {known}" if known else ""))
    found = holidays.country_holidays(country, regions.get(region), years, language="en_US")
    # A note such as "(observed)" would make another event of the same holiday.
    return [
        (re.sub(r"\s*\(.*\)", "", name), int(np.datetime64(date, "D").astype(int)))
        for date in sorted(found)
        for name in found.get_list(date)
    ]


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
