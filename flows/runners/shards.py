"""Spreading per-product work over cores, or over a cluster, in shards of rows."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, Protocol, TypeVar

import numpy as np

from ...core.arrays import Columns, Floats

_Result = TypeVar("_Result")

# Enough rows that Python's share of the work is small, and few enough to spare memory. Results do
# not depend on where a shard runs, because the shards are the same everywhere.
SHARD_ROWS = 16_384
_MOST_THREADS = 8


class Spread(Protocol):
    def __call__(
        self, function: Callable[..., _Result], calls: Sequence[tuple[Any, ...]], /
    ) -> list[_Result]:
        """The result of `function(*arguments)` for each of `calls`, in order."""


def on_threads(function: Callable[..., _Result], calls: Sequence[tuple[Any, ...]]) -> list[_Result]:
    """NumPy and SciPy release the interpreter lock, so threads use every core."""
    if len(calls) == 1:
        return [function(*calls[0])]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        return list(pool.map(lambda arguments: function(*arguments), calls))


@contextmanager
def spread_over(dask_address: str | None) -> Iterator[Spread]:
    if dask_address is None:
        yield on_threads
        return
    from .dask_cluster import on_cluster

    with on_cluster(dask_address) as spread:
        yield spread


def in_shards(first: Floats, *others: Floats | Columns | None) -> list[tuple[Any, ...]]:
    """Cut per-product arguments into the calls for a `Spread`."""
    return [
        tuple(None if argument is None else argument[rows] for argument in (first, *others))
        for rows in equal_slices(len(first), SHARD_ROWS)
    ]


def equal_slices(count: int, most: int) -> list[slice]:
    """None is longer than `most`. More than one are an even number, so that no core waits."""
    parts = -(-count // most)
    edges = np.linspace(0, count, parts + (parts > 1 and parts % 2) + 1).astype(int).tolist()
    return [slice(start, stop) for start, stop in pairwise(edges)]
