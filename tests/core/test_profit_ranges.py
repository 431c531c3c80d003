"""Ranges of profit and of places, against months drawn with NumPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfrank.core.costs import Costs
from shelfrank.core.demand.forecast import Forecast, Hurdle
from shelfrank.core.profit_ranges import (
    HIGH,
    LOW,
    SCORES,
    ProfitRanking,
    RangeCheck,
    profit_quantiles,
    rank_by_profit,
)

NORMAL = np.random.default_rng(0).standard_normal(100_000)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.sampled_from([1, 0.95, 0.7]),
    st.floats(0.3, 2),
    st.floats(0.5, 1.5),
    st.sampled_from([0, 1, 20]),
)
def test_the_quantiles_are_those_of_drawn_profit(sale_chance, spread, cover, shortage):
    shape = (np.array([each]) for each in (sale_chance, 10.0, spread, False))
    order, costs = np.array([100 * cover]), Costs.of([10], 4, 1, shortage)
    found = profit_quantiles(order, Forecast.of(Hurdle.on_roots(*shape)), costs)[0]
    demand = (10 + spread * NORMAL) ** 2 * (np.arange(len(NORMAL)) < sale_chance * len(NORMAL))
    sold = np.minimum(demand, order)
    profit = 10 * sold - 4 * order - (order - sold) - shortage * (demand - sold)
    for quantile, share in ((found[LOW], 0.1), (found[HIGH], 0.9)):
        assert (profit < quantile - 1e-3).mean() - 0.025 < share
        assert (profit <= quantile + 1e-3).mean() + 0.025 > share


@pytest.mark.parametrize("size", [2, 5, 60])
@pytest.mark.parametrize("own_share", [1, 0.2])
def test_realised_places_fall_in_ranges_little_wider_than_they_need_to_be(size, own_share):
    random, count = np.random.default_rng(size), 120
    mean, sd = random.normal(0, 3, count), np.ones(count)
    group, everyone = np.arange(count) // size, np.ones(count, dtype=bool)
    quantiles = mean[:, None] + sd[:, None] * SCORES
    found = rank_by_profit(mean, quantiles, own_share * sd, everyone, group, alpha=0.05)
    drawn = (mean + own_share**0.5 * random.standard_normal((2000, count))).reshape(2000, -1, size)
    place = 1 + (-drawn).argsort().argsort().reshape(2000, count)
    holds = ((found.profit_rank_low <= place) & (place <= found.profit_rank_high)).mean(axis=0)
    assert holds.mean() > 0.95
    assert holds.min() > 0.9
    needed = np.diff(np.quantile(place, [0.025, 0.975], axis=0), axis=0).mean() + 1
    assert (found.profit_rank_high - found.profit_rank_low + 1).mean() < 1.2 * needed


def test_products_without_an_order_share_the_last_places():
    expected = np.array([0.0, 100, 0, 10])
    quantiles = expected[:, None] * (1 + 0.01 * SCORES)
    found = rank_by_profit(expected, quantiles, np.ones(4), expected > 0, np.zeros(4, int), 0.05)
    assert found.profit_rank.tolist() == [3, 1, 4, 2]
    assert (found.profit_rank_low.tolist(), found.profit_rank_high.tolist()) == (
        [3, 1, 3, 2],
        [4, 1, 4, 2],
    )


def test_a_check_allows_for_closed_days_and_for_a_rival_whose_profit_is_unknown():
    ranks = np.array([2, 3])  # the first has left the catalog
    stated = ProfitRanking(np.array([80.0, 8]), np.array([100.0, 10]), ranks, ranks, ranks)
    check = RangeCheck.of(stated, *np.array([[90.0, 9], [45, 4.5], [45, 9]]), np.zeros(2, int))
    assert check.is_profit_in_range.tolist() == [True, False]
    assert check.is_rank_in_range.all()
