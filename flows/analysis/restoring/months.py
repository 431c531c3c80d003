"""Sold-out months and events, for a catalog: what is learnt from all, and the work in shards."""

from functools import partial

import numpy as np

from ....core.arrays import Bools, Floats, Ints
from ....core.restoring.lifts import Lifts, catalog_lifts
from ....core.restoring.restoring import Months, Restored, choose_habits, own_lifts, restore
from ...runners.shards import Spread
from .events import MonthlyEvents

_SAMPLE = 80  # products on which the catalog's habits are chosen
_SHARD = 1024  # products; the fit goes over the same arrays many times, so they should stay cached


def restore_months(
    rows: Ints,
    sales: Floats,
    is_floor: Bools,
    is_whole: Bools,
    events: MonthlyEvents,
    spread: Spread,
) -> tuple[Restored, Ints]:
    """For these catalog rows; and the events whose effect the past months show."""

    def months_of(some: Ints) -> Months:
        return Months(
            sales[some].T.copy(), is_floor[some].T.copy(), events.exposure(some), is_whole[some]
        )

    habits = choose_habits(months_of(rows[:: -(-len(rows) // _SAMPLE)]))
    shards = [(months_of(part),) for part in np.array_split(rows, -(-len(rows) // _SHARD))]
    event = np.concatenate([shard.exposure.event for (shard,) in shards])
    own = Lifts(np.zeros(0), np.zeros(0))
    if len(event):
        own = Lifts.concatenate(spread(partial(own_lifts, habits=habits), shards))
    usual = catalog_lifts(event, own, len(events.names))
    restored = spread(partial(restore, habits=habits, usual_lifts=usual), shards)
    return Restored.concatenate(restored), np.unique(event[own.is_informed])
