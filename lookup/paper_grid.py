"""The grid of the paper's critical values: what is shipped, and what a store has added to it."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats, Ints, Numbers, broadcast
from ..core.paper.critical_value import critical_value
from ..core.paper.statistic import Pair
from . import paper_files as files

_VALUES_AT_ONCE = 4096
_MOST_THREADS = 8


def install_shipped(lookup_folder: Path) -> list[str]:
    """Copy the shipped values to a store, and set aside any damaged file found there.

    Returns a notice for each damaged file. Its values are computed again when they are needed.
    """
    notices = []
    for path in files.files_in(lookup_folder):
        if files.sound_bytes(path) is None and _set_aside(path):
            notices.append(
                f"The grid file {path.name} was damaged and has been set aside. "
                "Its critical values are rebuilt as they are needed."
            )
    shipped = {path.name: path for path in files.files_in(files.SHIPPED_FOLDER)}
    for path in files.files_in(lookup_folder, files.SHIPPED):
        if path.name not in shipped:
            path.unlink(missing_ok=True)  # from another version
    for name, path in shipped.items():
        if not (lookup_folder / name).exists() and (content := files.sound_bytes(path)):
            files.write(lookup_folder, files.SHIPPED, content)
    return notices


class PaperGrid:
    """Exact critical values, read from a store's files where they are there and else computed.

    `hits` and `misses` count distinct values. Call `save` to keep those that were missed.
    """

    def __init__(self, lookup_folder: Path, *, min_index: float, delta: float) -> None:
        self.notices = install_shipped(lookup_folder)
        self._folder, self._min_index, self._delta = lookup_folder, min_index, delta
        contents = filter(None, map(files.sound_bytes, files.files_in(lookup_folder)))
        parts = [np.empty((0, len(files.COLUMNS))), *map(files.decode, contents)]
        self._rows = np.concatenate(
            [rows[(rows[:, 1] == min_index) & (rows[:, 2] == delta)] for rows in parts]
        )
        self._keys = _keys(self._rows[:, 0], *self._rows[:, 3:7].T)
        self._read = self._saved = len(self._rows)
        self._is_hit = np.zeros(self._read, dtype=bool)

    @property
    def hits(self) -> int:
        return int(self._is_hit.sum())

    @property
    def misses(self) -> int:
        return len(self._rows) - self._read

    def critical_values(self, pair: Pair, *, level: Numbers) -> Floats:
        asked = broadcast(level, *pair.columns)
        columns = [column.ravel() for column in asked]
        keys, first, position = np.unique(_keys(*columns), return_index=True, return_inverse=True)
        is_new = ~np.isin(keys, self._keys)
        if is_new.any():
            new_level, *of_pair = (column[first[is_new]] for column in columns)
            self._add(keys[is_new], Pair(*of_pair), new_level)
        order = np.argsort(self._keys, kind="stable")
        rows = order[np.searchsorted(self._keys, keys, sorter=order)]
        self._is_hit[rows[rows < self._read]] = True
        return np.reshape(self._rows[rows, -1][position], asked[0].shape)

    def save(self) -> None:
        if len(self._rows) > self._saved:
            files.write(self._folder, files.BUILT, files.encode(self._rows[self._saved :]))
            self._saved = len(self._rows)

    def _add(self, keys: NDArray[np.uint64], pair: Pair, level: Floats) -> None:
        rows = computed_rows(pair, level, self._min_index, self._delta)
        self._rows = np.concatenate([self._rows, rows])
        self._keys = np.concatenate([self._keys, keys])


def computed_rows(pair: Pair, level: Numbers, min_index: Numbers, delta: Numbers) -> Floats:
    """Rows of the grid, computed directly."""
    columns = np.stack([x.ravel() for x in broadcast(level, min_index, delta, *pair.columns)])

    def compute(rows: Ints) -> Floats:
        level, min_index, delta, *of_pair = columns[:, rows]
        return critical_value(Pair(*of_pair), level=level, min_index=min_index, delta=delta)

    by_challenger = np.lexsort(columns[[5, 3]])  # whose pairs share much of the work
    return np.vstack([columns, on_all_cores(compute, by_challenger, _VALUES_AT_ONCE)]).T


def on_all_cores(compute: Callable[[Ints], Floats], order: Ints, at_once: int) -> Floats:
    """A value for every row, computed in parts that follow `order`."""
    parts = np.split(order, range(at_once, len(order), at_once))
    values = np.empty(len(order))
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        values[order] = np.concatenate([*pool.map(compute, parts)])
    return values


def _keys(*columns: Floats) -> NDArray[np.uint64]:
    """A hash of each row, blind to the last bits, in which platforms' logarithms differ."""
    keys = np.zeros(len(columns[0]), dtype=np.uint64)
    for column in columns:
        keys ^= (np.ascontiguousarray(column).view(np.uint64) + 2**11) >> 12
        for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):  # SplitMix64's mixing
            keys = (keys ^ (keys >> 30)) * np.uint64(multiplier)
    return keys


def _set_aside(path: Path) -> bool:
    try:
        path.replace(path.with_suffix(".damaged"))
    except FileNotFoundError:
        return False  # another review got there first
    return True
