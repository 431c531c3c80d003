import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfrank.core.calibrated import Margins
from shelfrank.core.ranks import rank_products
from shelfrank.core.scoring import contradicted_claims
from shelfrank.core.wins import count_wins


def all_pairs(margins, group):
    lead = margins.score[:, None] - margins.defender_score
    needed = np.sqrt(margins.lower_margin[:, None] ** 2 + margins.upper_margin**2)
    return (lead >= needed) & (group[:, None] == group)


def ordinary(random, count):
    return random.normal(size=count), *random.uniform(0.3, 1, (2, count))


def many_ties(random, count):
    return tuple(random.choice(column, count) for column in ordinary(random, 7))


def exactly_on_the_line(random, count):
    """Margins of 3 and 4, with leads of exactly 5."""
    return 5.0 * random.integers(3, size=count), np.full(count, 3.0), np.full(count, 4.0)


def two_tight_clusters(random, count):
    """Every pair across the clusters is within a hair of its critical value."""
    jitter = random.normal(0, 1e-7, (3, count))
    return 5.0 * random.integers(2, size=count) + jitter[0], 3 + jitter[1], 4 + jitter[2]


def widely_mixed_margins(random, count):
    return random.normal(size=count), *10 ** random.uniform(-6, 2, (2, count))


def margins_of(shape, seed, count, delta=0.0):
    score, lower, upper = shape(np.random.default_rng(seed), count)
    return Margins(score, lower, score + delta, upper)


SHAPES = [ordinary, many_ties, exactly_on_the_line, two_tight_clusters, widely_mixed_margins]


@pytest.mark.parametrize("shape", SHAPES)
def test_counts_equal_all_pairs_in_one_large_group(shape):
    margins, group = margins_of(shape, 0, 4000), np.zeros(4000, dtype=int)
    beats, beaten_by = count_wins(margins, group)
    expected = all_pairs(margins, group)
    assert expected.any()
    assert (beats == expected.sum(axis=1)).all()
    assert (beaten_by == expected.sum(axis=0)).all()


@given(st.sampled_from(SHAPES), st.integers(1, 900), st.integers(1, 40), st.sampled_from([0, 0.3]))
def test_counts_equal_all_pairs_in_groups_of_any_size(shape, count, groups, delta):
    margins = margins_of(shape, count, count, delta)
    group = (groups * np.random.default_rng(groups).random(count) ** 3).astype(int)
    expected = all_pairs(margins, group)
    assert np.array_equal(count_wins(margins, group), [expected.sum(1), expected.sum(0)])


@pytest.mark.parametrize("shape", SHAPES)
def test_memory_stays_far_under_a_byte_a_pair(shape):
    margins = margins_of(shape, 0, 10_000)
    tracemalloc.start()
    count_wins(margins, np.zeros(10_000, dtype=int))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000_000


@given(st.integers(1, 300))
def test_contradicted_claims_equal_all_pairs(count):
    random = np.random.default_rng(count)
    margins, group = margins_of(ordinary, count, count), random.integers(2, size=count)
    hits = random.integers(13, size=count)
    expected = (all_pairs(margins, group) & (hits[:, None] < hits)).sum()
    assert contradicted_claims(margins, group, hits) == expected


def test_ranks_restart_in_each_group_and_ties_keep_their_order():
    ranks = rank_products(
        probit=np.array([1.0, 900.0, 1.0 + 1e-15, 901.0, -3.0]),
        group=np.array([0, 2, 0, 2, 0]),
        beats=np.array([1, 0, 1, 0, 0]),
        beaten_by=np.array([0, 0, 0, 0, 2]),
    )
    assert ranks.rank.tolist() == [1, 2, 2, 1, 3]
    assert ranks.rank_low.tolist() == [1, 1, 1, 1, 3]
    assert ranks.rank_high.tolist() == [2, 2, 2, 2, 3]


@given(st.integers(1, 400), st.sampled_from([0, 0.5, 1]))
def test_counts_over_two_sets_of_challengers_add_up(count, share):
    margins, group = margins_of(ordinary, count, count), np.arange(count) % 2
    is_first = np.random.default_rng(count).random(count) < share
    parts = [count_wins(margins, group, challengers) for challengers in (is_first, ~is_first)]
    expected = all_pairs(margins, group)
    assert np.array_equal(np.sum(parts, axis=0), [expected.sum(1), expected.sum(0)])
