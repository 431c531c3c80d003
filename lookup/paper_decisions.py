"""The paper's Bonferroni tests for every ordered pair in each group, against the grid."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..core.arrays import Bools, Columns, Floats, Ints
from ..core.paper.multiple_comparisons import bonferroni_level
from ..core.profitability import index_at_probit, probit
from .paper_grid import PaperGrid, on_all_cores
from .paper_interpolation import TOLERANCE, Exact, group_values, pairs_where

_PAIRS_AT_ONCE = 30_000  # small enough for the processor's cache


@dataclass(frozen=True)
class Decisions(Columns):
    """One row an ordered pair. `a` and `b` number the products."""

    a: Ints
    b: Ints
    statistic: Floats
    critical_value: Floats

    @property
    def is_significant(self) -> Bools:
        # c0 is positive at any sensible level. At others, the lower estimate must not win.
        return (self.statistic >= self.critical_value) & (self.statistic > 0)


def decide_pairs(
    index: Floats, months: Floats, omega: Floats, group: Ints, *, alpha: float, grid: PaperGrid
) -> Decisions:
    """The decisions are those of direct computation: a pair near the line is not interpolated."""
    no_products = np.empty(0, dtype=np.int64)
    parts = [Decisions(no_products, no_products, np.empty(0), np.empty(0))]
    for members, exact in _groups_by_size(group, alpha, grid):
        values = group_values(months[members], omega[members], exact)

        is_pair = np.broadcast_to(~np.eye(members.shape[1], dtype=bool), values.c0.shape)
        of_group, first, second = np.nonzero(is_pair)
        a, b = members[of_group, first], members[of_group, second]
        w = np.zeros(is_pair.shape)
        w[is_pair] = _statistics(index, omega, a, b)

        is_close = values.is_interpolated & (np.abs(w - values.c0) <= TOLERANCE * np.abs(values.c0))
        values.c0[is_close] = exact(pairs_where(is_close, months[members], omega[members]))
        parts.append(Decisions(a, b, w[is_pair], values.c0[is_pair]))
    return Decisions.concatenate(parts)


def fill_grid(months: Floats, omega: Floats, group: Ints, *, alpha: float, grid: PaperGrid) -> None:
    """Look up what `decide_pairs` will, but for the pairs that turn out to be near the line."""
    for members, exact in _groups_by_size(group, alpha, grid):
        group_values(months[members], omega[members], exact)


def _groups_by_size(group: Ints, alpha: float, grid: PaperGrid) -> Iterator[tuple[Ints, Exact]]:
    """For each size from 2 up: the members of such groups, a row a group, and their lookup."""
    order = np.argsort(group, kind="stable")
    _, starts, sizes = np.unique(group[order], return_index=True, return_counts=True)
    for size in np.unique(sizes[sizes > 1]):
        members = order[starts[sizes == size, None] + np.arange(size)]
        yield members, partial(grid.critical_values, level=bonferroni_level(alpha, size))


def _statistics(index: Floats, omega: Floats, a: Ints, b: Ints) -> Floats:
    """`core.paper.statistic`, with each product's profitability computed once."""
    own = probit(index, omega)
    return on_all_cores(
        lambda rows: index_at_probit(own[a[rows]], omega[b[rows]]) - index[b[rows]],
        np.arange(len(a)),
        _PAIRS_AT_ONCE,
    )
