"""Sums over time, on month × product arrays, in which a month is contiguous."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Histories are held in single precision, which halves the time of every pass over them.
Values: TypeAlias = NDArray[Any]

_NARROW = 256  # up to this many values a month, one call for all months beats a call for each


def by_month(quantity: Values) -> Values:
    """From product × month."""
    return np.ascontiguousarray(quantity.T)


def sums_before(values: Values, discount: float = 1.0) -> Values:
    """For each month and the coming one, the sum of the months before it, the older fading."""
    sums = np.zeros((len(values) + 1, *values.shape[1:]), dtype=_kind(values))
    if discount == 1 and sums[0].size <= _NARROW:
        np.cumsum(values, axis=0, dtype=sums.dtype, out=sums[1:])
        return sums
    sums[1:] = values
    for month in range(1, len(values)):
        sums[month + 1] += sums[month] if discount == 1 else discount * sums[month]
    return sums


def total(values: Values) -> Values:
    """The sum over the first axis, in an order that does not depend on the number of products."""
    if values.size <= len(values):
        return np.asarray(sums_before(values)[-1])
    return np.asarray(np.add.reduce(np.ascontiguousarray(values), axis=0, dtype=_kind(values)))


def first_month(flags: Values) -> Values:
    """As `flags.argmax(axis=0)`, which would first transpose them."""
    count = len(flags)
    months_left = (flags * np.arange(count, 0, -1, dtype=np.int16)[:, None]).max(axis=0)
    return np.asarray((count - months_left) % count)


def is_after_first(flags: Values) -> Values:
    return np.asarray(np.arange(len(flags), dtype=np.int16)[:, None] > first_month(flags))


def by_year(values: Values) -> Values:
    """Year × month of the year × product. The coming month would open the next year."""
    padded = np.zeros((len(values) + -len(values) % 12, *values.shape[1:]), dtype=_kind(values))
    padded[len(padded) - len(values) :] = values
    return padded.reshape(-1, 12, *values.shape[1:])


def ratio(top: Values, bottom: Values) -> Values:
    """0 where there is nothing to divide by."""
    return top / np.where(bottom > 0, bottom, np.inf)


def _kind(values: Values) -> np.dtype[Any]:
    return np.result_type(values, np.float32)
