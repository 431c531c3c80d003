"""Small pieces of English that messages and reports share."""

import calendar
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from .months import month_number

FORMULA = r"^(\s*[-=+@]|[\t\r])"  # text that a spreadsheet would run

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """'1 month', '1,200 months'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], *, total: int | None = None, most: int = 3) -> str:
    """'a, b and c', or 'a, b, c and 4 more' when there are more than `most`."""
    shown = list(items[:most])
    unshown = (len(items) if total is None else total) - len(shown)
    if unshown > 0:
        shown.append(f"{unshown:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def chance(probability: float) -> str:
    """An estimated chance as a percentage that never rounds to certainty."""
    if probability > 0.999:
        return "above 99.9%"
    if probability < 0.001:
        return "below 0.1%"
    return f"{probability:.1%}"


def money(value: float | None, currency: str | None = None) -> str:
    """'€1,234', '3.50 CHF' or '−12'. Small amounts keep their cents, and None is blank."""
    if value is None:
        return ""
    digits = f"{abs(value):,.{2 if 0.005 <= abs(value) < 9.995 else 0}f}"
    sign = "−" if value <= -0.005 else ""
    if currency and currency[-1].isalpha():
        return f"{sign}{digits}\N{NO-BREAK SPACE}{currency}"
    return f"{sign}{currency or ''}{digits}"


def profit_and_waste(profit: float, waste: float, currency: str | None) -> str:
    return f"Expect a profit of {money(profit, currency)}, after {money(waste, currency)} of waste."


def percent(share: float) -> str:
    """A setting, such as alpha, with the digits it was given."""
    return f"{share * 100:.10g}%"


def day_name(day: date, between: str = " ") -> str:
    """'Mon 3 Oct'."""
    return f"{day:%a}{between}{day.day} {day:%b}"


def location(name: str) -> str:
    """A bare number would read as a count."""
    return f"location {name}" if name.isdigit() else name


def month_name(month: str, *, later: int = 0) -> str:
    """'July 2024' for '2024-07', or the name of the month so many `later`."""
    year, number = divmod(month_number(month) + later, 12)
    return f"{calendar.month_name[number + 1]} {year}"


def product(row: Mapping[str, Any]) -> str:
    """'Rye loaf (B12)', or the id alone when there is no other name."""
    name, product_id = clipped(row["name"] or ""), clipped(row["product_id"])
    return f"{name} ({product_id})" if name and name != product_id else product_id


def clipped(text: str, most: int = 200) -> str:
    """Without its middle, as long ids tend to differ at an end. The files keep all of it."""
    tail = most // 2
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"


def printable(text: str, *, keep_lines: bool = False) -> str:
    """The text with control characters spelled out, so that none can steer the terminal."""
    if keep_lines:
        return "\n".join(printable(line) for line in text.split("\n"))
    return _CONTROL_CHARACTERS.sub(lambda match: repr(match[0])[1:-1], text)
