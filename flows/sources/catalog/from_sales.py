"""The catalog beside the sales: whose they are, and what they and --margin supply."""

from dataclasses import fields, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.arrays import Bools, Floats, Ints
from ...base.arrow import take, to_ints
from ...base.errors import InputError
from ...base.inputs import Catalog
from ...base.wording import counted
from ...settings.inputs import InputSettings
from ..columns.evidence import FEWEST_PAIRS, NEARLY_ALL, STEADY, ratio, steps, whole_multiples
from ..demand import Demand
from ..entries import Codes, Entries
from ..findings import Findings, quoted, quoted_list
from ..periods.grid import rows_with
from ..values import ids
from ..values.currencies import may_be_one, one_currency
from .faults import with_faults
from .vocabulary import UNSAID

_RECENT_DAYS = 28
_USUAL_DAYS = 84  # three monthly rows
_ENOUGH_LINES = 3
_CENT = 0.0101
_LINES_TRIED = 2_000
_LINES_COMPARED = 200_000
_DECIMALS = 8  # past these, revenue over quantity has only the noise of division


def needs_prices(written: Catalog | None, settings: InputSettings) -> bool:
    if written is None or settings.unlisted == "keep":
        return True
    return bool(settings.margin and np.isnan(written.price).all())


def listed_in_sales(demand: Demand, findings: Findings) -> Catalog:
    """Every product that has a sales line and no catalog row, as yet without a price."""
    codes = np.arange(len(demand.ids), dtype=np.int32)
    is_unlisted = True if demand.catalog_rows is None else demand.catalog_rows < 0
    used = np.flatnonzero(rows_with(demand.parts, codes, codes.size) & is_unlisted)
    product_id = ids.without_decimal_zeros(take(demand.ids, used), demand.parts[0].place, findings)
    order = to_ints(pc.sort_indices(product_id))
    name, group = (take(column, used[order]) for column in (demand.names, demand.groups))
    blank, none = np.full(used.size, np.nan), np.zeros(used.size)
    period = np.full(used.size, UNSAID)
    return Catalog(take(product_id, order), name, group, blank, blank, none, none, blank, period)


def with_unlisted(written: Catalog, demand: Demand, findings: Findings) -> Catalog:
    """The catalog's products and those that only the sales name, in the order of their ids."""
    added = listed_in_sales(demand, findings)
    count = len(added.product_id)
    if count == 0:
        return written
    findings.remark(f"Kept {counted(count, 'product')} that the catalog lacks (--unlisted keep).")
    order = to_ints(pc.sort_indices(pa.concat_arrays([written.product_id, added.product_id])))
    columns = {}
    for name in (each.name for each in fields(Catalog)):
        own, theirs = getattr(written, name), getattr(added, name)
        if isinstance(own, pa.Array):
            columns[name] = take(pa.concat_arrays([own, theirs]), order)
        elif isinstance(own, np.ndarray):
            columns[name] = np.concatenate([own, theirs])[order]
    none = np.zeros(count, dtype=bool)
    faults = {reason: np.append(applies, none)[order] for reason, applies in written.faults.items()}
    return replace(written, **columns, faults=faults)


def priced_by_sales(catalog: Catalog, demand: Demand, rows: Codes, findings: Findings) -> Catalog:
    """With recent prices and costs where it has none. `rows` has each demand id's row, or -1."""
    lines = Entries.concatenate(demand.parts)
    lines = replace(lines, product=rows[lines.product])
    price, cost = (_recent(lines, each, catalog.price.size) for each in (lines.revenue, lines.cost))
    what = "Prices" if np.isnan(cost).all() else "Prices and costs"
    is_needed = np.isnan(catalog.price) & ~catalog.is_faulty
    price = np.where(is_needed, price, catalog.price)
    cost = np.where(np.isnan(catalog.cost) & ~catalog.is_faulty, cost, catalog.cost)
    if not np.isnan(price[is_needed]).all():
        findings.remark(
            f"{what} were taken from the sales: for each product, the usual one in its last weeks."
        )
    named = [*demand.currencies, *filter(None, [catalog.currency])]
    catalog = replace(
        catalog,
        price=price,
        cost=cost,
        currency=one_currency(named, demand.parts[0].place),
    )
    is_open = _has_open_price(lines, catalog.price.size) & is_needed
    if is_open.any():
        names = take(catalog.product_id, np.flatnonzero(is_open)).to_pylist()
        findings.notice(
            f"Skipped {quoted_list(names, most=6)}: each line is one unit at another price, as for "
            "tips or vouchers. Give a price in a catalog for any that you stock."
        )
    faults = {"no price on its sales lines": np.isnan(price) & is_needed}
    return with_faults(catalog, faults | {"no one price on its sales lines": is_open})


def in_units_at_catalog_prices(
    demand: Demand, catalog: Catalog, rows: Codes, settings: InputSettings, findings: Findings
) -> Demand:
    """For takings that come without a price. Whole units show that it is the price paid."""
    prices, parts = np.append(catalog.price, np.nan)[rows], []
    holds_takings = [each.is_priced_by_catalog for each in demand.mappings]
    if not any(holds_takings):
        headings = {each.headings[at] for each in demand.mappings for at in each.quantity}
        is_believed = settings.quantity_column or "quantity" in headings
        if is_believed or not all(_are_takings(each, prices) for each in demand.parts):
            return demand
        holds_takings = [True]
        findings.notice(
            f"{demand.parts[0].place} holds takings: the units are those over each product's "
            "price. --quantity-column overrules that."
        )
    for part in demand.parts:
        units = ratio(part.quantity, prices[part.product])
        is_whole = np.abs(units - np.round(units)) * prices[part.product] < _CENT
        sales, misfits = (
            np.bincount(part.product, (np.abs(units) > 0) & each) for each in (True, ~is_whole)
        )
        if (is_off := misfits > (1 - NEARLY_ALL) * sales).any() or not all(holds_takings):
            raise InputError(
                f"{part.place}: the takings of {quoted(demand.ids[np.argmax(is_off)].as_py())} are "
                "not whole multiples of its price in the catalog. Export the quantities too."
            )
        parts.append(replace(part, quantity=np.where(is_whole, np.round(units), units)))
    return replace(demand, parts=parts)


def _are_takings(part: Entries, prices: Floats) -> bool:
    """Amounts with cents that are whole multiples of the price, as one more would not be."""
    some = part.where(np.arange(0, part.quantity.size, part.quantity.size // _LINES_TRIED + 1))
    some = some.where((some.quantity > 0) & (prices[some.product] > 0))
    if some.quantity.size < 5 * FEWEST_PAIRS or np.mean(some.quantity % 1 > 0) < 1 - NEARLY_ALL:
        return False
    exact, by_chance = whole_multiples(some.quantity, prices[some.product])
    return exact > NEARLY_ALL and by_chance < 0.5


def with_money_required(catalog: Catalog, margin: float | None, place: str) -> Catalog:
    """After `priced_by_sales`: products without a cost are skipped, unless all lack one."""
    if not margin and np.isnan(catalog.price + catalog.cost).all():
        raise InputError(
            "No catalog is given, and the sales do not give both prices and costs. Name a file, "
            "folder or database URL with --catalog; or, if the sales have prices, assume a margin, "
            "as in --margin 65%."
        )
    if np.isnan(catalog.price).all():
        raise InputError(
            f"There is no price anywhere: {place} has no unit price or revenue, and no catalog "
            "gives one. Name a unit's price with --price-column or a line's amount with "
            "--revenue-column, or give a --catalog with prices."
        )
    lacks_cost = np.isnan(catalog.cost) & (not margin)
    return with_faults(catalog, {"no cost on its sales lines (--margin)": lacks_cost})


def with_margin(catalog: Catalog, margin: float | None, findings: Findings) -> Catalog:
    lacks_cost = np.isnan(catalog.cost) & ~np.isnan(catalog.price) & ~catalog.is_faulty
    if margin is None or not lacks_cost.any():
        return catalog
    findings.notice(
        f"The cost of {counted(int(lacks_cost.sum()), 'product')} is not known, and was assumed "
        f"to be {100 * (1 - margin):.4g}% of the price (--margin {100 * margin:.4g}%). For true "
        "profits, give the costs in a catalog."
    )
    assumed = np.round(catalog.price * (1 - margin), _DECIMALS)
    return replace(catalog, cost=np.where(lacks_cost, assumed, catalog.cost))


def with_currency(catalog: Catalog, currency: str | None) -> Catalog:
    if currency and catalog.currency and not may_be_one([currency, catalog.currency]):
        raise InputError(
            f"--currency is {currency}, but the inputs' amounts are in {catalog.currency}, and "
            "nothing is converted. Leave the option out."
        )
    return replace(catalog, currency=currency or catalog.currency)


def _recent(lines: Entries, amounts: Floats | None, count: int) -> Floats:
    """Each product's amount per unit, in the last weeks in which it sold for something.

    A median over lines passes over discounts and slips. Where recent lines are too few for that,
    as in monthly sums, only a plausible rise is believed at once: a fall may be a promotion.
    """
    if amounts is None:
        return np.full(count, np.nan)
    paid = np.flatnonzero((lines.quantity > 0) & (amounts > 0) & (lines.product >= 0))
    product, day = lines.product[paid], lines.day[paid]
    last_day = np.full(count, np.iinfo(np.int32).min, dtype=np.int32)
    np.maximum.at(last_day, product, day)
    age = last_day[product] - day
    is_usual = age < _USUAL_DAYS
    paid, product, age = paid[is_usual], product[is_usual], age[is_usual]
    per_unit = np.round(amounts[paid] / lines.quantity[paid], _DECIMALS)
    order = np.lexsort((per_unit, product))
    per_unit, product, is_recent = per_unit[order], product[order], age[order] < _RECENT_DAYS
    usual, _ = _medians(per_unit, product, count)
    recent, recent_lines = _medians(per_unit[is_recent], product[is_recent], count)
    is_believed = (recent_lines >= _ENOUGH_LINES) | ((recent > usual) & (recent < 2 * usual))
    return np.where(is_believed, recent, usual)


def _has_open_price(lines: Entries, count: int) -> Bools:
    """A till's key for any amount, which stands out among goods that keep their prices."""
    if lines.revenue is None:
        return np.zeros(count, dtype=bool)
    paid = np.flatnonzero((lines.quantity > 0) & (lines.revenue > 0) & (lines.product >= 0))
    paid = paid[:: paid.size // _LINES_COMPARED + 1]
    paid = paid[np.lexsort((lines.day[paid], lines.product[paid]))]
    product, units = lines.product[paid], lines.quantity[paid]
    later = np.flatnonzero(product[1:] == product[:-1]) + 1
    changes = steps(lines.revenue[paid] / units, later - 1, later)
    pairs, changed = (np.bincount(product[later], each, count) for each in (None, changes))
    is_open = (pairs > FEWEST_PAIRS) & (changed > 2 * STEADY * pairs)
    is_open &= np.bincount(product, units != 1, count) == 0
    others = pairs[~is_open].sum()
    stands_out = others > pairs.sum() / 2 and changed[~is_open].sum() < STEADY * others
    return np.asarray(is_open & stands_out)


def _medians(ordered: Floats, product: Codes, count: int) -> tuple[Floats, Ints]:
    """Of two middle values the higher, so that it is one that was really paid; and the counts."""
    sizes = np.bincount(product, minlength=count)
    middle = np.where(sizes > 0, np.cumsum(sizes) - sizes + sizes // 2, -1)
    return np.append(ordered, np.nan)[middle], sizes


def catalog_rows(demand: Demand, catalog_ids: pa.Array, findings: Findings) -> Codes:
    """The catalog row of each of the demand's ids, or -1."""
    found = demand.catalog_rows
    if found is None:  # the catalog was made from these very ids, so there is nothing to say
        found = ids.catalog_rows(demand.ids, catalog_ids, Findings())
    rows = found.astype(np.int32)
    if (rows >= 0).all():
        return rows
    counts = np.sum([np.bincount(p.product, minlength=rows.size) for p in demand.parts], axis=0)
    strangers = np.flatnonzero((rows < 0) & (counts > 0))
    if strangers.size == 0:
        return rows
    described = ids.describe_strangers(take(demand.ids, strangers), catalog_ids)
    if strangers.size == np.count_nonzero(counts):
        raise InputError(
            f"None of the demand's ids is in the catalog. The catalog has ids like "
            f"{quoted(catalog_ids[0].as_py())}; the demand has {described}. Name the matching "
            "columns with --id-column and --catalog-id-column."
        )
    findings.notice(
        f"Left out the demand for {counted(strangers.size, 'id')} not in the catalog "
        f"({counted(int(counts[strangers].sum()), 'row')}): {described}. --unlisted keep reads "
        "them from the sales."
    )
    return rows
