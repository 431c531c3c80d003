"""Building and checking the paper's grid. `python -m shelfrank.lookup.paper_shipped` renews it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..core.arrays import Floats
from ..core.costs import Costs
from ..core.paper.statistic import Pair
from . import paper_files as files
from .paper_grid import computed_rows

# Magazines I, II and III of Su and Pearn (2011), section 2.
MAGAZINES = Costs.of(*np.array([[12, 2, 3, 3], [15, 3, 4, 5], [20, 5, 5, 10]]).T)

TOLERANCE = 1e-6  # relative, for a stored value; they are computed, never interpolated

_CHECKED_ROWS = 200
_NEAR_ZERO = 0.01


@dataclass(frozen=True)
class GridFile:
    path: Path
    rows: Floats | None  # None when the file is damaged


def sampled_errors(rows: Floats) -> Floats:
    """The relative errors of some of the rows, against direct computation."""
    sample = np.random.default_rng(0).permutation(rows)[:_CHECKED_ROWS]
    level, min_index, delta, *of_pair, stored = sample.T
    direct = computed_rows(Pair(*of_pair), level, min_index, delta)[:, -1]
    return np.asarray(np.abs(stored - direct) / np.maximum(np.abs(direct), _NEAR_ZERO))


def coverage(rows: Floats) -> str:
    """The range of each column, in words."""

    def span(label: str, values: Floats) -> str:
        low, high = (f"{each:.3g}" for each in (values.min(), values.max()))
        return f"{label} {low}" if low == high else f"{label} {low} to {high}"

    parts = {"alpha": [0], "E": [1], "delta": [2], "n": [3, 4], "omega": [5, 6]}
    return ", ".join(span(label, rows[:, columns]) for label, columns in parts.items())


def grid_files(folder: Path) -> list[GridFile]:
    contents = {path: files.sound_bytes(path) for path in files.files_in(folder)}
    return [GridFile(path, files.decode(data) if data else None) for path, data in contents.items()]


def shipped_rows() -> Floats:
    """Table 2's range for every ordered pair of magazines, at 5% and at Example 2's 5%/3."""
    a, b = np.nonzero(~np.eye(3, dtype=bool))
    level, min_index, delta, months, which = np.meshgrid(
        [0.05, 0.05 / 3],
        [2.0, 2.2, 2.4, 2.6],
        [0.0, 0.1, 0.2, 0.3, 0.4, 0.5],
        np.arange(30, 201, 10),
        np.arange(len(a)),
    )
    omega = MAGAZINES.omega
    pair = Pair.of(months, months, omega[a[which]], omega[b[which]])
    return computed_rows(pair, level, min_index, delta)


def write_shipped(folder: Path) -> Path:
    written = files.write(folder, files.SHIPPED, files.encode(shipped_rows()))
    for path in files.files_in(folder, files.SHIPPED):
        if path != written:
            path.unlink()
    return written


if __name__ == "__main__":
    print(write_shipped(files.SHIPPED_FOLDER))
