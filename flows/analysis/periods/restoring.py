"""The demand behind sold-out days, for products that are not ordered by the day."""

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.periods.forecast import Habits
from ....core.periods.history import DAY, WEEK
from ....core.periods.planning import restored_demand
from ...base.inputs import Days, Events
from ...runners.shards import Spread
from .planner import habits_of, shards_of
from .shelves import Shelf


def restored_sales(days: Days, events: Events | None, spread: Spread) -> Floats:
    """`days.quantity`, with the expected demand in place of each sold-out day's or week's sales."""
    shelf = Shelf(DAY if days.step == 1 else WEEK, days, events)
    plans = np.array([0, len(days.is_open), len(days.is_open) + 1])
    habits = habits_of(shelf, plans)
    return np.concatenate(
        spread(_restore, [(shelf[each], habits, plans) for each in shards_of(shelf)])
    )


def _restore(shelf: Shelf, habits: Habits, plans: Ints) -> Floats:
    return restored_demand(shelf.history(*plans[-2:]), habits, plans).T
