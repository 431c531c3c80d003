"""What to do with each product: the one verdict that every report and query shows."""

from dataclasses import dataclass

import numpy as np

from .advice import ADVICE, KEEP, WATCH
from .arrays import Bools, Columns, Floats, Ints, count_by_row
from .demand.occurrence import sale_correlation
from .ordering import ABC_CLASSES, abc_class

VERDICTS = (*ADVICE, "drop", "discontinued", "out_of_season")
DROP, DISCONTINUED, OUT_OF_SEASON, NO_VERDICT = range(len(ADVICE), len(VERDICTS) + 1)

_PERIODS_BEFORE = 14  # the last sale, that show how often it used to sell
_UNLIKELY_SILENCE = 0.05
_CLEAR_SPELLS = 3.0  # a normal score of the runs test (Wald and Wolfowitz, 1940)


@dataclass(frozen=True)
class Presence(Columns):
    """What a product's days or months without a sale say of it."""

    has_stopped: Bools
    # Whole spells without a sale are time off the shelf. They do not show that no order would pay.
    comes_and_goes: Bools

    @classmethod
    def of(cls, sales: Floats, recent: int) -> "Presence":
        """A product that comes and goes is on sale if it sold in the `recent` last periods."""
        period, is_sale, is_zero = np.arange(sales.shape[1]), sales > 0, sales == 0
        last = np.where(is_sale, period, -1).max(axis=1, initial=-1)[:, None]
        silence = count_by_row(is_zero & (period > last))
        before = (period <= last) & (period > last - _PERIODS_BEFORE)
        known = np.maximum(count_by_row(before & (is_sale | is_zero)), 1)
        # Half of the last sale is left out, since a silence always follows one.
        rate = np.maximum(count_by_row(before & is_sale) - 0.5, 0) / known
        correlation, pairs = sale_correlation(is_sale, is_zero, 1)
        in_spells = correlation * np.sqrt(pairs) > _CLEAR_SPELLS
        is_unlikely = (1 - rate) ** silence < _UNLIKELY_SILENCE
        return cls(is_unlikely | in_spells & (silence >= recent), in_spells)


def verdicts_without_order(order: Floats, margin: Floats, presence: Presence, off: Ints) -> Ints:
    """`order` is 0, or NaN where none could be worked out. `off` is from `why_off_sale`."""
    conditions = [off != NO_VERDICT, margin <= 0, np.isnan(order), presence.comes_and_goes]
    return np.select(conditions, [off, DROP, NO_VERDICT, WATCH], DROP)


def advise_by_earnings(expected_profit: Floats, expected_margin: Floats) -> Ints:
    """For want of a target: watch the tail of the range, class C both after waste and before."""
    classes = np.minimum(abc_class(expected_profit), abc_class(expected_margin))
    return np.where(classes == ABC_CLASSES.index("C"), WATCH, KEEP)


def why_off_sale(months: Floats, has_stopped: Bools, is_traded: Bools) -> Ints:
    """Out of season if it was off sale a year ago too, and came back. NO_VERDICT if on sale.

    `is_traded` marks the last thirteen months in which the shop sold anything.
    """
    has_sold = (months[:, -12:] > 0).any(axis=1)
    is_seasonal = np.zeros(len(months), dtype=bool)
    if months.shape[1] > 12:  # a year before the last month, or before the coming one
        is_seasonal |= (~(months[:, -13:-11] > 0) & is_traded[:2]).any(axis=1)
    why = np.where(has_sold & is_seasonal, OUT_OF_SEASON, DISCONTINUED)
    # A product that has never sold may be yet to come.
    return np.where((has_stopped | ~has_sold) & (months > 0).any(axis=1), why, NO_VERDICT)
