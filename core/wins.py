"""Counting each product's wins and losses under the calibrated test, without testing every pair.

a beats b when score_a − score_b ≥ √(l_a² + u_b²). Among products with similar margins that root
is nearly the linear l·cos θ + u·sin θ: never under it, and over it by a small, known gap. The
linear form splits into a key for a and a key for b, so one sort settles every pair but those
whose keys lie within the gap. Those few get the exact test, so the counts are exact.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from .arrays import Bools, Columns, Floats, Ints
from .calibrated import Margins, critical_value

_SMALL_GROUP = 64  # up to this size, testing all pairs is quicker than sorting
_PAIRS_AT_ONCE = 1 << 16
_PAIRS_PER_SORTED_PRODUCT = 24  # exact tests that cost as much as splitting further
_MOST_PARTS = 48
_SAMPLE = 512  # challengers that show whether a split will pay
_ROUNDING_SLACK = 1e-13


@dataclass(frozen=True)
class _Side(Columns):
    """Challengers with their lower margins, or defenders with their upper ones."""

    score: Floats
    margin: Floats


def count_wins(
    margins: Margins,
    group: Ints,
    is_challenger: Bools | None = None,
    is_defender: Bools | None = None,
) -> tuple[Ints, Ints]:
    """How many products of its group each product beats, and how many beat it.

    The masks limit the pairs counted. Counts over disjoint sets of pairs add up.
    """
    order = np.argsort(group, kind="stable")
    a, b = (order if mask is None else order[mask[order]] for mask in (is_challenger, is_defender))
    groups, starts, sizes = np.unique(group[a], return_index=True, return_counts=True)
    first, last = (np.searchsorted(group[b], groups, side) for side in ("left", "right"))
    is_small = last - first <= _SMALL_GROUP

    challengers = _Side(margins.score, np.abs(margins.lower_margin))
    defenders = _Side(margins.defender_score, np.abs(margins.upper_margin))
    beats, beaten_by = np.zeros((2, len(group)), dtype=np.int64)
    if is_small.any():
        spans = np.repeat(first, sizes), np.repeat((last - first) * is_small, sizes)
        beats[a], beaten_by[b] = _test_exactly(challengers[a], defenders[b], *spans)
    for large in np.flatnonzero(~is_small):
        own_a, own_b = a[starts[large] :][: sizes[large]], b[first[large] : last[large]]
        # In order of score, the searches and gathers that follow stay within the cache.
        own_a = own_a[_sorted(challengers.score[own_a])[1]]
        own_b = own_b[_sorted(defenders.score[own_b])[1]]
        beats[own_a], beaten_by[own_b] = _settle(challengers[own_a], defenders[own_b])
    return beats, beaten_by


def _settle(a: _Side, b: _Side) -> tuple[Ints, Ints]:
    """Each challenger's wins and each defender's losses."""
    low, high = b.margin.min(), b.margin.max()
    angle = np.arctan2(low + high, a.margin.min() + a.margin.max())
    cos, sin = np.cos(angle), np.sin(angle)
    key_b, order = _sorted(b.score + b.margin * sin)
    extent = max(np.abs(a.score).max(), -key_b[0], key_b[-1]) + a.margin.max() + high
    slack = extent * (_ROUNDING_SLACK + 2 * len(order) * np.finfo(float).eps)

    def bands(of: _Side) -> tuple[Ints, Ints]:
        """How many defenders each surely beats, and how many after those it may."""
        key, (least, most) = of.score - of.margin * cos, _gaps(of.margin, low, high, cos, sin)
        surely = np.searchsorted(key_b, key - (most + slack), side="left")
        return surely, np.searchsorted(key_b, key - (least - slack), side="right") - surely

    affordable = _PAIRS_PER_SORTED_PRODUCT * (len(a.score) + len(order)) + _PAIRS_AT_ONCE
    undecided = bands(a[:: len(a.score) // _SAMPLE + 1])[1].mean() * len(a.score)
    if (excess := undecided / affordable) > 1:
        # With n parts a side, the gap falls by n² and the sorting grows by n.
        # Each part of the challengers sorts all the defenders anew, so those get fewer.
        count = min(int(np.cbrt(6 * excess)) + 1, _MOST_PARTS)
        parts = _split(a.margin, count // 2 + 1), _split(b.margin, count)
        if len(parts[0]) + len(parts[1]) > 2:
            return _settle_parts(a, b, *parts)

    surely, open_count = bands(a)
    wins, losses = _test_exactly(a, b[order], surely, open_count)
    losses += len(surely) - np.cumsum(np.bincount(surely, minlength=len(order) + 1))[:-1]
    beaten_by = np.empty_like(losses)
    beaten_by[order] = losses
    return wins + surely, beaten_by


def _settle_parts(a: _Side, b: _Side, of_a: list[Ints], of_b: list[Ints]) -> tuple[Ints, Ints]:
    wins, losses = ([np.zeros_like(rows) for rows in parts] for parts in (of_a, of_b))
    challengers, defenders = [a[rows] for rows in of_a], [b[rows] for rows in of_b]
    for i, j in product(range(len(of_a)), range(len(of_b))):
        won, lost = _settle(challengers[i], defenders[j])
        wins[i] += won
        losses[j] += lost
    beats, beaten_by = np.empty(len(a.score), np.int64), np.empty(len(b.score), np.int64)
    beats[np.concatenate(of_a)] = np.concatenate(wins)
    beaten_by[np.concatenate(of_b)] = np.concatenate(losses)
    return beats, beaten_by


def _test_exactly(a: _Side, b: _Side, start: Ints, length: Ints) -> tuple[Ints, Ints]:
    """Test each a[i] against the `length[i]` defenders from b[start[i]] on."""
    wins, losses = np.zeros_like(start), np.zeros(len(b.score), dtype=np.int64)
    rows = np.flatnonzero(length)
    a, start, length = a[rows], start[rows], length[rows]
    ends = np.cumsum(length)
    first = 0
    while first < len(rows):
        done = ends[first] - length[first]
        last = max(int(np.searchsorted(ends, done + _PAIRS_AT_ONCE)), first + 1)
        batch, first = slice(first, last), last
        counts = length[batch]
        offsets = ends[batch] - counts - done
        challenger = np.repeat(np.arange(len(counts)), counts)
        defender = np.arange(len(challenger)) + (start[batch] - offsets).take(challenger)
        lead = a.score[batch].take(challenger) - b.score.take(defender)
        needed = critical_value(a.margin[batch].take(challenger), b.margin.take(defender))
        is_won = (lead >= needed).astype(np.int64)
        wins[rows[batch]] = np.add.reduceat(is_won, offsets)
        np.add.at(losses, defender, is_won)
    return wins, losses


def _gaps(lower: Floats, low: float, high: float, cos: float, sin: float) -> tuple[Floats, Floats]:
    """The least and the most by which the root exceeds the linear form, for u from low to high."""

    def gap(upper: Floats | float) -> Floats:
        return critical_value(lower, upper) - lower * cos - upper * sin

    # The gap is convex in u, and zero where u/l = tan θ.
    return gap(np.clip(lower * (sin / cos), low, high)), np.maximum(gap(low), gap(high))


def _sorted(keys: Floats) -> tuple[Floats, Ints]:
    """The keys in order, each moved by under 2·len(keys) roundings, and their positions.

    A position rides in its key's last bits, since a plain sort is several times quicker.
    """
    mask = (1 << len(keys).bit_length()) - 1
    packed = np.sort(((keys.view(np.int64) & ~mask) | np.arange(len(keys))).view(float))
    return packed, packed.view(np.int64) & mask


def _split(margin: Floats, count: int) -> list[Ints]:
    """Parts equally wide in the margin's square root, which gives them similar gaps."""
    root = np.sqrt(margin)
    width = np.ptp(root)
    if width == 0:
        return [np.arange(len(margin))]
    part = np.minimum((root - root.min()) / width * count, count - 1).astype(np.uint8)
    pieces = np.split(np.argsort(part, kind="stable"), np.cumsum(np.bincount(part))[:-1])
    return [piece for piece in pieces if len(piece)]
