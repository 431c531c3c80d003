"""Reading the catalog: a row for each product, with its price and costs."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Bools, Floats, Ints
from ..errors import InputError
from ..inputs import Catalog
from ..settings.inputs import InputSettings
from ..wording import listed
from . import ids
from . import vocabulary as words
from .arrow import from_numpy, matches, take, to_flags, to_ints
from .decimal_mark import decimal_mark
from .findings import Findings, Problem, quoted, rows_listed
from .header import Header, MissingColumnError
from .numbers import NumberColumn, Numbers, unreadable_number
from .source import Source
from .table import Coded, Column

_AMOUNTS = (words.PRICE, words.COST, words.DISPOSAL_COST, words.SHORTAGE_COST, words.TARGET_PROFIT)
_REQUIRED = ("price", "cost")


@dataclass(frozen=True)
class _Layout:
    header: Header
    ids: list[int]
    amounts: dict[str, int]
    texts: dict[str, int]  # name and peer_group

    @property
    def is_complete(self) -> bool:
        return all(name in self.amounts for name in _REQUIRED)


@dataclass(frozen=True)
class _Part:
    place: str
    row_numbers: Ints
    texts: dict[str, pa.Array]
    amounts: dict[str, Floats]


def load_catalog(settings: InputSettings, frame: Any, findings: Findings) -> Catalog:
    source = Source("catalog", settings, findings, partial(_layout, settings=settings))
    parts = source.read(frame, lambda layout: _load(layout, settings, findings))
    texts = {name: pa.concat_arrays([p.texts[name] for p in parts]) for name in parts[0].texts}
    amounts = {name: np.concatenate([p.amounts[name] for p in parts]) for name in parts[0].amounts}
    if len(texts["product_id"]) == 0:
        raise InputError(f"{parts[0].place} has a header but no products. Export it again.")
    texts["product_id"] = ids.without_decimal_zeros(texts["product_id"], parts[0].place, findings)
    order = _distinct_in_order(texts["product_id"], parts, findings)
    columns = {name: take(column, order) for name, column in texts.items()}
    return Catalog(**columns, **{name: column[order] for name, column in amounts.items()})


def _layout(header: Header, settings: InputSettings) -> _Layout:
    id_columns = _id_columns(header, settings)
    amounts: dict[str, int] = {}
    for role in (*_AMOUNTS, words.SALVAGE_VALUE):
        option = f"{role.name}_column"
        given = getattr(settings, option, None)
        if (
            column := header.find(role, given, option, [*id_columns, *amounts.values()])
        ) is not None:
            amounts[role.name] = column
    texts = {}
    if settings.name_column:
        texts["name"] = header.named(settings.name_column, "name_column")
    elif names := header.candidates(words.NAME, id_columns):
        texts["name"] = names[0]
    layout = _Layout(header, id_columns, amounts, texts)
    below = header.table.top[header.index + 1 :] if header.table.is_laid_out else []
    if not layout.is_complete and any(
        words.header_key(cell) in words.PRICE.likely for row in below[:50] for cell in row
    ):
        raise header.lacks("the price", "price_column")  # a title: the real header is below
    if settings.group_by:
        texts["peer_group"] = header.named(settings.group_by, "group_by")
    return layout


def _id_columns(header: Header, settings: InputSettings) -> list[int]:
    if settings.id_column and not settings.catalog_id_column:
        try:
            return header.id_columns(settings.id_column, "id_column")
        except MissingColumnError:
            pass  # the option was for the demand alone
    found = header.id_columns(settings.catalog_id_column, "catalog_id_column")
    if not found:
        raise header.lacks("the product id", "catalog_id_column")
    return found


def _load(layout: _Layout, settings: InputSettings, findings: Findings) -> _Part:
    header, table = layout.header, layout.header.table
    _describe(layout, findings)
    for name in _REQUIRED:
        if name not in layout.amounts:
            findings.refuse(Problem(None, None, str(header.lacks(f"the {name}", f"{name}_column"))))
    columns = header.read([*layout.ids, *layout.amounts.values(), *layout.texts.values()])
    product = ids.joined([ids.read_ids(columns[at]) for at in layout.ids], ids.JOINER, table.place)
    cells = {name: NumberColumn(columns[at]) for name, at in layout.amounts.items()}
    beside = [column.spellings for column in cells.values()]
    numbers = {
        name: column.read(
            decimal_mark(column.spellings, table, settings.decimal, findings, beside=beside)
        )
        for name, column in cells.items()
    }
    is_product = _product_rows(layout, product, numbers, findings)
    for name, column in cells.items():

        def describe(row: int, name: str = name, column: NumberColumn = column) -> Problem:
            message = unreadable_number(column.text_at(row), header.title(layout.amounts[name]))
            return Problem(table.place, header.first_row_number + row, message)

        findings.refuse_each(numbers[name].is_unreadable & is_product, describe)
    rows = np.flatnonzero(is_product)
    texts = {"product_id": take(product.texts, product.codes[rows])}
    for name in ("name", "peer_group"):
        at = layout.texts.get(name)
        texts[name] = pa.nulls(rows.size, pa.string()) if at is None else _labels(columns[at], rows)
    amounts = _amounts({name: each.value[rows] for name, each in numbers.items()}, rows.size)
    return _Part(table.place, rows + header.first_row_number, texts, amounts)


def _describe(layout: _Layout, findings: Findings) -> None:
    header = layout.header
    roles = {"product_id": layout.ids[0], **layout.texts, **layout.amounts}
    sources = {name: header.title(at) for name, at in roles.items()}
    sources["product_id"] = listed([header.title(at) for at in layout.ids], most=5)
    is_tidy = all(header.names[at] == name for name, at in roles.items() if name != "peer_group")
    used = ", ".join(f"{name.replace('_', ' ')} from {title}" for name, title in sources.items())
    findings.understood(header.summary(used, [*layout.ids, *roles.values()]), is_obvious=is_tidy)


def _product_rows(
    layout: _Layout, product: Coded, numbers: dict[str, Numbers], findings: Findings
) -> Bools:
    """All rows but blank ones, totals, notes, units and repeats of the header."""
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
        is_aside[0] |= header.has_units_row(list(layout.amounts.values()))
        is_aside |= ~has_id & ~has_number & has_text
        # Below a blank row, with no amount anywhere further down: notes.
        is_after_gap = np.maximum.accumulate(~has_id & _is_below_last(has_number))
        is_aside |= has_id & is_after_gap & has_number.any()
        is_aside |= has_id & ~has_number & product.matching(r"```.*|#.*|\(\d+ rows?.*\)")
        may_be_total = product.matching(words.TOTAL) | (~has_id & has_number)
        for row in np.flatnonzero(may_be_total)[-50:]:
            is_aside[row] = _is_total(int(row), may_be_total, numbers, bool(has_id[row]))
    if is_aside.any():
        rows = rows_listed(is_aside, header.first_row_number)
        findings.notice(f"{header.table.place}: left out {rows}, being totals, headings or notes.")
    message = "this row has amounts but no product id. Give it one, or delete the row."
    findings.refuse_each(
        ~has_id & (has_number | has_text) & ~is_aside,
        lambda row: Problem(header.table.place, header.first_row_number + row, message),
    )
    return np.asarray(has_id & ~is_aside)


def _is_below_last(flags: Bools) -> Bools:
    return ~np.maximum.accumulate(flags[::-1])[::-1]


def _is_total(row: int, may_be_total: Bools, numbers: dict[str, Numbers], has_id: bool) -> bool:
    """A product may be called Total, but its price is not the sum or mean of the others."""
    if has_id and any(np.isnan(numbers[name].value[row]) for name in _REQUIRED if name in numbers):
        return True
    for column in numbers.values():
        others, own = column.value[~may_be_total], column.value[row]
        others = others[~np.isnan(others)]
        summaries = [others.sum(), others.mean()] if others.size else []
        if not np.isnan(own) and not np.isclose(own, summaries, rtol=1e-3, atol=0.006).any():
            return False
    return True


def _labels(column: Column, rows: Ints) -> pa.Array:
    coded = ids.tidied(column.coded())
    codes = coded.codes[rows]
    return coded.texts.take(from_numpy(codes, present=~ids.is_blank(coded)[codes]))


def _amounts(found: dict[str, Floats], count: int) -> dict[str, Floats]:
    amounts = {role.name: found.get(role.name, np.full(count, np.nan)) for role in _AMOUNTS}
    salvage = np.nan_to_num(found.get("salvage_value", np.zeros(count)))
    amounts["disposal_cost"] = np.nan_to_num(amounts["disposal_cost"]) - salvage
    amounts["shortage_cost"] = np.nan_to_num(amounts["shortage_cost"])
    return amounts


def _distinct_in_order(product_ids: pa.Array, parts: list[_Part], findings: Findings) -> Ints:
    order = to_ints(pc.sort_indices(product_ids))
    ordered = take(product_ids, order)
    is_repeat = np.append(False, to_flags(pc.equal(ordered[1:], ordered[:-1])))
    part_of = np.repeat(np.arange(len(parts)), [part.row_numbers.size for part in parts])
    row_numbers = np.concatenate([part.row_numbers for part in parts])

    def describe(position: int) -> Problem:
        earlier, later = order[position - 1], order[position]
        place, other = (parts[part_of[each]].place for each in (later, earlier))
        where = f"row {row_numbers[earlier]}" + ("" if other == place else f" of {other}")
        is_rounded = matches(ordered[position : position + 1], ids.ROUNDED).any()
        fix = "Keep one row for each product, or name more columns with --catalog-id-column."
        if is_rounded:
            fix = "A spreadsheet has rounded long ids; export them again as text."
        message = f"duplicate id {quoted(ordered[position].as_py())}, also in {where}. {fix}"
        return Problem(place, int(row_numbers[later]), message)

    findings.refuse_each(is_repeat, describe)
    return order[~is_repeat]
