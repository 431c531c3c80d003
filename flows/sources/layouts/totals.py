"""Totals that do not call themselves so, or not in the columns that are read; later headers."""

import numpy as np

from ....core.arrays import Bools, Floats
from ...base.errors import InputError
from ..findings import quoted
from ..values.date_spellings import bare_month, meanings
from ..vocabulary import QUANTITY, header_key
from .cells import Cells

_ROUNDING = 1e-4
_MOST_HEADERS_COMPARED = 200


def rows_aside(
    cells: Cells, quantity: Floats, is_unreadable: Bools, has_id: Bools, has_date: Bools
) -> Bools:
    """All the rows that hold no demand of their own. The arrays have the cells' shape."""
    layout, is_aside = cells.layout, cells.is_aside.copy()
    if has_id.all() and has_date.all() and not cells.says_total.any():
        return is_aside
    is_labelled = np.logical_and.reduce(has_id & has_date)
    sums = np.nansum(quantity, axis=0)
    has_number = np.logical_or.reduce(~np.isnan(quantity))
    is_nameless = has_number | np.logical_or.reduce(is_unreadable)
    is_nameless &= ~np.logical_or.reduce(has_id if layout.ids else has_date)
    is_aside |= is_nameless & (cells.says_total | ~has_number)
    counted = sums * (is_labelled & ~is_aside)
    if np.count_nonzero(counted) > 1:
        is_aside |= is_nameless & np.isclose(sums, counted.sum(), rtol=_ROUNDING)
    if layout.dates and not layout.is_wide:
        is_aside |= is_nameless & cells.date.equals("")[0]
        is_aside |= has_id[0] & ~has_date[0] & ~has_number & ~is_unreadable[0]
        date, is_left = cells.date.codes[0], is_nameless & ~is_aside
        if np.allclose(sums[is_left], np.bincount(date, counted)[date[is_left]], rtol=_ROUNDING):
            is_aside |= is_left  # a subtotal for each date
    if (left := np.flatnonzero(is_nameless & ~is_aside)).size > 1:
        since_the_last = np.diff(np.cumsum(counted)[left], prepend=0)
        is_aside[left] = np.allclose(sums[left], since_the_last, rtol=_ROUNDING)  # of each group
    # "Total" may be a brand, so its rows have to add up to the rest.
    is_suspect = cells.says_total & ~is_aside
    if np.isclose(sums[is_suspect].sum(), sums[~is_suspect & ~is_aside].sum(), rtol=_ROUNDING):
        is_aside |= is_suspect
    return is_aside


def refuse_second_table(cells: Cells, is_aside: Bools, is_unreadable: Bools) -> None:
    """Under a later header with other columns, figures would go to the wrong month or product."""
    layout, header = cells.layout, cells.layout.header
    is_heading = cells.is_header
    if layout.is_wide:
        is_heading = is_heading | (is_aside & is_unreadable[0])
    for row in np.flatnonzero(is_heading)[:_MOST_HEADERS_COMPARED].tolist():
        for column, at in enumerate(layout.quantities):
            text = cells.quantity.text_at(column * cells.shape[1] + row)
            is_title = cells.is_header[row] or meanings(text) or bare_month(text)
            if not is_title:
                break
            key = header_key(text)
            is_synonym = not layout.is_wide and key in QUANTITY.likely
            if is_synonym or key in ("", header_key(header.names[at])):
                continue
            raise InputError(
                f"{header.table.place}, row {header.first_row_number + row}: a second table "
                f"begins, with {quoted(text)} where the first has {header.title(at)}. Join the "
                "tables under one header, or save each as a file and give their folder."
            )
