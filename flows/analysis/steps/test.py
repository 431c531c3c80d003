"""Test: compare every pair of products within each group."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools, Columns, Floats, Ints
from ....core.calibrated import Margins, margins, pair_level
from ....core.corrections import fdr_level, marginal_level
from ....core.demand.evidence import Evidence
from ....core.estimate import Inversion
from ....core.ranks import group_sizes
from ....core.wins import count_wins
from ...runners.shards import SHARD_ROWS, Spread, in_shards
from ...settings import Settings

LARGE_GROUP = 20_000
_SHORT_OF_LEVEL = 0.985  # so that a large group is seldom counted twice
_SHARE_THAT_A_SAMPLE_SEES = 0.02  # of pairs; fewer claims may all be those of a few products


@dataclass(frozen=True)
class Wins:
    beats: Ints
    beaten_by: Ints
    margins: Margins | None = None  # under the calibrated method
    paper_comparisons: pa.Table | None = None  # this and the rest, under the paper's
    grid_hits: int | None = None
    grid_misses: int | None = None
    notices: tuple[str, ...] = ()
    level: Floats | None = None  # of each product's tests, under the calibrated method


def compare_calibrated(
    group: Ints, evidence: Evidence, settings: Settings, invert: Inversion, spread: Spread
) -> Wins:
    test = partial(_test_at, delta=settings.delta, invert=invert, spread=spread)
    group = np.unique(group, return_inverse=True)[1]
    if settings.correction == "fdr":
        found = _test_under_fdr(evidence, group, settings.alpha, test)
    else:
        level_of = marginal_level if settings.correction == "marginal" else pair_level
        found = test(evidence, group, level_of(settings.alpha, group_sizes(group)))
    return Wins(found.beats, found.beaten_by, found.margins, level=found.level)


@dataclass(frozen=True)
class _Tested(Columns):
    beats: Ints
    beaten_by: Ints
    margins: Margins
    level: Floats


_Test = Callable[[Evidence, Ints, Floats], _Tested]


def _test_at(
    evidence: Evidence,
    group: Ints,
    level: Floats,
    *,
    delta: float,
    invert: Inversion,
    spread: Spread,
) -> _Tested:
    margins_of_shard = partial(_margins, delta=delta, invert=invert)
    all_margins = Margins.concatenate(spread(margins_of_shard, in_shards(level, evidence)))
    jobs = [
        (rows, challengers)
        for rows in _whole_groups(group)
        for challengers in _challengers_in_turn(all_margins.lower_margin[rows])
    ]
    calls = [(all_margins[rows], group[rows], challengers) for rows, challengers in jobs]
    beats, beaten_by = np.zeros((2, len(level)), dtype=np.int64)
    for (rows, _), (wins, losses) in zip(jobs, spread(count_wins, calls), strict=True):
        beats[rows] += wins
        beaten_by[rows] += losses
    return _Tested(beats, beaten_by, all_margins, level)


def _test_under_fdr(evidence: Evidence, group: Ints, alpha: float, test: _Test) -> _Tested:
    """A large group's level is sought on a sample, and then confirmed on all its pairs."""
    sizes = np.bincount(group)
    start, is_large = np.full(len(sizes), alpha / 2), sizes > LARGE_GROUP
    for large in np.flatnonzero(is_large):
        members = np.flatnonzero(group == large)
        sample = np.random.default_rng(0).choice(members, LARGE_GROUP // 5, replace=False)
        guess = _test_under_fdr(evidence[sample], np.zeros_like(sample), alpha, test).level[0]
        start[large] = max(guess * _SHORT_OF_LEVEL, alpha * _SHARE_THAT_A_SAMPLE_SEES)

    rounds: list[tuple[Ints, _Tested]] = []

    def count_claims(is_open: Bools, level: Floats) -> Floats:
        rows = np.flatnonzero(is_open[group])
        found = test(evidence[rows], group[rows], level[group[rows]])
        rounds[:] = [
            (old[keep], each[keep]) for old, each in rounds if (keep := ~is_open[group[old]]).any()
        ]
        rounds.append((rows, found))
        return np.asarray(np.bincount(group[rows], found.beats, len(sizes))[is_open], dtype=float)

    fdr_level(alpha, sizes, count_claims, start, np.where(is_large, _SHORT_OF_LEVEL, 1))
    return _Tested.merge(rounds)


def _margins(level: Floats, evidence: Evidence, *, delta: float, invert: Inversion) -> Margins:
    return margins(evidence, level=level, delta=delta, invert=invert)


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
