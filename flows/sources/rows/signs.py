"""Acting on the kinds of row: which are left out, and which way the others' quantities count."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ...base.arrow import looked_up
from ...base.errors import InputError
from ..coded import Coded
from . import account
from .account import Tally
from .conditions import value_counts, values_listed
from .headings import CANCELLED_AT
from .kinds import Evidence, meanings_by_value
from .lines import Lines
from .meanings import Meaning, meanings_of
from .tellers import MOST_KINDS, Teller

_FEWEST_TO_JUDGE = 6  # negative rows
_MOST_RETURNED = 0.7
_NEARLY_ALL = 0.8
_REASONS = {
    Meaning.VOID: account.VOID,
    Meaning.UNFINISHED: account.UNFINISHED,
    Meaning.MOVEMENT: account.MOVEMENT,
    Meaning.REFUNDED: account.REFUNDED,
}


@dataclass(frozen=True)
class Kinds:
    is_return: Bools
    is_ledger: bool = False  # sales are written as negative
    has_types: bool = False


class _Told(NamedTuple):
    teller: Teller
    labels: Coded
    kind: Ints  # each row's Meaning


def sort_out_kinds(
    lines: Lines, tables: Sequence[Lines], figure: Floats, has_product: Bools, tally: Tally
) -> Kinds:
    """Leave out the rows whose status or type is not a sale's, and find the returns."""
    is_return, is_out = np.zeros((2, figure.size), dtype=bool)
    if not (lines.sides.tellers or lines.sides.conditions):
        return Kinds(is_return)
    product = lines.cells.product.codes[0] if lines.cells.layout.ids else None
    is_journal = lines.sides.transaction is not None or lines.cells.has_times
    chosen = {condition.at: condition for condition in lines.sides.conditions}
    told = []
    # What one column rules out, the next need not explain. Flags are never in doubt.
    for teller in sorted(lines.sides.tellers, key=lambda t: (not t.flag, t.heading == "status")):
        labels = lines.labels(teller.at)
        if teller.is_type:
            tally.leave_out(_lines_of_no_product(labels, has_product), account.NO_PRODUCT)
        rows = tally.is_in & has_product & ~is_out
        has_sales = any(lines.header.keys[teller.at] in each.naming_sales for each in tables)
        seen = Evidence(lines.header, rows, product, figure, is_journal, has_sales)
        meaning = meanings_by_value(teller, labels, chosen.get(teller.at), seen, lines.findings)
        if meaning is not None:
            kind = looked_up(meaning.astype(np.int8), labels.codes)
            told.append(_Told(teller, labels, kind))
            is_return |= kind == Meaning.RETURN
            is_out |= np.isin(kind, (Meaning.VOID, Meaning.UNFINISHED, Meaning.MOVEMENT))
    has_types = any(each.teller.is_type for each in told)
    is_chosen_by_type = any(teller.at in chosen for teller in lines.sides.tellers)
    may_be_ledger = has_types or is_chosen_by_type or bool(chosen and (figure > 0).any())
    is_sale = tally.is_in & ~is_out & ~is_return
    is_ledger = may_be_ledger and _is_mostly_negative(figure[is_sale])
    figure = -figure if is_ledger else figure
    for teller, labels, kind in told:
        is_return |= (kind == Meaning.REFUNDED) & (figure < 0)
        is_gone = {meaning: (kind == meaning) & tally.is_in for meaning in _REASONS}
        is_gone[Meaning.REFUNDED] &= ~is_return
        if _are_paired(is_gone[Meaning.REFUNDED], is_return & ~is_out, product, figure):
            del is_gone[Meaning.REFUNDED]  # their refunds have rows of their own
        # Some tills leave the sale as it is, and add a void that is its negative.
        is_void = is_gone[Meaning.VOID]
        has_positive = value_counts(labels, is_void & ((figure > 0) | is_return)) > 0
        is_reversal = is_void & ~has_positive[labels.codes] & (figure < 0)
        if teller.is_type or _are_paired(is_reversal, is_sale, product, figure):
            is_gone[Meaning.VOID] &= ~is_reversal
        gone = [tally.leave_out(rows, _REASONS[meaning]) for meaning, rows in is_gone.items()]
        _say_left_out(lines, teller, labels, np.logical_or.reduce(gone))
    return Kinds(is_return & tally.is_in, is_ledger, has_types)


def signed(quantity: Floats, kinds: Kinds) -> Floats:
    """Sales as positive and returns as negative."""
    quantity = -quantity if kinds.is_ledger else quantity
    return (
        np.where(kinds.is_return, -np.abs(quantity), quantity)
        if kinds.is_return.any()
        else quantity
    )


def refuse_untyped_ledger(lines: Lines, quantity: Floats, kinds: Kinds, tally: Tally) -> None:
    """Returns are the exception. Where they rival the sales, these are goods in and out."""
    is_negative = quantity < 0
    if lines.settings.quantity_column or np.count_nonzero(is_negative) < _FEWEST_TO_JUDGE:
        return
    rows = tally.is_in & ~kinds.is_return
    taken, added = -quantity[is_negative & rows], quantity[(quantity > 0) & rows]
    if (
        added.size
        and taken.size >= _FEWEST_TO_JUDGE
        and taken.sum() >= _MOST_RETURNED * added.sum()
    ):
        name = lines.header.names[lines.cells.layout.quantities[0]]
        raise InputError(
            f"{lines.place}: the negative quantities come to {taken.sum():,g} and the positive to "
            f"{added.sum():,g}, as in a stock ledger, and no column says which rows are sales. "
            f"Choose them with --where; or give --quantity-column {shlex.quote(name)} if the "
            "negative ones really are returns."
        )


def _lines_of_no_product(labels: Coded, has_product: Bools) -> Bools:
    """Beside its items, a receipt may have a line for itself and one for its payment."""
    is_unused = value_counts(labels, has_product) == 0
    if has_product.all() or len(labels.texts) > MOST_KINDS:
        return np.zeros_like(has_product)
    is_known = np.array(meanings_of(labels.texts.to_pylist(), "")) == Meaning.SALE
    return np.asarray((is_unused & is_known)[labels.codes])


def _is_mostly_negative(figures: Floats) -> bool:
    return bool(-figures[figures < 0].sum() > 2 * figures[figures > 0].sum())


def _are_paired(rows: Bools, others: Bools, product: Ints | None, figure: Floats) -> bool:
    """Whether most of the rows have one among the others with the same product and amount."""
    if product is None or not (rows.any() and others.any()):
        return False
    own, theirs = (product[each] + 1j * np.abs(figure[each]) for each in (rows, others))
    return bool(np.isin(own, theirs).mean() > _NEARLY_ALL)


def _say_left_out(lines: Lines, teller: Teller, labels: Coded, is_gone: Bools) -> None:
    if is_gone.any():
        says = "is filled in"
        if len(labels.texts) <= MOST_KINDS and lines.header.keys[teller.at] not in CANCELLED_AT:
            says = f"says {values_listed(labels.texts.to_pylist(), value_counts(labels, is_gone))}"
        lines.say(
            f"left out the rows where {lines.header.title(teller.at)} {says}. "
            "--where overrules that."
        )
