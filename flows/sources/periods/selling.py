"""Each product's selling period, held against how finely the sales are dated."""

from dataclasses import replace

import numpy as np

from ...base.errors import InputError
from ...base.inputs import SELLING_PERIODS, Catalog
from ...base.wording import counted
from ..catalog.faults import with_faults
from ..catalog.vocabulary import UNSAID
from ..entries import Codes
from ..findings import Findings
from .cadence import DAILY, WEEKLY
from .grid import rows_with
from .timeline import Timeline

MONTH, WEEK, DAY = map(SELLING_PERIODS.index, ("month", "week", "day"))

_FINEST = {DAILY: DAY, WEEKLY: WEEK}  # the shortest selling period that such rows can serve
_TOO_FINE = "its selling period is shorter than the periods that its sales are given for"
_SPLIT_UNITS = "the pack size is a fraction, but it is sold in whole units"


def with_period(catalog: Catalog, period: str) -> Catalog:
    """With that selling period for the products that have none."""
    own = catalog.selling_period
    return replace(
        catalog, selling_period=np.where(own == UNSAID, SELLING_PERIODS.index(period), own)
    )


def period_of_rows(catalog: Catalog, timeline: Timeline, findings: Findings) -> str:
    """For planning orders: goods keep as long as a row lasts, unless the catalog says."""
    if timeline.cadence not in _FINEST:
        raise InputError(
            f"Orders are planned from sales by day or by week, but the demand's rows are "
            f"{timeline.cadence.name}. Export it by day; `shelfrank review` gives monthly orders."
        )
    if (catalog.selling_period > MONTH).any():
        return SELLING_PERIODS[MONTH]
    period = SELLING_PERIODS[_FINEST[timeline.cadence]]
    if (catalog.selling_period == UNSAID).any():
        findings.notice(f"Stock is taken to keep for a {period}; --selling-period changes that.")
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
    finest = _FINEST.get(cadence, MONTH)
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
