"""Summing entries into the panel: a row for each catalog product, a column for each month."""

from datetime import date

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools, Floats
from ...base.errors import InputError
from ...base.inputs import Panel
from ...base.months import month_label
from ...base.wording import counted, listed
from ...settings.inputs import InputSettings
from .. import limits
from ..entries import Codes, Entries, months_of
from ..findings import Findings, quoted
from .cadence import DAILY, refuse_quarters
from .grid import Grid, days_with, history, is_known, is_sale, summed
from .overlap import combined
from .thin import partial_months, silent_periods
from .timeline import Timeline
from .whole_months import as_months

_PLACEHOLDER_MONTHS = 120  # as when 1970-01-01 stands for "no date"
_SEASONAL_SHARE = 0.7  # a dip this deep a year earlier explains a doubtful one
_DOUBTFUL_SHARE = 0.5  # of the two months before, where sales swing too much to be sure
_FULL_SHARE_OF_DAYS = 0.75


def build_panel(
    timeline: Timeline,
    demand_ids: pa.Array,
    rows: Codes,
    product_count: int,
    settings: InputSettings,
    findings: Findings,
) -> Panel:
    """`rows` has the catalog row of each of the demand's ids, or -1."""
    parts = list(timeline.monthly)
    if timeline.dated:
        parts.append(
            as_months(timeline.dated, timeline.cadence, timeline.was_dated_by_end, findings)
        )
    entries = combined(parts, demand_ids, settings.overlap, findings, by_month=True)
    first, is_covered = _months_with_rows(entries, findings)
    limits.PRODUCT_MONTHS.enforce(product_count * is_covered.size, "The demand")

    def column_of(days: Codes) -> Codes:
        return months_of(days) - first

    grid = summed(entries, rows, column_of, (product_count, is_covered.size))
    if not timeline.dated and settings.overlap != "sum":
        _notice_repeats(grid, entries, rows, demand_ids, findings)
    skips_thin = settings.thin_months == "skip"
    if skips_thin and not (np.fmax.reduce(grid.quantity, axis=0) > 0)[is_covered].all():
        is_silent = silent_periods(entries, column_of, is_covered)
        _notice_thin(is_silent, first, "Nothing was sold", "a closure", findings)
        is_covered &= ~is_silent
    quantity, is_missing = history(grid, is_covered, settings.missing)
    was_negative = quantity < -1e-9  # 0.3 sold and 0.1 + 0.2 returned is 0
    np.maximum(quantity, 0, out=quantity)
    if skips_thin and (is_partial := _partial(quantity, first, timeline)).any():
        _notice_thin(is_partial, first, "Far too little was sold", "a partial export", findings)
        is_covered &= ~is_partial
        quantity[:, is_partial], is_missing[:, is_partial] = np.nan, False
        was_negative[:, is_partial] = False
    _notice_missing(is_missing, settings.missing, findings)
    sold_out = None if grid.sold_out is None else grid.sold_out & is_known(quantity)
    start, last = np.flatnonzero(is_covered)[[0, -1]].tolist()
    panel = Panel(first, quantity, was_negative if was_negative.any() else None, sold_out)
    panel = panel.until(first + last, last - start + 1)
    _notice_lows(panel, findings, is_dated=timeline.dated is not None)
    return panel


def _partial(quantity: Floats, first: int, timeline: Timeline) -> Bools:
    """A month that has its usual days of trade is whole, however little was sold in it."""
    is_partial = partial_months(quantity)
    if is_partial.any() and timeline.dated and timeline.cadence == DAILY:
        months, days = np.unique(months_of(days_with(timeline.dated, is_sale)), return_counts=True)
        whole = months[days >= _FULL_SHARE_OF_DAYS * np.median(days)]
        is_partial &= ~np.isin(first + np.arange(is_partial.size), whole)
    return is_partial


def _months_with_rows(entries: Entries, findings: Findings) -> tuple[int, Bools]:
    """The first month with a quantity, and for each from there to the last whether it has one."""
    days = days_with(entries, is_known)
    if days.size == 0:
        raise InputError(f"{entries.place} has no month without a blank quantity. Fill them in.")
    months = np.unique(months_of(days))
    first, last = int(months[0]), int(months[-1])
    limits.MONTHS.enforce(last - first + 1, entries.place)
    has_rows = np.isin(np.arange(first, last + 1), months)
    refuse_quarters(entries.place, months)
    today = date.today()
    if months.size > 1 and last - months[-2] > 12 and last >= today.year * 12 + today.month:
        raise InputError(
            f"{entries.place} has a date in {month_label(last)}, in the future and long after the "
            f"month before it, {month_label(months[-2])}. Correct that date."
        )
    if months.size > 2 and months[1] - first > _PLACEHOLDER_MONTHS:
        raise InputError(
            f"{entries.place} has a date in {month_label(first)}, long before the next month, "
            f"{month_label(months[1])}. Correct that date."
        )
    if gaps := [month_label(first + int(each)) for each in np.flatnonzero(~has_rows)]:
        findings.notice(
            f"No product has a row in {listed(gaps, most=6)}: taken for a gap in the export and "
            "left out."
        )
    return first, has_rows


def _notice_repeats(
    grid: Grid, entries: Entries, rows: Codes, demand_ids: pa.Array, findings: Findings
) -> None:
    if np.count_nonzero(grid.has_entry) == grid.entry_count:
        return
    month = months_of(entries.day)
    first, width = int(month.min()), int(np.ptp(month)) + 1
    row = rows[entries.product]
    repeats = np.flatnonzero(np.bincount((row * np.int64(width) + month - first)[row >= 0]) > 1)
    product, column = divmod(int(repeats[0]), width)
    example = quoted(demand_ids[int(np.argmax(rows == product))].as_py())
    findings.notice(
        f"Rows for one product and month were added up in {counted(repeats.size, 'case')}, "
        f"such as {example} in {month_label(first + column)}."
    )


def _notice_thin(is_thin: Bools, first: int, sign: str, cause: str, findings: Findings) -> None:
    if months := [month_label(first + int(each)) for each in np.flatnonzero(is_thin)]:
        findings.notice(
            f"{sign} across the catalog in {listed(months, most=6)}: taken for {cause} and left "
            "out. If that was the real demand, give --thin-months keep."
        )


def _notice_lows(panel: Panel, findings: Findings, *, is_dated: bool) -> None:
    if panel.was_negative is not None:
        months = counted(int(panel.was_negative.sum()), "product-month")
        findings.notice(f"Returns exceeded sales in {months}; a negative month counts as 0.")
    totals = np.nansum(panel.quantity[:, -15:], axis=0)
    if min(panel.quantity.shape) < 2 or totals[-1] > _DOUBTFUL_SHARE * totals[-3:-1].min():
        return
    # Days and weeks show by their dates that the month is whole.
    is_seasonal = totals.size == 15 and 0 < totals[2] <= _SEASONAL_SHARE * totals[:2].min()
    if not totals[-1] or not (is_dated or is_seasonal):
        sold = "Far less than before was sold" if totals[-1] else "Nothing sold"
        findings.notice(
            f"{sold} in {month_label(panel.last_month)}, the last month. If it is unfinished or "
            "only a placeholder, give an earlier --month."
        )


def _notice_missing(is_missing: Bools, missing: str, findings: Findings) -> None:
    if count := int(np.count_nonzero(is_missing)):
        products = counted(int(is_missing.any(axis=1).sum()), "product")
        outcome = "counted as 0; --missing skip leaves them out"
        if missing == "skip":
            outcome = "left out; --missing zero counts them as 0"
        findings.notice(f"{counted(count, 'missing month')} of {products} {outcome}.")
