"""Restored demand, against the demand that the synthetic sales were cut from."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from shelfrank.core.estimate import DemandFit
from shelfrank.core.restoring.doubt import Doubt
from shelfrank.core.restoring.lifts import Exposure, Lifts, catalog_lifts
from shelfrank.core.restoring.restoring import Months, choose_habits, own_lifts, restore
from shelfrank.core.restoring.smoothing import level_from_others


def restored(sales, sold_out=False, is_on=False):
    """`is_on` marks the months of one event, and has a row for the coming month too."""
    shape = len(sales) + 1, sales.shape[1]
    month, product = np.nonzero(np.broadcast_to(is_on, shape))
    exposure = Exposure.of(shape, month, product, 0 * month, np.ones(len(month)))
    is_whole = ~(sales % 1 > 0).any(axis=0)
    months = Months(sales, np.broadcast_to(sold_out, sales.shape), exposure, is_whole)
    habits = choose_habits(months)
    return restore(months, habits, catalog_lifts(exposure.event, own_lifts(months, habits), 1))


def test_the_level_is_the_conditional_mean_of_a_random_walk_given_the_other_months():
    random, drift = np.random.default_rng(0), 0.3
    seen, weight = random.normal(0, 1, (2, 9, 1))
    weight = weight**2
    level, doubt = level_from_others(seen, weight, np.array([drift]))
    steps = np.diff(np.eye(9), axis=0)
    for month in range(9):
        others = np.where(np.arange(9) == month, 0, weight[:, 0])
        covariance = np.linalg.inv(steps.T @ steps / drift + np.diag(others))
        assert level[month, 0] == pytest.approx(covariance[month] @ (others * seen[:, 0]), rel=0.02)
        assert doubt[month, 0] == pytest.approx(covariance[month, month], rel=0.02)


@pytest.mark.parametrize(
    "truth", [stats.norm(100, 15), stats.lognorm(0.4, 0, 100), stats.poisson(9)]
)
def test_mean_and_sd_come_back_when_half_the_months_sold_out(truth):
    demand = truth.rvs((36, 100), random_state=np.random.default_rng(0)).astype(float)
    stock = truth.ppf(0.5)
    sales = np.minimum(demand, stock)
    found = restored(sales, demand >= stock).demand
    assert (found - sales.T).sum() == pytest.approx((demand - sales).sum(), rel=0.15)
    assert found.std(axis=1).mean() == pytest.approx(demand.std(axis=0).mean(), rel=0.1)


def test_a_product_that_always_sold_out_gets_more_but_not_without_bound():
    sales = np.full((24, 1), 100.0)
    assert 110 < restored(sales, True).demand.mean() < 160


def test_events_are_taken_out_or_put_in_and_a_first_one_borrows_the_catalogs_effect():
    random = np.random.default_rng(0)
    is_on = random.random((25, 60)) < 0.2
    is_on[:-1, :10], is_on[-1] = False, np.arange(60) < 30
    found = restored(random.normal(100, 10, (24, 60)) * (1 + is_on[:-1]), is_on=is_on)
    means = found.restated.mean(axis=1)
    assert [each.mean() for each in np.split(means, [10, 30])] == pytest.approx(
        [200, 200, 100], rel=0.03
    )
    assert found.restated[30:].std(axis=1, ddof=1).mean() == pytest.approx(10, rel=0.07)
    assert found.level_error[10:30].mean() > found.level_error[30:].mean() > 0


def test_an_event_without_an_effect_changes_next_to_nothing():
    random = np.random.default_rng(0)
    sales = random.normal(100, 10, (24, 60))
    found = restored(sales, is_on=random.random((25, 60)) < 0.2)
    assert np.abs(found.restated.mean(axis=1) - sales.mean(axis=0)).max() < 2


def test_the_catalogs_lift_is_its_products_mean_and_spread():
    random = np.random.default_rng(0)
    own = Lifts(random.normal(0.5, np.hypot(0.2, 0.1), 2000), np.full(2000, 0.1**2))
    found = catalog_lifts(np.zeros(2000, dtype=int), own, 2)
    assert found.mean == pytest.approx([0.5, 0], abs=0.02)
    assert np.sqrt(found.variance[0]) == pytest.approx(0.2, abs=0.02)


@settings(max_examples=25)
@given(
    arrays(float, (7, 3), elements=st.sampled_from([np.nan, 0, 1, 2, 50, 1e9])),
    arrays(bool, (7, 3)),
    arrays(bool, (8, 3)),
)
def test_demand_is_whole_never_under_the_sales_and_equal_to_them_with_stock_left(sales, out, is_on):
    found = restored(sales, out, is_on)
    demand, is_unknown = found.demand.T, np.isnan(sales) | (out & (sales == 0))
    assert (np.isnan(demand) == is_unknown).all()
    assert (np.isnan(found.restated.T) == is_unknown).all()
    np.testing.assert_array_equal(demand[~out], sales[~out])
    assert (demand >= sales)[~is_unknown].all()
    assert (found.restated.T[~is_unknown] % 1 == 0).all()
    assert np.isfinite(found.level_error).all()


def test_doubt_follows_the_information_in_a_censored_normal_sample():
    # The scores of mean and sd, for a value under the median and for one only known to be above.
    z = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)
    scores = np.where(z < 0, [z, z * z - 1], [[np.sqrt(2 / np.pi)], [0]])
    index_slopes = np.array([1, 2])  # at an index of −2
    above_the_stock = index_slopes @ np.linalg.inv(np.cov(scores)) @ index_slopes / 3
    fit = DemandFit.steady(np.array([-2.0, 2.0, 2.0]), 1.0, 60)
    found = Doubt(np.array([0.5, 0.5, 0]), np.array([0, 0, 1 / 60])).widen(fit, np.zeros(3))
    assert found.effective_months == pytest.approx([60 / above_the_stock, 30, 30], rel=1e-3)
