"""The one rule for goods that go by the piece."""

import numpy as np

from .arrays import Bools, Floats, count_by_row

_WHOLE_SHARE = 0.75  # a stray half loaf does not make bread a good sold by weight


def is_sold_whole(sales: Floats) -> Bools:
    """For each row of sales, whether the product goes by the piece.

    Units that were worked out from takings are often fractions, but never less than one.
    """
    fractions, count = count_by_row(sales > np.floor(sales)), count_by_row(sales > 0)
    is_whole = fractions <= (1 - _WHOLE_SHARE) * count
    mostly = np.flatnonzero(~is_whole & (2 * fractions < count))
    is_whole[mostly] = ~((sales[mostly] > 0) & (sales[mostly] < 1)).any(axis=1)
    return np.asarray(is_whole)


def in_pieces(quantity: Floats, is_whole: Bools) -> Floats:
    """Whole numbers with the same total, where a product sells in them. Others stay as they are."""
    running = np.floor(np.nancumsum(quantity, axis=0) + 0.5 + 1e-7)
    return np.where(is_whole & ~np.isnan(quantity), np.diff(running, axis=0, prepend=0), quantity)
