"""Test: compare every pair of products within each group."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools, Floats, Ints
from ....core.calibrated import Margins, margins, pair_level
from ....core.estimate import DemandFit, Inversion
from ....core.ranks import group_sizes
from ....core.wins import count_wins
from ...runners.shards import SHARD_ROWS, Spread, in_shards
from ...settings import Settings
from .screen import Products


@dataclass(frozen=True)
class Wins:
    beats: Ints
    beaten_by: Ints
    margins: Margins | None = None  # under the calibrated method
    paper_comparisons: pa.Table | None = None  # this and the rest, under the paper's
    grid_hits: int | None = None
    grid_misses: int | None = None
    notices: tuple[str, ...] = ()


def compare_calibrated(
    products: Products, fit: DemandFit, settings: Settings, invert: Inversion, spread: Spread
) -> Wins:
    level = pair_level(settings.alpha, group_sizes(products.group))
    shards = in_shards(products.target_demand, products.costs.omega, level, fit)
    margins_of_shard = partial(_margins, delta=settings.delta, invert=invert)
    all_margins = Margins.concatenate(spread(margins_of_shard, shards))

    jobs = [
        (rows, challengers)
        for rows in _whole_groups(products.group)
        for challengers in _challengers_in_turn(all_margins.lower_margin[rows])
    ]
    calls = [(all_margins[rows], products.group[rows], challengers) for rows, challengers in jobs]
    beats, beaten_by = np.zeros((2, len(level)), dtype=np.int64)
    for (rows, _), (wins, losses) in zip(jobs, spread(count_wins, calls), strict=True):
        beats[rows] += wins
        beaten_by[rows] += losses
    return Wins(beats, beaten_by, all_margins)


def _margins(
    target_demand: Floats,
    omega: Floats,
    level: Floats,
    fit: DemandFit,
    *,
    delta: float,
    invert: Inversion,
) -> Margins:
    return margins(fit, target_demand, omega, level=level, delta=delta, invert=invert)


def _whole_groups(group: Ints) -> list[Ints]:
    """Row numbers in bundles of about a shard's size, with no group split."""
    order = np.argsort(group, kind="stable")
    starts = np.flatnonzero(np.diff(group[order], prepend=-1))
    is_in_new_shard = np.diff(starts // SHARD_ROWS, prepend=0) > 0
    return np.split(order, starts[is_in_new_shard])


def _challengers_in_turn(lower_margin: Floats) -> list[Bools | None]:
    """Halve a large group, for two cores. Challengers with like margins are quickest together."""
    if len(lower_margin) <= 2 * SHARD_ROWS:
        return [None]
    is_narrow = lower_margin <= np.median(lower_margin)
    return [is_narrow, ~is_narrow]
