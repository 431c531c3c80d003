"""Moving between Arrow and NumPy through buffers.

PyArrow's own conversions import pandas when it is installed, which takes longer than reading
most files.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...core.arrays import Bools, Floats, Ints


def from_numpy(values: NDArray[Any], present: Bools | None = None) -> pa.Array:
    """Numbers or flags as an Arrow array that is null wherever `present` is false."""
    data = _bits(values) if values.dtype == bool else pa.py_buffer(np.ascontiguousarray(values))
    validity = None if present is None else _bits(present)
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [validity, data])


def from_texts(texts: Sequence[str]) -> pa.Array:
    whole = "".join(texts)
    pieces = texts if whole.isascii() else [text.encode(errors="replace") for text in texts]
    offsets = np.cumsum([0, *map(len, pieces)], dtype=np.int64)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(whole.encode(errors="replace"))]
    return pa.Array.from_buffers(pa.large_string(), len(texts), buffers).cast(pa.string())


def text_scalar(text: str) -> pa.Scalar:
    return from_texts([text])[0]


def to_flags(array: pa.Array) -> Bools:
    """Null counts as false."""
    return _filled(array.cast(pa.int8()), np.int8, 0).view(bool)


def to_floats(array: pa.Array) -> Floats:
    """Null becomes NaN."""
    return _filled(array.cast(pa.float64(), safe=False), np.float64, np.nan)


def to_ints(array: pa.Array, null: int = -1) -> Ints:
    return _filled(array.cast(pa.int64()), np.int64, null)


def to_codes(array: pa.Array, null: int = -1) -> NDArray[np.int32]:
    return _filled(array.cast(pa.int32()), np.int32, null)


def take(array: pa.Array, positions: NDArray[Any]) -> pa.Array:
    return array.take(from_numpy(positions))


def looked_up(values: NDArray[Any], codes: NDArray[np.int32]) -> NDArray[Any]:
    """`values[codes]` for numbers, read-only. NumPy would first copy the codes to 64 bits."""
    found = pc.take(from_numpy(values), from_numpy(codes.ravel()))
    return _filled(found, values.dtype.type, 0).reshape(codes.shape)


def matches(texts: pa.Array, pattern: str) -> Bools:
    """Which texts match the RE2 pattern from end to end, in any letter case."""
    return to_flags(pc.match_substring_regex(texts, f"(?i)^(?:{pattern})$"))


def _bits(flags: NDArray[Any]) -> pa.Buffer:
    return pa.py_buffer(np.packbits(flags, bitorder="little"))


def _filled(array: pa.Array, dtype: type[Any], null: float) -> NDArray[Any]:
    if array.null_count == len(array):
        return np.full(len(array), null, dtype)
    values = np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]
    if array.null_count == 0:
        return values
    return np.where(to_flags(array.is_null()), dtype(null), values)
