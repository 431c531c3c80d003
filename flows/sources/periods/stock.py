"""Sales against the units that were offered: what sold out, and what cannot be true."""

from dataclasses import replace

import numpy as np

from ....core.arrays import Bools, Floats
from ..demand import Demand
from ..entries import Entries, day_label
from ..findings import Findings, quoted

ABOVE_STOCK = "its sales are above the stock offered"

_TOLERANCE = 1e-9
_EXCEPTIONS = 0.05  # the share of days that may speak against a reading of the stock


def against_stock(demand: Demand, findings: Findings) -> tuple[Demand, Bools]:
    """The demand with `sold_out` in place of `stock`; and for each id whether it oversold."""
    is_oversold = np.zeros(len(demand.ids), dtype=bool)
    parts, example = [], ""
    for part in demand.parts:
        if part.stock is None:
            parts.append(part)
            continue
        sold, kept, offered = _totals(part, part.stock)
        sold_out = sold >= offered - _TOLERANCE
        if part.sold_out is not None:
            sold_out |= part.sold_out
        parts.append(replace(part, sold_out=sold_out, stock=None))
        above = np.flatnonzero(kept > np.maximum(offered, 0) + _TOLERANCE)
        is_oversold[part.product[above]] = True
        if above.size and not example:
            at = above[0]
            example = (
                f"{part.place}: {quoted(demand.ids[part.product[at]].as_py())} sold {kept[at]:g} "
                f"from a stock of {offered[at]:g} on {day_label(part.day[at])}."
            )
    if example:
        findings.notice(
            f"{example} Products that sell more than their stock are skipped "
            f"({int(is_oversold.sum()):,} here). The stock must be the units offered; if it is "
            "what was left after the sales, call that column 'closing stock'."
        )
    return replace(demand, parts=parts), is_oversold


def _totals(entries: Entries, stock: Floats) -> tuple[Floats, Floats, Floats]:
    """For each entry: the units sold, those not returned, and the stock that they came from.

    Invoice lines repeat their day's stock, so they are added up. Lines that have a stock each,
    as those of several shops do, are judged one by one.
    """
    line_by_line = entries.quantity, entries.quantity, stock
    cell = entries.day.astype(np.int64) - entries.day.min()
    cell += entries.product * (cell.max() + 1)
    if cell.max() > 4 * cell.size:
        cell = np.unique(cell, return_inverse=True)[1]
    has_several = np.bincount(cell) > 1
    if not has_several.any():
        return line_by_line
    most, least = np.full((2, has_several.size), np.nan)
    np.fmax.at(most, cell, stock)
    np.fmin.at(least, cell, stock)
    quantity = np.nan_to_num(entries.quantity)
    sold, kept = np.bincount(cell, np.maximum(quantity, 0)), np.bincount(cell, quantity)
    contradictions = has_several & ((least < most) | (kept > most + _TOLERANCE))
    if contradictions.sum() > max(_EXCEPTIONS * (has_several & ~np.isnan(most)).sum(), 1):
        return line_by_line
    return sold[cell], kept[cell], most[cell]
