"""Entries summed by product and period, a block at a time to spare memory."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ..entries import Codes, Entries

_BLOCK = 1 << 16  # small enough for the processor's cache


@dataclass(frozen=True)
class Grid:
    quantity: Floats  # NaN if any of the cell's entries is unknown
    has_entry: Bools
    sold_out: Bools | None
    entry_count: int


def blocks(size: int) -> Iterator[slice]:
    return (slice(start, start + _BLOCK) for start in range(0, size, _BLOCK))


def summed(
    entries: Entries, rows: Codes, column_of: Callable[[Codes], Codes], shape: tuple[int, int]
) -> Grid:
    """`rows` has each product code's row. Entries in no row (-1) or column are passed over."""
    quantity, has_entry = np.zeros(shape), np.zeros(shape, dtype=bool)
    sold_out = None if entries.sold_out is None else np.zeros(shape, dtype=bool)
    first = int(entries.day.min())
    columns = column_of(np.arange(first, entries.day.max() + 1, dtype=np.int32)).astype(np.int64)
    nowhere = -(quantity.size + shape[1])  # keeps any sum of a start and a column negative
    columns[(columns < 0) | (columns >= shape[1])] = nowhere
    starts = np.where(rows < 0, nowhere, rows.astype(np.int64) * shape[1])
    count = 0
    for block in blocks(entries.day.size):
        cells = starts.take(entries.product[block]) + columns.take(entries.day[block] - first)
        kept = slice(None) if cells.min() >= 0 else cells >= 0
        cells = cells[kept]
        np.add.at(quantity.ravel(), cells, entries.quantity[block][kept])
        has_entry.ravel()[cells] = True
        if sold_out is not None and entries.sold_out is not None:
            sold_out.ravel()[cells[entries.sold_out[block][kept]]] = True
        count += cells.size
    return Grid(quantity, has_entry, sold_out, count)


def history(grid: Grid, is_covered: Bools, missing: str) -> tuple[Floats, Bools]:
    """The quantities, with NaN where nothing is known; and the cells that lack a row.

    Nothing is known before a product's first quantity, or in a column that is not covered. The
    grid's own quantities are overwritten.
    """
    quantity = grid.quantity
    counts = grid.has_entry & is_known(quantity)
    if not counts.all():
        np.logical_or.accumulate(counts, axis=1, out=counts)
    counts &= is_covered
    is_missing = counts & ~grid.has_entry
    if missing == "skip":
        counts &= grid.has_entry
    np.copyto(quantity, np.nan, where=~counts)
    return quantity, is_missing


def days_with(entries: Entries, test: Callable[[Floats], Bools] | None = None) -> Codes:
    """The distinct days of the entries, or of those whose quantity passes the test."""
    first = entries.day.min()
    is_present = np.zeros(entries.day.max() - first + 1, dtype=bool)
    for block in blocks(entries.day.size):
        days = entries.day[block]
        if test and not (passes := test(entries.quantity[block])).all():
            days = days[passes]
        is_present[np.subtract(days, first, dtype=np.intp)] = True
    return np.asarray(np.flatnonzero(is_present) + first, dtype=np.int32)


def distinct(keys: Ints) -> Ints:
    """As `np.unique`, whose hashing is many times slower for so many."""
    keys = np.sort(keys)
    return np.compress(np.append(True, keys[1:] != keys[:-1])[: keys.size], keys)


def is_known(quantity: Floats) -> Bools:
    return ~np.isnan(quantity)


def is_sale(quantity: Floats) -> Bools:
    return quantity > 0


def rows_with(parts: list[Entries], rows: Codes, count: int) -> Bools:
    """The catalog rows that have an entry."""
    has_entry = np.zeros(count + 1, dtype=bool)  # the last is for -1
    for part in parts:
        for block in blocks(part.product.size):
            has_entry[rows[part.product[block]]] = True
    return has_entry[:-1]
