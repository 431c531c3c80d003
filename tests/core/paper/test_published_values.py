"""The paper's tables and examples. Expected values are from an independent quadrature program."""

import numpy as np
import pytest
from paper_published import OMEGA, TABLE_2, TABLE_3, two_against_one

from shelfrank.core.paper.critical_value import critical_value, largest_margin, p_value
from shelfrank.core.paper.multiple_comparisons import true_level
from shelfrank.core.paper.sample_size import more_months_needed, power, required_months
from shelfrank.core.paper.statistic import Pair, statistic

ESTIMATE = {"I": 2.419902, "II": 3.731880, "III": 3.968343}


def w_of(a, b):
    return statistic(ESTIMATE[a], ESTIMATE[b], OMEGA[a], OMEGA[b])


def test_table_2():
    pair, min_index, delta = two_against_one(TABLE_2["n"]), TABLE_2["min_index"], TABLE_2["delta"]
    c0 = critical_value(pair, level=0.05, min_index=min_index, delta=delta)
    assert len(c0) == 432
    np.testing.assert_allclose(c0, TABLE_2["exact"], atol=1e-5, rtol=0)


def test_table_3():
    months = required_months(
        OMEGA["II"],
        OMEGA["I"],
        TABLE_3["better_index"],
        level=0.05,
        min_index=TABLE_3["min_index"],
        wanted_power=TABLE_3["power"],
    )
    assert len(months) == 96
    np.testing.assert_array_equal(months, TABLE_3["exact"])


def test_table_4_wins_by_060_but_not_061():
    pair, w = two_against_one(100), w_of("II", "I")
    margin = largest_margin(w, pair, level=0.05, min_index=2)
    c0 = critical_value(pair, level=0.05, min_index=2, delta=np.array([0.60, 0.61, margin]))
    assert w == pytest.approx(1.06039, abs=1e-5)
    assert 0.60 < margin < 0.61
    np.testing.assert_allclose(c0, [1.05815, 1.06905, w], atol=1e-5)


def test_no_margin_without_a_win():
    assert np.isnan(largest_margin(0.4, two_against_one(100), level=0.05, min_index=2))


def test_example_1_power():
    found = power(two_against_one(100), 2.6, 2.0, level=0.05, min_index=2.0)
    assert found == pytest.approx(0.7576, abs=5e-5)


def test_example_1_needs_102_more_months():
    pair = two_against_one(100)
    assert more_months_needed(pair, 2.6, 2.0, level=0.05, min_index=2, wanted_power=0.95) == 102


@pytest.mark.parametrize(
    ("a", "b", "expected", "rounding"),
    [
        ("II", "I", 0.000027, 5e-7),
        ("III", "I", 0.00033, 5e-6),
        ("III", "II", 0.7827, 5e-5),
        ("II", "III", 0.194, 5e-4),
    ],
)
def test_example_2(a, b, expected, rounding):
    found = p_value(w_of(a, b), Pair.of(100, 100, OMEGA[a], OMEGA[b]), min_index=2)
    assert found == pytest.approx(expected, abs=rounding)


def test_the_level_holds_only_at_the_minimum_index():
    found = true_level(np.array([2.0, 3.5]), two_against_one(100), level=0.05, min_index=2)
    assert found[0] == pytest.approx(0.05, rel=1e-6)
    assert found[1] == pytest.approx(0.14, abs=0.005)


@pytest.mark.parametrize("better_index", [2.0, 1.5, 2.0001])
def test_a_power_out_of_reach_ends_the_search(better_index):
    months = required_months(2, 2, better_index, level=0.05, min_index=2, wanted_power=0.9)
    assert months == np.inf
