"""The forecast of a total, from synthetic past plans whose errors are known."""

import numpy as np
import pytest
from scipy import stats

from shelfrank.core.periods.totals import PastTotals, TotalError


def coming(errors, root=100.0):
    """After past plans that erred by so much, on the root scale. Counting alone gives 0.5."""
    mean = np.broadcast_to(root**2, errors.shape)
    past = PastTotals(mean, mean, (root + errors) ** 2)
    return TotalError.learn(past).total(past, mean[0], mean[0])


def normal(sd, *shape):
    return np.random.default_rng(0).normal(0, sd, shape)


@pytest.mark.parametrize("sd", [0.5, 2.0, 12.0])
def test_a_catalogs_error_is_found_whether_small_or_large(sd):
    assert coming(normal(sd, 12, 100)).forecast.spread.mean() == pytest.approx(sd, rel=0.15)


def test_small_products_may_err_as_much_as_large_ones():
    spread = coming(normal(1.5, 12, 100), np.repeat([6.0, 100.0], 50)).forecast.spread
    assert [spread[:50].mean(), spread[50:].mean()] == pytest.approx([1.5, 1.5], rel=0.15)


def test_rare_large_errors_make_the_tails_heavy():
    errors = 3 * np.random.default_rng(0).standard_t([[[3]], [[100]]], (2, 12, 100))
    heavy, light = (coming(each).forecast.degrees_of_freedom[0] for each in errors)
    assert 2.5 < heavy < 4.5 < 15 < light


def test_a_large_catalog_goes_by_its_latest_plans_but_not_by_the_last_alone():
    errors = normal(2.0, 30, 400)
    errors[:-5] *= 0.25
    errors[-1] *= 0.5
    mean = np.full(errors.shape, 1e4)
    found = TotalError.learn(PastTotals(mean, mean, (100 + errors) ** 2))
    assert np.hypot(found.constant + 100 * found.slope, 0.5) == pytest.approx(1.75, rel=0.12)


def test_three_products_and_one_past_plan_give_ranges_that_hold():
    held = []
    for past, real in normal(4.0, 150, 2, 1, 3):
        forecast = coming(past).forecast
        t = forecast.t_of((100 + real[0]) ** 2)
        held += [np.abs(t) < stats.t.ppf(0.975, forecast.degrees_of_freedom)]
    assert 0.93 < np.mean(held) < 1


@pytest.mark.parametrize(("others", "is_shop"), [(2.0, False), (30.0, True)])
def test_a_product_that_is_nearly_the_whole_shop_has_its_errors_to_itself(others, is_shop):
    root = np.array([100, others])
    assert (coming(normal(0.1, 12, 1) * root, root).own_share[0] < 0.5) == is_shop


def test_a_shops_error_is_remembered_for_months_but_not_for_years():
    def common_variance(plans_ago):
        errors = normal(0.5, 40, 10)
        errors[-plans_ago] -= 20
        total = coming(errors)
        return ((1 - total.own_share) * total.forecast.spread**2).mean()

    assert common_variance(7) > max(5 * common_variance(38), 5)


def test_an_erratic_products_total_is_less_sure_but_luck_hardly_tells_equal_ones_apart():
    spread = coming(normal(10 * [15] + 90 * [5], 12, 100)).forecast.spread
    assert spread[:10].mean() > 1.4 * spread[10:].mean()
    assert spread[10:].std() < 0.13 * spread[10:].mean()
