"""The distribution of W (paper, section 4).

The paper nests three integrals. Here each estimate's quantile curve is tabulated once, and
`numerics.normal_plane` leaves one short sum. Chances keep their relative accuracy down to 1e-15.

In every function `converted_a` is a's true index on b's costs, `index_b` is b's true index, and
the arguments broadcast against each other.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats, Ints, Numbers, broadcast
from ..numerics.curves import Curves
from ..numerics.normal_plane import Frontier, frontier, quick_threshold
from ..numerics.roots import solve_rising
from ..profitability import convert_index
from .estimate_distribution import estimate_quantiles
from .statistic import Pair

_BLOCK = 8192  # pairs that share their curves
_SOLVED_AT_ONCE = 1024


def statistic_cdf(w: Numbers, pair: Pair, converted_a: Numbers, index_b: Numbers) -> Floats:
    """F_W."""
    return _in_blocks(lambda of, w: of.frontier(w).below, w, pair, converted_a, index_b)


def statistic_tail(w: Numbers, pair: Pair, converted_a: Numbers, index_b: Numbers) -> Floats:
    """1 − F_W, without the cancellation."""
    return _in_blocks(lambda of, w: of.frontier(w).above, w, pair, converted_a, index_b)


def statistic_density(w: Numbers, pair: Pair, converted_a: Numbers, index_b: Numbers) -> Floats:
    """f_W."""
    return _in_blocks(lambda of, w: of.frontier(w).density, w, pair, converted_a, index_b)


def statistic_upper_quantile(
    tail: Numbers, pair: Pair, converted_a: Numbers, index_b: Numbers
) -> Floats:
    """The value that W exceeds with chance `tail`."""
    return _in_blocks(_Distributions.upper_quantile, tail, pair, converted_a, index_b)


class _Distributions:
    """W for a block of pairs, as a function of the normal scores of the two estimates."""

    def __init__(self, pair: Pair, converted_a: Floats, index_b: Floats) -> None:
        self._rows = np.arange(len(index_b))
        self._a = _ConvertedEstimates(converted_a, pair.n_a, pair.omega_a, pair.omega_b)
        self._b = _ConvertedEstimates(*broadcast(index_b, pair.n_b, np.inf, np.inf))

    def frontier(self, w: Floats) -> Frontier:
        return frontier(self._lead, self._rows, w)

    def upper_quantile(self, tail: Floats) -> Floats:
        parts = np.split(self._rows, self._rows[_SOLVED_AT_ONCE::_SOLVED_AT_ONCE])
        found = np.concatenate([quick_threshold(self._lead, rows, tail[rows]) for rows in parts])
        if len(left := np.flatnonzero(np.isnan(found))):
            found[left] = self._searched_quantile(left, tail[left])
        return found

    def _searched_quantile(self, pairs: Ints, tail: Floats) -> Floats:
        def at_opposite(score: Floats) -> Floats:
            return self._lead(pairs, score, -score)[0]

        wanted = ndtri(tail)
        # W passes the value at scores (z, −z) only if one of the two estimates passes its score.
        low, high = (at_opposite(z) for z in (ndtri((1 - tail) / 2), -ndtri(tail / 2)))
        centre = at_opposite(0 * tail)
        # Solve in asinh, since W's tails are heavy for short histories.
        scale = at_opposite(0 * tail + 1) - centre
        low, high, guess = (
            np.arcsinh((w - centre) / scale) for w in (low, high, at_opposite(-wanted / np.sqrt(2)))
        )
        across = frontier(self._lead, pairs, centre + scale * np.sinh(guess)).across

        def miss(rows: Ints, x: Floats) -> tuple[Floats, Floats]:
            w = centre[rows] + scale[rows] * np.sinh(x)
            found = frontier(self._lead, pairs[rows], w, guess=across[rows])
            across[rows] = found.across
            score = found.score
            slope = found.density * np.sqrt(2 * np.pi) * np.exp(score**2 / 2)
            return wanted[rows] - score, slope * scale[rows] * np.cosh(x)

        return np.asarray(centre + scale * np.sinh(solve_rising(miss, guess, low, high, 1e-5)))

    def _lead(self, rows: Ints, score_a: Floats, score_b: Floats) -> tuple[Floats, Floats, Floats]:
        (a, slope_a), (b, slope_b) = self._a.at(rows, score_a), self._b.at(rows, score_b)
        return a - b, slope_a, -slope_b


class _ConvertedEstimates:
    """Quantile curves of estimates, on other costs. Equal rows share a curve."""

    def __init__(self, converted: Floats, months: Floats, omega: Floats, omega_to: Floats) -> None:
        (converted, months, omega, omega_to), self._curve_of = _distinct(
            converted, months, omega, omega_to
        )
        scores, estimates = estimate_quantiles(convert_index(converted, omega_to, omega), months)
        on_other_costs = convert_index(estimates, omega[:, None], omega_to[:, None])
        self._curves = Curves(scores, np.arcsinh(on_other_costs))

    def at(self, rows: Ints, score: Floats) -> tuple[Floats, Floats]:
        value, slope = self._curves.at(self._curve_of[rows], score)
        return np.sinh(value), slope * np.cosh(value)


def _distinct(*columns: Floats) -> tuple[Floats, Ints]:
    """The distinct rows, as columns, and each row's place among them. `np.unique` is slower."""
    order = np.lexsort(columns)
    in_order = np.stack(columns)[:, order]
    is_first = np.append(True, (in_order[:, 1:] != in_order[:, :-1]).any(axis=0))
    place = np.empty_like(order)
    place[order] = np.cumsum(is_first) - 1
    return in_order[:, is_first], place


def _in_blocks(
    evaluate: Callable[[_Distributions, Floats], Floats],
    argument: Numbers,
    pair: Pair,
    converted_a: Numbers,
    index_b: Numbers,
) -> Floats:
    columns = broadcast(argument, converted_a, index_b, *pair.columns)
    argument, converted_a, index_b, *of_pair = (column.ravel() for column in columns)
    pair = Pair(*of_pair)
    # Pairs that share a's curve go in the same block.
    order = np.lexsort((pair.omega_b, pair.omega_a, converted_a, pair.n_a))
    result = np.empty(len(order))
    for start in range(0, len(order), _BLOCK):
        rows = order[start : start + _BLOCK]
        block = _Distributions(pair[rows], converted_a[rows], index_b[rows])
        result[rows] = evaluate(block, argument[rows])
    return result.reshape(columns[0].shape)
