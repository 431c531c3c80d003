"""The one step that decides which rows of a table count, and turns those into entries."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....core.arrays import Bools, Floats
from ...base.arrow import looked_up, take
from ...base.inputs import RowAccount
from ...base.notices import Remark
from ...base.wording import counted
from ..coded import Coded
from ..columns.mapping import Columns
from ..entries import Codes, Entries
from ..findings import Problem, quoted, quoted_list
from ..table import in_parallel
from ..values.dates import NO_DAY, Dates
from ..values.ids import JOINER
from ..values.numbers import unreadable_number
from ..values.status_words import NOT_GOODS, seem_to_count
from ..values.units import Measured
from . import account
from .account import RowTally
from .amounts import (
    currencies_of,
    in_units,
    line_money,
    returned_units,
    stock_and_sold_out,
    with_refunds_by_amount,
)
from .cells import refuse_second_table, rows_aside
from .lines import Lines
from .statuses import leave_out_unchosen, refuse_untyped_ledger, signed, sort_out_kinds

# Invoice lines without a product, such as postage, are passed over up to this share of rows.
_UNASSIGNED_SHARE = 0.05
_STRAY_SHARE = 0.15  # of rows, up to which it is proposed to leave out faulty ones
_MOST_STRAYS = 1_000
_MATCHED_SHARE = 0.8  # a refund's row may lie past the end of the export


@dataclass(frozen=True)
class Counted:
    measured: Measured
    is_entry: Bools  # for each cell
    account: RowAccount
    currencies: set[str]


class Counting:
    """One table's lines, with the order of its dates and its decimal mark decided."""

    def __init__(self, lines: Lines, dates: Dates, mark: str) -> None:
        self.lines, self.dates, self.mark = lines, dates, mark
        self.cells, self.findings, self.header = lines.cells, lines.findings, lines.header
        numbers, self.day = in_parallel(
            lambda: self.cells.quantity.read(mark),
            lambda: looked_up(dates.day, self.cells.date.codes),
        )
        if self.cells.is_early is not None:
            self.day = self.day - (self.cells.is_early & (self.day != NO_DAY)).astype(np.int32)
        written = numbers.value.reshape(self.cells.shape)
        self.written = self._with_inflow(in_units(lines, written, mark))
        self.is_unreadable = numbers.is_unreadable.reshape(self.cells.shape)
        self.is_unknown = numbers.is_unknown.reshape(self.cells.shape)
        self.has_id = self._spread(~self.cells.product.equals(""))
        self.has_date = self._spread(self.day != NO_DAY)
        self.tally = RowTally(self.cells.shape[1])

    def sift(self, tables: Sequence[Lines], product: Codes, is_listed: Bools | None) -> None:
        """`product` has the cells' codes among all the demand's ids; `is_listed` is by those."""
        lines, tally = self.lines, self.tally
        self._leave_out_furniture()
        leave_out_unchosen(lines, tally)
        self._leave_out_non_goods(product[0], is_listed)
        if (
            lines.mapping.line is not None
            and tally.leave_out(lines.is_repeat, account.REPEATED).any()
        ):
            lines.say(
                f"left out {lines.rows(lines.is_repeat)}, which repeat a line with the same "
                f"{self.header.title(lines.mapping.line)}. --overlap sum counts them."
            )
        if (is_pasted := tally.leave_out(lines.is_pasted, account.PASTED)).any():
            lines.say(
                f"left out {lines.rows(is_pasted)}, which repeat earlier rows down "
                "to their transaction numbers. --overlap sum counts them."
            )
        figure = self.written[0] if len(self.written) == 1 else np.nansum(self.written, axis=0)
        kinds = sort_out_kinds(lines, tables, figure, _any(self.has_id), tally)
        quantity = self._outflow(kinds.has_types, signed(self.written, kinds))
        refuse_untyped_ledger(lines, quantity, kinds, tally)
        if not kinds.is_ledger:
            quantity = with_refunds_by_amount(lines, quantity, tally.is_in)
        self.quantity = quantity
        self.returned = returned_units(lines, quantity, tally.is_in, self.mark)

    def count(self, product: Codes, is_listed: Bools | None) -> Counted:
        lines, quantity, returned = self.lines, self.quantity, self.returned
        if returned is not None and returned.any():
            lines.say(
                f"subtracted what {lines.mapping.titles(sum(lines.mapping.returns, ()))} holds, "
                f"{returned.sum():,.15g} in all. If the quantities are net of it already, give "
                "--ignore-column."
            )
            quantity = np.where(returned > 0, np.nan_to_num(quantity) - returned, quantity)
        is_entry = self._entries(~np.isnan(quantity))
        skips = lines.mapping.product and lines.settings.unlisted == "skip"
        if skips and is_listed is not None and not is_listed.all():
            self.tally.leave_out(~is_listed[product[0]], account.UNLISTED)
        return self._counted(product, quantity, is_entry)

    def _with_inflow(self, written: Floats) -> Floats:
        """A ledger's two columns as one, with what went out negative."""
        if (at := self.lines.mapping.inflow) is None:
            return written
        inflow = self.lines.numbers(at, self.mark).value
        both = np.nan_to_num(inflow) - np.abs(np.nan_to_num(written))
        return np.where(np.isnan(inflow) & np.isnan(written), np.nan, both)

    def _outflow(self, has_types: bool, quantity: Floats) -> Floats:
        """Where no type says otherwise, all that came in was a delivery and not a return."""
        if self.lines.mapping.inflow is None or has_types:
            return quantity
        self.tally.leave_out(self.written[0] > 0, account.MOVEMENT)
        return np.abs(self.written)

    def _leave_out_furniture(self) -> None:
        cells, lines = self.cells, self.lines
        is_aside = rows_aside(cells, self.written, self.is_unreadable, self.has_id, self.has_date)
        refuse_second_table(cells, is_aside, self.is_unreadable)
        if self.tally.leave_out(is_aside, account.ASIDE).any():
            lines.say(f"left out {lines.rows(is_aside)}, being totals, headings or notes.")
        self.tally.leave_out(cells.is_other_measure, account.OTHER_MEASURE)

    def _leave_out_non_goods(self, codes: Codes, is_listed: Bools | None) -> None:
        """What the catalog lists is stocked, whatever it is called."""
        lines, mapping, product = self.lines, self.lines.mapping, self.cells.product
        if (is_placeholder := self.cells.is_placeholder) is not None:
            rows = self.tally.leave_out(is_placeholder & product.equals("")[0], account.NO_PRODUCT)
            if rows.any():
                lines.say(
                    f"left out {lines.rows(rows)}, with NULL, #N/A or the like for a product."
                )
        if not mapping.product or (is_listed is not None and lines.settings.unlisted == "skip"):
            return
        is_other = product.matching(f"(?:{NOT_GOODS})(?:{JOINER}.*)?")[0]
        for at in (*mapping.kinds_of_goods, mapping.name):
            is_other = is_other if at is None else is_other | lines.labels(at).matching(NOT_GOODS)
        is_other &= ~product.equals("")[0] & (True if is_listed is None else ~is_listed[codes])
        if not is_other.all() and (rows := self.tally.leave_out(is_other, account.NOT_GOODS)).any():
            names = take(product.texts, np.unique(product.codes[0][rows])).to_pylist()
            lines.say(
                f"left out {quoted_list(names, most=6)}, which are not goods. List any that you "
                "stock in a catalog, and give --unlisted keep."
            )

    def _entries(self, has_number: Bools) -> Bools:
        """The cells that become entries. The others are refused, unless they are blank."""
        if has_number.all() and self.has_id.all() and self.has_date.all():
            return np.asarray(self._spread(self.tally.is_in.copy()))
        tally, is_data = self.tally, self._spread(self.tally.is_in.copy())
        is_filled = is_data & (has_number | self.is_unreadable)
        self._refuse_unassigned(_any(is_filled & ~self.has_id))
        is_undated = is_filled & self.has_id & ~self.has_date
        is_unreadable = is_data & self.is_unreadable & self.has_id
        mapping, quantity_at = self.cells.mapping, self.cells.quantity.text_at
        where = self._without(is_undated, mapping.date, self._date_at)
        self.findings.refuse_each(is_undated, self._bad_date, where)
        where = self._without(is_unreadable, mapping.quantity, quantity_at)
        self.findings.refuse_each(is_unreadable, self._bad_quantity, where)
        tally.leave_out(_any(is_undated | is_unreadable), account.FAULTY)
        tally.leave_out(~_any(has_number), account.BLANK)
        is_entry: Bools = is_data & self.has_id & self.has_date & ~self.is_unreadable
        if self.cells.mapping.is_wide:  # where a blank cell is the same as no row
            is_entry &= has_number | self.is_unknown
        if (is_unknown := is_entry & ~has_number).any():
            self.lines.say(
                Remark(
                    f"{counted(int(is_unknown.sum()), 'quantity', 'quantities')} blank or n/a "
                    f"({self.lines.rows(_any(is_unknown))}). Such a month or week is left out for "
                    "its product; such a day adds nothing."
                )
            )
        return is_entry

    def _counted(self, product: Codes, quantity: Floats, is_entry: Bools) -> Counted:
        lines, mapping, rows = self.lines, self.lines.mapping, self.tally.is_in
        stock, sold_out = stock_and_sold_out(lines, quantity[0], rows, self.mark)
        revenue, cost = (
            line_money(lines, each, self.written, quantity, rows, self.mark)
            for each in (mapping.price, mapping.cost)
        )

        def flat(values: Any) -> Any:
            return None if values is None else self._spread(values).ravel()

        entries = Entries(
            lines.place,
            product=flat(product),
            day=flat(self.day),
            quantity=flat(quantity),
            sold_out=flat(sold_out),
            lengths=self.dates.lengths,
            has_times=self.cells.has_times,
            stock=flat(stock),
            revenue=flat(revenue),
            cost=flat(cost),
        ).where(is_entry.ravel())
        measured = Measured(entries)
        if mapping.unit is not None:
            labels = lines.labels(mapping.unit)
            units = Coded(labels.texts, self._spread(labels.codes)[is_entry])
            factor = None
            if mapping.unit_factor is not None:
                factor = self._spread(lines.numbers(mapping.unit_factor, self.mark).value)[is_entry]
            measured = Measured(entries, units, factor, self.header.title(mapping.unit))
        is_negative = (quantity[0] if len(quantity) == 1 else np.nansum(quantity, axis=0)) < 0
        return Counted(
            measured, is_entry, self.tally.account(is_negative), currencies_of(lines, rows)
        )

    def _refuse_unassigned(self, rows: Bools) -> None:
        if not self.tally.leave_out(rows, account.NO_PRODUCT).any():
            return
        mapping, lines = self.cells.mapping, self.lines
        has_other_columns = sum(map(bool, self.header.names)) > len(mapping.essentials)
        if has_other_columns and not mapping.is_wide and rows.mean() <= _UNASSIGNED_SHARE:
            lines.say(f"left out {lines.rows(rows)}, with no product id.")
            return
        message = "this row has a quantity but no product id. Fill in the id, or delete the row."
        where = self._without(rows, mapping.product, lambda _: "")
        if mapping.product and not where and (name := self.header.names[mapping.product[0]]):
            message += f" --where {quoted(f'{name}!=')} leaves all such rows out."
        self.findings.refuse_each(rows, lambda row: self._problem(row, message), where)

    def _without(self, cells: Bools, at: Columns, text_at: Callable[[int], str]) -> tuple[str, ...]:
        """What --where would have to say, if a few of many sales have no figure there at all."""
        mapping, faulty = self.cells.mapping, np.flatnonzero(cells)
        is_stray = faulty.size <= _STRAY_SHARE * cells.size and self.dates.lengths == {"day"}
        if len(at) != 1 or mapping.is_wide or not is_stray:
            return ()
        guesses = seem_to_count(sorted({text_at(int(n)).strip() for n in faulty[:_MOST_STRAYS]}))
        if any(re.search(r"\d", text) and does is not False for text, does in guesses.items()):
            return ()
        return tuple(f"{mapping.name_of(at[0])}!={text}" for text in guesses)

    def _date_at(self, cell: int) -> str:
        return str(self.cells.date.texts[int(self._spread(self.cells.date.codes).flat[cell])])

    def _bad_date(self, cell: int) -> Problem:
        row, text = cell % self.cells.shape[1], self._date_at(cell)
        titles = " and ".join(map(self.header.title, self.cells.mapping.date)) or "the header"
        if not text.strip():
            return self._problem(row, f"{titles} is blank. Fill in the date, or delete the row.")
        return self._problem(
            row,
            f"{quoted(text)} in {titles} is not a date like the others. Write it as 2024-07 or "
            "2024-07-31, or give --date-format.",
        )

    def _bad_quantity(self, cell: int) -> Problem:
        column, row = divmod(cell, self.cells.shape[1])
        title = self.header.title(self.cells.mapping.quantity[column])
        return self._problem(row, unreadable_number(self.cells.quantity.text_at(cell), title))

    def _problem(self, row: int, message: str) -> Problem:
        return Problem(self.lines.place, self.header.first_row_number + row, message)

    def _spread(self, values: Any) -> Any:
        return np.broadcast_to(values, self.cells.shape)


def without_returns_stated_twice(countings: Sequence[Counting], products: Sequence[Codes]) -> None:
    """A refund may be a row of its own, and stand again in a column on the row that it refunds."""
    stated = [each for each in countings if each.returned is not None and each.returned.any()]
    if not stated or stated[0].lines.settings.returns_column:
        return
    in_columns: Counter[tuple[int, float]] = Counter()
    in_rows: Counter[tuple[int, float]] = Counter()
    for each, product in zip(countings, products, strict=True):
        codes = np.broadcast_to(product, each.quantity.shape)
        for found, units in (
            (in_columns, each.returned),
            (in_rows, -each.quantity * each.tally.is_in),
        ):
            if units is not None:
                found.update(zip(codes[units > 0].tolist(), units[units > 0].tolist(), strict=True))
    matched = (in_columns & in_rows).total()
    if matched < _MATCHED_SHARE * in_columns.total():
        return
    lines = stated[0].lines
    column = lines.mapping.returns[0]
    if matched >= _MATCHED_SHARE * in_rows.total():
        lines.say(
            f"{lines.mapping.titles(column)} was not subtracted, since those refunds have rows of "
            "their own. --returns-column overrules that."
        )
    else:
        lines.findings.ask(
            f"{lines.place}: the returns in {lines.mapping.titles(column)} may also be among the "
            "refunds that have rows of their own. Give --ignore-column if so, or --returns-column "
            "to subtract both.",
            ignore_column=tuple(map(lines.mapping.name_of, column)),
        )
    for each in stated:
        each.returned = None


def _any(cells: Bools) -> Bools:
    """For each row, whether any of its cells is flagged."""
    return np.asarray(cells[0] if len(cells) == 1 else np.logical_or.reduce(cells))
