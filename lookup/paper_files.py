"""Parquet files of the paper's critical values.

A file is written once and named after a hash of its bytes, so any damage shows, and reviews that
run at the same time need no lock. In memory the rows are a matrix with the columns of COLUMNS.
"""

import hashlib
import uuid
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ..core.arrays import Floats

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
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{stem}_{_digest(content)}.parquet"
    aside = folder / f".{uuid.uuid4().hex}.part"
    try:
        aside.write_bytes(content)
        aside.replace(path)
    finally:
        aside.unlink(missing_ok=True)
    return path


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


# NULL stands for an infinite ω. Both ways go through buffers: PyArrow's own would import pandas.


def _to_numpy(array: pa.Array) -> Floats:
    validity, data = array.buffers()
    values = np.frombuffer(data, np.float64, len(array))
    if not array.null_count:
        return values
    is_valid = np.unpackbits(np.frombuffer(validity, np.uint8), count=len(array), bitorder="little")
    return np.where(is_valid, values, np.inf)


def _to_arrow(values: Floats) -> pa.Array:
    validity = np.packbits(np.isfinite(values), bitorder="little")
    buffers = [pa.py_buffer(validity), pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.float64(), len(values), buffers)
