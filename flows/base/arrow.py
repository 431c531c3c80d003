"""Arrow arrays beside NumPy's. PyArrow's own conversions import pandas; these do not."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...core.arrays import Bools, Floats, Ints
from ...sql.arrow import from_numpy as from_numpy
from ...sql.arrow import from_texts as from_texts
from ...sql.arrow import to_numpy as to_numpy

_BLOCK = 1 << 17


def from_days(days: Ints) -> pa.Array:
    return from_numpy(days.astype(np.int32)).view(pa.date32())


def text_scalar(text: str) -> pa.Scalar:
    return from_texts([text])[0]


def to_flags(array: pa.Array) -> Bools:
    """Null counts as false."""
    return to_numpy(array, np.int8, 0).view(bool)


def to_floats(array: pa.Array) -> Floats:
    """Null becomes NaN."""
    return to_numpy(array, np.float64, np.nan)


def to_ints(array: pa.Array, null: int = -1) -> Ints:
    return to_numpy(array, np.int64, null)


def to_codes(array: pa.Array, null: int = -1) -> NDArray[np.int32]:
    return to_numpy(array, np.int32, null)


def take(array: pa.Array, positions: NDArray[Any]) -> pa.Array:
    return array.take(from_numpy(positions))


def looked_up(values: NDArray[Any], codes: NDArray[np.int32]) -> NDArray[Any]:
    """`values[codes]`, a block at a time: NumPy first copies the codes to 64 bits."""
    found, flat = np.empty(codes.size, values.dtype), codes.ravel()
    for start in range(0, flat.size, _BLOCK):
        values.take(flat[start : start + _BLOCK], out=found[start : start + _BLOCK], mode="clip")
    return found.reshape(codes.shape)


def matches(texts: pa.Array, pattern: str) -> Bools:
    """Which texts match the RE2 pattern from end to end, in any letter case."""
    return to_flags(pc.match_substring_regex(texts, f"(?i)^(?:{pattern})$"))
