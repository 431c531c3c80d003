"""Calendar months as whole numbers, counted from January of the year 0."""

import re

_YEAR_AND_MONTH = re.compile(r"([0-9]{4})-(0?[1-9]|1[0-2])")


def month_number(label: str) -> int:
    """The number of a month written as YYYY-MM."""
    match = _YEAR_AND_MONTH.fullmatch(label)
    if match is None:
        raise ValueError("write the month as YYYY-MM, such as 2024-07")
    return int(match[1]) * 12 + int(match[2]) - 1


def month_label(number: int) -> str:
    year, month = divmod(number, 12)
    return f"{year:04d}-{month + 1:02d}"
