"""Plans under limits, against trying every one, and against the Lagrangian bound by SciPy."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from shelfrank.core.costs import Costs
from shelfrank.core.demand.forecast import Forecast
from shelfrank.core.knapsack import Capacity, Deliveries, Knapsack, break_even_switch
from shelfrank.core.ordering import Terms, newsvendor_order


def shop(seed, count):
    """A knapsack, and for each product the spend and the gain of every allowed order."""
    random = np.random.default_rng(seed)
    mean, cost = random.uniform(8, 60, count), random.uniform(1, 6, count).round(2)
    sd, price = mean * random.uniform(0.05, 0.3, count), cost * random.choice([1.3, 2, 3], count)
    pack, least = random.choice([1.0, 4, 6, 12], count), random.choice([0.0, 0, 10, 24], count)
    terms, demand = Terms(Costs.of(price, cost), pack, least), Forecast.normal(mean, sd)
    smallest = terms.allowed_around(pack)[1] * (random.random(count) < 0.15)
    free = np.maximum(newsvendor_order(demand, terms), smallest)
    menus = []
    for row in range(count):
        orders = np.arange(0, 1.3 * mean[row] + 25, pack[row])
        orders = orders[((orders == 0) | (orders >= least[row])) & (orders >= smallest[row])]
        z = (np.append(0, orders) - mean[row]) / sd[row]
        short = sd[row] * (stats.norm.pdf(z) - z * stats.norm.sf(z))
        menus.append((cost[row] * orders, price[row] * (short[0] - short[1:]) - cost[row] * orders))
    return Knapsack(Deliveries(np.arange(count), demand, terms, free, smallest, pack**0)), menus


def limits_for(knapsack, budget_share, places):
    least, free = knapsack.least, knapsack.at_price(0)
    budget = least.spend.sum() + budget_share * (free.spend.sum() - least.spend.sum())
    return Capacity(budget, max(places, least.is_ordered.sum()))


def assert_allowed(knapsack, choice, limits):
    each, order = knapsack.deliveries, choice.order
    assert each.terms.costs.cost @ order <= limits.budget + 1e-9
    assert np.count_nonzero(order) <= limits.products
    assert not (order % each.terms.pack_size).any()
    assert ((order == 0) | (order >= each.terms.min_order)).all()
    assert (order >= each.least).all()


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.floats(0.05, 1.2), st.sampled_from([1, 2, 3, np.inf]))
def test_a_small_plan_is_as_good_as_the_best_of_all(seed, budget_share, places):
    knapsack, menus = shop(seed, 4)
    limits = limits_for(knapsack, budget_share, places)
    spend, gain, count = (
        reduce(np.add.outer, parts)
        for parts in zip(*[(s, g, (s > 0).astype(np.int8)) for s, g in menus], strict=True)
    )
    best = gain[(spend <= limits.budget + 1e-9) & (count <= limits.products)].max()
    choice = knapsack.solve(limits).choice
    assert_allowed(knapsack, choice, limits)
    assert choice.gain.sum() == pytest.approx(best, rel=0.005, abs=1e-6)


@pytest.mark.parametrize(
    ("count", "budget_share", "places"),
    [(80, 0.6, np.inf), (80, 0.3, 30), (80, 0.15, 60), (2500, 0.4, 1000)],
)
def test_a_large_plan_is_near_the_lagrangian_bound(count, budget_share, places):
    knapsack, menus = shop(count, count)
    limits, prices = limits_for(knapsack, budget_share, places), np.linspace(0, 2, 401)[:, None]
    worth = np.array([(gain - prices * spend).max(axis=1) for spend, gain in menus])
    must = knapsack.least.is_ordered
    others = np.sort(worth[~must], axis=0)[::-1][: int(min(places, count)) - must.sum()]
    bound = (worth[must].sum(axis=0) + others.sum(axis=0) + prices[:, 0] * limits.budget).min()
    choice = knapsack.solve(limits).choice
    assert_allowed(knapsack, choice, limits)
    assert 0.995 * bound <= choice.gain.sum() <= bound * (1 + 1e-9)


def test_the_curves_pass_close_to_the_plans():
    knapsack = shop(0, 80)[0]
    limits = limits_for(knapsack, 0.5, 40)
    gain = knapsack.solve(limits).choice.gain.sum()
    by_count, by_spend = knapsack.curves(limits)
    assert np.interp(40, *by_count.T) == pytest.approx(gain, rel=0.02)
    assert np.interp(limits.budget, *by_spend.T) == pytest.approx(gain, rel=0.02)


def test_the_break_even_share_makes_up_the_profit():
    profit, sales, margin = np.array([[80.0, 500, -5, 9], [100, 300, 100, 10], [1, 2, 2, 1]])
    shares = break_even_switch(profit, sales, margin, np.array([0, 0, 0, 1]))
    assert shares[[0, 2]].tolist() == [0.4, 0]
    assert np.isnan(shares[3])
