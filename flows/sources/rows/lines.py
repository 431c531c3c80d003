"""Reading one table: its cells, and what stands beside them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools, Ints
from ...base.errors import InputError
from ...base.wording import counted
from ...settings.inputs import InputSettings
from ..coded import Coded
from ..findings import Findings, quoted_list, rows_listed
from ..layouts.cells import Cells, cells_of
from ..layouts.header import Header
from ..layouts.layout import Layout
from ..layouts.products import keyed_as_the_catalog, needs_spare_ids
from ..layouts.total_labels import only_product_columns
from ..table import Column
from ..values import ids
from ..values.numbers import NumberColumn, Numbers, decimal_mark
from .columns import SideColumns, side_columns
from .headings import LINE_IDS
from .meanings import Meaning, meanings_of
from .orders import order_of_rows, with_order_values
from .repeats import are_copies, contents, pasted_rows, sorted_in_copies
from .tellers import MOST_KINDS, tellers_of_voids

_DATE = -1  # stands for the date among the columns' positions


@dataclass(frozen=True)
class Lines:
    cells: Cells
    sides: SideColumns
    columns: dict[int, Column]  # the side columns
    labelled: dict[int, Coded]  # those read as text so far, with an order's blanks filled in
    is_pasted: Bools
    settings: InputSettings
    findings: Findings

    @property
    def header(self) -> Header:
        return self.cells.layout.header

    @property
    def place(self) -> str:
        return self.header.table.place

    @cached_property
    def naming_sales(self) -> set[str]:
        """The keys of the columns of statuses and types in which some row is called a sale."""
        found = {
            self.header.keys[each.at]: self.labels(each.at).texts for each in self.sides.tellers
        }
        return {
            key
            for key, texts in found.items()
            if Meaning.SALE in meanings_of(texts[:MOST_KINDS].to_pylist(), key)
        }

    def labels(self, at: int) -> Coded:
        if at not in self.labelled:
            self.labelled[at] = ids.read_ids(self.columns[at])
        return self.labelled[at]

    def numbers(self, at: int, mark: str, *, is_money: bool = False) -> Numbers:
        """Counts are written like the quantities, whose `mark` is known; money need not be."""
        column = NumberColumn(self.columns[at])
        if is_money:
            beside = [self.cells.quantity.spellings, *self.cells.amounts_beside]
            table, option = self.header.table, self.settings.decimal
            mark = decimal_mark(column.spellings, table, option, self.findings, beside=beside)
        return column.read(column.spellings.evident_mark or mark)

    def say(self, sentence: str) -> None:
        self.findings.notice_in(self.place, sentence)

    def rows(self, is_flagged: Bools) -> str:
        return rows_listed(is_flagged, self.header.first_row_number)


def load_lines(
    layout: Layout,
    catalog_ids: pa.Array | None,
    settings: InputSettings,
    findings: Findings,
    *,
    describes: bool,
) -> Lines:
    layout = only_product_columns(layout, catalog_ids, findings)
    header = layout.header
    sides = side_columns(layout, settings, describes=describes, has_catalog=catalog_ids is not None)
    wanted = layout.columns + sides.all
    wanted += layout.spare_ids if needs_spare_ids(layout, catalog_ids) else []
    if header.table.is_laid_out or sides.transaction is not None:
        wanted += [at for at in range(len(header.names)) if at not in header.hidden]
    columns = header.read(wanted)
    layout = keyed_as_the_catalog(layout, columns, catalog_ids)
    taken = {*layout.columns, *layout.spare_ids, *sides.all} - {
        each.at for each in sides.conditions
    }
    taken |= {each.at for each in sides.tellers}
    rest = {at: column for at, column in columns.items() if at not in taken}
    sides = replace(sides, tellers=sides.tellers + tellers_of_voids(header, rest))
    _describe(layout, sides, findings)
    cells = cells_of(layout, columns, catalog_ids, settings, findings)
    kept = {at: columns[at] for at in sides.all}
    lines = Lines(cells, sides, kept, {}, np.zeros(cells.shape[1], bool), settings, findings)
    if layout.is_wide or not layout.dates or not cells.shape[1]:
        return lines
    return _with_pastes(_with_orders(lines, columns), columns)


def _describe(layout: Layout, sides: SideColumns, findings: Findings) -> None:
    header, used = layout.header, layout.describe()
    beside = [header.names[at] for at in sides.all if at not in layout.columns]
    if beside:
        used += f". Also read: {quoted_list(beside, most=12)}"
    is_tidy = layout.is_tidy and sum(map(bool, header.names)) == len(layout.columns)
    findings.understood(header.summary(used, layout.columns + sides.all), is_obvious=is_tidy)


def _with_orders(lines: Lines, columns: dict[int, Column]) -> Lines:
    """Each line of an order with the order's date, status and the like."""
    cells, sides = lines.cells, lines.sides
    date = Coded(cells.date.texts, cells.date.codes[0])
    if sides.transaction is None and not date.equals("").any():
        return lines
    describing = [*sides.labels, sides.transaction, sides.money.currency]
    labels = {_DATE: date} | {at: lines.labels(at) for at in describing if at is not None}
    # Totals and notes belong to no order. Its first line may be the order alone, with no product.
    rows = np.flatnonzero(~cells.is_aside & ~(cells.product.equals("")[0] & date.equals("")))
    labels = {at: Coded(each.texts, each.codes[rows]) for at, each in labels.items()}
    if not any(each.equals("").any() for each in labels.values()):
        return lines
    numbers = None if sides.transaction is None else labels[sides.transaction]
    order = order_of_rows(numbers, labels[_DATE], _others(cells.layout, columns, rows))
    if order is None:
        return lines
    flags = {teller.at for teller in sides.tellers if teller.flag}
    inherited = {}
    for at, filled in with_order_values(labels, flags, order).items():
        codes = (date if at == _DATE else lines.labels(at)).codes.copy()
        if not np.array_equal(codes[rows], filled.codes):
            codes[rows] = filled.codes
            inherited[at] = Coded(filled.texts, codes)
    if inherited:
        titles = [cells.layout.dates[0] if at == _DATE else at for at in inherited]
        lines.say(
            f"an order's further lines took "
            f"{quoted_list([lines.header.names[at] for at in titles], most=6)} from its first."
        )
    date = inherited.pop(_DATE, date)
    dated = replace(cells, date=Coded(date.texts, date.codes[None, :]))
    return replace(lines, cells=dated, labelled=lines.labelled | inherited)


def _others(layout: Layout, columns: dict[int, Column], rows: Ints) -> Iterator[Coded]:
    for at, column in columns.items():
        if at not in layout.columns and not (coded := column.coded()).equals("").all():
            yield Coded(coded.texts, coded.codes[rows])


def _with_pastes(lines: Lines, columns: dict[int, Column]) -> Lines:
    cells, header, at = lines.cells, lines.header, lines.sides.transaction
    if at is None or lines.settings.overlap == "sum":
        return lines
    numbers = lines.labels(at)
    is_sale = ~cells.is_aside & ~numbers.equals("") & ~cells.product.equals("")[0]
    # A column without a name only counts the rows.
    rest = (c.coded().codes for each, c in columns.items() if header.names[each] and each != at)
    content = contents(chain([numbers.codes, cells.product.codes[0]], rest), is_sale)
    if content is None:
        return lines
    rows, is_pasted = np.flatnonzero(is_sale), np.zeros_like(is_sale)
    if header.having(LINE_IDS):  # each line has its own, so that any copy is one too many
        return replace(lines, is_pasted=are_copies(content))
    has_quantities = bool(cells.layout.quantities)
    is_pasted[rows] = pasted_rows(content[rows], numbers.codes[rows], has_quantities=has_quantities)
    rows = np.flatnonzero(is_sale & ~is_pasted)
    is_copy, is_certain = sorted_in_copies(content[rows], numbers.codes[rows])
    is_pasted[rows] = is_copy
    if is_copy.any() and not is_certain:
        raise InputError(
            f"{lines.place}: from row {header.first_row_number + rows[np.argmax(is_copy)]} on, "
            f"{counted(int(is_copy.sum()), 'row')} repeat others with the same "
            f"{header.title(at)}, as if pasted twice and sorted. Export it again, or give "
            "--overlap sum to count them all."
        )
    return replace(lines, is_pasted=is_pasted)
