"""Ranks within groups, and the interval that the pairwise tests leave for each."""

from dataclasses import dataclass

import numpy as np

from .arrays import Columns, Floats, Ints


@dataclass(frozen=True)
class Ranks(Columns):
    rank: Ints
    rank_low: Ints
    rank_high: Ints
    beats: Ints
    beaten_by: Ints


def group_sizes(group: Ints) -> Ints:
    """For each product, the number of products in its group."""
    return np.bincount(group)[group]


def places(value: Floats, group: Ints) -> Ints:
    """Within each group, 1 for the highest value. Ties keep their row order."""
    # Products that differ only by rounding error, as after a change of units, still tie.
    order = np.lexsort((-np.arcsinh(value).round(11), group))
    counts = np.bincount(group)
    place = np.empty(len(group), dtype=np.int64)
    place[order] = np.arange(1, len(group) + 1) - (np.cumsum(counts) - counts)[group[order]]
    return place


def rank_products(probit: Floats, group: Ints, beats: Ints, beaten_by: Ints) -> Ranks:
    """Rank by the probit of estimated profitability."""
    rank = places(probit, group)
    # At a lax alpha a test can favour the lower estimate. A wider interval is still valid.
    return Ranks(
        rank=rank,
        rank_low=np.minimum(1 + beaten_by, rank),
        rank_high=np.maximum(group_sizes(group) - beats, rank),
        beats=beats,
        beaten_by=beaten_by,
    )
