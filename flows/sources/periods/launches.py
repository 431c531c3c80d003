"""Products that begin to sell in the middle of a month, in daily or weekly rows."""

import numpy as np

from ....core.arrays import Ints
from ...base.days import first_days
from ..entries import Codes, Entries, months_of
from .grid import blocks

# For a slow seller a late first row is chance. Only one that then sells this regularly is new.
_REGULAR_SHARE = 0.8
_FEWEST_DATES = 4
_GRACE_DAYS = 3


def first_full_months(entries: Entries, dates: Codes, *, are_days: bool) -> Ints:
    """For each product code: the month after its launch if it launched mid-month, else 0.

    `dates` are the entries' distinct days.
    """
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
    late = np.flatnonzero(is_late)
    sold = np.zeros((late.size + 1, dates.size), dtype=bool)  # the last row takes the others
    row = np.where(is_late, np.cumsum(is_late) - 1, -1)
    column = np.searchsorted(dates, np.arange(dates[0], dates[-1] + 1))
    for block in blocks(entries.day.size if late.size else 0):
        sold[row.take(entries.product[block]), column.take(entries.day[block] - dates[0])] = True
    is_late[late] = np.count_nonzero(sold[:-1], axis=1) >= needed[late]
    return np.where(is_late, month + 1, 0)
