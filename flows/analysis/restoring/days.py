"""Months that are sums of days or weeks, some of which sold out."""

import numpy as np

from ....core.arrays import Floats
from ....core.restoring.filling import scatter
from ...base.days import first_days
from ...base.inputs import Days, Events, Panel
from ...runners.shards import Spread
from ..periods import restored_sales
from ..periods.shelves import between

HIDDEN_ERROR = 0.35  # relative sd of a product's hidden total, for want of its days' true shape
_HIDDEN_DAY_VARIANCE = 0.55  # over the square of a day's hidden demand: a normal cut near its mean


def days_during(days: Days | None, panel: Panel) -> Days | None:
    """Those of the panel's months."""
    if days is None:
        return None
    first, stop = first_days([panel.first_month, panel.last_month + 1]).tolist()
    return between(days, first, stop - 1)


def with_hidden_days(days: Days, events: Events | None, panel: Panel, spread: Spread) -> Floats:
    """The months of the products in `days`, with what their sold-out days or weeks hid."""
    hidden = np.fmax(restored_sales(days, events, spread) - days.quantity, 0)
    variance = np.where(days.quantity > 0, _HIDDEN_DAY_VARIANCE * hidden**2, 0)
    starts = first_days(np.arange(panel.first_month, panel.last_month + 1))
    middles = days.first_day + days.step * np.arange(hidden.shape[1]) + days.step // 2
    in_month = (starts.searchsorted(middles, "right") - 1)[:, None] == np.arange(len(starts))
    extra = np.maximum(hidden @ in_month + scatter((variance @ in_month).T).T, 0)
    return np.asarray(panel.quantity[days.rows] + extra)
