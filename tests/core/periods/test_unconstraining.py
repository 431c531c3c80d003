"""Unconstrained demand, against the demand that the synthetic sales were cut from."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from shelfrank.core.estimate import DemandFit
from shelfrank.core.periods.series import MONTH, Occasions, Series
from shelfrank.core.periods.smoothing import Priors
from shelfrank.core.periods.unconstraining import Imputation, unconstrain
from shelfrank.core.pieces import is_sold_whole


def unconstrained(sales, sold_out=False, is_on=False):
    """`is_on` marks the months of one event, and has a row for the coming month too."""
    month, product = np.nonzero(np.broadcast_to(is_on, (len(sales) + 1, sales.shape[1])))
    occasions = Occasions(1, month, product, 0 * month, np.ones(len(month)))
    sold_out = np.broadcast_to(sold_out, sales.shape)
    series = Series(MONTH, sales, sold_out, occasions, is_sold_whole(sales.T))
    return unconstrain(series, Priors.learn(series))


@pytest.mark.parametrize(
    "truth", [stats.norm(100, 15), stats.lognorm(0.25, 0, 100), stats.poisson(9)]
)
def test_mean_and_sd_come_back_when_half_the_months_sold_out(truth):
    demand = truth.rvs((36, 100), random_state=np.random.default_rng(0)).astype(float)
    stock = truth.ppf(0.5)
    found = unconstrained(np.minimum(demand, stock), demand >= stock).demand
    assert found.mean() == pytest.approx(demand.mean(), rel=0.03)
    assert found.std(axis=1).mean() == pytest.approx(demand.std(axis=0).mean(), rel=0.2)


@pytest.mark.parametrize(("sales", "most"), [(100.0, 1.6), (10_000.0, 1.25)])
def test_a_product_that_always_sold_out_gets_more_but_not_without_bound(sales, most):
    assert 1.1 < unconstrained(np.full((24, 1), sales), True).demand.mean() / sales < most


def test_a_history_that_starts_sold_out_is_told_by_its_later_months():
    demand, is_out = np.random.default_rng(0).normal(100, 10, (36, 60)), np.arange(36)[:, None] < 6
    found = unconstrained(np.where(is_out, 60, demand), is_out).demand
    assert found[:, :6].mean() == pytest.approx(100, rel=0.03)


def test_floors_far_under_demand_are_neither_believed_nor_ignored():
    demand = np.random.default_rng(0).normal(100, 10, (36, 60))
    assert 99 < unconstrained(np.minimum(demand, 80), demand >= 80).demand.mean() < 103.5


def test_a_run_of_floors_does_not_compound_an_erratic_level():
    demand = np.random.default_rng(0).lognormal(4, 1, (36, 50))
    stock = np.exp(3.5)
    assert unconstrained(np.minimum(demand, stock), demand >= stock).demand.mean() < demand.mean()


def test_the_first_months_are_judged_by_the_later_ones():
    season = 1 + 0.3 * np.sin(np.arange(36) * np.pi / 6)[:, None]
    demand = season * np.random.default_rng(0).normal(100, 10, (36, 50))
    stock = np.where(np.arange(36)[:, None] < 6, 85.0, np.inf)
    found = unconstrained(np.minimum(demand, stock), demand >= stock).demand
    assert found[:, :6].mean() == pytest.approx(demand[:6].mean(), rel=0.05)


def test_a_lone_piece_hides_demand_only_where_it_nearly_always_sells():
    sales = (np.random.default_rng(0).random((36, 2)) < [0.3, 0.95]).astype(float)
    slow, busy = unconstrained(sales, sales > 0).demand.sum(axis=1) - sales.sum(axis=0)
    assert slow == 0 < busy


def test_events_are_taken_out_or_put_in_and_a_first_one_borrows_the_catalogs_effect():
    random = np.random.default_rng(0)
    is_on = random.random((25, 60)) < 0.2
    is_on[:-1, :10], is_on[-1] = False, np.arange(60) < 30
    found = unconstrained(random.normal(100, 10, (24, 60)) * (1 + is_on[:-1]), is_on=is_on)
    means = np.split(found.under_coming_events.mean(axis=1), [10, 30])
    assert [each.mean() for each in means] == pytest.approx([200, 200, 100], rel=0.04)
    assert found.under_coming_events[30:].std(axis=1, ddof=1).mean() == pytest.approx(10, rel=0.07)
    assert found.event_variance[10:30].mean() > found.event_variance[30:].mean() > 0


def test_products_that_answer_an_event_differently_keep_their_own_effects():
    random, lift = np.random.default_rng(0), np.tile([1.0, 3.0], 20)
    is_on = random.random((37, 40)) < 0.2
    is_on[-1] = True
    sales = random.normal(100, 10, (36, 40)) * np.where(is_on[:-1], lift, 1)
    means = unconstrained(sales, is_on=is_on).under_coming_events.mean(axis=1)
    assert [means[::2].mean(), means[1::2].mean()] == pytest.approx([100, 300], rel=0.1)


def test_an_event_without_an_effect_changes_next_to_nothing():
    random = np.random.default_rng(0)
    sales = random.normal(100, 10, (24, 60))
    found = unconstrained(sales, is_on=random.random((25, 60)) < 0.2)
    assert np.abs(found.under_coming_events.mean(axis=1) - sales.mean(axis=0)).max() < 2


@settings(max_examples=25)
@given(
    arrays(float, (7, 3), elements=st.sampled_from([np.nan, 0, 1, 2, 50, 1e9])),
    arrays(bool, (7, 3)),
    arrays(bool, (8, 3)),
)
def test_demand_is_whole_never_under_the_sales_and_equal_to_them_with_stock_left(sales, out, is_on):
    found, is_known = unconstrained(sales, out, is_on), ~np.isnan(sales)
    demand = found.demand.T
    assert (np.isfinite(found.under_coming_events.T) == is_known).all()
    np.testing.assert_array_equal(demand[~out], sales[~out])
    assert (demand >= sales)[is_known].all()
    assert (found.under_coming_events.T[is_known] % 1 == 0).all()
    assert np.isfinite(found.event_variance).all()


def test_the_limits_follow_the_information_in_a_censored_normal_sample():
    # The scores of mean and sd, for a value under the median and for one only known to be above.
    z = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)
    scores = np.where(z < 0, [z, z * z - 1], [[np.sqrt(2 / np.pi)], [0]])
    index_slopes = np.array([1, 2])  # at an index of −2
    above_the_stock = index_slopes @ np.linalg.inv(np.cov(scores)) @ index_slopes / 3
    fit = DemandFit.steady(np.array([-2.0, 2.0, 2.0]), 1.0, 60)
    found = Imputation(np.array([0.5, 0.5, 0]), np.array([0, 0, 1 / 60])).widen(fit, np.zeros(3))
    assert found.effective_months == pytest.approx([60 / above_the_stock, 30, 30], rel=1e-3)


def test_three_years_that_all_sold_out_are_worth_about_a_month():
    fit = DemandFit.steady(np.array([2.0]), 1.0, 36)
    found = Imputation(np.ones(1), np.zeros(1)).widen(fit, np.zeros(1))
    assert 0.5 < found.effective_months[0] < 2
    assert 1.5 < found.degrees_of_freedom[0] < 4
