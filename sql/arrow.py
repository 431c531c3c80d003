"""Moving between Arrow and NumPy through buffers.

PyArrow's own conversions import pandas when it is installed, which takes longer than reading
most files.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


def from_numpy(values: NDArray[Any], present: NDArray[np.bool_] | None = None) -> pa.Array:
    """Numbers, flags, days or times as an Arrow array that is null where `present` is false."""
    kind = pa.from_numpy_dtype(values.dtype)
    if values.dtype.kind == "M":
        values = values.astype(f"int{kind.bit_width}")
    data = _bits(values) if values.dtype == bool else pa.py_buffer(np.ascontiguousarray(values))
    validity = None if present is None else _bits(present)
    return pa.Array.from_buffers(kind, len(values), [validity, data])


def from_texts(texts: Sequence[str]) -> pa.Array:
    whole = "".join(texts)
    pieces = texts if whole.isascii() else [text.encode(errors="replace") for text in texts]
    offsets = np.cumsum([0, *map(len, pieces)], dtype=np.int64)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(whole.encode(errors="replace"))]
    return pa.Array.from_buffers(pa.large_string(), len(texts), buffers).cast(pa.string())


def to_numpy(array: pa.Array, dtype: type[Any], null: float) -> NDArray[Any]:
    """The numbers as `dtype`. Without nulls or a change of type, this is a read-only view."""
    if array.null_count == len(array):
        return np.full(len(array), null, dtype)
    is_float = np.issubdtype(dtype, np.floating)
    array = array.cast(pa.from_numpy_dtype(dtype), safe=not is_float)
    values = np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]
    if array.null_count == 0:
        return values
    return np.where(to_numpy(array.is_null(), np.int8, 0), dtype(null), values)


def _bits(flags: NDArray[Any]) -> pa.Buffer:
    return pa.py_buffer(np.packbits(flags, bitorder="little"))
