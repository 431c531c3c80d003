"""Summing entries by day, or by week where the rows are weeks."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ....core.arrays import Bools
from ....core.periods.opening import was_regularly_closed
from ...base.inputs import Days
from ...base.wording import counted, listed
from ...settings.inputs import InputSettings
from .. import limits
from ..entries import Codes, Entries, day_label
from .grid import days_with, history, is_known, summed
from .thin import silent_periods

_PRODUCT_DAYS = replace(limits.PRODUCT_MONTHS, unit="products times days")


class Calendar:
    """The columns that dated entries fall into, and those in which the shop was open."""

    def __init__(self, entries: Entries, step: int, settings: InputSettings) -> None:
        self._entries, self._step, self._settings = entries, step, settings

    def days(self, rows: Codes, is_wanted: Bools) -> Days | None:
        """Of the wanted catalog rows. `rows` has each product code's catalog row, or -1."""
        wanted = np.flatnonzero(is_wanted)
        if wanted.size == 0:
            return None
        shape = wanted.size, self._is_open.size
        _PRODUCT_DAYS.enforce(shape[0] * shape[1], self._entries.place)
        own_rows = np.append(np.where(is_wanted, np.cumsum(is_wanted) - 1, -1), -1)[rows]
        grid = summed(self._entries, own_rows, self._column_of, shape)
        quantity, is_missing = history(grid, self._is_open, self._settings.missing)
        if np.unique(self._dates % self._step).size > 1:
            quantity[is_missing[:, -1], -1] = np.nan  # its weekday may be yet to come
        np.maximum(quantity, 0, out=quantity)
        sold_out = None if grid.sold_out is None else grid.sold_out & is_known(quantity)
        return Days(self._first_day, self._step, wanted, quantity, self._is_open, sold_out)

    def closures(self) -> str | None:
        """A sentence on the columns that were left out, but for the shop's weekly days off."""
        is_odd = ~self._is_open
        if self._step == 1:
            is_odd &= ~was_regularly_closed(self._is_open)
        closed = self._first_day + self._step * np.flatnonzero(is_odd)
        if closed.size == 0:
            return None
        periods = counted(closed.size, "day" if self._step == 1 else "week")
        examples = listed([day_label(day) for day in closed[:3]], total=closed.size)
        return (
            f"Nothing at all was sold {'on' if self._step == 1 else 'in'} {periods} ({examples}): "
            "taken for closures or gaps in the export, not for a demand of 0."
        )

    @cached_property
    def _dates(self) -> Codes:
        return days_with(self._entries, is_known)

    @cached_property
    def _first_day(self) -> int:
        """Weeks begin on the weekday that most of them do: some calendars restart each January."""
        usual = int(np.argmax(np.bincount(self._dates % self._step)))
        first, half = int(self._dates[0]), self._step // 2
        return first + half - (first + half - usual) % self._step

    def _column_of(self, days: Codes) -> Codes:
        return np.asarray((days - self._first_day + self._step // 2) // self._step)

    @cached_property
    def _is_open(self) -> Bools:
        has_rows = np.bincount(self._column_of(self._dates)) > 0
        if self._settings.thin_months == "keep":
            return has_rows
        return has_rows & ~silent_periods(self._entries, self._column_of, has_rows)
