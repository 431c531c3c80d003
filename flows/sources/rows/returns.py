"""Returns that stand in a column of their own, or show only as a negative amount."""

import re
import shlex
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ....core.arrays import Bools, Floats
from ...base.errors import InputError
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..findings import Problem
from ..layouts.header import Header
from ..layouts.layout import Layout
from ..values.numbers import NumberColumn, unreadable_number
from ..vocabulary import header_key
from . import headings
from .conditions import conditions_in

if TYPE_CHECKING:
    from .lines import Lines

_MONEY_BESIDE = words.keys("gross sales, net sales, discounts, total sales")


def returns_columns(
    layout: Layout, free: list[int], settings: InputSettings
) -> tuple[list[int], ...]:
    """What to take off the quantities. A wide table has a column of it for each month."""
    header = layout.header
    if layout.is_wide:
        by_month = [_returns_in(header, header_key(month)) for month in layout.header_dates]
        return ([own[0] for own in by_month],) if by_month and all(by_month) else ()
    if settings.returns_column:
        return ([header.named(settings.returns_column, "returns_column")],)
    own = header.keys[layout.quantities[0]] if layout.quantities else ""
    found = [at for at in header.having(headings.RETURNS) if at in free]
    if len(found) > 1:  # "Units Refunded" goes with "Units Sold"
        found = [at for at in found if header.keys[at].startswith(own[:3])] or found
    chosen = {condition.at for condition in conditions_in(header, settings.where or ())}
    vague = (at for at in header.having(headings.VAGUE_RETURNS) if at in set(free) - chosen)
    found = found or [at for at in vague if all(map(_is_figure, header.sample(at)))][:1]
    if found:
        found = [header.only(found, "the returns", "returns_column")]
    if "order" in own:  # what was sold or invoiced never included these
        found += header.having(headings.CANCELLED_UNITS)[:1]
    return tuple([at] for at in found)


def _returns_in(header: Header, month: str) -> list[int]:
    names = headings.RETURNS | headings.VAGUE_RETURNS
    return header.having({month + name for name in names} | {name + month for name in names})


def gross_columns(layout: Layout, returns: int, free: list[int]) -> tuple[int, ...]:
    """Columns such as "Delivered", whose first cells are about the quantity plus the returns."""
    header = layout.header
    if not layout.quantities:
        return ()

    def figures(at: int) -> list[float]:
        return [
            float(re.sub(r"\D", "", re.split("[.,]", text)[0]) or 0)
            for text in header.first_cells(at)
        ]

    least = np.add(figures(layout.quantities[0]), figures(returns))
    counts = (at for at in free if at != returns and all(map(_is_figure, header.sample(at))))
    return tuple(at for at in counts if np.mean(np.abs(figures(at) - least) <= 1) > 0.8)


def less_returns(lines: "Lines", quantity: Floats, rows: Bools, mark: str) -> Floats:
    """The quantities less the columns of returns, unless they are net of them already."""
    for columns in lines.sides.returns:
        title = lines.header.title(columns[0]) + " and the like" * (len(columns) > 1)
        numbers = [lines.numbers(at, mark) for at in columns]
        returned = np.where(rows, np.abs(np.nan_to_num([each.value for each in numbers])), 0)
        if not lines.settings.returns_column and (
            doubt := _doubt(lines, columns[0], quantity.ravel(), returned.ravel(), mark)
        ):
            lines.say(
                f"{title} was not subtracted, since {doubt}. --returns-column overrules that."
            )
            continue
        for at, each in zip(columns, numbers, strict=True):
            lines.findings.refuse_each(each.is_unreadable & rows, partial(_unreadable, lines, at))
        returned[quantity < 0] = 0  # such a row is the return itself
        if returned.any():
            lines.say(
                f"subtracted what {title} holds, {returned.sum():,.15g} in all. If the quantities "
                "are net of it already, give --ignore-column."
            )
            quantity = np.where(returned > 0, np.nan_to_num(quantity) - returned, quantity)
    return quantity


def _unreadable(lines: "Lines", at: int, row: int) -> Problem:
    message = unreadable_number(lines.labels(at)[row], lines.header.title(at))
    return Problem(lines.place, lines.header.first_row_number + row, message)


def with_refunds_by_amount(lines: "Lines", quantity: Floats, rows: Bools) -> Floats:
    """A receipt's line that pays a product's price back is a return, whatever its quantity's sign.

    A smaller negative amount is a discount, and a line that only has those is no product's.
    """
    if (at := lines.sides.amount) is None:
        return quantity
    column = NumberColumn(lines.columns[at])
    amount = column.read(column.spellings.evident_mark or ".").value
    is_sold = rows & (quantity[0] > 0)
    if not (is_sold & (amount < 0)).any():
        return quantity
    product, is_paid = lines.cells.product.codes[0], is_sold & (amount > 0)
    each = np.divide(amount, quantity[0], np.zeros(amount.size), where=is_sold)
    size = len(lines.cells.product.texts)
    paid, sales = (np.bincount(product[is_paid], w, size) for w in (each[is_paid], None))
    is_refund = is_sold & (-each * sales[product] > paid[product] / 2)
    if not is_refund.any() or np.count_nonzero(is_refund) >= np.count_nonzero(is_paid):
        return quantity
    lines.say(
        f"subtracted {lines.rows(is_refund)} as returns, since {lines.header.title(at)} is "
        "negative there. --ignore-column overrules that."
    )
    return np.where(is_refund, -quantity, quantity)


def _doubt(lines: "Lines", at: int, sold: Floats, returned: Floats, mark: str) -> str | None:
    header, quantities = lines.header, lines.cells.layout.quantities
    if not returned.any():
        return None
    if quantities and words.NET.search(header.names[quantities[0]]):
        return f"{header.title(quantities[0])} is net already"
    for other in lines.sides.gross:
        gross = lines.numbers(other, mark).value
        if np.allclose(gross[returned > 0], (sold + returned)[returned > 0]):
            return f"the quantity is {header.title(other)} less it already"
    if header.keys[at] in headings.RETURNS | headings.CANCELLED_UNITS and not _names_money(
        header.names[at]
    ):
        return None
    cells = header.sample(at)
    has_cents = any(re.search(r"[.,]\d\d$", cell) for cell in cells) and (sold % 1 > 0).sum() == 0
    has_cents &= bool(header.having(_MONEY_BESIDE)) or bool((returned % 1).any())
    is_more = np.mean(returned[returned > 0] > np.abs(sold[returned > 0])) > 0.5
    is_more &= bool(header.having(_MONEY_BESIDE)) or returned.sum() > np.nansum(np.abs(sold))
    if has_cents or is_more or any(map(_names_money, [header.names[at], *cells])):
        return "it seems to hold money"
    is_yes_or_no = header.keys[at] in headings.FLAGS and (returned[returned > 0] == 1).all()
    if is_yes_or_no and (np.abs(sold[returned > 0]) > 1).any():
        name = shlex.quote(header.names[at])
        raise InputError(
            f"{lines.place}: a 1 in {header.title(at)} may mean one unit or the whole row. Give "
            f"--returns-column {name} for the one, or --where {name}!=1 for the other."
        )
    return None


def _is_figure(text: str) -> bool:
    return words.is_number(text) or text in ("-", "NA")


def _names_money(text: str) -> bool:
    return bool(re.search(r"[$€£¥]|\b(?:eur|usd|gbp|chf)\b", text, re.IGNORECASE))
