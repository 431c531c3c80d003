"""Telling sales from other rows: by their statuses and types, and by --where.

A word that is not known is never guessed.
"""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ...base.arrow import looked_up, take
from ...base.errors import InputError, NothingCountsError
from ...base.wording import listed
from ..coded import Coded
from ..columns import headings
from ..columns.headings import Topic, topics_of
from ..columns.leftovers import MOST_KINDS, comparable
from ..columns.mapping import Condition, StatusColumn, option_name
from ..findings import Findings, quoted, quoted_list
from ..layouts.header import Header
from ..values.status_words import Meaning, meanings_of, seem_to_count, truth_of
from . import account
from .account import RowTally
from .lines import Lines

_FEWEST_TO_JUDGE = 6  # negative rows
_MOST_RETURNED = 0.7
_MOST_PAIRED = 0.8
_REASONS = {
    Meaning.VOID: account.VOID,
    Meaning.UNFINISHED: account.UNFINISHED,
    Meaning.MOVEMENT: account.MOVEMENT,
    Meaning.REFUNDED: account.REFUNDED,
}
_UNDONE = {Meaning.RETURN, Meaning.REFUNDED, Meaning.VOID}
_NO_SALES = _UNDONE | {Meaning.UNFINISHED, Meaning.MOVEMENT}
_TWO_WAY = (Meaning.OUT, Meaning.IN, Meaning.PURCHASE)
_SHIPPING = re.compile(r"fulfil|ship|courier|deliver|liefer|livraison")
_USUAL_SHARE = 0.7  # voids and returns are exceptions, where shops and segments are not
_MOST_VALUES_SHOWN = 12


@dataclass(frozen=True)
class Kinds:
    is_return: Bools
    is_ledger: bool = False  # sales are written as negative
    has_types: bool = False


class _Told(NamedTuple):
    status: StatusColumn
    labels: Coded
    kind: Ints  # each row's Meaning


def leave_out_unchosen(lines: Lines, tally: RowTally) -> None:
    for at, wanted, unwanted in lines.mapping.conditions:
        labels = lines.labels(at)
        spellings = map(comparable, labels.texts.to_pylist())
        fails = [each in unwanted or bool(wanted and each not in wanted) for each in spellings]
        tally.leave_out(np.array(fails, dtype=bool)[labels.codes], account.NOT_CHOSEN)


def sort_out_kinds(
    lines: Lines, tables: Sequence[Lines], figure: Floats, has_product: Bools, tally: RowTally
) -> Kinds:
    """Leave out the rows whose status or type is not a sale's, and find the returns."""
    is_return, is_out = np.zeros((2, figure.size), dtype=bool)
    if not (lines.mapping.statuses or lines.mapping.conditions):
        return Kinds(is_return)
    product = lines.cells.product.codes[0] if lines.mapping.product else None
    is_journal = lines.mapping.order is not None or lines.cells.has_times
    chosen = {condition.at: condition for condition in lines.mapping.conditions}
    told = []
    # What one column rules out, the next need not explain.
    for status in sorted(lines.mapping.statuses, key=_surest_first):
        labels = lines.labels(status.at)
        if status.is_type:
            tally.leave_out(_lines_of_no_product(labels, has_product), account.NO_PRODUCT)
        rows = tally.is_in & has_product & ~is_out
        has_sales = any(lines.header.keys[status.at] in each.naming_sales for each in tables)
        seen = RemainingRows(lines.header, rows, product, figure, is_journal, has_sales)
        meaning = _meanings_by_value(status, labels, chosen.get(status.at), seen, lines.findings)
        if meaning is not None:
            kind = looked_up(meaning.astype(np.int8), labels.codes)
            is_outcome = status.flag and not lines.header.keys[status.at].startswith("is")
            is_named = status.at in chosen and chosen[status.at].wanted
            if (status.heading == "status" or is_outcome) and not is_named:
                kind = _with_returned_orders(lines, _Told(status, labels, kind), seen)
            told.append(_Told(status, labels, kind))
            is_return |= kind == Meaning.RETURN
            is_out |= np.isin(kind, (Meaning.VOID, Meaning.UNFINISHED, Meaning.MOVEMENT))
    has_types = any(each.status.is_type for each in told)
    is_chosen_by_type = any(status.at in chosen for status in lines.mapping.statuses)
    may_be_ledger = has_types or is_chosen_by_type or bool(chosen and (figure > 0).any())
    is_sale = tally.is_in & ~is_out & ~is_return
    is_ledger = may_be_ledger and _is_mostly_negative(figure[is_sale])
    figure = -figure if is_ledger else figure
    for status, labels, kind in told:
        is_return |= (kind == Meaning.REFUNDED) & (figure < 0)
        is_gone = {meaning: (kind == meaning) & tally.is_in for meaning in _REASONS}
        is_gone[Meaning.REFUNDED] &= ~is_return
        if _are_paired(is_gone[Meaning.REFUNDED], is_return & ~is_out, product, figure):
            del is_gone[Meaning.REFUNDED]  # their refunds have rows of their own
        # Some tills leave the sale as it is, and add a void that is its negative.
        is_void = is_gone[Meaning.VOID]
        has_positive = _value_counts(labels, is_void & ((figure > 0) | is_return)) > 0
        is_reversal = is_void & ~has_positive[labels.codes] & (figure < 0)
        if status.is_type or _are_paired(is_reversal, is_sale, product, figure):
            is_gone[Meaning.VOID] &= ~is_reversal
        gone = [tally.leave_out(rows, _REASONS[meaning]) for meaning, rows in is_gone.items()]
        _say_left_out(lines, status, labels, np.logical_or.reduce(gone))
    return Kinds(is_return & tally.is_in, is_ledger, has_types)


def _with_returned_orders(lines: Lines, told: _Told, seen: "RemainingRows") -> Ints:
    """A return may be what became of an order. Then that row is the sale, and undoes no other."""
    is_doubted = seen.rows & (told.kind == Meaning.RETURN)
    at, mapping = told.status.at, lines.mapping
    if mapping.order is None or mapping.signed_amount is not None or seen.product is None:
        return told.kind
    if not is_doubted.any() or (seen.figure[is_doubted] < 0).any():
        return told.kind
    is_sale = seen.rows & ~is_doubted
    order = lines.labels(mapping.order).codes
    if np.isin(order[is_doubted], order[is_sale]).mean() > 0.5:
        return told.kind
    may_undo = np.isin(seen.product[is_doubted], seen.product[is_sale]).mean() > _MOST_PAIRED
    if may_undo and Topic.ORDER not in topics_of(lines.header.names[at]):
        words = take(told.labels.texts, np.unique(told.labels.codes[is_doubted])).to_pylist()
        lines.findings.ask(
            f"{lines.place}: rows where {lines.header.title(at)} says {quoted_list(words)} have "
            "order numbers of their own, so they seem to be sales that were taken back. Leave them "
            "out with --where. To subtract them instead, name each value that counts, these too.",
            where=tuple(f"{mapping.name_of(at)}!={word}" for word in words),
        )
    return np.where(is_doubted, Meaning.REFUNDED, told.kind)


def _surest_first(status: StatusColumn) -> int:
    return 0 if status.flag else ("type", "bare type", "status", "other").index(status.heading) + 1


def signed(quantity: Floats, kinds: Kinds) -> Floats:
    """Sales as positive and returns as negative."""
    quantity = -quantity if kinds.is_ledger else quantity
    return (
        np.where(kinds.is_return, -np.abs(quantity), quantity)
        if kinds.is_return.any()
        else quantity
    )


def refuse_untyped_ledger(lines: Lines, quantity: Floats, kinds: Kinds, tally: RowTally) -> None:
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
        name = lines.header.names[lines.mapping.quantity[0]]
        raise InputError(
            f"{lines.place}: the negative quantities come to {taken.sum():,g} and the positive to "
            f"{added.sum():,g}, as in a stock ledger, and no column says which rows are sales. "
            f"Choose them with --where; or give --quantity-column {shlex.quote(name)} if the "
            "negative ones really are returns."
        )


def _lines_of_no_product(labels: Coded, has_product: Bools) -> Bools:
    """Beside its items, a receipt may have a line for itself and one for its payment."""
    is_unused = _value_counts(labels, has_product) == 0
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
    return bool(np.isin(own, theirs).mean() > _MOST_PAIRED)


def _say_left_out(lines: Lines, status: StatusColumn, labels: Coded, is_gone: Bools) -> None:
    if is_gone.any():
        says = "is filled in"
        if (
            len(labels.texts) <= MOST_KINDS
            and lines.header.keys[status.at] not in headings.CANCELLED_AT
        ):
            says = (
                f"says {_values_listed(labels.texts.to_pylist(), _value_counts(labels, is_gone))}"
            )
        lines.say(
            f"left out the rows where {lines.header.title(status.at)} {says}. "
            "--where overrules that."
        )


@dataclass(frozen=True)
class RemainingRows:
    """The rows that are still in, which are all that a column is judged by."""

    header: Header
    rows: Bools
    product: Ints | None  # of each row; None where the products are columns
    figure: Floats  # each row's quantity as written
    is_journal: bool  # its rows are single transactions
    has_sales: bool  # the column says "sale" somewhere, be it in another of the demand's files


def _meanings_by_value(
    status: StatusColumn,
    labels: Coded,
    chosen: Condition | None,
    seen: RemainingRows,
    findings: Findings,
) -> Ints | None:
    """What each distinct value means here, or None if the column is about something else."""
    counts = _value_counts(labels, seen.rows)
    if np.count_nonzero(counts) > MOST_KINDS and not status.flag:
        return None
    texts = labels.texts.to_pylist()
    key = seen.header.keys[status.at]
    meaning = _flags(texts, key, status.flag) if status.flag else np.array(meanings_of(texts, key))
    present = set(meaning[counts > 0].tolist())
    unknown = list(compress(texts, (meaning == Meaning.UNKNOWN) & (counts > 0)))
    may_be_void = Meaning.SALE in present and False in seem_to_count(unknown).values()
    if not (may_be_void or _is_about_sales(status, present, labels, seen)):
        is_varied = np.count_nonzero(counts) > 1 and not _is_of_product(labels, seen)
        if Meaning.UNKNOWN in present and (status.heading == "type" or is_varied) and not chosen:
            _notice_all_count(status, _values_listed(texts, counts), seen, findings)
        return None
    net = np.bincount(labels.codes[seen.rows], np.nan_to_num(seen.figure[seen.rows]), counts.size)
    meaning = _settled(meaning, status, counts, net.astype(float), seen.has_sales)
    is_unknown = meaning == Meaning.UNKNOWN
    if Meaning.SALE in present and present & _NO_SALES and not status.flag:
        is_unknown |= meaning == Meaning.BLANK
    if chosen:  # by now only the values that the user admits have rows
        is_named = np.full(counts.size, bool(chosen.wanted))
        return np.where(
            is_unknown | (is_named & (meaning != Meaning.RETURN)), Meaning.SALE, meaning
        )
    if (is_unknown & (counts > 0)).any() and not _SHIPPING.search(key):
        is_no_status = status.is_type and max(present) <= Meaning.PLAIN
        is_no_status &= (
            min(map(len, filter(None, texts))) > 3
        )  # letters may be codes for sales and returns
        _ask(status, texts, counts, is_unknown, seen.header, findings, ignore=is_no_status)
    return np.where(is_unknown, Meaning.PLAIN, meaning)


def _flags(texts: list[str], key: str, flag: Meaning) -> Ints:
    truths = [truth_of(text) for text in texts]
    if key in headings.CANCELLED_AT:
        truths = [truth is not False for truth in truths]
    elif key in headings.COMPLETED:
        truths = [t if t is None else not t and bool(s) for t, s in zip(truths, texts, strict=True)]
    else:  # a column called Void may say "void"
        own = meanings_of(texts, key)
        truths = [True if word == flag else truth for truth, word in zip(truths, own, strict=True)]
    return np.array([{True: flag, False: Meaning.PLAIN, None: Meaning.UNKNOWN}[t] for t in truths])


def _is_about_sales(
    status: StatusColumn, present: set[int], labels: Coded, seen: RemainingRows
) -> bool:
    """A product has a type and a status too, and so has a customer."""
    if status.flag:
        is_of_product = "deleted" in seen.header.keys[status.at] and _is_of_product(labels, seen)
        return status.flag in present and Meaning.UNKNOWN not in present and not is_of_product
    is_telling = bool(present & (_NO_SALES | {Meaning.SALE}))
    if status.heading == "type" and (is_telling or present & set(_TWO_WAY)):
        return True
    if _is_of_product(labels, seen):
        strange = {Meaning.PLAIN} | (set() if status.heading == "status" else {Meaning.UNKNOWN})
        has_few_rows = seen.product is None or seen.rows.sum() <= 2 * np.unique(seen.product).size
        is_telling = Meaning.SALE in present or (seen.has_sales and status.is_type)
        return not present & strange and bool(
            present & _UNDONE or ((has_few_rows or len(present) == 1) and is_telling)
        )
    has_negatives = bool((seen.figure[seen.rows] < 0).any())
    is_ledger = has_negatives and {Meaning.OUT} < present & set(_TWO_WAY)
    if status.heading == "other":
        goes_both_ways = present >= {Meaning.OUT, Meaning.IN}
        return bool(present & (_NO_SALES | {Meaning.PURCHASE})) or is_ledger or goes_both_ways
    has_exceptions = _value_counts(labels, seen.rows).max() > _USUAL_SHARE * seen.rows.sum()
    insists = status.heading != "bare type" or seen.is_journal or bool(has_exceptions)
    return is_telling or is_ledger or (insists and Meaning.UNKNOWN in present)


def _is_of_product(labels: Coded, seen: RemainingRows) -> bool:
    """Whether each product has one value throughout."""
    codes = labels.codes[seen.rows]
    if seen.product is None:
        return bool((codes == codes[:1]).all())
    product = seen.product[seen.rows]
    last = np.zeros(product.max(initial=0) + 1, codes.dtype)
    last[product] = codes
    return np.array_equal(last[product], codes)


def _settled(
    meaning: Ints, status: StatusColumn, counts: Ints, net: Floats, has_sales: bool
) -> Ints:
    """With the words that go two ways decided by the signs and by their neighbours, or unknown."""

    def says(*meanings: Meaning) -> Bools:
        return np.isin(meaning, meanings) & (counts > 0)

    if status.heading == "status":  # an order that is "received", or a "sales order"
        meaning = np.where(says(Meaning.OUT, Meaning.IN), Meaning.SALE, meaning)
    elif status.heading != "other":  # a row whose type is "returned" is the return
        meaning = np.where(says(Meaning.REFUNDED), Meaning.RETURN, meaning)
    sales, is_negative = says(Meaning.SALE), net < 0
    if net[sales if sales.any() else says(Meaning.OUT)].sum() < 0:  # a stock ledger
        meaning = np.where(says(Meaning.OUT) & is_negative, Meaning.SALE, meaning)
        # What is returned and leaves the stock goes to the supplier.
        is_no_sale = says(*_TWO_WAY) | (says(Meaning.RETURN) & is_negative)
        return np.where(is_no_sale, Meaning.MOVEMENT, meaning)
    if has_sales or sales.any():
        meaning = np.where(says(Meaning.PURCHASE), Meaning.MOVEMENT, meaning)
    elif np.count_nonzero(says(*_TWO_WAY)) == 1 and not says(Meaning.MOVEMENT).any():
        meaning = np.where(says(*_TWO_WAY), Meaning.SALE, meaning)  # nothing else could be
    elif says(Meaning.PLAIN).any():  # "delivery" beside "dine in"
        meaning = np.where(says(Meaning.OUT), Meaning.SALE, meaning)
    return np.where(says(*_TWO_WAY), Meaning.UNKNOWN, meaning)


def _ask(
    status: StatusColumn,
    texts: list[str],
    counts: Ints,
    is_unknown: Bools,
    header: Header,
    findings: Findings,
    *,
    ignore: bool,
) -> None:
    """Only the user knows what a word means. Without a guess at each, it may `ignore` them all."""
    name, doubted = option_name(header.names, status.at), np.where(is_unknown, counts, 0)
    known, example = _values_listed(texts, counts - doubted), texts[int(np.argmax(doubted))]
    guesses = seem_to_count([texts[at] for at in np.flatnonzero(doubted)])
    dropped = [text for text, does in guesses.items() if not does]
    proposal = {"where": tuple(f"{name}!={text}" for text in dropped or [""])}
    if None in guesses.values() or (not dropped and "" in compress(texts, counts)):
        proposal = {"ignore_column": (name,)} if ignore else {}
    findings.ask(
        f"{header.table.place}: it is not known whether rows are sales where "
        f"{header.title(status.at)} says {_values_listed(texts, doubted)}."
        f"{f' Its other values are {known}.' * bool(known)} Give --where "
        f"{shlex.quote(f'{name}={example}')} for each value that counts, or --where "
        f"{shlex.quote(f'{name}!={example}')} for each that does not; or --ignore-column "
        f"{shlex.quote(name)} if all rows are sales. Unknown values that no != names then count.",
        **proposal,
    )


def _notice_all_count(
    status: StatusColumn, values: str, seen: RemainingRows, findings: Findings
) -> None:
    key = seen.header.keys[status.at]
    is_named = key in headings.VAGUE_KINDS or key.endswith("status")
    if status.heading != "other" or status.flag or (is_named and not _SHIPPING.search(key)):
        findings.notice_in(
            seen.header.table.place,
            f"rows counted whatever {seen.header.title(status.at)} "
            f"says: {values}. If some are no sales, choose with --where.",
        )


def report_absent_values(tables: Sequence[Lines], findings: Findings) -> None:
    """A value that no table has is probably mistyped. If no wanted one is there, nothing counts."""
    for position, condition in enumerate(tables[0].mapping.conditions):
        counts: Counter[str] = Counter()
        for lines in tables:
            labels = lines.labels(lines.mapping.conditions[position].at)
            own = _value_counts(labels, ~lines.cells.is_aside).tolist()
            counts.update(dict(zip(labels.texts.to_pylist(), own, strict=True)))
        absent = (condition.wanted | condition.unwanted) - {"", *map(comparable, counts)}
        if absent:
            values = _values_listed(list(counts), np.array(list(counts.values()), np.int64))
            message = (
                f"--where names {quoted_list(sorted(absent))}, but no row has that in "
                f"{tables[0].header.title(condition.at)}. Its values are {values}."
            )
            if condition.wanted and condition.wanted <= absent:
                raise NothingCountsError(message)
            findings.notice(message)


def _value_counts(labels: Coded, rows: Bools) -> Ints:
    return np.bincount(labels.codes[rows], minlength=len(labels.texts))


def _values_listed(texts: list[str], counts: Ints) -> str:
    """'Paid' (120) and 'Held' (3): the commonest first, and none that has no row."""
    order = [int(at) for at in np.argsort(-counts, kind="stable") if counts[at]]
    shown = [
        f"{quoted(texts[at]) if texts[at] else 'blank'} ({counts[at]:,})"
        for at in order[:_MOST_VALUES_SHOWN]
    ]
    return listed(shown, total=len(order), most=_MOST_VALUES_SHOWN)
