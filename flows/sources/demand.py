"""Reading the demand's tables into entries, with an account of every row."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from ...core.arrays import Ints
from ..base.errors import InputError
from ..base.inputs import RowAccount
from ..settings.inputs import InputSettings
from . import vocabulary as words
from .entries import Entries
from .findings import Findings
from .layouts.long_layout import demand_layout
from .periods.overlap import pasted_exports
from .rows import account
from .rows.conditions import report_absent_values
from .rows.counting import Counted, Counting
from .rows.lines import Lines, load_lines
from .rows.products import latest_labels, refuse_rounded_ids, shared_products
from .rows.units import in_one_unit
from .source import Source
from .values.dates import date_texts, read_dates
from .values.numbers import decimal_mark


@dataclass(frozen=True)
class Demand:
    ids: pa.Array  # spelled as in the catalog; some may have no entry
    parts: list[Entries]  # one for each table that has any
    weeks_are_dated_by_end: bool
    account: RowAccount
    catalog_rows: Ints | None  # of each id, or -1; None without a catalog
    # The rest is read only on request. An id's name and group are null where there is none.
    names: pa.Array
    groups: pa.Array
    currencies: tuple[str, ...]


def load_demand(
    settings: InputSettings,
    frame: Any,
    catalog_ids: pa.Array | None,
    findings: Findings,
    *,
    describes: bool = False,
) -> Demand:
    """With `describes`, also what a catalog would say: prices, costs, names and groups."""
    source = Source("demand", settings, findings, partial(demand_layout, settings=settings))
    tables = source.read(
        frame,
        lambda layout: load_lines(layout, catalog_ids, settings, findings, describes=describes),
    )
    texts = [(lines.place, date_texts(lines.cells.date, lines.header.table)) for lines in tables]
    dates = read_dates(texts, settings.date_format, findings)
    products = shared_products(tables, catalog_ids, findings)
    rows = products.catalog_rows
    keeps_all = settings.unlisted == "keep"
    is_listed = None if rows is None or keeps_all or (rows >= 0).all() else rows >= 0
    counts = [
        Counting(lines, own_dates, _decimal_mark(lines, tables)).count(tables, codes, is_listed)
        for lines, own_dates, codes in zip(tables, dates, products.codes, strict=True)
    ]
    counted = list(zip(tables, counts, strict=True))
    for lines, count in counted:
        refuse_rounded_ids(lines, count, products, catalog_ids)
    total = account.summed([count.account for count in counts])
    report_absent_values(tables, findings)
    entries = in_one_unit([count.measured for count in counts], products.ids, findings)
    parts = _filled_parts(counted, entries, total, findings)
    if total.counted < total.read:
        findings.notice(account.in_words(total))
    headers = [lines.header.keys[at] for lines in tables for at in lines.cells.layout.dates]
    by_end = settings.week_date or ("end" if words.WEEK_ENDS.intersection(headers) else "start")
    return Demand(
        products.ids,
        parts,
        by_end == "end",
        total,
        rows,
        latest_labels(counted, len(products.ids), lambda lines: lines.sides.name),
        latest_labels(counted, len(products.ids), lambda lines: lines.sides.group),
        tuple(sorted(set().union(*(count.currencies for count in counts)))),
    )


def _decimal_mark(lines: Lines, tables: list[Lines]) -> str:
    return decimal_mark(
        lines.cells.quantity.spellings,
        lines.header.table,
        lines.settings.decimal,
        lines.findings,
        beside=lines.cells.amounts_beside,
        continued_in=[each.cells.quantity.spellings for each in tables],
    )


def _filled_parts(
    tables: list[tuple[Lines, Counted]],
    entries: list[Entries],
    total: RowAccount,
    findings: Findings,
) -> list[Entries]:
    """The exports that hold a quantity. One table may be several, pasted under each other."""
    parts, empty = [], []
    for (lines, count), own in zip(tables, entries, strict=True):
        cells = lines.cells
        if np.isnan(own.quantity).all():
            empty.append(lines.place)
        elif cells.is_header.any():
            section = np.broadcast_to(np.cumsum(cells.is_header, dtype=np.int64), cells.shape)[
                count.is_entry
            ]
            parts += pasted_exports(own, section, is_wide=cells.layout.is_wide)
        else:
            parts.append(own)
    is_sifted = bool(total.left_out.keys() - {account.ASIDE, account.BLANK, account.FAULTY})
    if not parts and is_sifted:
        raise InputError(
            f"{empty[0]} has no sale that counts. {account.in_words(total)} "
            "`shelfrank check` shows why; --where chooses the rows that count."
        )
    if not parts:
        raise InputError(f"{empty[0]} has a header but no quantities. Export it again.")
    _refuse_reversed_signs(parts)
    for place in empty:
        findings.notice(
            f"{place} has {'no sale that counts' if is_sifted else 'a header but no quantities'}."
        )
    return parts


def _refuse_reversed_signs(parts: list[Entries]) -> None:
    """A stock ledger writes what leaves the shelf as negative."""
    if any((part.quantity > 0).any() for part in parts):
        return
    if sum(np.count_nonzero(part.quantity < 0) for part in parts) > 2:
        raise InputError(
            f"{parts[0].place} has negative quantities and no positive one, so all would count as "
            "returns. Export the units sold as positive numbers."
        )
