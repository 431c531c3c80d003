"""Reading the catalog: a row for each product, with its price and costs."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Floats, Ints
from ...base.arrow import from_numpy, matches, take, to_flags, to_ints
from ...base.errors import InputError
from ...base.inputs import Catalog
from ...settings.inputs import InputSettings
from ..findings import Findings, Problem, quoted
from ..source import Source
from ..table import Column
from ..values import ids
from ..values.decimal_mark import decimal_mark
from ..values.numbers import NumberColumn, unreadable_number
from .columns import AMOUNTS, REQUIRED, CatalogLayout, catalog_layout, describe_layout, product_rows


@dataclass(frozen=True)
class _Part:
    place: str
    row_numbers: Ints
    texts: dict[str, pa.Array]
    amounts: dict[str, Floats]


def load_catalog(settings: InputSettings, frame: Any, findings: Findings) -> Catalog:
    source = Source("catalog", settings, findings, partial(catalog_layout, settings=settings))
    parts = source.read(frame, lambda layout: _load(layout, settings, findings))
    texts = {name: pa.concat_arrays([p.texts[name] for p in parts]) for name in parts[0].texts}
    amounts = {name: np.concatenate([p.amounts[name] for p in parts]) for name in parts[0].amounts}
    if len(texts["product_id"]) == 0:
        raise InputError(f"{parts[0].place} has a header but no products. Export it again.")
    texts["product_id"] = ids.without_decimal_zeros(texts["product_id"], parts[0].place, findings)
    order = _distinct_in_order(texts["product_id"], parts, findings)
    columns = {name: take(column, order) for name, column in texts.items()}
    return Catalog(**columns, **{name: column[order] for name, column in amounts.items()})


def _load(layout: CatalogLayout, settings: InputSettings, findings: Findings) -> _Part:
    header, table = layout.header, layout.header.table
    describe_layout(layout, findings)
    for name in REQUIRED:
        if name not in layout.amounts:
            findings.refuse(Problem(None, None, str(header.lacks(f"the {name}", f"{name}_column"))))
    columns = header.read([*layout.ids, *layout.amounts.values(), *layout.texts.values()])
    product = ids.joined([ids.read_ids(columns[at]) for at in layout.ids], ids.JOINER, table.place)
    ids.notice_numeric_cells(columns[layout.ids[0]], table.place, findings)
    cells = {name: NumberColumn(columns[at]) for name, at in layout.amounts.items()}
    beside = [column.spellings for column in cells.values()]
    numbers = {
        name: column.read(
            decimal_mark(column.spellings, table, settings.decimal, findings, beside=beside),
            dash=np.nan,  # a cost of "-" is more likely unknown than nothing
        )
        for name, column in cells.items()
    }
    is_product = product_rows(layout, product, numbers, findings)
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


def _labels(column: Column, rows: Ints) -> pa.Array:
    coded = ids.tidied(column.coded())
    codes = coded.codes[rows]
    return coded.texts.take(from_numpy(codes, present=~ids.is_blank(coded)[codes]))


def _amounts(found: dict[str, Floats], count: int) -> dict[str, Floats]:
    amounts = {role.name: found.get(role.name, np.full(count, np.nan)) for role in AMOUNTS}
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
    return np.compress(~is_repeat, order)
