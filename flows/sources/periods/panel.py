"""Summing entries into the panel: a row for each catalog product, a column for each month."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools, Floats, Ints
from ...base.errors import InputError
from ...base.inputs import Panel
from ...base.months import month_label
from ...base.wording import counted, listed
from ...settings.inputs import InputSettings
from .. import limits
from ..entries import Codes, Entries, months_of
from ..findings import Findings, quoted
from .grid import SAMPLE, Grid, history, is_known, silent_periods, summed
from .months import as_months
from .overlap import combined
from .timeline import DAILY, Timeline

_PARTIAL_SHARE = 0.6  # of the months around it
_SEASONAL_SHARE = 0.8  # a dip to this share in another year makes a low month the season's
_USUAL_STEPS = 4  # a partial month's drop is so many times the usual change between months
_STEADIEST_VARIANCE = 0.25  # of a product's share of its mean, so that none outweighs the rest
_FEWEST_STEPS = 3
_FEWEST_FALLING = 3
_DOUBTFUL_SHARE = 0.5  # of the two months before, where sales swing too much to be sure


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
    skips_thin = settings.thin_months == "skip"
    if summed_up := as_months(timeline, findings, mends=skips_thin):
        parts.append(summed_up)
    entries = combined(parts, demand_ids, settings.overlap, findings, by_month=True)
    first, is_covered = _months_with_rows(entries, timeline, findings)
    limits.PRODUCT_MONTHS.enforce(product_count * is_covered.size, "The demand")

    def column_of(days: Codes) -> Codes:
        return months_of(days) - first

    grid = summed(entries, rows, column_of, (product_count, is_covered.size))
    if not timeline.dated and settings.overlap != "sum":
        _notice_repeats(grid, entries, rows, demand_ids, findings)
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
    # Among sales by the day, a month without rows is one without sales. Otherwise that is a guess.
    say = findings.notice if timeline.calendar is None else findings.remark
    _notice_missing(is_missing, settings.missing, say)
    sold_out = None if grid.sold_out is None else grid.sold_out & is_known(quantity)
    start, last = np.flatnonzero(is_covered)[[0, -1]].tolist()
    panel = Panel(first, quantity, was_negative if was_negative.any() else None, sold_out)
    panel = panel.until(first + last, last - start + 1)
    _notice_lows(panel, findings, is_dated=timeline.dated is not None)
    return panel


def _partial(quantity: Floats, first: int, timeline: Timeline) -> Bools:
    """Daily rows show by their dates whether a month is whole, however little was sold in it."""
    is_partial = _partial_months(quantity)
    if is_partial.any() and timeline.dated and timeline.cadence == DAILY:
        is_partial &= ~np.isin(first + np.arange(is_partial.size), months_of(timeline.dated.days))
    return is_partial


def _partial_months(quantity: Floats) -> Bools:
    """The months in which most products fell at once, as neither season nor noise explains.

    That is how a month looks when the export was made in the middle of it.
    """
    is_partial = np.zeros(quantity.shape[1], dtype=bool)
    shares = _as_shares_of_mean(quantity[:: len(quantity) // SAMPLE + 1])
    # Steady sellers show the catalog's level best.
    weight = 1 / (np.nanvar(shares, axis=1) + _STEADIEST_VARIANCE)
    level = weight @ np.nan_to_num(shares) / np.maximum(weight @ ~np.isnan(shares), 1e-9)
    months = np.flatnonzero(level > 0)
    if len(shares) < 2 or months.size < _FEWEST_STEPS + 2:
        return is_partial
    shares, level = shares[:, months], level[months]
    # The months on either side; at an end, the two nearest.
    before, after = np.arange(months.size) + np.array([[-1], [1]])
    before[0], after[-1] = 2, months.size - 3
    dip = level / np.minimum(level[before], level[after])
    is_low = dip < _PARTIAL_SHARE
    steps = np.diff(np.log(level))[~(is_low[1:] | is_low[:-1])]
    if steps.size < _FEWEST_STEPS:
        return is_partial
    is_low &= -np.log(dip) > _USUAL_STEPS * np.sqrt(np.mean(steps**2))
    for at in np.flatnonzero(is_low):
        around = np.minimum(shares[:, before[at]], shares[:, after[at]])
        selling = np.count_nonzero((around > 0) & ~np.isnan(shares[:, at]))
        falling = np.count_nonzero(shares[:, at] < _SEASONAL_SHARE * around)
        is_broad = falling >= max(selling / 2, min(len(shares), _FEWEST_FALLING))
        is_partial[months[at]] = is_broad and not _is_seasonal(
            dict(zip(months, level, strict=True)), months[at], months[[before[at], after[at]]]
        )
    return is_partial


def _as_shares_of_mean(quantity: Floats) -> Floats:
    """So that one large product does not speak for the catalog."""
    quantity = quantity[(quantity > 0).any(axis=1)]
    return np.asarray(quantity / np.nanmean(quantity, axis=1, keepdims=True))


def _is_seasonal(level: dict[int, float], month: int, neighbours: Ints) -> bool:
    """Whether it mostly dipped against the same months in other years too."""
    dips = [
        level[month + years] / min(around)
        for years in (-24, -12, 12, 24)
        if month + years in level
        and (around := [level[each] for each in neighbours + years if each in level])
    ]
    return bool(dips) and 2 * sum(dip < _SEASONAL_SHARE for dip in dips) >= len(dips)


def _months_with_rows(
    entries: Entries, timeline: Timeline, findings: Findings
) -> tuple[int, Bools]:
    """The first month with a quantity, and for each from there to the last whether it has one."""
    days = entries.known_days
    if days.size == 0:
        raise InputError(f"{entries.place} has no month without a blank quantity. Fill them in.")
    months = np.unique(months_of(days))
    first, last = int(months[0]), int(months[-1])
    limits.MONTHS.enforce(last - first + 1, entries.place)
    has_rows = np.isin(np.arange(first, last + 1), months)
    _refuse_quarters(entries.place, months)
    absent = first + np.flatnonzero(~has_rows)
    if timeline.calendar and timeline.calendar.has_no_data.any():  # those have had their notice
        absent = np.setdiff1d(
            absent, months_of(timeline.calendar.starts[timeline.calendar.has_no_data])
        )
    if gaps := [month_label(each) for each in absent.tolist()]:
        findings.notice(
            f"No product has a row in {listed(gaps, most=6)}: taken for a gap in the export and "
            "left out."
        )
    return first, has_rows


def _refuse_quarters(place: str, months: Codes) -> None:
    if months.size >= 4 and (step := int(np.gcd.reduce(np.diff(months)))) > 1:
        raise InputError(
            f"{place} has dates only every {step} months ({month_label(months[0])}, "
            f"{month_label(months[1])}, …). Export it by month, week or day; if it is, give "
            "--date-format."
        )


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
        findings.remark(f"Returns exceeded sales in {months}; a negative month counts as 0.")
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


def _notice_missing(is_missing: Bools, missing: str, say: Callable[[str], None]) -> None:
    if count := int(np.count_nonzero(is_missing)):
        products = counted(int(is_missing.any(axis=1).sum()), "product")
        outcome = "counted as 0; --missing skip leaves them out"
        if missing == "skip":
            outcome = "left out; --missing zero counts them as 0"
        say(f"{counted(count, 'missing month')} of {products} {outcome}.")
