"""The month that a file, a sheet or a report's title is named for."""

import re
from datetime import timedelta
from pathlib import PurePath

from ...base.errors import InputError
from ..vocabulary import plain
from .date_spellings import ORDERS, bare_month, meanings, month_in_name

_DAY = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d([-_.]?)\d\d\1\d\d|\d\d?([-_./])\d\d?\2(?:19|20)\d\d"
    r"|\d\d?[-_ ][a-z]{3,}[-_ ](?:19|20)\d\d|[a-z]{3,}[-_ ]\d\d?,?[-_ ](?:19|20)\d\d)(?!\d)"
)


def month_in_path(path: str, place: str) -> str | None:
    """The month of sales_2024-07.csv, 2024/07.csv or month=2024-07/part.parquet."""
    file = PurePath(path)
    folder = plain(file.parent.name).rpartition("=")[2]
    if month := month_of_range(file.name, place) or month_in_name(file.name):
        return month
    if re.fullmatch(r"\d{4}", folder) and (number := bare_month(file.name.partition(".")[0])):
        return month_in_name(f"{folder}-{number}")
    period = meanings(folder).get("dmy")
    return f"{period.start:%Y-%m}" if period and period.length == "month" else None


def month_of_range(name: str, place: str) -> str | None:
    """The month of a name that gives its first and last day, or the first of the next."""
    days = [meanings(re.sub("_", "-", day[0])) for day in _DAY.finditer(plain(name))]
    days = list(filter(None, days))[:2]
    if len(days) < 2:
        return None
    spans = [
        [day[order].start for day in days] for order in ORDERS if all(order in day for day in days)
    ]
    for first, last in spans:
        following = (first + timedelta(31)).replace(day=1)
        if first.day == 1 and last in (following, following - timedelta(1)):
            return f"{first:%Y-%m}"
    if not spans:
        return None
    raise InputError(
        f"{place} has no dates, and is named for {spans[0][0]} to {spans[0][1]}, which is not one "
        "whole month. Export whole months, or leave this file out."
    )
