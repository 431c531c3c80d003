"""Counting each product's wins and losses under the calibrated test, without testing every pair.

a beats b when score_a − score_b ≥ √(l_a² + u_b²). Among products with similar margins that root
is nearly the linear l·cos θ + u·sin θ: never under it, and over it by a small, known gap. The
linear form splits into a key for a and a key for b, so one sort settles every pair but those
whose keys lie within the gap. Those few get the exact test, so the counts are exact.
"""

from itertools import product

import numpy as np

from .arrays import Bools, Floats, Ints
from .calibrated import Margins, critical_value

_SMALL_GROUP = 64  # up to this size, testing all pairs is quicker than sorting
_PAIRS_AT_ONCE = 1 << 14
_PAIRS_PER_SORTED_PRODUCT = 12  # exact tests that cost as much as splitting further
_MOST_PARTS = 48
_ROUNDING_SLACK = 1e-13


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

    tally = _Tally(margins)
    partners = np.where(is_small, last - first, 0)
    tally.test_exactly(a, b, np.repeat(first, sizes), np.repeat(partners, sizes))
    for large in np.flatnonzero(~is_small):
        tally.settle(a[starts[large] :][: sizes[large]], b[first[large] : last[large]])
    return tally.beats, tally.beaten_by


class _Tally:
    """Methods take `a` and `b`, the row numbers of challengers and defenders."""

    def __init__(self, margins: Margins) -> None:
        self.score, self.defender_score = margins.score, margins.defender_score
        self.lower, self.upper = np.abs(margins.lower_margin), np.abs(margins.upper_margin)
        self.beats = np.zeros(len(self.score), dtype=np.int64)
        self.beaten_by = np.zeros(len(self.score), dtype=np.int64)

    def settle(self, a: Ints, b: Ints) -> None:
        lower, upper = self.lower[a], self.upper[b]
        angle = np.arctan2(upper.min() + upper.max(), lower.min() + lower.max())
        cos, sin = np.cos(angle), np.sin(angle)
        key_a, a = _sorted(self.score[a] - lower * cos, a)
        key_b, b = _sorted(self.defender_score[b] + upper * sin, b)
        extent = np.abs([key_a[0], key_a[-1], key_b[0], key_b[-1]]).max()
        slack = _ROUNDING_SLACK * (extent + lower.max() + upper.max())
        least, most = _gaps(self.lower[a], upper.min(), upper.max(), cos, sin)
        surely = np.searchsorted(key_b, key_a - (most + slack), side="left")
        undecided = np.searchsorted(key_b, key_a - (least - slack), side="right") - surely

        affordable = _PAIRS_PER_SORTED_PRODUCT * (len(a) + len(b)) + _PAIRS_AT_ONCE
        if (excess := undecided.sum() / affordable) > 1:
            # With n parts a side, the gap falls by n² and the sorting grows by n.
            count = min(int(np.cbrt(4 * excess)) + 1, _MOST_PARTS)
            parts = _split(a, self.lower[a], count), _split(b, self.upper[b], count)
            if len(parts[0]) + len(parts[1]) > 2:
                for challengers, defenders in product(*parts):
                    self.settle(challengers, defenders)
                return

        self.beats[a] += surely
        self.beaten_by[b] += len(a) - np.cumsum(np.bincount(surely, minlength=len(b) + 1))[:-1]
        self.test_exactly(a, b, surely, undecided)

    def test_exactly(self, a: Ints, b: Ints, start: Ints, length: Ints) -> None:
        """Test each a[i] against the `length[i]` defenders from b[start[i]] on."""
        has_pairs = length > 0
        a, start, length = a[has_pairs], start[has_pairs], length[has_pairs]
        ends = np.cumsum(length)
        first = 0
        while first < len(a):
            done = ends[first] - length[first]
            last = max(int(np.searchsorted(ends, done + _PAIRS_AT_ONCE)), first + 1)
            rows, first = slice(first, last), last
            counts = length[rows]
            offsets = ends[rows] - counts - done
            defenders = b[np.arange(counts.sum()) + np.repeat(start[rows] - offsets, counts)]
            lead = np.repeat(self.score[a[rows]], counts) - self.defender_score[defenders]
            lower = np.repeat(self.lower[a[rows]], counts)
            wins = lead >= critical_value(lower, self.upper[defenders])
            self.beats[a[rows]] += np.add.reduceat(wins, offsets, dtype=np.int64)
            np.add.at(self.beaten_by, defenders[wins], 1)


def _gaps(lower: Floats, low: float, high: float, cos: float, sin: float) -> tuple[Floats, Floats]:
    """The least and the most by which the root exceeds the linear form, for u from low to high."""

    def gap(upper: Floats | float) -> Floats:
        return critical_value(lower, upper) - lower * cos - upper * sin

    # The gap is convex in u, and zero where u/l = tan θ.
    return gap(np.clip(lower * (sin / cos), low, high)), np.maximum(gap(low), gap(high))


def _sorted(keys: Floats, rows: Ints) -> tuple[Floats, Ints]:
    order = np.argsort(keys)
    return keys[order], rows[order]


def _split(rows: Ints, margin: Floats, count: int) -> list[Ints]:
    """Parts equally wide in the margin's square root, which gives them similar gaps."""
    root = np.sqrt(margin)
    width = np.ptp(root)
    if width == 0:
        return [rows]
    part = np.minimum((root - root.min()) / width * count, count - 1).astype(np.uint8)
    pieces = np.split(rows[np.argsort(part, kind="stable")], np.cumsum(np.bincount(part))[:-1])
    return [piece for piece in pieces if len(piece)]
