"""What each row counts for: its units less returns, its money, and the stock that it came from."""

import re
from functools import partial

import numpy as np

from ....core.arrays import Bools, Floats
from ...base.arrow import from_texts, take
from .. import vocabulary as words
from ..columns import headings
from ..columns.evidence import combined, in_mixed_groups, ratio
from ..columns.mapping import MoneyColumn
from ..columns.sample import without_percent
from ..findings import Problem, quoted
from ..values.currencies import currencies_in
from ..values.numbers import NumberColumn, unreadable_number
from ..values.status_words import truth_of
from .lines import Lines

_ROUNDING = 0.02  # a day's usual price need not be that of every sale
_STILL_THERE = words.keys("in stock, available, ok")


def in_units(lines: Lines, written: Floats, mark: str) -> Floats:
    """The quantities as written; or takings over the price."""
    if (at := lines.mapping.divisor) is None:
        return written
    price = lines.numbers(at, mark, is_money=True).value
    units = np.divide(written, price, np.where(written == 0, 0, np.nan), where=price > 0)
    is_whole = np.abs(units - np.round(units)) <= _ROUNDING * np.abs(np.round(units))
    return np.where(is_whole, np.round(units), units)


def returned_units(lines: Lines, quantity: Floats, rows: Bools, mark: str) -> Floats | None:
    """What the columns of returns hold, on rows that are not themselves a return."""
    if not lines.mapping.returns:
        return None
    returned = np.zeros(quantity.shape)
    for columns in lines.mapping.returns:
        for own, at in zip(returned, columns, strict=True):
            numbers = lines.numbers(at, mark)
            lines.findings.refuse_each(
                numbers.is_unreadable & rows, partial(_unreadable, lines, at)
            )
            own += np.abs(np.nan_to_num(numbers.value))
    return np.where(rows & ~(quantity < 0), returned, 0)


def _unreadable(lines: Lines, at: int, row: int) -> Problem:
    message = unreadable_number(lines.labels(at)[row], lines.header.title(at))
    return Problem(lines.place, lines.header.first_row_number + row, message)


def with_refunds_by_amount(lines: Lines, quantity: Floats, rows: Bools) -> Floats:
    """A receipt's line that pays a product's price back is a return, whatever its quantity's sign.

    A smaller negative amount is a discount, and a line that only has those is no product's.
    """
    if (at := lines.mapping.signed_amount) is None:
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


def line_money(
    lines: Lines,
    money: MoneyColumn | None,
    written: Floats,
    quantity: Floats,
    rows: Bools,
    mark: str,
) -> Floats | None:
    """Revenue or cost, signed like `quantity`, which is the `written` one net of returns."""
    if money is None or (lines.mapping.is_wide and money.per != "unit"):
        return None
    numbers = lines.numbers(money.at, mark, is_money=True)
    if (is_unreadable := numbers.is_unreadable & rows).any():
        lines.say(
            f"{lines.header.title(money.at)} is no number in "
            f"{lines.rows(is_unreadable)}, and was not used there."
        )
    each = np.abs(numbers.value)
    if money.per != "unit":
        each = ratio(each, np.abs(quantity if money.is_after_returns else written)[0])
    if money.per == "order" and lines.mapping.order is not None:
        order = lines.labels(lines.mapping.order).codes
        each[np.bincount(order, ~lines.cells.product.equals("")[0])[order] > 1] = np.nan
    elif money.per == "order":
        orders = combined(lines.cells.date.codes[0], lines.labels(money.at).codes)
        each[in_mixed_groups(orders, lines.cells.product.codes[0])] = np.nan
    for rate in money.rates:
        cells = NumberColumn(without_percent(lines.columns[rate.at]))
        part = np.abs(np.nan_to_num(cells.read(cells.spellings.evident_mark or mark).value))
        each = each / (1 + part * rate.scale) if rate.is_tax else each * (1 - part * rate.scale)
    for at in money.less:
        off = np.abs(lines.numbers(at, mark, is_money=True).value)
        each = each - np.nan_to_num(ratio(off, np.abs(written[0])))
    return np.asarray(each * money.scale * quantity)


def currencies_of(lines: Lines, rows: Bools) -> set[str]:
    """Those that the headings name, or the cells of the rows that count."""
    mapping = lines.mapping
    columns = [each.at for each in (mapping.price, mapping.cost) if each]
    columns += [] if mapping.currency is None else [mapping.currency]
    found = currencies_in(from_texts([lines.header.names[at] for at in columns]))
    for at in (at for at in columns if lines.columns[at].is_text):
        labels = lines.labels(at)
        is_used = np.zeros(len(labels.texts), dtype=bool)
        is_used[labels.codes[rows]] = True
        texts = take(labels.texts, np.flatnonzero(is_used))
        found |= currencies_in(texts, are_currencies=at == mapping.currency)
    return found


def stock_and_sold_out(
    lines: Lines, sold: Floats, rows: Bools, mark: str
) -> tuple[Floats | None, Bools | None]:
    """The units offered on each row, and whether the table says otherwise that it sold out."""
    at = lines.mapping.stock
    offered, signs = None, []
    if at.offered is not None:
        offered = _counts(lines, at.offered, rows, mark)
        if at.received is not None:
            offered = offered + np.nan_to_num(_counts(lines, at.received, rows, mark))
    if at.left is not None:
        signs.extend(_nothing_left(lines, at.left, rows, mark))
    if at.sold_out is not None:
        signs.append(_says_sold_out(lines, at.sold_out, rows))
    return offered, np.logical_or.reduce(signs) if signs else None


def _counts(lines: Lines, at: int, rows: Bools, mark: str) -> Floats:
    numbers = lines.numbers(at, mark)
    if (is_unreadable := numbers.is_unreadable & rows).any():
        lines.say(
            f"the stock in {lines.header.title(at)} is no number in "
            f"{lines.rows(is_unreadable)}, and was not used there."
        )
    return numbers.value


def _nothing_left(lines: Lines, at: int, rows: Bools, mark: str) -> list[Bools]:
    sample = lines.header.sample(at)
    if sample and not any(words.is_number(text) or truth_of(text) is None for text in sample):
        labels = lines.labels(at)  # "In stock": yes or no
        is_no = [bool(text) and truth_of(text) is False for text in labels.texts.to_pylist()]
        return [np.array(is_no)[labels.codes]]
    left = _counts(lines, at, rows, mark)
    is_known = rows & ~np.isnan(left)
    product = lines.cells.product.codes[0][is_known]
    last = np.zeros(len(lines.cells.product.texts))
    last[product] = left[is_known]
    has_history = product.size > 2 * np.count_nonzero(np.bincount(product))
    if has_history and last.any() and np.array_equal(last[product], left[is_known]):
        return []  # the stock on the day of the export, joined to every row
    return [left <= 0]


def _says_sold_out(lines: Lines, at: int, rows: Bools) -> Bools:
    labels, header = lines.labels(at), lines.header
    truths = [_truth(text) for text in labels.texts.to_pylist()]

    def describe(row: int) -> Problem:
        message = (
            f"{quoted(labels[row])} in {header.title(at)} is neither yes nor no. Write true or "
            "false, or give --ignore-column."
        )
        return Problem(lines.place, header.first_row_number + row, message)

    lines.findings.refuse_each(
        np.array([t is None for t in truths], bool)[labels.codes] & rows, describe
    )
    return np.array([bool(truth) for truth in truths], bool)[labels.codes]


def _truth(text: str) -> bool | None:
    """Beside yes and no: the time at which it sold out, for how long, or the words themselves."""
    key = words.header_key(text)
    if (truth := truth_of(text)) is not None:
        return truth
    if key in headings.SOLD_OUT.likely or words.is_number(text) or re.search(r"\d:\d\d", text):
        return True
    return False if key in _STILL_THERE else None
