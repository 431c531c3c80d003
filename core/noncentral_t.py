"""The noncentral t distribution, far into its tails, where SciPy's gives noise or NaN.

T = (Z + noncentrality) / V, with Z standard normal and V the square root of a chi-squared
variable over its degrees of freedom. Each tail is one integral, over V or over Z: whichever
leaves the smoother integrand. Tails keep their relative accuracy down to about 1e-25.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv, ndtr, ndtri

from .arrays import Floats, Numbers, broadcast

_NODES, _WEIGHTS = leggauss(96)
_REACH = 13.0  # in sds; the mass beyond it is left out
_NEGLECTED = float(ndtr(-_REACH))
_BLOCK = 4096
_MOST_STEPS = 80


def tails(t: Numbers, df: Numbers, noncentrality: Numbers) -> tuple[Floats, Floats]:
    """P(T ≤ t) and P(T > t)."""
    t, df, noncentrality = broadcast(t, df, noncentrality)
    is_mirrored = t < 0
    arguments = np.stack([np.abs(t), df, np.where(is_mirrored, -noncentrality, noncentrality)])
    arguments = arguments.reshape(3, -1)
    is_steep = arguments[0] > np.sqrt(2 * arguments[1])
    result = np.empty((2, t.size))
    for integrate, chosen in ((_over_normal, is_steep), (_over_chi, ~is_steep)):
        rows = np.flatnonzero(chosen)
        for start in range(0, len(rows), _BLOCK):
            block = rows[start : start + _BLOCK]
            result[:, block] = integrate(*arguments[:, block, None])
    below, above = result.reshape(2, *t.shape)
    return np.where(is_mirrored, above, below), np.where(is_mirrored, below, above)


def tail_score(t: Numbers, df: Numbers, noncentrality: Numbers) -> Floats:
    """Φ⁻¹(P(T > t)), which rises with the noncentrality."""
    return -score_of_tails(*tails(t, df, noncentrality))


def score_of_tails(below: Floats, above: Floats) -> Floats:
    """Φ⁻¹(below), from whichever tail keeps its digits. It saturates where `tails` does."""
    score = ndtri(np.maximum(np.minimum(below, above), _NEGLECTED))
    return np.where(below < above, score, -score)


def noncentrality_at(t: Numbers, df: Numbers, score: Numbers) -> Floats:
    """The noncentrality at which P(T > t) = Φ(score), for scores within ±10.

    A score of Φ⁻¹(q) gives the exact lower confidence limit at level q, and 0 the
    median-unbiased estimate.
    """
    t, df, score = broadcast(t, df, score)
    side = np.where(t < 0, -1.0, 1.0)
    found = _solve(np.abs(t).ravel(), df.ravel(), (side * score).ravel())
    return side * found.reshape(t.shape)


def chi_quantile(df: Numbers, score: Numbers) -> Floats:
    """The value that V stays under with probability Φ(score)."""
    df, score = broadcast(df, score)
    tail = ndtr(-np.abs(score))
    gamma = np.empty(df.shape)
    is_low = score < 0
    gamma[is_low] = gammaincinv(df[is_low] / 2, tail[is_low])
    gamma[~is_low] = gammainccinv(df[~is_low] / 2, tail[~is_low])
    return np.sqrt(2 * gamma / df)


def _solve(t: Floats, df: Floats, score: Floats) -> Floats:
    """Secant steps for t ≥ 0, falling back on bisection when one leaves the bracket."""
    # The answer is the Φ(score) quantile of tV + Z. The union bound brackets it.
    low_score, high_score = ndtri(ndtr(score) / 2), -ndtri(ndtr(-score) / 2)
    low = t * chi_quantile(df, low_score) + low_score
    high = t * chi_quantile(df, high_score) + high_score
    median = t * chi_quantile(df, 0)
    guess = median + np.sign(score) * np.hypot(t * chi_quantile(df, score) - median, score)
    guess = np.clip(guess, low, high)

    found = np.empty_like(t)
    rows = np.arange(len(t))
    previous = np.where(score < 0, low, high)
    previous = np.where(previous == guess, (low + high) / 2, previous)
    previous_miss = tail_score(t, df, previous) - score
    for _ in range(_MOST_STEPS):
        miss = tail_score(t[rows], df[rows], guess) - score[rows]
        found[rows] = guess
        low, high = np.where(miss < 0, guess, low), np.where(miss < 0, high, guess)
        with np.errstate(divide="ignore", invalid="ignore"):
            secant = guess - miss * (guess - previous) / (miss - previous_miss)
        is_inside = (secant > low) & (secant < high)
        following = np.where(is_inside, secant, np.sinh((np.arcsinh(low) + np.arcsinh(high)) / 2))
        is_open = (np.abs(miss) > 1e-10) & (high - low > 1e-13 * (1 + np.abs(guess)))
        if not is_open.any():
            break
        rows, low, high = rows[is_open], low[is_open], high[is_open]
        previous, previous_miss, guess = guess[is_open], miss[is_open], following[is_open]
    return found


def _over_chi(t: Floats, df: Floats, noncentrality: Floats) -> tuple[Floats, Floats]:
    """P(T ≤ t) = E Φ(tV − noncentrality)."""
    ends = chi_quantile(df, -_REACH), chi_quantile(df, _REACH)
    v, weights = _quadrature(*ends, power=np.maximum(3, 4 / df))
    weights = weights * np.exp((df - 1) * np.log(v) - df * (v * v - 1) / 2)
    weights /= weights.sum(axis=1, keepdims=True)
    z = t * v - noncentrality
    return (weights * ndtr(z)).sum(axis=1), (weights * ndtr(-z)).sum(axis=1)


def _over_normal(t: Floats, df: Floats, noncentrality: Floats) -> tuple[Floats, Floats]:
    """P(T > t) = E P(V < Y/t), over the positive values of Y = Z + noncentrality."""
    start = np.maximum(-noncentrality, -_REACH)
    length = np.maximum(-noncentrality, 0) + _REACH - start
    # The integrand has a kink at Y = 0. Far from it, plain nodes serve better.
    offset, weights = _quadrature(0 * length, length, power=np.where(start > -_REACH, 2.0, 1.0))
    weights = weights * np.exp(-((start + offset) ** 2) / 2) / np.sqrt(2 * np.pi)
    gamma = df / 2 * ((noncentrality + start + offset) / t) ** 2

    # One incomplete gamma function a node is enough: that of the smaller tail.
    is_above_smaller = (noncentrality < t)[:, 0]
    smaller = np.empty_like(gamma)
    for chi_tail, rows in ((gammainc, is_above_smaller), (gammaincc, ~is_above_smaller)):
        smaller[rows] = chi_tail(df[rows] / 2, gamma[rows])
    tail = (weights * smaller).sum(axis=1)
    tail += np.where(is_above_smaller, 0, ndtr(-noncentrality[:, 0]))
    return np.where(is_above_smaller, 1 - tail, tail), np.where(is_above_smaller, tail, 1 - tail)


def _quadrature(start: Floats, end: Floats, power: Floats) -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights after substituting x**power, which tames a kink at 0."""
    root_start, root_end = start ** (1 / power), end ** (1 / power)
    half = (root_end - root_start) / 2
    root = root_start + half * (_NODES + 1)
    nodes = root**power
    return nodes, _WEIGHTS * half * power * nodes / root
