"""How one column varies within the groups of another. Groups are codes, with -1 for none."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....core.arrays import Bools, Floats, Ints
from ...base.arrow import from_numpy, to_ints

NEARLY_ALL = 0.9  # real tables have totals, notes and slips
FEWEST_PAIRS = 4  # of rows, from which a pattern is more than chance
STEADY = 0.15  # the scatter of a product's price, through rises and discounts


def combined(*groups: NDArray[Any]) -> Ints:
    """A code for each combination, and -1 where any is -1."""
    whole = groups[0].astype(np.int64)
    for codes in groups[1:]:
        pairs = from_numpy(whole * (int(codes.max(initial=0)) + 1) + codes)
        whole = np.where((whole < 0) | (codes < 0), -1, to_ints(pairs.dictionary_encode().indices))
    return whole


def pairs_within(groups: Ints, is_usable: Bools | bool = True) -> tuple[Ints, Ints]:
    """Pairs of rows of one group, drawn so that the order of the table plays no part."""
    rows = np.random.default_rng(0).permutation(np.flatnonzero((groups >= 0) & is_usable))
    rows = rows[np.argsort(groups[rows], kind="stable")]
    is_pair = groups[rows[1:]] == groups[rows[:-1]]
    return rows[:-1][is_pair], rows[1:][is_pair]


def in_mixed_groups(groups: Ints, codes: NDArray[Any]) -> Bools:
    """The rows whose group has several codes."""
    one = np.zeros(groups.max(initial=0) + 2, codes.dtype)
    one[groups] = codes
    return np.asarray(
        (np.bincount(groups + 1, one[groups] != codes) > 0)[groups + 1] & (groups >= 0)
    )


def agreement(codes: Ints, groups: Ints) -> float:
    """How often two rows of one group have the same value; NaN if no group has two."""
    one, other = pairs_within(groups, codes >= 0)
    return float(np.mean(codes[one] == codes[other])) if one.size else np.nan


def scatter(values: Floats, groups: Ints) -> float:
    """By what share two positive values of one group differ, on average; NaN likewise."""
    found = steps(values, *pairs_within(groups, (values > 0) & np.isfinite(values)))
    return float(found.mean()) if found.size else np.nan


def steps(values: Floats, one: Ints, other: Ints) -> Floats:
    """By what share, up to 1, the values differ on those pairs of rows where both are positive."""
    quotients = ratio(values[one], values[other])[(values[one] > 0) & (values[other] > 0)]
    return np.asarray(np.minimum(np.abs(np.log(quotients)), 1))


def ratio(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, np.full(top.shape, np.nan), where=np.abs(bottom) > 0))


def share(flags: Bools, among: Bools) -> float:
    return float(flags[among].mean()) if among.any() else np.nan


def whole_multiples(amounts: Floats, prices: Floats) -> tuple[float, float]:
    """The share of sales that are whole multiples of their price, and that chance would give."""
    units, if_one_more = (ratio(amounts + more, prices) for more in (0, 1))
    exact, by_chance = (
        share(np.abs(each - np.round(each)) < 1e-4, units > 0) for each in (units, if_one_more)
    )
    return exact, by_chance


def are_close(one: Floats, other: Floats) -> Bools:
    """But for rounding to cents."""
    return np.isclose(one, other, rtol=0.005, atol=0.0101)
