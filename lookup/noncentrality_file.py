"""The noncentrality grid as a Parquet file: one row a grid point, read through DuckDB."""

import zlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa

from ..core import noncentral_t
from ..core.arrays import Floats
from . import noncentrality as grid
from .files import write_whole
from .noncentrality import NoncentralityGrid

FILE_NAME = "noncentrality.parquet"
SHIPPED_FILE = Path(__file__).parent / "grids" / FILE_NAME
TOLERANCE = 1e-3  # of a margin


class DamagedGridError(Exception):
    """The file is not a whole grid of this version's shape."""


@dataclass(frozen=True)
class Verification:
    points: int
    worst_error: float  # relative to the margin

    @property
    def has_passed(self) -> bool:
        return self.worst_error <= TOLERANCE


def write_grid(values: Floats, path: Path) -> None:
    from pyarrow import parquet

    stored = values.astype("<f4")
    df, t, score = np.meshgrid(grid.DF_NODES, grid.T_NODES, grid.SCORE_NODES, indexing="ij")
    columns = {"degrees_of_freedom": df, "t": t, "score": score, "noncentrality": stored}
    table = pa.table(
        {name: column.ravel() for name, column in columns.items()},
        metadata={"checksum": _checksum(stored)},
    )
    sink = pa.BufferOutputStream()
    parquet.write_table(table, sink, compression="zstd", use_dictionary=list(columns)[:-1])
    write_whole(path, bytes(sink.getvalue()))


def read_grid(path: Path) -> NoncentralityGrid:
    # Brackets keep DuckDB from reading the folder's name as a pattern.
    literal = "".join(f"[{each}]" if each in "*?[" else each for each in str(path))
    literal = "'" + literal.replace("'", "''") + "'"
    try:
        with duckdb.connect(config={"autoinstall_known_extensions": False, "threads": 1}) as db:
            column = db.execute(f"select noncentrality from read_parquet({literal})").fetchnumpy()
            checksums = db.execute(
                f"select decode(value) from parquet_kv_metadata({literal}) where key = 'checksum'"
            ).fetchall()
    except (duckdb.Error, UnicodeDecodeError):
        raise DamagedGridError(f"The grid {path} cannot be read.") from None
    values = np.asarray(column["noncentrality"], dtype="<f4")
    if values.size != np.prod(grid.SHAPE) or checksums != [(_checksum(values),)]:
        raise DamagedGridError(f"The grid {path} is damaged, or is from another version.")
    return NoncentralityGrid(values.reshape(grid.SHAPE).astype(float))


@cache
def shipped_grid() -> NoncentralityGrid:
    return read_grid(SHIPPED_FILE)


def verify_grid(table: NoncentralityGrid, *, points: int = 2000, seed: int = 0) -> Verification:
    """Compare margins with direct computation at random points between the grid's own."""
    random = np.random.default_rng(seed)
    reach = np.arcsinh(grid.GREATEST_T) * random.choice([1, 0.2], points)
    t = np.sinh(random.uniform(-reach, reach))
    df_ratio = grid.MOST_DEGREES_OF_FREEDOM / grid.LEAST_DEGREES_OF_FREEDOM
    df = grid.LEAST_DEGREES_OF_FREEDOM * df_ratio ** (random.random(points) ** 2)
    score = random.uniform(0.25, grid.GREATEST_SCORE, points) * random.choice([-1, 1], points)
    looked_up, exact = (
        np.diff(np.arcsinh(invert(t, df, np.stack([0 * score, score])) / np.sqrt(2 * df)), axis=0)
        for invert in (table.noncentrality_at, noncentral_t.noncentrality_at)
    )
    return Verification(points, float(np.abs(looked_up / exact - 1).max()))


def _checksum(values: np.ndarray) -> str:
    """Covers the axes too, so that values are never read against other nodes."""
    nodes = np.concatenate([grid.DF_NODES, grid.T_NODES, grid.SCORE_NODES])
    axes = " ".join(f"{node:.4g}" for node in nodes).encode()
    return f"{zlib.crc32(values.tobytes(), zlib.crc32(axes)):08x}"
