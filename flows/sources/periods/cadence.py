"""Whether rows are months, weeks or days."""

from dataclasses import dataclass

import numpy as np

from ...base.errors import InputError
from ...base.months import month_label
from ..coded import flags_at
from ..entries import Codes, Entries, months_of
from .grid import days_with, distinct


@dataclass(frozen=True)
class Cadence:
    name: str
    days: int  # that one row covers; 0 for a calendar month


MONTHLY = Cadence("monthly", 0)
DAILY = Cadence("daily", 1)
WEEKLY = Cadence("weekly", 7)
_LONGER = {7: WEEKLY, 14: Cadence("two-weekly", 14), 28: Cadence("four-weekly", 28)}


def cadence_of(entries: Entries) -> Cadence:
    if "week" in entries.lengths:
        return WEEKLY
    if "month" in entries.lengths:
        return MONTHLY
    days = days_with(entries)
    _, dates_a_month = np.unique(months_of(days), return_counts=True)
    if days.size == 1:
        return DAILY if entries.has_times else MONTHLY
    if dates_a_month.max() == 1:
        return MONTHLY
    steps = np.diff(days)
    usual = int(np.median(steps))
    if usual in _LONGER and np.mean(steps % usual == 0) >= 0.8:
        return _LONGER[usual]
    sample = _sample(entries)
    if dates_a_month.size >= 3 and (np.median(dates_a_month) <= 2 or _once_a_month(sample)):
        return MONTHLY
    return WEEKLY if _each_on_one_weekday(sample) else DAILY


def refuse_quarters(place: str, months: Codes) -> None:
    if months.size >= 4 and (step := int(np.gcd.reduce(np.diff(months)))) > 1:
        raise InputError(
            f"{place} has dates only every {step} months ({month_label(months[0])}, "
            f"{month_label(months[1])}, …). Export it by month, week or day; if it is, give "
            "--date-format."
        )


def _sample(entries: Entries) -> Entries:
    """Whole products, with about 100,000 entries between them."""
    is_chosen = np.arange(entries.product.max() + 1) % (entries.day.size // 100_000 + 1) == 0
    return entries.where(flags_at(is_chosen, entries.product))


def _once_a_month(entries: Entries) -> bool:
    """As when each product's month is stamped with the day on which it was counted."""
    if entries.day.size == 0:
        return False
    product = entries.product.astype(np.int64) << 32
    months = distinct(product + months_of(entries.day)).size
    is_regular = months >= 0.8 * distinct(product).size * np.unique(months_of(entries.day)).size
    return is_regular and distinct(product + entries.day).size <= 1.02 * months


def _each_on_one_weekday(entries: Entries) -> bool:
    product = entries.product.astype(np.int64) << 32
    products = distinct(product).size
    is_long = distinct(product + entries.day).size >= 8 * products > 0
    return is_long and distinct(product + entries.day % 7).size == products
