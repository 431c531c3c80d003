"""Entries summed by product and period, a block at a time to spare memory."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ..entries import Codes, Entries

SAMPLE = 2_000  # products, which show the catalog's level well enough
CHANCE_SILENCES = 0.02  # in the whole history. If chance gives more, a silence is believed
PRIOR_PERIODS = 0.25  # with and without a sale, lent to each product


@dataclass(frozen=True)
class Grid:
    quantity: Floats  # NaN if any of the cell's entries is unknown
    has_entry: Bools
    sold_out: Bools | None
    entry_count: int


def summed(
    entries: Entries, rows: Codes, column_of: Callable[[Codes], Codes], shape: tuple[int, int]
) -> Grid:
    """`rows` has each product code's row. Entries in no row (-1) or column are passed over."""
    quantity, has_entry = np.zeros(shape), np.zeros(shape, dtype=bool)
    sold_out = None if entries.sold_out is None else np.zeros(shape, dtype=bool)
    first, last = entries.days[[0, -1]].tolist()
    columns = column_of(np.arange(first, last + 1, dtype=np.int32)).astype(np.int64)
    nowhere = -(quantity.size + shape[1])  # keeps any sum of a start and a column negative
    columns[(columns < 0) | (columns >= shape[1])] = nowhere
    starts = np.where(rows < 0, nowhere, rows.astype(np.int64) * shape[1])
    count = 0
    for block in entries.blocks():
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


def silent_periods(entries: Entries, column_of: Callable[[Codes], Codes], has_rows: Bools) -> Bools:
    """The periods that have rows but no sale, unless so few products sell that it is chance."""
    sale_days = entries.days[entries.by_day.sales > 0]
    has_sale = np.isin(np.arange(has_rows.size), column_of(sale_days) if sale_days.size else [])
    is_silent = has_rows & ~has_sale
    if not (is_silent.any() and has_sale.any()):
        return np.zeros_like(has_rows)
    codes = np.arange(entries.product.max() + 1, dtype=np.int32)
    row, rest = np.divmod(codes, codes.size // SAMPLE + 1)
    grid = summed(entries, np.where(rest, -1, row), column_of, (row[-1] + 1, has_rows.size))
    quantity, _ = history(grid, has_rows, "zero")
    is_known = ~np.isnan(quantity)
    periods = (is_known & has_sale).sum(axis=1)
    idle = periods - (quantity > 0).sum(axis=1)
    idle_chance = (idle + PRIOR_PERIODS) / (periods + 2 * PRIOR_PERIODS)
    silence_chance = np.exp(np.log(idle_chance) @ is_known)
    return np.asarray(is_silent & (silence_chance * has_rows.sum() < CHANCE_SILENCES))


def distinct(keys: Ints) -> Ints:
    """As `np.unique`, whose hashing is many times slower for so many."""
    keys = np.sort(keys)
    return np.compress(np.append(True, keys[1:] != keys[:-1])[: keys.size], keys)


def is_known(quantity: Floats) -> Bools:
    return ~np.isnan(quantity)


def rows_with(parts: list[Entries], rows: Codes, count: int) -> Bools:
    """The catalog rows that have an entry."""
    has_entry = np.zeros(count + 1, dtype=bool)  # the last is for -1
    for part in parts:
        for block in part.blocks():
            has_entry[rows[part.product[block]]] = True
    return has_entry[:-1]
