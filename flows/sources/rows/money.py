"""What each line was sold for and what it cost, for a review that has no prices otherwise."""

import shlex
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ...base.arrow import from_texts, take
from ...base.wording import LOOKS_LIKE_REVENUE
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..layouts.header import Header
from ..layouts.layout import Layout
from ..values.currencies import CURRENCY, currencies_in
from . import headings

if TYPE_CHECKING:
    from .lines import Lines

_ROUNDING = 0.02  # a day's usual price need not be that of every sale


class MoneyColumns(NamedTuple):
    price: int | None = None  # of a unit
    revenue: int | None = None  # of the line, where there is no price
    cost: int | None = None
    currency: int | None = None


def money_columns(header: Header, free: list[int], settings: InputSettings) -> MoneyColumns:
    def first(*tiers: frozenset[str]) -> int | None:
        found = (at for tier in tiers for at in header.having(tier))
        return next(
            (at for at in found if at in free and not header.holds_words(at) and header.sample(at)),
            None,
        )

    def named(option: str) -> int | None:
        name = getattr(settings, option)
        if name and (not settings.catalog or header.having({words.header_key(name)})):
            return header.named(name, option)
        return None  # it may be the catalog's

    price, revenue, cost = map(named, ("price_column", "revenue_column", "cost_column"))
    if price is None and revenue is None:
        price = first(words.keys("unit price"), words.PRICE.likely, headings.UNIT_PRICES)
    if price is None and revenue is None:
        revenue = first(headings.NET_AMOUNTS, headings.LINE_AMOUNTS)
    if price is None and revenue is None:  # WooCommerce's item cost is the customer's
        price = first(words.keys("item cost"), words.PRICE.possible)
        revenue = first(*headings.VAGUE_AMOUNTS) if price is None else None
    if cost is None:
        cost = first(words.COST.likely, headings.LINE_COSTS, words.COST.possible)
    currency = next(iter(header.having(CURRENCY.likely)), None)
    return MoneyColumns(price, revenue, cost, currency)


def price_beside_takings(layout: Layout, free: list[int], settings: InputSettings) -> int | None:
    """The unit price, where the column read as the quantity is revenue or by its name may be."""
    header = layout.header
    if not layout.quantities:
        return None
    is_vague = header.keys[layout.quantities[0]] in words.SERIES_VALUES | {"sales"}
    if not (is_vague or _is_revenue(layout, settings)):
        return None
    price = money_columns(header, free, replace(settings, revenue_column=None)).price
    if price is None and _is_revenue(layout, settings):
        raise header.lacks("the quantity, nor for a price to divide the revenue by", "price_column")
    return price


def in_units(lines: "Lines", written: Floats, mark: str) -> Floats:
    """The quantities as written; or revenue over price, if the user says that they are revenue."""
    if (at := lines.sides.divisor) is None:
        return written
    header, layout = lines.header, lines.cells.layout
    price = lines.numbers(at, mark, is_money=True).value
    units = np.divide(written, price, np.where(written == 0, 0, np.nan), where=price > 0)
    is_whole = np.abs(units - np.round(units)) <= _ROUNDING * np.abs(np.round(units))
    own, divisor = header.title(layout.quantities[0]), header.title(at)
    if _is_revenue(layout, lines.settings):
        lines.say(f"the units sold were worked out as {own} over {divisor}.")
        return np.where(is_whole, np.round(units), units)
    is_sale = units > 0
    is_exact = np.isclose(units[is_sale], np.round(units[is_sale]))
    if is_sale.any() and (written[is_sale] % 1 > 0).mean() > 0.2 and is_exact.mean() > 0.7:
        name = shlex.quote(header.names[layout.quantities[0]])
        lines.say(
            f"{own} was read as the units sold, but {LOOKS_LIKE_REVENUE}: divided by {divisor} it "
            f"gives whole numbers. If so, all orders are off: give --revenue-column {name}."
        )
    return written


def _is_revenue(layout: Layout, settings: InputSettings) -> bool:
    name = settings.revenue_column
    return bool(name) and layout.quantities == [layout.header.named(str(name), "revenue_column")]


def line_money(
    lines: "Lines", written: Floats, quantity: Floats, rows: Bools, mark: str
) -> tuple[Floats | None, Floats | None]:
    """Revenue and cost, signed like `quantity`, which is the `written` one net of returns."""
    at, header = lines.sides.money, lines.header
    product = lines.cells.product.codes[0]

    def total(column: int | None, is_of_line: bool, is_vague: bool) -> Floats | None:
        if column is None:
            return None
        numbers = lines.numbers(column, mark, is_money=True)
        if (is_unreadable := numbers.is_unreadable & rows).any():
            lines.say(
                f"{header.title(column)} is no number in "
                f"{lines.rows(is_unreadable)}, and was not used there."
            )
        amount = np.abs(numbers.value)
        if is_vague and not lines.cells.layout.is_wide:
            units = np.abs(written[0])
            is_of_line = _grows_with_quantity(amount[rows], units[rows], product[rows], is_of_line)
        if not is_of_line:
            return np.asarray(amount * quantity)
        if lines.cells.layout.is_wide:
            return None
        covered = np.abs(quantity if header.keys[column] in headings.NET_AMOUNTS else written)
        blank = np.full(quantity.shape, np.nan)
        return np.asarray(np.divide(amount * quantity, covered, blank, where=covered > 0))

    def key(column: int | None) -> str:
        return "" if column is None else header.keys[column]

    is_named = bool(lines.settings.price_column or lines.settings.revenue_column)
    if at.revenue is None:
        revenue = total(at.price, False, key(at.price) in headings.VAGUE_PRICES and not is_named)
    else:
        is_vague = any(key(at.revenue) in tier for tier in headings.VAGUE_AMOUNTS)
        revenue = total(at.revenue, True, is_vague and not is_named)
    is_vague = key(at.cost) in headings.VAGUE_COSTS
    is_of_line = key(at.cost) in headings.LINE_COSTS or (is_vague and at.revenue is not None)
    return revenue, total(at.cost, is_of_line, is_vague)


def currencies_of(lines: "Lines", rows: Bools) -> set[str]:
    """Those that the headings name, or the cells of the rows that count."""
    columns = [at for at in lines.sides.money if at is not None]
    found = currencies_in(from_texts([lines.header.names[at] for at in columns]))
    for at in (at for at in columns if lines.columns[at].is_text):
        labels = lines.labels(at)
        is_used = np.zeros(len(labels.texts), dtype=bool)
        is_used[labels.codes[rows]] = True
        texts = take(labels.texts, np.flatnonzero(is_used))
        found |= currencies_in(texts, are_currencies=at == lines.sides.money.currency)
    return found


def _grows_with_quantity(amount: Floats, units: Floats, product: Ints, otherwise: bool) -> bool:
    """Whether a product's amounts are steadier divided by the units than as they stand."""
    is_usable = (amount > 0) & (units > 0)
    product = product[is_usable]
    counts = np.maximum(np.bincount(product), 1)

    def centred(values: Floats) -> Floats:
        logs = np.log(values[is_usable])
        return np.asarray(logs - (np.bincount(product, logs) / counts)[product])

    spread = centred(units)
    if spread @ spread < 1e-9:
        return otherwise
    return bool(centred(amount) @ spread > 0.5 * (spread @ spread))
