"""Periods in which the whole catalog sold nothing, or far too little, for it to be demand."""

from collections.abc import Callable

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ..entries import Codes, Entries
from .grid import days_with, history, is_sale, summed

_SAMPLE = 2_000  # products, which show the catalog's level well enough
_CHANCE_SILENCES = 0.02  # in the whole history. If chance gives more, a silence is believed
_PRIOR_PERIODS = 0.25  # with and without a sale, lent to each product
_PARTIAL_SHARE = 0.6  # of the months around it
_SEASONAL_SHARE = 0.8  # a dip to this share in another year makes a low month the season's
_USUAL_STEPS = 4  # a partial month's drop is so many times the usual change between months
_STEADIEST_VARIANCE = 0.25  # of a product's share of its mean, so that none outweighs the rest
_FEWEST_STEPS = 3
_FEWEST_FALLING = 3


def silent_periods(entries: Entries, column_of: Callable[[Codes], Codes], has_rows: Bools) -> Bools:
    """The periods that have rows but no sale, unless so few products sell that it is chance."""
    sale_days = days_with(entries, is_sale)
    has_sale = np.isin(np.arange(has_rows.size), column_of(sale_days) if sale_days.size else [])
    is_silent = has_rows & ~has_sale
    if not (is_silent.any() and has_sale.any()):
        return np.zeros_like(has_rows)
    codes = np.arange(entries.product.max() + 1, dtype=np.int32)
    row, rest = np.divmod(codes, codes.size // _SAMPLE + 1)
    grid = summed(entries, np.where(rest, -1, row), column_of, (row[-1] + 1, has_rows.size))
    quantity, _ = history(grid, has_rows, "zero")
    is_known = ~np.isnan(quantity)
    periods = (is_known & has_sale).sum(axis=1)
    idle = periods - (quantity > 0).sum(axis=1)
    idle_chance = (idle + _PRIOR_PERIODS) / (periods + 2 * _PRIOR_PERIODS)
    silence_chance = np.exp(np.log(idle_chance) @ is_known)
    return np.asarray(is_silent & (silence_chance * has_rows.sum() < _CHANCE_SILENCES))


def partial_months(quantity: Floats) -> Bools:
    """The months in which most products fell at once, as neither season nor noise explains.

    That is how a month looks when the export was made in the middle of it.
    """
    is_partial = np.zeros(quantity.shape[1], dtype=bool)
    shares = _as_shares_of_mean(quantity[:: len(quantity) // _SAMPLE + 1])
    # Steady sellers show the catalog's level best.
    weight = 1 / (np.nanvar(shares, axis=1) + _STEADIEST_VARIANCE)
    level = weight @ np.nan_to_num(shares) / np.maximum(weight @ ~np.isnan(shares), 1e-9)
    months = np.flatnonzero(level > 0)
    if len(shares) < 2 or months.size < _FEWEST_STEPS + 2:
        return is_partial
    shares, level = shares[:, months], level[months]
    # The months on either side; at an end, the two nearest.
    before, after = np.arange(months.size) + np.array([[-1], [1]])
    before[0], after[-1] = 2, months.size - 3
    dip = level / np.minimum(level[before], level[after])
    is_low = dip < _PARTIAL_SHARE
    steps = np.diff(np.log(level))[~(is_low[1:] | is_low[:-1])]
    if steps.size < _FEWEST_STEPS:
        return is_partial
    is_low &= -np.log(dip) > _USUAL_STEPS * np.sqrt(np.mean(steps**2))
    for at in np.flatnonzero(is_low):
        around = np.minimum(shares[:, before[at]], shares[:, after[at]])
        selling = np.count_nonzero((around > 0) & ~np.isnan(shares[:, at]))
        falling = np.count_nonzero(shares[:, at] < _SEASONAL_SHARE * around)
        is_broad = falling >= max(selling / 2, min(len(shares), _FEWEST_FALLING))
        is_partial[months[at]] = is_broad and not _is_seasonal(
            dict(zip(months, level, strict=True)), months[at], months[[before[at], after[at]]]
        )
    return is_partial


def _as_shares_of_mean(quantity: Floats) -> Floats:
    """So that one large product does not speak for the catalog."""
    quantity = quantity[(quantity > 0).any(axis=1)]
    return np.asarray(quantity / np.nanmean(quantity, axis=1, keepdims=True))


def _is_seasonal(level: dict[int, float], month: int, neighbours: Ints) -> bool:
    """Whether it mostly dipped against the same months in other years too."""
    dips = [
        level[month + years] / min(around)
        for years in (-24, -12, 12, 24)
        if month + years in level
        and (around := [level[each] for each in neighbours + years if each in level])
    ]
    return bool(dips) and 2 * sum(dip < _SEASONAL_SHARE for dip in dips) >= len(dips)
