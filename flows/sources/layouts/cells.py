"""The cells of one demand table, with its totals, headings and notes marked.

Long and wide tables are held alike: quantities as a matrix of columns by rows, and products
and dates as codes that broadcast against it.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools
from ...base.arrow import from_numpy, from_texts
from ...base.errors import InputError
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..coded import Coded
from ..findings import Findings, quoted
from ..table import Column, in_parallel
from ..values import ids
from ..values.dates import without_times
from ..values.moments import in_shop_time
from ..values.numbers import NumberColumn, Spellings
from .date_cells import date_cells, dated_cells
from .headings import under_headings
from .layout import Layout
from .measures import other_measures
from .outlines import filled_down
from .products import with_blanks_named
from .total_labels import parent_rows, rows_saying_total, total_rows


@dataclass(frozen=True)
class Cells:
    layout: Layout
    product: Coded  # codes of shape (1, rows) or (columns, 1)
    date: Coded
    quantity: NumberColumn  # column after column
    shape: tuple[int, int]
    is_header: Bools  # for each row: the header again
    is_aside: Bools  # for each row: a total, a heading or a note
    says_total: Bools  # for each row: it may be one, if its figures add up
    is_other_measure: Bools  # for each row: revenue, a budget or the like
    has_times: bool
    amounts_beside: list[Spellings]  # of the table's prices and revenues


def cells_of(
    layout: Layout,
    columns: dict[int, Column],
    catalog_ids: pa.Array | None,
    settings: InputSettings,
    findings: Findings,
) -> Cells:
    header, table = layout.header, layout.header.table
    count = len(columns[layout.columns[0]])
    quantity, id_parts, date_parts = in_parallel(
        lambda: NumberColumn(Column.stacked([columns[at] for at in layout.quantities])),
        lambda: [ids.read_ids(columns[at]) for at in layout.ids],
        lambda: [columns[at].coded() for at in layout.dates],
    )
    is_header, is_aside, says_total, is_other_measure = np.zeros((4, count), dtype=bool)
    for at, part in zip(layout.ids + layout.dates, id_parts + date_parts, strict=True):
        is_header |= part.equals(header.names[at]) if header.names[at] else False
    if layout.spare_ids:
        id_parts = [with_blanks_named(id_parts[0], layout, columns, catalog_ids, findings)]
    if layout.is_grouped:
        id_parts, date_parts, is_aside = _grouped(layout, id_parts, date_parts, findings)
    else:
        labels = filled_down(header, layout.ids + layout.dates, id_parts + date_parts, findings)
        id_parts, date_parts = labels[: len(id_parts)], labels[len(id_parts) :]
    if len(date_parts) == 1:
        date_parts = [in_shop_time(date_parts[0], settings, table.place, findings)]
    timeless = [without_times(part) for part in date_parts]
    product = _products(layout, id_parts)
    others = [at for at in columns if at not in layout.columns and table.is_laid_out]
    if not layout.quantities:
        is_unit = ~product.equals("")[0] & ~is_header
        quantity = NumberColumn(Column(pa.chunked_array([from_numpy(np.ones(count), is_unit)])))
    if count:
        if is_header.any() and not layout.is_wide:  # a product may be called as its column is
            is_header &= np.isnan(quantity.read(".").value) & np.isnan(quantity.read(",").value)
        is_total, says_total = total_rows(layout, id_parts, timeless, product, catalog_ids)
        is_aside |= is_header | is_total
        is_aside[0] |= table.is_laid_out and header.has_units_row(layout.quantities + layout.dates)
        if layout.is_wide and len(layout.ids) == 1:
            is_aside |= parent_rows(columns[layout.ids[0]].coded(), product, catalog_ids)
        for at in (at for at in others if columns[at].is_text):
            says_total |= rows_saying_total(
                columns[at], is_name=header.keys[at] in words.KNOWN_HEADERS
            )
            if not header.is_standard:
                is_other_measure |= other_measures(header, at, columns[at], product, findings)
        _refuse_split_numbers(layout, columns)
    return Cells(
        layout,
        product,
        date_cells(layout, timeless),
        quantity,
        (max(len(layout.quantities), 1), count),
        is_header,
        is_aside,
        says_total,
        is_other_measure,
        has_times=bool(timeless) and len(date_parts[0].texts) > len(timeless[0].texts) + 1,
        amounts_beside=[
            NumberColumn(columns[at].head(10_000)).spellings
            for at in header.having(words.MONEY_HEADERS)
            if at in others and columns[at].stored_numbers is None
        ],
    )


def _grouped(
    layout: Layout, id_parts: list[Coded], date_parts: list[Coded], findings: Findings
) -> tuple[list[Coded], list[Coded], Bools]:
    """The products and dates under a report's headings, and the rows that are headings."""
    date = date_parts[-1]
    if layout.ids == layout.dates:  # the headings stand among the dates
        product, is_heading = under_headings(id_parts, dated_cells(date))
        blank = Coded.of(pa.chunked_array([date.texts, from_texts([""])]))
        date_parts = [Coded(blank.texts, np.where(is_heading, blank.codes[-1], date.codes))]
    else:
        product, is_heading = under_headings(id_parts, ~date.equals(""))
    findings.notice_in(
        layout.header.table.place,
        "each row's product was taken for the label above it, as in a report with headings.",
    )
    return [product], date_parts, is_heading


def _refuse_split_numbers(layout: Layout, columns: dict[int, Column]) -> None:
    """An unquoted 1,234 can hide in the empty column that ends every row of some exports."""
    header, beside = layout.header, max(layout.quantities, default=-2) + 1
    if layout.is_wide or beside not in columns or header.names[beside] or beside in header.hidden:
        return
    spill = columns[beside].coded()
    is_split = spill.matching(r"\d{1,3}")
    if header.table.point_is_usual and is_split.any() and spill.equals("").any():
        row = int(np.argmax(is_split))
        raise InputError(
            f"{header.table.place}, row {header.first_row_number + row}: {quoted(spill[row])} "
            "follows the quantity in a column without a name. Put quotes around numbers that "
            "hold a comma, or name that column."
        )


def _products(layout: Layout, parts: list[Coded]) -> Coded:
    header = layout.header
    if parts:
        product = ids.joined(parts, ids.JOINER, header.table.place)
        return Coded(product.texts, product.codes[None, :])
    product = Coded.of(from_texts([header.names[at] for at in layout.quantities]))
    return Coded(product.texts, product.codes[:, None])
