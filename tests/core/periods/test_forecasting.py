"""What the forecast makes of synthetic sales. Each tuning value is held by one of these tests."""

import numpy as np
import pytest

from shelfrank.core.periods.forecasting import Forecaster
from shelfrank.core.periods.peaks import Peaks
from shelfrank.core.periods.series import DAY, WEEK, Dated, Occasions, Series, weekly_sales
from shelfrank.core.pieces import is_sold_whole

MONDAY = np.datetime64("2022-01-03")
DATES = np.arange(MONDAY, np.datetime64("2025-03-03"))
PAST = len(DATES) - 28  # the plan is for 3 February to 2 March 2025
VALENTINES = np.char.endswith(DATES.astype(str), "02-14")
DUE = 11  # 14 February, in the plan


def drawn(level, products=1):
    level = np.asarray(level, dtype=float).reshape(len(level), -1)
    return np.random.default_rng(0).poisson(np.tile(level, products)).astype(float)


def series_of(sales, frequency=DAY, step=1, occasions=None):
    dated = Dated(MONDAY.astype(int), step, sales)
    if frequency.days > step:
        sales = weekly_sales(sales, np.zeros(len(sales), dtype=bool), 0)
    return Series(
        frequency, sales, None, occasions or Occasions.none(), is_sold_whole(sales.T), dated
    )


def forecast(sales, frequency=DAY, **more):
    """Of the four weeks after the sales."""
    series, length = series_of(sales, frequency, **more), 28 // frequency.days
    past = len(series.sales)
    plans = np.array([0, *range(past, 0, -length)[::-1], past + length])
    return Forecaster.learn(series, plans)[1].frozen[past:]


def expected(sales, frequency=DAY, **more):
    return forecast(sales, frequency, **more).expected_sales(np.inf)


@pytest.fixture(scope="module")
def florist():
    """Roses, hearts that sell only then, tulips, and roses that were dropped in the autumn."""
    level = np.where(VALENTINES[:, None], [250, 250, 25, 250], [25, 0, 25, 25])
    level[PAST - 100 :, 3] = 0
    return drawn(level)[:PAST]


def test_a_yearly_peak_is_foreseen_on_its_date_and_stays_its_products_own(florist):
    found = expected(florist)
    assert found[DUE] == pytest.approx([250, 250, 25, 0], rel=0.1, abs=0.5)
    assert np.abs(np.delete(found, DUE, axis=0) - [25, 0, 25, 0]).max() < 3


@pytest.mark.parametrize("step", [1, 7])
def test_a_yearly_peak_is_foreseen_by_the_week(florist, step):
    found = expected(florist.reshape(-1, step, 4).sum(axis=1), WEEK, step=step)
    assert found[1] == pytest.approx([400, 250, 175, 0], rel=0.1, abs=1)
    assert np.abs(found[[0, 2, 3]] - [175, 0, 175, 0]).max() < 15


def test_a_peak_outlives_a_closed_day_but_not_a_year_without_it(florist):
    sales = florist[:, [0, 0, 2]]
    sales[np.flatnonzero(VALENTINES)[2], :2] = np.nan, 25
    assert expected(sales)[DUE] == pytest.approx([250, 25, 25], rel=0.15)


def test_a_peak_of_ten_days_is_foreseen_and_leaves_no_trace_after_it():
    is_peak = np.convolve(VALENTINES, np.ones(10))[5 : 5 + len(DATES)] > 0
    level = np.where(is_peak, 200, 20)
    assert expected(drawn(level)[:PAST])[:, 0] == pytest.approx(level[PAST:], rel=0.2)
    assert expected(drawn(level)[: PAST - 340]).mean() == pytest.approx(20, rel=0.1)


def test_a_promotion_that_twice_fell_on_one_date_is_no_peak(florist):
    day = np.flatnonzero(VALENTINES)[:3]
    promotions = Occasions(1, day, 0 * day, 0 * day, np.ones(3))
    assert expected(florist[:, :1], occasions=promotions)[DUE, 0] < 30


@pytest.mark.parametrize("mean", [0.05, 30])
def test_chance_seldom_makes_a_peak_and_a_doubling_is_mostly_found(mean):
    sales = drawn(np.full(PAST, mean), 200)
    assert len(np.unique(Peaks.find(series_of(sales), PAST + 365)[1].product)) < 0.15 * 200
    due = Peaks.find(series_of(drawn(30 + 30 * VALENTINES, 50)[:PAST]), PAST + 28)[1]
    assert (due.period == PAST + DUE).sum() > 0.8 * 50


@pytest.mark.parametrize("mean", [1, 1.5])
def test_a_slow_sellers_second_piece_sells_as_often_as_is_expected(mean):
    found = forecast(drawn(np.full(300, mean), 100))
    second = found.expected_sales(2) - found.expected_sales(1)
    assert second.mean() == pytest.approx(1 - (1 + mean) * np.exp(-mean), abs=0.02)
    assert found.mean_on_roots().mean() == pytest.approx(mean, rel=0.03)


def test_steady_sales_are_averaged_and_wandering_ones_followed():
    assert (expected(drawn(np.full(300, 30), 40)) / 30).std() < 0.025
    level = 100 * np.exp(np.random.default_rng(1).normal(0, 0.03, (300, 40)).cumsum(axis=0))
    assert np.log(expected(drawn(level))[0] / level[-1]).std() < 0.065


def test_one_products_step_is_followed_in_a_steady_catalog():
    level = np.full((200, 40), 50)
    level[-14:, 0] = 100
    assert expected(drawn(level))[:, 0].mean() > 85


def test_one_products_season_is_expected_again_in_a_catalog_without_one():
    day = np.arange(365 + 165)[:, None] % 365
    found = expected(drawn(np.where((day >= 179) & (day < 240), [60] + 9 * [30], 30)))
    assert found[:3, 0].mean() < 33
    assert found[21:, 0].mean() > 43.5
    assert found[:, 1:].mean() == pytest.approx(30, rel=0.05)


def test_a_product_that_took_off_a_year_ago_does_not_lift_the_others():
    level = np.full((365 + 100, 20), 30)
    level[:, 0] = np.where(np.arange(len(level)) < 114, 1, 300)
    assert expected(drawn(level))[:, 1:].mean() == pytest.approx(30, rel=0.05)


def test_a_young_product_borrows_the_catalogs_noise_and_an_old_one_has_its_own():
    sales = np.random.default_rng(0).normal(10, [1.5] + 39 * [0.5], (150, 40)) ** 2
    sales[:-4, 20:] = np.nan
    spread = forecast(sales).spread.mean(axis=0)
    assert spread[0] > 1.25
    assert spread[20:].std() < 0.14
