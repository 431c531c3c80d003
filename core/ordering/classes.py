"""ABC classes: the few products that earn most of the profit, and the many that earn little."""

import numpy as np

from ..arrays import Floats, Ints

CLASSES = ("A", "B", "C")
_SHARES_OF_PROFIT = (0.8, 0.95)


def abc_class(profit: Floats) -> Ints:
    """Positions in CLASSES. A product that straddles a boundary gets the better class."""
    order = np.argsort(-profit, kind="stable")
    earned = np.maximum(profit[order], 0)
    before = np.cumsum(earned) - earned
    classes = np.empty(len(profit), dtype=np.int64)
    bounds = np.multiply(_SHARES_OF_PROFIT, earned.sum() * (1 - 1e-12))
    classes[order] = np.searchsorted(bounds, before, side="right")
    return classes
