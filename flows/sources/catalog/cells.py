"""The cells of one catalog table as ids, labels and amounts, with what is wrong in them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Floats, Ints
from ...base.arrow import from_numpy, from_texts, take
from ...base.inputs import ORDER_RULES, SELLING_PERIODS
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..coded import Coded
from ..columns.headings import Topic, topics_of
from ..findings import Findings, Problem, quoted, rows_listed
from ..layouts.sheets import Sheets
from ..table import RawColumn
from ..values import ids
from ..values.currencies import currencies_in
from ..values.numbers import NumberColumn, Numbers, decimal_mark, unreadable_number
from .columns import COUNTS, MONEY, REQUIRED, CatalogLayout, describe_layout, keyed_as_the_demand
from .faults import is_widespread, skip_or_refuse
from .supply import read_supply
from .vocabulary import PACK, period_named

_BAD_COUNTS = {
    "pack_size": ("the pack size is not a number above 0", "Give the units in one pack"),
    "min_order": ("the minimum order is not a number of 0 or more", "Give the fewest units"),
}


@dataclass(frozen=True)
class CatalogPart:
    place: str
    row_numbers: Ints
    texts: dict[str, pa.Array]
    numbers: dict[str, Floats]  # NaN where blank or faulty
    faults: dict[str, Bools]
    currencies: set[str]

    def __getitem__(self, rows: Ints) -> "CatalogPart":
        return replace(
            self,
            row_numbers=self.row_numbers[rows],
            texts={name: take(column, rows) for name, column in self.texts.items()},
            numbers={name: column[rows] for name, column in self.numbers.items()},
            faults={reason: applies[rows] for reason, applies in self.faults.items()},
        )


def load_part(
    layout: CatalogLayout, settings: InputSettings, findings: Findings, demand: Sheets | None
) -> CatalogPart:
    header = layout.header
    read = header.read(
        [*layout.ids, *layout.keys, *layout.amounts.values(), *layout.texts.values()]
    )
    layout = keyed_as_the_demand(layout, read, demand)
    describe_layout(layout, findings)
    for name in () if settings.margin or settings.unlisted == "keep" else layout.required:
        if name not in layout.amounts:
            hint = " Or assume a margin, as in --margin 65%." if name == "cost" else ""
            message = f"{header.lacks(f'the {name}', f'{name}_column')}{hint}"
            findings.refuse(Problem(None, None, message))
    return _Reading(layout, read, settings, findings).part()


class _Reading:
    def __init__(
        self,
        layout: CatalogLayout,
        read: dict[int, RawColumn],
        settings: InputSettings,
        findings: Findings,
    ) -> None:
        self.layout, self.header, self.findings = layout, layout.header, findings
        self.positions = layout.amounts | layout.texts
        self.place = self.header.table.place
        self.columns = {name: read[at] for name, at in self.positions.items()}
        parts = [ids.read_ids(read[at]) for at in layout.ids]
        self.product = ids.joined(parts, ids.JOINER, self.place)
        ids.notice_numeric_cells(read[layout.ids[0]], self.place, findings)
        self.cells = {name: _number_column(name, self.columns[name]) for name in layout.amounts}
        beside = [column.spellings for column in self.cells.values()]
        table, option = self.header.table, settings.decimal
        self.amounts = {
            name: column.read(
                decimal_mark(column.spellings, table, option, findings, beside=beside),
                dash=np.nan,  # a cost of "-" is more likely unknown than nothing
            )
            for name, column in self.cells.items()
        }
        for name in (role.name for role in MONEY if role.name in self.amounts):
            if Topic.CENTS in topics_of(self.header.names[layout.amounts[name]]):
                self.amounts[name] = replace(
                    self.amounts[name], value=self.amounts[name].value / 100
                )
        self.is_product = product_rows(layout, self.product, self.amounts, findings)
        self.rows = np.flatnonzero(self.is_product)
        self.faults: dict[str, Bools] = {}

    def part(self) -> CatalogPart:
        texts = {"product_id": take(self.product.texts, self.product.codes[self.rows])}
        texts |= {name: self._labels(name) for name in ("name", "peer_group", "location")}
        numbers = {role.name: self._amount(role.name) for role in (*MONEY, *COUNTS)}
        numbers["selling_period"] = self._periods()
        numbers |= {name: self._supply(name) for name in ORDER_RULES}
        row_numbers = self.rows + self.header.first_row_number
        return CatalogPart(self.place, row_numbers, texts, numbers, self.faults, self._currencies())

    def _labels(self, name: str) -> pa.Array:
        if name not in self.columns:
            return pa.nulls(self.rows.size, pa.string())
        coded = ids.tidied(self.columns[name].coded())
        codes = coded.codes[self.rows]
        return coded.texts.take(from_numpy(codes, present=~ids.is_blank(coded)[codes]))

    def _amount(self, name: str) -> Floats:
        if name not in self.amounts:
            return np.full(self.rows.size, np.nan)
        numbers: Numbers = self.amounts[name]
        if name in _BAD_COUNTS:
            reason, fix = _BAD_COUNTS[name]
            is_bad = numbers.is_unreadable | (numbers.value < 0)
            is_bad |= (numbers.value == 0) & (name == "pack_size")
            self._fault(name, reason, is_bad, _cannot_be(name, f"{fix}, or leave it blank"))
        else:
            is_bad = numbers.is_unreadable
            reason = f"the {name.replace('_', ' ')} in the catalog is not a number"
            self._fault(name, reason, is_bad, unreadable_number)
        return np.where(is_bad, np.nan, numbers.value)[self.rows]

    def _supply(self, name: str) -> Floats:
        if name not in self.columns:
            return np.full(self.rows.size, np.nan)
        place = self.header, self.positions[name], self.is_product
        return read_supply(name, self.columns[name], *place, self.findings)[self.rows]

    def _periods(self) -> Floats:
        if "selling_period" not in self.columns:
            return np.full(self.rows.size, np.nan)
        coded = self.columns["selling_period"].coded()
        named = np.array([period_named(text) for text in coded.texts.to_pylist()], dtype=float)
        periods = named[coded.codes]
        choices = f"{', '.join(SELLING_PERIODS[:-1])} or {SELLING_PERIODS[-1]}"
        self._fault(
            "selling_period",
            f"the selling period is not {choices}",
            np.isnan(periods) & ~coded.matching(r"\s*(?:-*|n/?a|null|none)\s*"),
            _cannot_be("selling_period", f"Write {choices}, or leave it blank"),
        )
        return periods[self.rows]

    def _fault(
        self, name: str, reason: str, is_bad: Bools, explain: Callable[[str, str], str]
    ) -> None:
        def describe(row: int) -> Problem:
            text = self.columns[name].coded()[row]
            message = explain(text, self.header.title(self.positions[name]))
            return Problem(self.place, self.header.first_row_number + row, message)

        skip_or_refuse(is_bad & self.is_product, describe, self.rows.size, self.findings)
        self.faults[reason] = is_bad[self.rows]

    def _currencies(self) -> set[str]:
        money = [role.name for role in MONEY if role.name in self.cells]
        headings = [self.header.names[self.positions[name]] for name in money]
        found = currencies_in(from_texts(headings))
        for name in money:
            if currencies_in(self.cells[name].spellings.texts):  # then ask only the products
                found |= currencies_in(self._of_products(name, ~self.amounts[name].is_unreadable))
        if "currency" in self.columns:
            cells = self._of_products("currency", self.is_product)
            found |= currencies_in(cells, are_currencies=True)
        return found

    def _of_products(self, name: str, chosen: Bools) -> pa.Array:
        coded = self.columns[name].coded()
        return take(coded.texts, np.flatnonzero(np.bincount(coded.codes[chosen & self.is_product])))


def _number_column(name: str, column: RawColumn) -> NumberColumn:
    if name in _BAD_COUNTS and column.is_text:
        coded: Coded = column.coded()
        counts = take(pc.replace_substring_regex(coded.texts, PACK, r"\1"), coded.codes)
        column = RawColumn(pa.chunked_array([counts]), column.stored_numbers)
    return NumberColumn(column)


def _cannot_be(name: str, fix: str) -> Callable[[str, str], str]:
    what = name.replace("_", " ").replace("min ", "minimum ")
    return lambda text, title: f"{quoted(text)} in {title} is no {what}. {fix}."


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
