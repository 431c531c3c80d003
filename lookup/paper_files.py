"""Parquet files of the paper's critical values.

A file is written once and named after a hash of its bytes, so any damage shows, and reviews that
run at the same time need no lock. In memory the rows are a matrix with the columns of COLUMNS.
In a file, NULL stands for an infinite ω.
"""

import hashlib
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ..core.arrays import Floats
from .files import write_whole

COLUMNS = ("alpha", "min_index", "delta", "n_a", "n_b", "omega_a", "omega_b", "c0")
SHIPPED_FOLDER = Path(__file__).parent / "grids"
SHIPPED, BUILT = "critical_values_shipped", "critical_values_built"


def files_in(folder: Path, stem: str = "critical_values") -> list[Path]:
    return sorted(folder.glob(f"{stem}*.parquet"))


def sound_bytes(path: Path) -> bytes | None:
    """The file's content, or None if it is not what was written."""
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        return None
    return content if path.stem.endswith(f"_{_digest(content)}") else None


def decode(content: bytes) -> Floats:
    table = pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
    return np.column_stack([_to_numpy(table[name].combine_chunks()) for name in COLUMNS])


def encode(rows: Floats) -> bytes:
    in_order = rows[np.lexsort(rows.T[::-1])]
    sink = pa.BufferOutputStream()
    table = pa.Table.from_arrays([_to_arrow(column) for column in in_order.T], names=COLUMNS)
    pq.write_table(table, sink, compression="zstd")
    return bytes(sink.getvalue())


def write(folder: Path, stem: str, content: bytes) -> Path:
    path = folder / f"{stem}_{_digest(content)}.parquet"
    write_whole(path, content)
    return path


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


# `pa.array` and `to_numpy` would import pandas, and this package may not use the store's helpers.


def _to_arrow(values: Floats) -> pa.Array:
    array = pa.Array.from_buffers(pa.float64(), len(values), [None, pa.py_buffer(values.copy())])
    return pc.if_else(pc.is_finite(array), array, pa.nulls(len(array), array.type))


def _to_numpy(array: pa.Array) -> Floats:
    values = np.full(len(array), np.inf)
    is_finite = np.from_dlpack(array.is_valid().cast(pa.uint8())).view(bool)
    values[is_finite] = np.from_dlpack(array.drop_null())
    return values
