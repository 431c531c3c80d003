"""How a ranking's values read in the terminal, the artifact and the pages."""

import json
import math
from pathlib import PureWindowsPath

from ..base.wording import chance
from ..base.wording import clipped as clipped
from ..base.wording import location as location
from ..base.wording import money as money
from ..base.wording import month_name as month_name
from ..base.wording import percent as percent
from ..base.wording import product as product
from .querying import Row

NO_LIMIT = "no limit"  # an order is NULL when leftovers are free, so that more is always better


def amount(value: float, *, at_least: float = 0) -> str:
    """Whole from 100 up and to three significant figures under that, but never under `at_least`."""
    if value == 0:
        return "0"
    decimals = min(max(2 - math.floor(math.log10(abs(value))), 0), 9)
    floor = math.ceil(at_least * 10**decimals * (1 - 1e-12)) / 10**decimals
    text = f"{max(value, floor):,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def units(order: float) -> str:
    """An order to place. Rounded down, it could break a pack or miss the target."""
    if abs(order - round(order, 2)) > 1e-9:
        return amount(order, at_least=order)
    return f"{order:,.2f}".rstrip("0").rstrip(".")


def order_for_target(row: Row) -> str:
    """Without a shortage cost it is just the sales needed: rounded down, it could never succeed."""
    quantity = row["order_quantity"]
    return NO_LIMIT if quantity is None else amount(quantity, at_least=row["target_demand"])


def chance_range(low: float, high: float) -> str:
    least, most = chance(low), chance(high)
    if least == most:
        return least
    if most == chance(1) and least != chance(0):
        return f"{least} or more"
    if least == chance(0) and most != chance(1):
        return f"{most} or less"
    return f"{least} to {most}"


def money_range(low: float, high: float, currency: str | None) -> str:
    """Both ends have cents, or neither has."""
    ends = [money(end, currency) for end in (low, high)]
    if max(-low, high) >= 10:
        ends = [money(round(end), currency).replace(".00", "") for end in (low, high)]
    return " to ".join(dict.fromkeys(ends))


def rank_range(low: int, high: int) -> str:
    return f"{low:,}" if low == high else f"{low:,}–{high:,}"


def what_to_stock(review: Row) -> str:
    """A review's title, with its shop if it is one of a chain's."""
    shop = f" at {location(review['location'])}" if "location" in review else ""
    return f"What to stock in {month_name(review['month'], later=1)}{shop}"


def sales_file(review: Row) -> str | None:
    """Its name, without the folders. A database's address means little to a reader."""
    source = json.loads(review["settings"]).get("demand")
    if not source or "://" in source:
        return None
    return PureWindowsPath(source).name.strip("-.") or None  # it splits at either slash


def notices(review: Row, *, call_for_action: bool) -> list[str]:
    urgent = review["action_notices"] or []
    found = urgent if call_for_action else [n for n in review["notices"] if n not in urgent]
    source, name = json.loads(review["settings"]).get("demand"), sales_file(review)
    return [notice.replace(source, name) if name else notice for notice in found]


def group(name: str | None) -> str:
    return "(no group)" if name is None else name


def verdict(name: str | None) -> str:
    return (name or "no verdict").replace("_", " ")


def share(value: float | None) -> str:
    return "" if value is None else f"{value:.0%}"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:].rstrip(".") + "."
