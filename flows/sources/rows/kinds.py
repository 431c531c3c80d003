"""Telling sales from other rows by their statuses and types. An unknown word is never guessed."""

import re
import shlex
from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ..coded import Coded
from ..findings import Findings, Problem
from ..layouts.header import Header
from . import headings
from .conditions import Condition, value_counts, values_listed
from .meanings import Meaning, meanings_of, truth_of
from .tellers import MOST_KINDS, Teller

_UNDONE = {Meaning.RETURN, Meaning.REFUNDED, Meaning.VOID}
_NO_SALES = _UNDONE | {Meaning.UNFINISHED, Meaning.MOVEMENT}
_TWO_WAY = (Meaning.OUT, Meaning.IN, Meaning.PURCHASE)
_SHIPPING = re.compile(r"fulfil|ship|deliver|liefer|livraison")
_USUAL_SHARE = 0.7  # voids and returns are exceptions, where shops and segments are not


@dataclass(frozen=True)
class Evidence:
    """The rows that are still in, which are all that a column is judged by."""

    header: Header
    rows: Bools
    product: Ints | None  # of each row; None where the products are columns
    figure: Floats  # each row's quantity as written
    is_journal: bool  # its rows are single transactions
    has_sales: bool  # the column says "sale" somewhere, be it in another of the demand's files


def meanings_by_value(
    teller: Teller, labels: Coded, chosen: Condition | None, seen: Evidence, findings: Findings
) -> Ints | None:
    """What each distinct value means here, or None if the column is about something else."""
    counts = value_counts(labels, seen.rows)
    if np.count_nonzero(counts) > MOST_KINDS and not teller.flag:
        return None
    texts = labels.texts.to_pylist()
    key = seen.header.keys[teller.at]
    meaning = _flags(texts, key, teller.flag) if teller.flag else np.array(meanings_of(texts, key))
    present = set(meaning[counts > 0].tolist())
    if not _is_about_sales(teller, present, labels, seen):
        is_varied = np.count_nonzero(counts) > 1 and not _is_of_product(labels, seen)
        if Meaning.UNKNOWN in present and (teller.heading == "type" or is_varied) and not chosen:
            _notice_all_count(teller, values_listed(texts, counts), seen, findings)
        return None
    net = np.bincount(labels.codes[seen.rows], np.nan_to_num(seen.figure[seen.rows]), counts.size)
    meaning = _settled(meaning, teller, counts, net.astype(float), seen.has_sales)
    is_unknown = meaning == Meaning.UNKNOWN
    if Meaning.SALE in present and present & _NO_SALES and not teller.flag:
        is_unknown |= meaning == Meaning.BLANK
    if chosen:  # by now only the values that the user admits have rows
        is_named = np.full(counts.size, bool(chosen.wanted))
        return np.where(
            is_unknown | (is_named & (meaning != Meaning.RETURN)), Meaning.SALE, meaning
        )
    if (is_unknown & (counts > 0)).any() and not _SHIPPING.search(key):
        findings.refuse(_unknown(teller, texts, counts, is_unknown, seen.header))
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


def _is_about_sales(teller: Teller, present: set[int], labels: Coded, seen: Evidence) -> bool:
    """A product has a type and a status too, and so has a customer."""
    if teller.flag:
        is_of_product = "deleted" in seen.header.keys[teller.at] and _is_of_product(labels, seen)
        return teller.flag in present and Meaning.UNKNOWN not in present and not is_of_product
    is_telling = bool(present & (_NO_SALES | {Meaning.SALE}))
    if teller.heading == "type" and (is_telling or present & set(_TWO_WAY)):
        return True
    if _is_of_product(labels, seen):
        strange = {Meaning.PLAIN} | (set() if teller.heading == "status" else {Meaning.UNKNOWN})
        has_few_rows = seen.product is None or seen.rows.sum() <= 2 * np.unique(seen.product).size
        is_telling = Meaning.SALE in present or (seen.has_sales and teller.is_type)
        return not present & strange and bool(
            present & _UNDONE or ((has_few_rows or len(present) == 1) and is_telling)
        )
    has_negatives = bool((seen.figure[seen.rows] < 0).any())
    is_ledger = has_negatives and {Meaning.OUT} < present & set(_TWO_WAY)
    if teller.heading == "other":
        return bool(present & (_NO_SALES | {Meaning.PURCHASE})) or is_ledger
    has_exceptions = value_counts(labels, seen.rows).max() > _USUAL_SHARE * seen.rows.sum()
    insists = teller.heading != "bare type" or seen.is_journal or bool(has_exceptions)
    return is_telling or is_ledger or (insists and Meaning.UNKNOWN in present)


def _is_of_product(labels: Coded, seen: Evidence) -> bool:
    """Whether each product has one value throughout."""
    codes = labels.codes[seen.rows]
    if seen.product is None:
        return bool((codes == codes[:1]).all())
    product = seen.product[seen.rows]
    last = np.zeros(product.max(initial=0) + 1, codes.dtype)
    last[product] = codes
    return np.array_equal(last[product], codes)


def _settled(meaning: Ints, teller: Teller, counts: Ints, net: Floats, has_sales: bool) -> Ints:
    """With the words that go two ways decided by the signs and by their neighbours, or unknown."""

    def says(*meanings: Meaning) -> Bools:
        return np.isin(meaning, meanings) & (counts > 0)

    if teller.heading == "status":  # an order that is "received", or a "sales order"
        meaning = np.where(says(Meaning.OUT, Meaning.IN), Meaning.SALE, meaning)
    elif teller.heading != "other":  # a row whose type is "returned" is the return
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


def _unknown(
    teller: Teller, texts: list[str], counts: Ints, is_unknown: Bools, header: Header
) -> Problem:
    name, doubted = header.names[teller.at], np.where(is_unknown, counts, 0)
    example = texts[int(np.argmax(doubted))]
    known = values_listed(texts, counts - doubted)
    return Problem(
        header.table.place,
        None,
        f"it is not known whether rows are sales where {header.title(teller.at)} says "
        f"{values_listed(texts, doubted)}.{f' Its other values are {known}.' * bool(known)} Give "
        f"--where {shlex.quote(f'{name}={example}')} for each value that counts, or --where "
        f"{shlex.quote(f'{name}!={example}')} for each that does not; or --ignore-column "
        f"{shlex.quote(name)} if all rows are sales.",
    )


def _notice_all_count(teller: Teller, values: str, seen: Evidence, findings: Findings) -> None:
    key = seen.header.keys[teller.at]
    is_named = key in headings.VAGUE_KINDS or key.endswith("status")
    if teller.heading != "other" or teller.flag or (is_named and not _SHIPPING.search(key)):
        findings.notice_in(
            seen.header.table.place,
            f"rows counted whatever {seen.header.title(teller.at)} "
            f"says: {values}. If some are no sales, choose with --where.",
        )
