"""Reading the catalog: a row for each product, with its price and costs."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Floats, Ints
from ...base.arrow import matches, take, to_flags, to_ints
from ...base.errors import InputError
from ...base.inputs import ORDER_RULES, Catalog
from ...base.wording import counted
from ...settings.inputs import InputSettings
from ..coded import Coded
from ..findings import Findings, Problem, quoted
from ..layouts.sheets import Sheets
from ..locations import is_at, is_everywhere
from ..source import Source
from ..values import ids
from ..values.currencies import one_currency
from .cells import CatalogPart, load_part
from .columns import catalog_layout
from .faults import skip_or_refuse, with_faults
from .vocabulary import UNSAID

_SHARED_ID = "several catalog rows have this id, and they differ"


@dataclass(frozen=True)
class CatalogRows:
    """A chain's catalog. A product's row for a location takes the place of its row for all."""

    parts: list[CatalogPart]
    location: Coded
    whole: Catalog  # with one row of each product, whatever its location

    @property
    def place(self) -> str:
        return self.parts[0].place

    @property
    def is_by_location(self) -> bool:
        return not is_everywhere(self.location).all()

    def at(self, location: str, findings: Findings) -> Catalog | None:
        if not self.is_by_location:
            return self.whole
        product, is_own = _product_ids(self.parts), is_at(self.location, location)
        has_own = to_flags(pc.is_in(product, take(product, np.flatnonzero(is_own))))
        holds = is_own | (is_everywhere(self.location) & ~has_own)
        return _catalog_of(_chosen(self.parts, holds), findings) if holds.any() else None


def load_catalog(
    settings: InputSettings, frame: Any, findings: Findings, demand: Sheets | None = None
) -> Catalog:
    """As it is written: prices, costs and selling periods that it lacks are not yet filled in."""
    return read_catalog_rows(settings, frame, findings, demand).whole


def read_catalog_rows(
    settings: InputSettings, frame: Any, findings: Findings, demand: Sheets | None
) -> CatalogRows:
    source = Source("catalog", settings, findings, partial(catalog_layout, settings=settings))
    parts = source.read(frame, lambda layout: load_part(layout, settings, findings, demand))
    location = Coded.of(pa.chunked_array([part.texts.pop("location") for part in parts]))
    if is_everywhere(location).all():
        return CatalogRows(parts, location, _catalog_of(parts, findings))
    product = _product_ids(parts)
    is_first = to_ints(pc.index_in(product, product)) == np.arange(len(product))
    return CatalogRows(parts, location, _catalog_of(_chosen(parts, is_first), Findings()))


def _product_ids(parts: list[CatalogPart]) -> pa.Array:
    return pa.concat_arrays([part.texts["product_id"] for part in parts])


def _chosen(parts: list[CatalogPart], is_chosen: Bools) -> list[CatalogPart]:
    flags = np.split(is_chosen, np.cumsum([part.row_numbers.size for part in parts])[:-1])
    return [part[np.flatnonzero(own)] for part, own in zip(parts, flags, strict=True)]


def _catalog_of(parts: list[CatalogPart], findings: Findings) -> Catalog:
    place = parts[0].place
    texts = {name: pa.concat_arrays([p.texts[name] for p in parts]) for name in parts[0].texts}
    numbers = {name: np.concatenate([p.numbers[name] for p in parts]) for name in parts[0].numbers}
    if len(texts["product_id"]) == 0:
        raise InputError(f"{place} has a header but no products. Export it again.")
    texts["product_id"] = ids.without_decimal_zeros(texts["product_id"], place, findings)
    order, is_shared = _distinct_in_order(texts, numbers, parts, findings)
    amount = {name: column[order] for name, column in numbers.items()}
    supply: dict[str, Any] = {name: amount[name] for name in ORDER_RULES}
    catalog = Catalog(
        **{name: take(column, order) for name, column in texts.items()},
        price=amount["price"],
        cost=amount["cost"],
        target_profit=amount["target_profit"],
        disposal_cost=np.nan_to_num(amount["disposal_cost"])
        - np.nan_to_num(amount["salvage_value"]),
        shortage_cost=np.nan_to_num(amount["shortage_cost"]),
        selling_period=np.nan_to_num(amount["selling_period"], nan=UNSAID).astype(np.int64),
        pack_size=amount["pack_size"],
        min_order=amount["min_order"],
        **supply,
        currency=one_currency(set().union(*(part.currencies for part in parts)), place),
    )
    faults = {reason: applies[order] for reason, applies in _faults(parts).items()}
    return with_faults(catalog, {_SHARED_ID: is_shared, **faults})


def _faults(parts: list[CatalogPart]) -> dict[str, Bools]:
    return {
        reason: np.concatenate(
            [part.faults.get(reason, np.zeros(part.row_numbers.size, dtype=bool)) for part in parts]
        )
        for reason in dict.fromkeys(reason for part in parts for reason in part.faults)
    }


def _distinct_in_order(
    texts: dict[str, pa.Array],
    numbers: dict[str, Floats],
    parts: list[CatalogPart],
    findings: Findings,
) -> tuple[Ints, Bools]:
    """The first row of each id, by id; and whether another row with that id says otherwise."""
    order = to_ints(pc.sort_indices(texts["product_id"]))
    ordered = take(texts["product_id"], order)
    is_repeat = np.append(False, to_flags(pc.equal(ordered[1:], ordered[:-1])))
    if not is_repeat.any():
        return order, is_repeat
    part_of = np.repeat(np.arange(len(parts)), [part.row_numbers.size for part in parts])
    row_numbers = np.concatenate([part.row_numbers for part in parts])

    def describe(position: int, fix: str) -> Problem:
        earlier, later = order[position - 1], order[position]
        place, other = (parts[part_of[each]].place for each in (later, earlier))
        where = f"row {row_numbers[earlier]}" + ("" if other == place else f" of {other}")
        message = f"duplicate id {quoted(ordered[position].as_py())}, also in {where}. {fix}"
        return Problem(place, int(row_numbers[later]), message)

    fix = "A spreadsheet has rounded long ids; export them again as text."
    findings.refuse_each(is_repeat & matches(ordered, ids.ROUNDED), partial(describe, fix=fix))
    differs = is_repeat & _differs_from_previous(texts, numbers, order)
    product = np.cumsum(~is_repeat) - 1
    shared, first = np.unique(product[differs], return_index=True)
    is_shared = np.isin(np.arange(product[-1] + 1), shared)
    is_named = np.isin(np.arange(order.size), np.flatnonzero(differs)[first])
    fix = "Keep one row for each product, or name more columns with --catalog-id-column."
    skip_or_refuse(is_named, partial(describe, fix=fix), is_shared.size, findings)
    if (is_copy := is_repeat & ~is_shared[product]).any():
        outcome = f"Skipped {counted(int(is_copy.sum()), 'row')} with nothing but such a repeat."
        findings.notice(str(describe(int(np.argmax(is_copy)), outcome)))
    return np.compress(~is_repeat, order), is_shared


def _differs_from_previous(
    texts: dict[str, pa.Array], numbers: dict[str, Floats], order: Ints
) -> Bools:
    codes = [to_ints(column.dictionary_encode().indices) for column in texts.values()]
    values = np.nan_to_num(np.column_stack([*codes, *numbers.values()])[order], nan=-np.inf)
    return np.append(False, (values[1:] != values[:-1]).any(axis=1))
