"""What was there to sell, and whether it ran out."""

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats
from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..findings import Problem, quoted
from ..layouts.header import Header
from . import headings
from .meanings import truth_of

if TYPE_CHECKING:
    from .lines import Lines

_STRAY_SHARE = 0.05  # of rows on which sales may pass the stock by a miscount
_STILL_THERE = words.keys("in stock, available, ok")


class StockColumns(NamedTuple):
    sold_out: int | None = None
    offered: int | None = None  # before the sales; or perhaps so, by its heading
    received: int | None = None  # beside an opening stock
    left: int | None = None  # after the sales


def stock_columns(header: Header, free: list[int], settings: InputSettings) -> StockColumns:
    def first(*tiers: frozenset[str]) -> int | None:
        return next((at for tier in tiers for at in header.having(tier) if at in free), None)

    sold_out, left = first(headings.SOLD_OUT.likely), first(headings.CLOSING_STOCK)
    if settings.sold_out_column:
        sold_out = header.named(settings.sold_out_column, "sold_out_column")
    likely, possible = headings.OFFERED.likely, headings.OFFERED.possible
    offered = first(
        frozenset({"stock"}), likely, headings.OPENING_STOCK, possible, headings.SOME_STOCK
    )
    if settings.stock_column:
        offered = header.named(settings.stock_column, "stock_column")
        if header.keys[offered] in headings.CLOSING_STOCK:
            return StockColumns(sold_out, left=offered)
    is_opening = offered is not None and header.keys[offered] in headings.OPENING_STOCK
    return StockColumns(sold_out, offered, first(headings.RECEIVED) if is_opening else None, left)


def stock_and_sold_out(
    lines: "Lines", sold: Floats, rows: Bools, mark: str
) -> tuple[Floats | None, Bools | None]:
    """The units offered on each row, and whether the table says otherwise that it sold out."""
    at, header = lines.sides.stock, lines.header
    offered, signs = None, []
    if at.offered is not None:
        offered = _counts(lines, at.offered, rows, mark)
        if at.received is not None:
            offered = offered + np.nan_to_num(_counts(lines, at.received, rows, mark))
        key = header.keys[at.offered]
        may_be_wrong = key in headings.SOME_STOCK | headings.OPENING_STOCK
        is_passed = np.count_nonzero((sold > offered) & rows) > _STRAY_SHARE * rows.sum()
        if may_be_wrong and is_passed and not lines.settings.stock_column:
            is_left = key in headings.SOME_STOCK and at.left is None
            lines.say(
                f"sales often pass {header.title(at.offered)}, so it was "
                f"{'taken for what was left' if is_left else 'not taken for the units offered'}."
            )
            offered, at = None, at._replace(left=at.offered if is_left else at.left)
    if at.left is not None:
        signs.extend(_nothing_left(lines, at.left, rows, mark))
    if at.sold_out is not None:
        signs.append(_says_sold_out(lines, at.sold_out, rows))
    return offered, np.logical_or.reduce(signs) if signs else None


def _counts(lines: "Lines", at: int, rows: Bools, mark: str) -> Floats:
    numbers = lines.numbers(at, mark)
    if (is_unreadable := numbers.is_unreadable & rows).any():
        lines.say(
            f"the stock in {lines.header.title(at)} is no number in "
            f"{lines.rows(is_unreadable)}, and was not used there."
        )
    return numbers.value


def _nothing_left(lines: "Lines", at: int, rows: Bools, mark: str) -> list[Bools]:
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


def _says_sold_out(lines: "Lines", at: int, rows: Bools) -> Bools:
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
