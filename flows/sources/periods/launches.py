"""Products that begin to sell in the middle of a month, in daily or weekly rows."""

import numpy as np

from ....core.arrays import Ints
from ..entries import Entries, first_days, months_of

# For a slow seller a late first row is chance. Only one that then sells this regularly is new.
_REGULAR_SHARE = 0.8
_FEWEST_DATES = 4
_GRACE_DAYS = 3


def first_full_months(entries: Entries, *, are_days: bool) -> Ints:
    """For each product code: the month after its launch if it launched mid-month, else 0."""
    dates = entries.distinct_days()
    count = int(entries.product.max()) + 1
    launch = np.full(count, dates[-1])
    np.minimum.at(launch, entries.product, entries.day)
    month = months_of(launch)
    position = np.searchsorted(dates, launch)
    if are_days:
        is_late = position - np.searchsorted(dates, first_days(month)) > _GRACE_DAYS
    else:
        is_late = (position > 0) & (launch > first_days(month))
    needed = np.maximum(_REGULAR_SHARE * (dates.size - position), _FEWEST_DATES)
    is_late &= np.bincount(entries.product) >= needed
    late = entries.where(is_late[entries.product])
    pairs = np.unique(late.product.astype(np.int64) * dates.size + np.searchsorted(dates, late.day))
    is_late &= np.bincount(pairs // dates.size, minlength=count) >= needed
    return np.where(is_late, month + 1, 0)
