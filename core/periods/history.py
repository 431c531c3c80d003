"""Sales by selling period, and the events that fall on them."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, Ints

# Single precision is ample for a forecast, and halves the time and memory it takes.
Singles: TypeAlias = NDArray[np.float32]
Reals: TypeAlias = NDArray[np.floating[Any]]  # either precision

_WHOLE_SHARE = 0.75  # a stray half loaf does not make bread a good sold by weight


@dataclass(frozen=True)
class Rhythm:
    """What differs between days and weeks. Everything is counted in periods."""

    days: int
    cycle: int  # weekdays
    year: int
    memories: tuple[float, float, float]  # discounts of the recent, middle and long-run level
    settling: int  # before a product's forecast is worth replaying


DAY = Rhythm(days=1, cycle=7, year=365, memories=(0.85, 0.97, 0.997), settling=7)
WEEK = Rhythm(days=7, cycle=1, year=52, memories=(0.5, 0.85, 0.98), settling=2)


@dataclass(frozen=True)
class Occasions:
    """One entry for each event, product and period that it touches, sorted by period."""

    event_count: int
    period: Ints
    product: Ints
    event: Ints
    share: Floats  # of the period

    @classmethod
    def none(cls) -> "Occasions":
        nothing = np.zeros(0, dtype=np.int64)
        return cls(0, nothing, nothing, nothing, np.zeros(0))

    def during(self, start: int, stop: int) -> "Occasions":
        part = slice(*self.period.searchsorted((start, stop)))
        return Occasions(
            self.event_count,
            self.period[part],
            self.product[part],
            self.event[part],
            self.share[part],
        )


@dataclass(frozen=True)
class History:
    """The sales of some products. `occasions` runs on into the periods to be planned."""

    rhythm: Rhythm
    sales: Floats  # NaN where nothing is known
    sold_out: Bools | None  # there, sales are only a floor under demand
    occasions: Occasions
    is_whole: Bools  # for each product: it is sold in whole numbers


def is_sold_whole(sales: Floats) -> Bools:
    is_sale = sales > 0
    whole = np.count_nonzero(is_sale & (sales == np.rint(sales)), axis=0)
    return np.asarray(whole >= _WHOLE_SHARE * np.count_nonzero(is_sale, axis=0))
