"""The cells of one demand table, with its totals, headings and notes set aside.

Long and wide tables are held alike: quantities as a matrix of columns by rows, and products
and dates as codes that broadcast against it.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools
from ...base.arrow import from_texts, matches, to_flags
from ...base.errors import InputError
from .. import vocabulary as words
from ..findings import Findings, quoted, quoted_list
from ..table import Coded, Column, in_parallel
from ..values import ids
from ..values.date_spellings import bare_month
from ..values.dates import at_local_midnight, without_times
from ..values.numbers import NumberColumn, Spellings
from .layout import Layout
from .measures import notice_returns, other_measures
from .outlines import filled_down

_TOTAL_SPELLINGS = from_texts(
    [spell(word) for word in words.TOTAL_WORDS for spell in (str.capitalize, str.upper, str.title)]
    + ["total", "All", "ALL", "(All)"]
    + [
        spell(f"{word} {places}")
        for word in ("all", "total")
        for places in ("stores", "shops", "branches", "locations", "sites", "regions", "channels")
        for spell in (str.capitalize, str.upper, str.title)
    ]
)


@dataclass(frozen=True)
class Cells:
    layout: Layout
    product: Coded  # codes of shape (1, rows) or (columns, 1)
    date: Coded
    quantity: NumberColumn  # column after column
    stock: NumberColumn | None
    shape: tuple[int, int]
    is_header: Bools  # for each row: the header again
    is_aside: Bools  # for each row: a total, a heading or a note
    says_total: Bools  # for each row: in a column that is not read
    is_other_measure: Bools  # for each row: revenue, a budget or the like
    has_other_columns: bool
    has_times: bool
    amounts_beside: list[Spellings]  # of the table's prices and revenues


def load_cells(
    layout: Layout, catalog_ids: pa.Array | None, date_format: str | None, findings: Findings
) -> Cells:
    layout = _without_total_columns(layout, catalog_ids, findings)
    header, table = layout.header, layout.header.table
    stock = [] if layout.stock is None else [layout.stock]
    used = [*layout.ids, *layout.dates, *layout.quantities, *stock]
    unused = sorted(set(range(len(header.names))) - set(used))
    has_other_columns = any(header.names[at] for at in unused)
    is_tidy = layout.is_tidy and not has_other_columns
    findings.understood(header.summary(layout.describe(), used), is_obvious=is_tidy)
    notice_returns(header, unused, findings)
    others = unused if table.is_laid_out else []
    columns = header.read(used + others)
    shape = len(layout.quantities), len(columns[used[0]].cells)
    quantity, id_parts, date_parts = in_parallel(
        lambda: NumberColumn(Column.stacked([columns[at] for at in layout.quantities])),
        lambda: [ids.read_ids(columns[at]) for at in layout.ids],
        lambda: [columns[at].coded() for at in layout.dates],
    )
    labels = filled_down(header, layout.ids + layout.dates, id_parts + date_parts, findings)
    id_parts, date_parts = labels[: len(id_parts)], labels[len(id_parts) :]
    if len(date_parts) == 1 and not date_format:
        date_parts = [at_local_midnight(date_parts[0], table.place, findings)]
    timeless = [without_times(part) for part in date_parts]
    product = _products(layout, id_parts)
    is_header, is_aside, says_total, is_other_measure = np.zeros((4, shape[1]), dtype=bool)
    if shape[1]:
        for at, part in zip(layout.ids + layout.dates, id_parts + timeless, strict=True):
            is_header |= part.equals(header.names[at]) if header.names[at] else False
        if is_header.any() and not layout.is_wide:  # a product may be called as its column is
            is_header &= np.isnan(quantity.read(".").value) & np.isnan(quantity.read(",").value)
        is_aside |= is_header
        is_aside[0] |= table.is_laid_out and header.has_units_row(layout.quantities + layout.dates)
        is_aside |= _total_rows(layout, id_parts, timeless, product, catalog_ids)
        for at in (at for at in others if pa.types.is_string(columns[at].cells.type)):
            says_total |= to_flags(pc.is_in(columns[at].cells, _TOTAL_SPELLINGS).combine_chunks())
            if not header.is_standard:
                is_other_measure |= other_measures(header, at, columns[at], product, findings)
        _refuse_split_numbers(layout, columns)
    return Cells(
        layout,
        product,
        _dates(layout, timeless),
        quantity,
        NumberColumn(columns[stock[0]]) if stock else None,
        shape,
        is_header,
        is_aside,
        says_total,
        is_other_measure,
        has_other_columns=has_other_columns,
        has_times=bool(timeless) and len(date_parts[0].texts) > len(timeless[0].texts) + 1,
        amounts_beside=[
            NumberColumn(Column(columns[at].cells.slice(0, 10_000))).spellings
            for at in header.having(words.MONEY_HEADERS)
            if at in others and columns[at].stored_numbers is None
        ],
    )


def _refuse_split_numbers(layout: Layout, columns: dict[int, Column]) -> None:
    """An unquoted 1,234 can hide in the empty column that ends every row of some exports."""
    header, beside = layout.header, layout.quantities[-1] + 1
    if layout.is_wide or beside not in columns or header.names[beside]:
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


def _without_total_columns(
    layout: Layout, catalog_ids: pa.Array | None, findings: Findings
) -> Layout:
    if layout.ids:
        return layout  # a total is no date, so it was never taken for a month
    names = from_texts([layout.header.names[at] for at in layout.quantities])
    is_total = _is_total(names, f"{words.TOTAL}|{words.SUBTOTAL}|all", catalog_ids)
    if is_total.all() or not is_total.any():
        return layout
    totals = [layout.header.names[at] for at in np.compress(is_total, layout.quantities)]
    findings.notice(f"{layout.header.table.place}: left out the totals in {quoted_list(totals)}.")
    return replace(layout, quantities=np.compress(~is_total, layout.quantities).tolist())


def _is_total(texts: pa.Array, pattern: str, catalog_ids: pa.Array | None) -> Bools:
    """What the catalog lists is a product, whatever it is called."""
    is_total = matches(texts, pattern)
    if catalog_ids is None or not is_total.any():
        return is_total
    return is_total & ~to_flags(pc.is_in(texts, catalog_ids))


def _total_rows(
    layout: Layout,
    id_parts: list[Coded],
    date_parts: list[Coded],
    product: Coded,
    catalog_ids: pa.Array | None,
) -> Bools:
    any_total = f"{words.TOTAL}|{words.SUBTOTAL}"
    is_total = np.zeros((id_parts + date_parts)[0].codes.size, dtype=bool)
    for part in date_parts:
        is_total |= part.matching(any_total)
    if not id_parts:
        return is_total
    says_so = np.zeros_like(is_total)
    for part in id_parts:
        if (is_suspect := matches(part.texts, any_total)).any():
            # "Colgate Total" on a dated row is a product; "Bakery Total" without one is not.
            is_undated = (
                date_parts[-1].equals("") if date_parts and not layout.is_wide else layout.is_wide
            )
            says_so |= part.matching(words.TOTAL) | (is_suspect[part.codes] & is_undated)
    if says_so.any() and catalog_ids is not None:
        says_so &= ~to_flags(pc.is_in(product.texts, catalog_ids))[product.codes[0]]
    return is_total | says_so


def _products(layout: Layout, parts: list[Coded]) -> Coded:
    header = layout.header
    if parts:
        product = ids.joined(parts, ids.JOINER, header.table.place)
        return Coded(product.texts, product.codes[None, :])
    product = Coded.of(from_texts([header.names[at] for at in layout.quantities]))
    return Coded(product.texts, product.codes[:, None])


def _dates(layout: Layout, parts: list[Coded]) -> Coded:
    headers = without_times(Coded.of(from_texts(layout.header_dates)))
    if not parts:
        return Coded(headers.texts, headers.codes[:, None])
    if len(parts) == 1 and not layout.header_dates:
        is_week = layout.header.keys[layout.dates[0]] in words.WEEK.likely
        date = _respelled(parts[0], _year_and_week) if is_week else parts[0]
        return Coded(date.texts, date.codes[None, :])
    year, *rest = parts
    year = _respelled(year, _full_year)
    if layout.header_dates:
        years = year.texts.to_pylist()
        texts = [f"{each}-{month}" for month in layout.header_dates for each in years]
        offsets = len(years) * np.arange(len(layout.header_dates), dtype=np.int32)
        return Coded(from_texts(texts), offsets[:, None] + year.codes)
    is_week = layout.header.keys[layout.dates[1]] in words.WEEK.likely
    rest[0] = _respelled(rest[0], _week if is_week else lambda text: str(bare_month(text) or text))
    date = ids.joined([year, *rest], " ", layout.header.table.place)
    return Coded(date.texts, date.codes[None, :])


def _respelled(cells: Coded, spell: Callable[[str], str]) -> Coded:
    return cells.respelled(from_texts([spell(text) for text in cells.texts.to_pylist()]))


def _full_year(text: str) -> str:
    year = re.sub(r"[.,]0{1,2}$|(?<=^\d)[,.](?=\d{3}$)|年", "", text)
    return f"20{year}" if re.fullmatch(r"\d\d", year) else year


def _year_and_week(text: str) -> str:
    text = re.sub(r"^(?:K?W ?)?(\d\d?)[-/. ](\d{4})$", r"\2-W\1", text)
    return re.sub(r"^(\d{4})[-/. ]?(\d\d)$|^(\d{4})[-/. ](\d)$", r"\1\3-W\2\4", text)


def _week(text: str) -> str:
    return f"W{text}" if text.isdigit() else text
