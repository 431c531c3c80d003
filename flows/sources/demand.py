"""Reading the demand's tables into entries, and refusing the cells that make no sense."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from ...core.arrays import Bools
from ..base.arrow import looked_up
from ..base.errors import InputError
from ..base.wording import counted
from ..settings.inputs import InputSettings
from . import vocabulary as words
from .entries import Codes, Entries
from .findings import Findings, Problem, quoted, rows_listed
from .layouts.cells import Cells, load_cells
from .layouts.long_layout import demand_layout
from .layouts.totals import refuse_second_table, rows_aside
from .periods.overlap import pasted_exports
from .source import Source
from .table import Coded
from .values.dates import NO_DAY, Dates, read_dates
from .values.decimal_mark import decimal_mark
from .values.numbers import Numbers, unreadable_number

# Invoice lines without a product, such as postage, are passed over up to this share of rows.
_UNASSIGNED_SHARE = 0.05


@dataclass(frozen=True)
class Demand:
    ids: pa.Array  # some may have no entry
    parts: list[Entries]  # one for each table that has any
    weeks_are_dated_by_end: bool


def load_demand(
    settings: InputSettings, frame: Any, catalog_ids: pa.Array | None, findings: Findings
) -> Demand:
    source = Source("demand", settings, findings, partial(demand_layout, settings=settings))
    tables = source.read(
        frame, lambda layout: load_cells(layout, catalog_ids, settings.date_format, findings)
    )
    places = [cells.layout.header.table.place for cells in tables]
    texts = [cells.date.texts.to_pylist() for cells in tables]
    dates = read_dates(list(zip(places, texts, strict=True)), settings.date_format, findings)
    all_ids, recodings = _shared_ids([cells.product for cells in tables])
    spellings = [cells.quantity.spellings for cells in tables]
    parts = []
    for cells, own_dates, recoding in zip(tables, dates, recodings, strict=True):
        mark = decimal_mark(
            cells.quantity.spellings,
            cells.layout.header.table,
            settings.decimal,
            findings,
            beside=cells.amounts_beside,
            continued_in=spellings,
        )
        parts.extend(_Reading(cells, own_dates, mark, findings).entries(recoding))
    empty = [part.place for part in parts if np.isnan(part.quantity).all()]
    if len(empty) == len(parts):
        raise InputError(f"{places[0]} has a header but no quantities. Export it again.")
    _refuse_reversed_signs(parts)
    for place in empty:
        findings.notice(f"{place} has a header but no quantities.")
    headers = [cells.layout.header.keys[at] for cells in tables for at in cells.layout.dates]
    by_end = settings.week_date or ("end" if words.WEEK_ENDS.intersection(headers) else "start")
    return Demand(all_ids, [part for part in parts if part.place not in empty], by_end == "end")


def _refuse_reversed_signs(parts: list[Entries]) -> None:
    """A stock ledger writes what leaves the shelf as negative."""
    if any((part.quantity > 0).any() for part in parts):
        return
    if sum(np.count_nonzero(part.quantity < 0) for part in parts) > 2:
        raise InputError(
            f"{parts[0].place} has negative quantities and no positive one, so all would count as "
            "returns. Export the units sold as positive numbers."
        )


def _shared_ids(products: list[Coded]) -> tuple[pa.Array, list[Codes | None]]:
    if len(products) == 1:
        return products[0].texts, [None]
    shared = Coded.of(pa.chunked_array([product.texts for product in products]))
    ends = np.cumsum([len(product.texts) for product in products])
    return shared.texts, list(np.split(shared.codes, ends[:-1]))


class _Reading:
    """One table's cells, with the order of its dates and its decimal mark decided."""

    def __init__(self, cells: Cells, dates: Dates, mark: str, findings: Findings) -> None:
        self.cells, self.dates, self.mark, self.findings = cells, dates, mark, findings
        self.header = cells.layout.header
        self.place = self.header.table.place
        numbers = cells.quantity.read(mark)
        self.quantity = numbers.value.reshape(cells.shape)
        self.is_unreadable = numbers.is_unreadable.reshape(cells.shape)
        self.is_unknown = numbers.is_unknown.reshape(cells.shape)
        self.has_number = ~np.isnan(self.quantity)
        self.day = looked_up(dates.day, cells.date.codes)
        self.has_id = self._spread(~cells.product.equals(""))
        self.has_date = self._spread(self.day != NO_DAY)

    def entries(self, recoding: Codes | None) -> list[Entries]:
        cells = self.cells
        is_aside = rows_aside(cells, self.quantity, self.is_unreadable, self.has_id, self.has_date)
        refuse_second_table(cells, is_aside, self.is_unreadable)
        if is_aside.any():
            self.findings.notice(
                f"{self.place}: left out {self._rows(is_aside)}, being totals, headings or notes."
            )
        is_data = self._spread(~is_aside & ~cells.is_other_measure)
        is_filled = is_data & (self.has_number | self.is_unreadable)
        self._refuse_unassigned(is_filled & ~self.has_id)
        self.findings.refuse_each(is_filled & self.has_id & ~self.has_date, self._bad_date)
        self.findings.refuse_each(is_data & self.is_unreadable & self.has_id, self._bad_quantity)
        is_entry = is_data & self.has_id & self.has_date & ~self.is_unreadable
        if cells.layout.is_wide:  # where a blank cell is the same as no row
            is_entry &= self.has_number | self.is_unknown
        if (is_unknown := is_entry & ~self.has_number).any():
            self.findings.notice(
                f"{self.place}: {counted(int(is_unknown.sum()), 'quantity', 'quantities')} blank "
                f"or n/a ({self._rows(np.logical_or.reduce(is_unknown))}). Such a month or week is "
                "left out for its product; such a day adds nothing."
            )
        product = cells.product.codes if recoding is None else recoding[cells.product.codes]
        entries = Entries(
            self.place,
            self._spread(product).ravel(),
            self._spread(self.day).ravel(),
            self.quantity.ravel(),
            self._sold_out(),
            self.dates.lengths,
            cells.has_times,
        ).where(is_entry.ravel())
        if not cells.is_header.any():
            return [entries]
        section = self._spread(np.cumsum(cells.is_header))[is_entry]
        return pasted_exports(entries, section, is_wide=cells.layout.is_wide)

    def _refuse_unassigned(self, lacks_id: Bools) -> None:
        rows: Bools = np.logical_or.reduce(lacks_id)
        if not rows.any():
            return
        is_ledger = self.cells.has_other_columns and not self.cells.layout.is_wide
        if is_ledger and rows.mean() <= _UNASSIGNED_SHARE:
            self.findings.notice(f"{self.place}: left out {self._rows(rows)}, with no product id.")
            return
        message = "this row has a quantity but no product id. Fill in the id, or delete the row."
        self.findings.refuse_each(rows, lambda row: self._problem(row, message))

    def _sold_out(self) -> Bools | None:
        column, at = self.cells.stock, self.cells.layout.stock
        if column is None or at is None:
            return None
        stock: Numbers = column.read(column.spellings.evident_mark or self.mark)
        is_unreadable = stock.is_unreadable & ~self.cells.is_aside
        if is_unreadable.any():
            self.findings.notice(
                f"{self.place}: the stock in {self.header.title(at)} is no number in "
                f"{self._rows(is_unreadable)}, and was not used there."
            )
        return np.asarray(self.quantity[0] >= stock.value)

    def _bad_date(self, cell: int) -> Problem:
        column, row = divmod(cell, self.cells.shape[1])
        text = self.cells.date.texts[int(self._spread(self.cells.date.codes)[column, row])].as_py()
        titles = " and ".join(map(self.header.title, self.cells.layout.dates)) or "the header"
        if not text.strip():
            return self._problem(row, f"{titles} is blank. Fill in the date, or delete the row.")
        return self._problem(
            row,
            f"{quoted(text)} in {titles} is not a date like the others. Write it as 2024-07 or "
            "2024-07-31, or give --date-format.",
        )

    def _bad_quantity(self, cell: int) -> Problem:
        column, row = divmod(cell, self.cells.shape[1])
        title = self.header.title(self.cells.layout.quantities[column])
        return self._problem(row, unreadable_number(self.cells.quantity.text_at(cell), title))

    def _problem(self, row: int, message: str) -> Problem:
        return Problem(self.place, self.header.first_row_number + row, message)

    def _rows(self, is_flagged: Bools) -> str:
        return rows_listed(is_flagged, self.header.first_row_number)

    def _spread(self, values: Any) -> Any:
        return np.broadcast_to(values, self.cells.shape)
