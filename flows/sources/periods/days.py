"""Products that keep for a day or a week: their selling periods, and their sales by day or week."""

from dataclasses import replace

import numpy as np

from ....core.arrays import Bools
from ...base.errors import InputError, MonthlyRowsError
from ...base.inputs import SELLING_PERIODS, Catalog, Days
from ...base.wording import counted, listed
from .. import limits
from ..catalog.faults import with_faults
from ..catalog.vocabulary import UNSAID
from ..entries import Codes, day_label
from ..findings import Findings
from .grid import history, is_known, rows_with, summed
from .timeline import DAILY, WEEKLY, Timeline, period_of

MONTH, WEEK, DAY = map(SELLING_PERIODS.index, ("month", "week", "day"))

_FINEST = {DAILY: DAY, WEEKLY: WEEK}  # the shortest selling period that such rows can serve
_TOO_FINE = "its selling period is shorter than the periods that its sales are given for"
_SPLIT_UNITS = "the pack size is a fraction, but it is sold in whole units"
_PRODUCT_DAYS = replace(limits.PRODUCT_MONTHS, unit="products times days")


def build_days(timeline: Timeline, rows: Codes, is_wanted: Bools, missing: str) -> Days | None:
    """Of the wanted catalog rows. `rows` has each product code's catalog row, or -1."""
    entries, calendar, wanted = timeline.dated, timeline.calendar, np.flatnonzero(is_wanted)
    if entries is None or calendar is None or timeline.cadence not in _FINEST or not wanted.size:
        return None
    dates, step = entries.known_days, calendar.step
    start, last = period_of(dates[[0, -1]], calendar.first_day, step).tolist()
    first_day, known = int(calendar.starts[start]), slice(start, last + 1)
    is_open = calendar.is_open[known]
    shape = wanted.size, is_open.size
    _PRODUCT_DAYS.enforce(shape[0] * shape[1], entries.place)
    own_rows = np.append(np.where(is_wanted, np.cumsum(is_wanted) - 1, -1), -1)[rows]
    grid = summed(entries, own_rows, lambda days: period_of(days, first_day, step), shape)
    quantity, is_missing = history(grid, is_open, missing)
    if np.unique(dates % step).size > 1:
        quantity[is_missing[:, -1], -1] = np.nan  # its weekday may be yet to come
    np.maximum(quantity, 0, out=quantity)
    sold_out = None if grid.sold_out is None else grid.sold_out & is_known(quantity)
    return Days(first_day, step, wanted, quantity, is_open, sold_out, calendar.is_closed[known])


def notice_closures(timeline: Timeline, findings: Findings) -> None:
    """Of the periods without trade, but for the shop's weekly days off."""
    if (calendar := timeline.calendar) is None:
        return
    unit, on = ("day", "on") if calendar.step == 1 else ("week", "in")
    is_holiday = calendar.is_closed & ~calendar.is_day_off(calendar.starts)
    for flags, cause in ((is_holiday, "closures"), (calendar.has_no_data, "gaps in the export")):
        if (days := calendar.starts[flags]).size:
            examples = listed([day_label(day) for day in days[:3]], total=days.size)
            findings.remark(
                f"Nothing at all was sold {on} {counted(days.size, unit)} ({examples}): taken for "
                f"{cause}, which say nothing about an open {unit}'s demand."
            )


def with_period(catalog: Catalog, period: str) -> Catalog:
    """With that selling period for the products that have none."""
    own = catalog.selling_period
    return replace(
        catalog, selling_period=np.where(own == UNSAID, SELLING_PERIODS.index(period), own)
    )


def finest_period(timeline: Timeline) -> int:
    return _FINEST.get(timeline.cadence, MONTH)


def period_of_rows(catalog: Catalog, timeline: Timeline, findings: Findings) -> str:
    """For planning orders: goods keep as long as a row lasts, unless the catalog says."""
    if timeline.cadence not in _FINEST:
        raise MonthlyRowsError(
            f"Orders are planned from sales by day or by week, but the demand's rows are "
            f"{timeline.cadence.name}. Export it by day; `shelfrank review` gives monthly orders."
        )
    if ((catalog.selling_period > MONTH) & np.isnan(catalog.shelf_life)).any():
        return SELLING_PERIODS[MONTH]
    period = SELLING_PERIODS[_FINEST[timeline.cadence]]
    if (catalog.selling_period == UNSAID).any():
        findings.notice(
            f"Stock is taken to keep for a {period}; --shelf-life or --selling-period changes that."
        )
    return period


def notice_pooling(catalog: Catalog, timeline: Timeline, findings: Findings) -> None:
    """For a catalog whose products keep for a month unless they say otherwise."""
    if timeline.cadence in _FINEST and (catalog.selling_period == UNSAID).all():
        choices = "day or week" if timeline.cadence == DAILY else "week"
        findings.notice(
            f"The sales are {timeline.cadence.name}, but stock is taken to stay saleable for a "
            "whole month. For goods that perish sooner, that overstates the profit and its chance: "
            f"give --selling-period {choices}."
        )


def with_selling_faults(
    catalog: Catalog, timeline: Timeline, rows: Codes, findings: Findings
) -> Catalog:
    """`rows` has each product code's catalog row, or -1."""
    count, cadence = len(catalog.product_id), timeline.cadence
    finest = finest_period(timeline)
    is_too_fine = catalog.selling_period > finest
    if is_too_fine.all():
        period = SELLING_PERIODS[catalog.selling_period.min()]
        raise InputError(
            f"The selling period is a {period}, but the demand's rows are {cadence.name}. Export "
            f"the sales by {period}, or give --selling-period {SELLING_PERIODS[finest]} and no "
            "shorter period in the catalog."
        )
    dated = [timeline.dated] if timeline.dated else []
    if dated and timeline.monthly:
        has_only_months = rows_with(timeline.monthly, rows, count) & ~rows_with(dated, rows, count)
        is_too_fine |= has_only_months & (catalog.selling_period != MONTH)
    if is_too_fine.any():
        findings.notice(
            f"Skipped {counted(int(is_too_fine.sum()), 'product')} whose selling period is shorter "
            "than the demand's rows. Export the sales by day to plan them."
        )
    splits_units = catalog.pack_size % 1 > 0
    if splits_units.any():
        weighed = [part.where(part.quantity % 1 > 0) for part in (*timeline.monthly, *dated)]
        splits_units &= ~rows_with(weighed, rows, count)
    return with_faults(catalog, {_TOO_FINE: is_too_fine, _SPLIT_UNITS: splits_units})
