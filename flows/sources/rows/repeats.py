"""Rows that were pasted twice, as opposed to two like sales.

Only transaction numbers can tell them apart, and even then one receipt may list a product twice.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....core.arrays import Bools, Ints
from ...base.arrow import from_numpy, to_ints
from ..entries import Codes

_FEWEST_IN_A_BLOCK = 3  # transactions; two tills that take turns can repeat two by chance
_UNLIKELY = 1e-3


def contents(columns: Iterable[NDArray[Any]], is_sale: Bools) -> Ints | None:
    """A number for each row that only its exact copies share, or None if no row has any.

    The `columns` are codes. They are taken one by one, and only while some rows are still alike.
    """
    rows, remaining = np.flatnonzero(is_sale), iter(columns)
    content = next(remaining)[rows]
    for codes in remaining:
        pairs = _pairs(content, codes[rows])
        ordered = np.sort(pairs)
        twins = ordered[1:][ordered[1:] == ordered[:-1]]
        if twins.size == 0:
            return None
        has_twin = twins.take(np.searchsorted(twins, pairs), mode="clip") == pairs
        rows, content = rows[has_twin], _numbered(pairs[has_twin])
    numbers: Ints = np.arange(is_sale.size) + rows.size
    numbers[rows] = content
    return numbers


def are_copies(content: Ints) -> Bools:
    return np.asarray(_first_like(content) != np.arange(content.size))


def pasted_rows(content: Ints, transaction: Codes, *, has_quantities: bool) -> Bools:
    """Copies that stand apart from the first lines of their transaction."""
    starts_run = np.append(True, np.diff(transaction) != 0)
    run = np.cumsum(starts_run)
    is_copy = run[_first_like(content)] != run
    is_stray = run[_first_like(transaction)] != run
    if has_quantities and np.array_equal(is_stray, is_copy):
        return np.asarray(is_copy)  # no transaction is scattered otherwise
    # A block keeps its rows' order: each follows the same row as it did before.
    has_twin = np.bincount(content)[content] > 1
    second = np.flatnonzero(has_twin[:-1] & has_twin[1:]) + 1
    goes_on = np.zeros_like(is_copy)
    goes_on[second] = are_copies(_numbered(_pairs(content[second - 1], content[second])))
    goes_on &= is_copy & np.roll(is_copy, 1)
    block = np.cumsum(~goes_on)
    transactions = np.bincount(block, starts_run | ~goes_on)
    return np.asarray(is_copy & (transactions[block] >= _FEWEST_IN_A_BLOCK))


def sorted_in_copies(content: Ints, transaction: Codes) -> tuple[Bools, bool]:
    """Copies that sorting has put beside their originals, and whether they are beyond doubt.

    They show as more transactions in a row with every line doubled than chance would give.
    """
    copies = np.bincount(content)[content]
    number = (np.cumsum(np.bincount(transaction) > 0) - 1)[transaction]  # in order, without gaps
    is_doubled = np.bincount(number, copies < 2) == 0
    streak = np.cumsum(~is_doubled)
    length = np.bincount(streak, is_doubled)[streak] * is_doubled
    longest = length.max(initial=0)
    usual = (np.count_nonzero(is_doubled) - longest + 1) / (is_doubled.size - longest + 2)
    is_pasted = (length >= _FEWEST_IN_A_BLOCK) & (is_doubled.size * usual**length < _UNLIKELY)
    is_copy = is_pasted[number] & are_copies(content)
    return is_copy, np.array_equal(is_pasted, is_doubled) and not (copies[is_copy] > 2).any()


def _pairs(first: NDArray[Any], second: NDArray[Any]) -> Ints:
    return np.asarray(first.astype(np.int64) * (int(second.max(initial=0)) + 1) + second)


def _numbered(values: Ints) -> Ints:
    return to_ints(from_numpy(values).dictionary_encode().indices)


def _first_like(codes: NDArray[Any]) -> Ints:
    first = np.empty(codes.max(initial=0) + 1, np.int64)
    first[codes[::-1]] = np.arange(codes.size)[::-1]
    return np.asarray(first[codes])
