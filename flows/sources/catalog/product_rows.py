"""Which of a catalog's rows are products."""

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from .. import vocabulary as words
from ..coded import Coded
from ..findings import Findings, Problem, rows_listed
from ..values import ids
from ..values.numbers import Numbers
from .columns import REQUIRED, CatalogLayout
from .faults import is_widespread


def product_rows(
    layout: CatalogLayout, product: Coded, numbers: dict[str, Numbers], findings: Findings
) -> Bools:
    """All rows with an id, but totals, notes, units and repeats of the header."""
    header = layout.header
    has_id = ~ids.is_blank(product)[product.codes]
    has_number = np.zeros_like(has_id)
    has_text = np.zeros_like(has_id)
    for column in numbers.values():
        has_number |= ~np.isnan(column.value)
        has_text |= column.is_unreadable
    is_aside = np.zeros_like(has_id)
    if header.table.is_laid_out and has_id.size:
        is_aside = product.equals(ids.JOINER.join(header.names[at] for at in layout.ids))
        is_aside &= ~has_number
        is_aside[0] |= header.has_units_row(list(layout.amounts.values()))
        is_aside |= ~has_id & ~has_number & has_text
        # Below a blank row, with no amount anywhere further down: notes.
        is_after_gap = np.maximum.accumulate(~has_id & _is_below_last(has_number))
        if is_after_gap.any() and has_number.any():
            is_aside |= is_after_gap & product.matching(r".*[\s:].*")
        if not has_number.all():
            is_aside |= ~has_number & product.matching(r"```.*|# .*|\(\d+ rows?.*\)")
        may_be_total = product.matching(f"{words.TOTAL}|{words.SUBTOTAL}") | (~has_id & has_number)
        is_aside |= _totals(product, may_be_total, numbers)
    if is_aside.any():
        rows = rows_listed(is_aside, header.first_row_number)
        findings.notice(f"{header.table.place}: left out {rows}, being totals, headings or notes.")
    lacks_id = ~has_id & (has_number | has_text) & ~is_aside
    if is_widespread(lacks_id, among=int(np.count_nonzero(lacks_id | (has_id & ~is_aside)))):
        message = "this row has amounts but no product id. Give it one, or delete the row."
        findings.refuse_each(
            lacks_id,
            lambda row: Problem(header.table.place, header.first_row_number + row, message),
        )
    elif lacks_id.any():
        rows = rows_listed(lacks_id, header.first_row_number)
        findings.notice(f"{header.table.place}: skipped {rows}, with amounts but no product id.")
    return np.asarray(has_id & ~is_aside)


def _is_below_last(flags: Bools) -> Bools:
    return ~np.maximum.accumulate(flags[::-1])[::-1]


def _totals(product: Coded, may_be_total: Bools, numbers: dict[str, Numbers]) -> Bools:
    """A product may be called Colgate Total, but its price is not the sum of those above it."""
    if not may_be_total.any():
        return may_be_total
    rows = np.flatnonzero(may_be_total)
    sums_up, has_sum = np.ones(rows.size, dtype=bool), np.zeros(rows.size, dtype=bool)
    has_price = np.zeros(rows.size, dtype=bool)
    for name, column in numbers.items():
        own = column.value[rows]
        others = np.where(may_be_total, np.nan, column.value)
        is_sum = np.zeros(rows.size, dtype=bool)
        for total, count in zip(_spans(others, rows), _spans(~np.isnan(others), rows), strict=True):
            is_sum |= (count > 1) & np.isclose(own, total, rtol=1e-3)
        sums_up &= is_sum | np.isnan(own)
        has_sum |= is_sum
        has_price |= ~np.isnan(own) & (name in REQUIRED)
    says_so = product.matching(f"{words.TOTAL}|.*(?:sub[- ]?total|zwischensumme).*|total for .*")
    is_total = np.zeros_like(may_be_total)
    is_total[rows] = (sums_up & has_sum) | (says_so[rows] & ~has_price)
    return is_total


def _spans(values: Floats | Bools, rows: Ints) -> tuple[Floats, Floats, Floats]:
    """For each of the rows, the sum since the one before, up to the one after, and of all."""
    running = np.nancumsum(values, dtype=float)
    steps = np.diff(running[rows], prepend=0, append=running[-1])
    return steps[:-1], steps[1:], np.full(rows.size, running[-1])
