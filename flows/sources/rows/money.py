"""What each line was sold for and what it cost, for a review that has no prices otherwise."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ...base.arrow import from_texts, take
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..layouts.header import Header
from ..values.currencies import CURRENCY, currencies_in
from . import headings

if TYPE_CHECKING:
    from .lines import Lines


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
            lines.findings.notice(
                f"{lines.place}: {header.title(column)} is no number in "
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
        return np.divide(
            amount * quantity, covered, np.full(quantity.shape, np.nan), where=covered > 0
        )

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
