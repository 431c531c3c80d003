"""Summing entries into the panel: a row for each catalog product, a column for each month."""

from datetime import date
from itertools import compress

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools, Ints
from ...base.arrow import looked_up, take
from ...base.errors import InputError
from ...base.inputs import Panel
from ...base.months import month_label
from ...base.wording import counted, listed
from ...settings.inputs import InputSettings
from .. import limits
from ..demand import Demand
from ..entries import Codes, Entries, months_of
from ..findings import Findings, quoted
from ..values import ids
from .cadence import MONTHLY, as_months, cadence_of, refuse_quarters
from .overlap import combined

_PLACEHOLDER_MONTHS = 120  # as when 1970-01-01 stands for "no date"


def monthly_entries(
    demand: Demand, settings: InputSettings, findings: Findings
) -> tuple[Entries, bool]:
    """All the tables as one, cut to complete months; and whether its rows were months already."""
    for part in demand.parts:
        first, last = months_of(np.array([part.day.min(), part.day.max()])).tolist()
        span = f"{part.place}, which runs from {month_label(first)} to {month_label(last)},"
        limits.MONTHS.enforce(last - first + 1, span)
    is_monthly = [_is_plainly_monthly(part) for part in demand.parts]
    monthly = list(compress(demand.parts, is_monthly))
    # One day's or one month's export shows no cadence by itself.
    dated = [part for part, flag in zip(demand.parts, is_monthly, strict=True) if not flag]
    cadence = cadence_of(Entries.concatenate(dated)) if dated else MONTHLY
    findings.readings.append(f"The demand's rows are {cadence.name}.")
    if cadence == MONTHLY:
        monthly = demand.parts
    else:
        days = combined(dated, demand.ids, settings.overlap, findings, by_month=False)
        monthly.append(as_months(days, cadence, demand.weeks_are_dated_by_end, findings))
    entries = combined(monthly, demand.ids, settings.overlap, findings, by_month=True)
    return entries, cadence == MONTHLY


def build_panel(
    demand: Demand, catalog_ids: pa.Array, settings: InputSettings, findings: Findings
) -> Panel:
    entries, rows_are_months = monthly_entries(demand, settings, findings)
    month = months_of(entries.day)
    first, has_rows = _months_with_rows(entries, month, findings)
    limits.PRODUCT_MONTHS.enforce(len(catalog_ids) * has_rows.size, "The demand")
    rows = _catalog_rows(demand.ids, entries, catalog_ids, findings)
    row = looked_up(rows.astype(np.int32), entries.product)
    is_kept = (row >= 0) & (month >= first) & (month < first + has_rows.size)
    cell = np.multiply(row, has_rows.size, dtype=np.int64)
    cell += month
    cell -= first
    entries, cell = entries.where(is_kept), cell if is_kept.all() else cell[is_kept]
    shape = len(catalog_ids), has_rows.size
    size = shape[0] * shape[1]

    def flags(cells: Ints) -> Bools:
        is_set = np.zeros(size, dtype=bool)
        is_set[cells] = True
        return is_set.reshape(shape)

    quantity = np.bincount(cell, entries.quantity, size).astype(float, copy=False).reshape(shape)
    has_entry = flags(cell)
    if rows_are_months and settings.overlap != "sum" and np.count_nonzero(has_entry) < cell.size:
        repeats = np.flatnonzero(np.bincount(cell) > 1)
        product, column = divmod(int(repeats[0]), shape[1])
        findings.notice(
            f"Rows for one product and month were added up in {counted(repeats.size, 'case')}, "
            f"such as {quoted(catalog_ids[product].as_py())} in {month_label(first + column)}."
        )
    is_launched = np.logical_or.accumulate(has_entry & ~np.isnan(quantity), axis=1)
    is_missing = is_launched & has_rows & ~has_entry
    _notice_missing(is_missing, settings.missing, findings)
    is_known = is_launched & has_rows
    quantity[~(is_known if settings.missing == "zero" else is_known & has_entry)] = np.nan
    was_negative = quantity < -1e-9  # 0.3 sold and 0.1 + 0.2 returned is 0
    if was_negative.any():
        findings.notice(
            f"Returns exceeded sales in {counted(int(was_negative.sum()), 'product-month')}; "
            "a negative month counts as 0."
        )
    np.maximum(quantity, 0, out=quantity)
    if shape[0] > 1 and shape[1] > 1 and not (quantity[:, -1] > 0).any():
        findings.notice(
            f"Nothing sold in {month_label(first + shape[1] - 1)}, the last month. If it is only "
            "a placeholder, give an earlier --month."
        )
    sold_out = None if entries.sold_out is None else flags(cell[entries.sold_out])
    return Panel(first, quantity, was_negative if was_negative.any() else None, sold_out)


def _is_plainly_monthly(part: Entries) -> bool:
    if "month" in part.lengths:
        return True
    return part.day.max() - part.day.min() > 58 and cadence_of(part) == MONTHLY


def _months_with_rows(entries: Entries, month: Codes, findings: Findings) -> tuple[int, Bools]:
    """The first month with a quantity, and for each from there to the last whether it has one."""
    is_known = ~np.isnan(entries.quantity)
    if not is_known.any():
        raise InputError(f"{entries.place} has no month without a blank quantity. Fill them in.")
    month = month if is_known.all() else month[is_known]
    first, last = int(month.min()), int(month.max())
    limits.MONTHS.enforce(last - first + 1, entries.place)
    has_rows = np.zeros(last - first + 1, dtype=bool)
    has_rows[month - first] = True
    months = np.flatnonzero(has_rows) + first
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


def _catalog_rows(
    demand_ids: pa.Array, entries: Entries, catalog_ids: pa.Array, findings: Findings
) -> Ints:
    rows = ids.catalog_rows(demand_ids, catalog_ids, findings)
    if (rows >= 0).all():
        return rows
    counts = np.bincount(entries.product, minlength=rows.size)
    strangers = np.flatnonzero((rows < 0) & (counts > 0))
    if strangers.size == 0:
        return rows
    described = ids.describe_strangers(take(demand_ids, strangers), catalog_ids)
    if strangers.size == np.count_nonzero(counts):
        raise InputError(
            f"None of the demand's ids is in the catalog. The catalog has ids like "
            f"{quoted(catalog_ids[0].as_py())}; the demand has {described}. Name the matching "
            "columns with --id-column and --catalog-id-column."
        )
    findings.notice(
        f"Left out the demand for {counted(strangers.size, 'id')} not in the catalog "
        f"({counted(int(counts[strangers].sum()), 'row')}): {described}."
    )
    return rows


def _notice_missing(is_missing: Bools, missing: str, findings: Findings) -> None:
    if count := int(np.count_nonzero(is_missing)):
        products = counted(int(is_missing.any(axis=1).sum()), "product")
        outcome = "counted as 0; --missing skip leaves them out"
        if missing == "skip":
            outcome = "left out; --missing zero counts them as 0"
        findings.notice(f"{counted(count, 'missing month')} of {products} {outcome}.")
