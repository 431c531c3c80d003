"""Units of measure. A product's quantities are added up only once they are in one unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ....core.arrays import Floats
from ...base.wording import counted
from ..coded import Coded
from ..entries import Entries
from ..findings import Findings, Problem, quoted, quoted_list
from ..vocabulary import header_key, keys, plain


class Unit(NamedTuple):
    kind: str  # units of one kind convert into each other
    size: float


# In each kind, the unit that prices are most often given in comes first.
_UNITS = {
    Unit(
        "mass", 1000
    ): "kg, kgs, kilo, kilos, kilogram, kilograms, kilogramm, kilogramme, кг, 千克",
    Unit("mass", 453.59237): "lb, lbs, pound, pounds",
    Unit("mass", 1): "g, gr, gm, gms, gram, grams, gramm, gramme, grammes, gramo, gramos, г, 克",
    Unit("mass", 28.349523125): "oz, ounce, ounces",
    Unit("mass", 0.001): "mg",
    Unit("mass", 1e6): "t, tonne, tonnes",
    Unit("volume", 1000): "l, lt, ltr, liter, liters, litre, litres, litro, litros, л, 升",
    Unit("volume", 1): "ml, milliliter, milliliters, millilitre, millilitres, мл, 毫升",
    Unit("volume", 10): "cl",
    Unit("volume", 100): "dl",
    Unit("count", 1): "each, ea, pc, pcs, pce, piece, pieces, unit, units, u, un, und, ud, uds, no,"
    "nos, item, items, single, st, stk, Stück, unité, unités, pièce, pièces, unidad, unidades,"
    "unidade, pz, pezzo, pezzi, stuk, stuks, szt, шт, 个, 件",
    Unit("count", 2): "pair, pairs, Paar",
    Unit("count", 12): "dozen, dozens, doz, dz, Dutzend, douzaine, docena",
}
_PACKS = (
    "box, boxes, bx",
    "case, cases, cs",
    "pack, packs, pk, packet, packets, Packung, Pck, paquet, paquete",
    "carton, cartons, ctn, Karton, Kiste, caisse, caja, caixa, 箱",
    "crate, crates",
    "tray, trays",
    "bag, bags",
    "pallet, pallets, Palette",
)
_KNOWN = {key: unit for unit, names in _UNITS.items() for key in keys(names)}
_KNOWN |= {key: Unit(names.partition(",")[0], 1) for names in _PACKS for key in keys(names)}
_PREFERENCE = {unit: rank for rank, unit in enumerate(_UNITS)}


@dataclass(frozen=True)
class Measured:
    """A table's entries with the unit of each."""

    entries: Entries
    units: Coded | None = None
    factor: Floats | None = None  # to the product's basic unit, where the table gives it
    title: str = ""


def in_one_unit(tables: Sequence[Measured], ids: pa.Array, findings: Findings) -> list[Entries]:
    """The tables' entries, converted where a product was sold in several units."""
    parts = [table.entries for table in tables]
    stated = [(table, table.units) for table in tables if table.units is not None]
    texts = sorted({text for _, units in stated for text in units.texts.to_pylist() if text})
    units = sorted(set(map(_unit_of, texts)), key=lambda unit: (_PREFERENCE.get(unit, 99), unit))
    if len(units) < 2:
        return parts
    rank_of = {text: units.index(_unit_of(text)) for text in texts} | {"": -1}
    ranks = [np.array([rank_of[t] for t in own.texts.to_pylist()])[own.codes] for _, own in stated]
    best, worst = np.full(len(ids), len(units)), np.full(len(ids), -1)
    for (table, _), rank in zip(stated, ranks, strict=True):
        np.minimum.at(best, table.entries.product[rank >= 0], rank[rank >= 0])
        np.maximum.at(worst, table.entries.product, rank)
    is_mixed = worst > best
    if not is_mixed.any():
        return parts
    spelled = [next(text for text in texts if rank_of[text] == rank) for rank in range(len(units))]
    ratios = [[a.size / b.size if a.kind == b.kind else np.nan for b in units] for a in units]
    ratios_or_blank = np.array([*ratios, [np.nan] * len(units)])
    converted = {}
    for (table, own), rank in zip(stated, ranks, strict=True):
        entries, product = table.entries, table.entries.product
        factor = ratios_or_blank[rank, np.minimum(best, len(units) - 1)[product]]
        if table.factor is not None:
            factor = np.where(table.factor > 0, table.factor, factor)
        factor = np.where(is_mixed[product], factor, 1)
        if (is_stuck := np.isnan(factor)).any():
            entry = int(np.argmax(is_stuck))
            both = [spelled[best[product[entry]]], own[entry]]
            findings.refuse(_unconvertible(table, ids[int(product[entry])].as_py(), both))
        factor[is_stuck] = 1
        stock = None if entries.stock is None else entries.stock * factor
        converted[id(table)] = replace(entries, quantity=entries.quantity * factor, stock=stock)
    first = int(np.argmax(is_mixed))
    findings.notice(
        f"{counted(int(is_mixed.sum()), 'product')} sold in several units, and counted in one: "
        f"{quoted(ids[first].as_py())} in {quoted(spelled[best[first]])}. Prices and costs have to "
        "be for that unit."
    )
    return [converted.get(id(table), table.entries) for table in tables]


def _unconvertible(table: Measured, product: str, units: list[str]) -> Problem:
    return Problem(
        table.entries.place,
        None,
        f"{table.title} gives {quoted(product)} in {quoted_list(units)}, and nothing says how many "
        "of the one make the other. Write it as in 'box of 12', add a column 'conversion factor', "
        "or keep one unit with --where.",
    )


def is_a_unit(text: str) -> bool:
    unit = _unit_of(text)
    return unit in _KNOWN.values() or unit.kind != header_key(text)


def _unit_of(text: str) -> Unit:
    """Also of "box of 12", "6-pack" and "100 g". An unknown unit is a kind of its own."""
    figures = re.findall(r"\d+(?:[.,]\d+)?", text)
    names = [word for word in re.findall(r"[^\W\d_]+", plain(text)) if word in _KNOWN]
    if len(figures) != 1 or not names:
        return _KNOWN.get(header_key(text)) or Unit(header_key(text), 1)
    inner = [_KNOWN[name] for name in names if _KNOWN[name] in _UNITS] or [Unit("count", 1)]
    return Unit(inner[-1].kind, inner[-1].size * float(figures[0].replace(",", ".")))
