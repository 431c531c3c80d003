"""Reading one table by its mapping: its cells, and what stands beside them."""

from collections.abc import Iterable, Iterator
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
from ..columns.evidence import FEWEST_PAIRS, NEARLY_ALL, combined
from ..columns.leftovers import MOST_KINDS
from ..columns.mapping import Mapping
from ..findings import Findings, quoted_list, rows_listed
from ..layouts.header import Header
from ..layouts.outlines import last_where
from ..layouts.sheets import Sheet
from ..table import RawColumn
from ..values import ids
from ..values.numbers import NumberColumn, Numbers, decimal_mark
from ..values.status_words import Meaning, meanings_of
from .cells import SalesCells, cells_of
from .repeats import are_copies, contents, pasted_rows, sorted_in_copies

_DATE = -1  # stands for the date among the columns' positions


@dataclass(frozen=True)
class Lines:
    cells: SalesCells
    columns: dict[int, RawColumn]  # those beside the product, the date and the quantity
    labelled: dict[int, Coded]  # those read as text so far, with an order's blanks filled in
    is_pasted: Bools
    is_repeat: Bools  # of a line that a join has multiplied
    settings: InputSettings
    findings: Findings

    @property
    def header(self) -> Header:
        return self.cells.header

    @property
    def mapping(self) -> Mapping:
        return self.cells.mapping

    @property
    def place(self) -> str:
        return self.header.table.place

    @cached_property
    def naming_sales(self) -> set[str]:
        """The keys of the columns of statuses and types in which some row is called a sale."""
        found = {
            self.header.keys[each.at]: self.labels(each.at).texts for each in self.mapping.statuses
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
            mark = decimal_mark(
                column.spellings, table, option, self.findings, beside=beside, is_money=True
            )
        return column.read(column.spellings.evident_mark or mark)

    def say(self, sentence: str) -> None:
        self.findings.notice_in(self.place, sentence)

    def rows(self, is_flagged: Bools) -> str:
        return rows_listed(is_flagged, self.header.first_row_number)


def load_lines(
    sheet: Sheet,
    mapping: Mapping,
    catalog_ids: pa.Array | None,
    settings: InputSettings,
    findings: Findings,
) -> Lines:
    header, columns = sheet.header, sheet.columns
    month = "" if mapping.date or sheet.header_dates else sheet.named_month()
    used = f"the month {month} from its name, " * bool(month) + str(mapping)
    findings.understood(
        header.summary(used, list(range(len(header.names)))), is_obvious=mapping.is_tidy
    )
    cells = cells_of(sheet, mapping, catalog_ids, settings, findings)
    none = np.zeros(sheet.size, bool)
    lines = Lines(
        cells, {at: columns[at] for at in mapping.beside}, {}, none, none, settings, findings
    )
    if mapping.is_wide or not mapping.date or not sheet.size:
        return lines
    return _with_repeats(_with_pastes(_with_orders(lines, columns), columns), columns)


def _with_orders(lines: Lines, columns: dict[int, RawColumn]) -> Lines:
    """Each line of an order with the order's date, status and the like."""
    cells, mapping = lines.cells, lines.mapping
    date = Coded(cells.date.texts, cells.date.codes[0])
    if mapping.order is None and not date.equals("").any():
        return lines
    describing: list[int | None] = [each.at for each in mapping.conditions + mapping.statuses]
    describing += [mapping.order, mapping.location, mapping.currency]
    labels = {_DATE: date} | {at: lines.labels(at) for at in describing if at is not None}
    # Totals and notes belong to no order. Its first line may be the order alone, with no product.
    rows = np.flatnonzero(~cells.is_aside & ~(cells.product.equals("")[0] & date.equals("")))
    labels = {at: Coded(each.texts, each.codes[rows]) for at, each in labels.items()}
    if not any(each.equals("").any() for each in labels.values()):
        return lines
    numbers = None if mapping.order is None else labels[mapping.order]
    order = _order_of_rows(numbers, labels[_DATE], _others(mapping, columns, rows))
    if order is None:
        return lines
    flags = {status.at for status in mapping.statuses if status.flag}
    inherited = {}
    for at, filled in _with_order_values(labels, flags, order).items():
        codes = (date if at == _DATE else lines.labels(at)).codes.copy()
        if not np.array_equal(codes[rows], filled.codes):
            codes[rows] = filled.codes
            inherited[at] = Coded(filled.texts, codes)
    if inherited:
        titles = [cells.mapping.date[0] if at == _DATE else at for at in inherited]
        lines.say(
            f"an order's further lines took "
            f"{quoted_list([lines.header.names[at] for at in titles], most=6)} from its first."
        )
    date = inherited.pop(_DATE, date)
    dated = replace(cells, date=Coded(date.texts, date.codes[None, :]))
    return replace(lines, cells=dated, labelled=lines.labelled | inherited)


def _others(mapping: Mapping, columns: dict[int, RawColumn], rows: Ints) -> Iterator[Coded]:
    for at, column in columns.items():
        if at not in mapping.essentials and not (coded := column.coded()).equals("").all():
            yield Coded(coded.texts, coded.codes[rows])


def _with_pastes(lines: Lines, columns: dict[int, RawColumn]) -> Lines:
    cells, header, at = lines.cells, lines.header, lines.mapping.order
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
    has_quantities = bool(cells.mapping.quantity)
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


def _with_repeats(lines: Lines, columns: dict[int, RawColumn]) -> Lines:
    """Rows that agree in their line, their order and what was sold."""
    cells, mapping = lines.cells, lines.mapping
    if mapping.line is None:
        return lines
    others = (mapping.order, mapping.location, *(each.at for each in mapping.statuses))
    line = lines.labels(mapping.line)
    content = combined(
        np.where(line.equals("") | cells.is_aside | lines.is_pasted, -1, line.codes),
        cells.product.codes[0],
        cells.date.codes[0],
        *(columns[at].coded().codes for at in mapping.quantity),
        *(lines.labels(at).codes for at in others if at is not None),
    )
    return replace(lines, is_repeat=are_copies(content + 1) & (content >= 0))


def _order_of_rows(transaction: Coded | None, date: Coded, others: Iterable[Coded]) -> Ints | None:
    """A number for each row that its order's other lines share; None if rows stand alone.

    A line that has neither an order number nor a date continues the one above. Without order
    numbers, one of the `others` has to be blank on just the same lines.
    """
    is_undated = date.equals("")
    if transaction is not None:
        is_unnumbered = transaction.equals("")
        own = np.where(
            is_unnumbered, len(transaction.texts) + np.arange(date.codes.size), transaction.codes
        )
        return own[last_where(~(is_unnumbered & is_undated))] if is_undated.any() else own
    if any(np.array_equal(other.equals(""), is_undated) for other in others):
        return last_where(~is_undated)
    return None


def _with_order_values(labels: dict[int, Coded], flags: set[int], order: Ints) -> dict[int, Coded]:
    """The columns that describe an order rather than a line, repeated on all its lines.

    Such a column is filled for nearly every order. One that is mostly blank, like the `flags`,
    may mark a single line void: it is the order's only if it never strays from such a column, or
    from the first of several lines.
    """
    is_filled = {at: ~cells.equals("") for at, cells in labels.items()}
    orders = np.count_nonzero(np.bincount(order))
    with_gaps = {at: filled for at, filled in is_filled.items() if not filled.all()}
    dense = [
        at
        for at, filled in with_gaps.items()
        if at not in flags and np.count_nonzero(np.bincount(order[filled])) >= NEARLY_ALL * orders
    ]
    is_further = np.append(False, order[1:] == order[:-1])
    dense += [
        at
        for at, filled in with_gaps.items()
        if not (filled & is_further).any()
        and np.count_nonzero(filled[:-1] & is_further[1:]) > FEWEST_PAIRS
    ]
    return {
        at: Coded(labels[at].texts, labels[at].codes[_sources(filled, order)])
        for at, filled in with_gaps.items()
        if at in dense or any(not (filled & ~is_filled[other]).any() for other in dense)
    }


def _sources(is_filled: Bools, order: Ints) -> Ints:
    """The row to take each row's value from: the nearest above in its order, or else any there."""
    rows, above = np.arange(order.size), last_where(is_filled)
    anywhere = np.full(order.max() + 1, -1)
    anywhere[order[is_filled]] = rows[is_filled]
    elsewhere = np.where(anywhere[order] < 0, rows, anywhere[order])
    return np.where(is_filled[above] & (order[above] == order), above, elsewhere)
