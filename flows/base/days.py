"""Between days, counted from 1970-01-01, and months as `months` counts them."""

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Ints

_MONTH_OF_DAY_ZERO = 1970 * 12


def first_days(months: ArrayLike) -> Ints:
    since_day_zero = np.asarray(months) - _MONTH_OF_DAY_ZERO
    return np.asarray(
        since_day_zero.astype("datetime64[M]").astype("datetime64[D]"), dtype=np.int64
    )


def month_of(day: int) -> int:
    return int(np.datetime64(day, "D").astype("datetime64[M]").astype(int)) + _MONTH_OF_DAY_ZERO
