"""Expected values come from SciPy, from sums over quantiles, and from trying many orders."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.special import ndtr

from shelfrank.core.costs import Costs
from shelfrank.core.demand import scales
from shelfrank.core.demand.evidence import ConfidenceLimits, Evidence
from shelfrank.core.demand.forecast import Forecast
from shelfrank.core.demand.target import chance_of_target, order_for_target
from shelfrank.core.estimate import DemandFit
from shelfrank.core.profitability import profitability

LEVELS = (np.arange(20_000)[:, None] + 0.5) / 20_000
seeded = settings(max_examples=40, deadline=None, derandomize=True)


def forecast_of(median, cv, power, degrees=20.0, sale_chance=1.0, is_whole=False):
    centre, spread = scales.to_scale(median, power), cv * median * scales.scale_slope(median, power)
    fields = (sale_chance, power, centre, spread, degrees, is_whole, 0.0, 1.0, 1.0)
    return Forecast(*(np.array([each]) for each in fields))


forecasts = st.builds(
    forecast_of,
    median=st.floats(1, 1000),
    cv=st.floats(0.05, 0.4),
    power=st.sampled_from([scales.PLAIN, scales.ROOT, scales.LOG]),
    degrees=st.floats(4, 60),
    sale_chance=st.sampled_from([1.0, 0.9, 0.3]),
    is_whole=st.booleans(),
)


@pytest.mark.parametrize("degrees", [3.0, 8.0, 35.0])
def test_the_bell_is_students_t(degrees):
    t = np.linspace(-4, 4, 33)
    score = scales.normal_score(t, degrees)
    assert ndtr(score) == pytest.approx(stats.t.cdf(t, degrees), abs=0.003)
    assert scales.t_at(scales.normal_score(3 * t, degrees), degrees) == pytest.approx(3 * t)


def test_a_log_scale_with_zeros_matches_scipys_lognormal():
    forecast = forecast_of(50, 0.4, scales.LOG, degrees=1e9, sale_chance=0.8)
    size = stats.lognorm(0.4, scale=50)
    assert forecast.chance_between(40, 70) == pytest.approx(0.8 * (size.cdf(70) - size.cdf(40)))
    assert forecast.chance_between(0, 40) == pytest.approx(0.2 + 0.8 * size.cdf(40))
    assert forecast.quantile(np.array([[0.1], [0.6]]))[:, 0] == pytest.approx([0, 50])
    mean, sd = forecast.moments()
    assert mean == pytest.approx(0.8 * size.mean(), rel=1e-3)
    assert sd**2 == pytest.approx(0.8 * size.moment(2) - mean**2, rel=5e-3)


def test_a_normal_demand_is_never_negative():
    leftover = stats.norm(5, 10).expect(lambda demand: 12 - max(demand, 0), ub=12)
    assert 12 - Forecast.normal([5], [10]).expected_sales(12) == pytest.approx(leftover)


def test_whole_demand_has_no_chance_between_two_units():
    forecast = forecast_of(3, 0.4, scales.ROOT, sale_chance=0.7, is_whole=True)
    units = np.arange(40.0)[:, None]
    assert forecast.chance_between(2.1, 2.9) == 0
    assert forecast.chance_between(units, units).sum() == pytest.approx(1)
    assert forecast.chance_between(0.2, np.inf) == pytest.approx(0.7)


@seeded
@given(forecasts, st.floats(0, 2.5))
def test_leftover_and_moments_agree_with_the_quantiles(forecast, share):
    demand, order = forecast.quantile(LEVELS), share * forecast.size_at(0)
    close = 0.01 * demand.std() + 0.005
    assert order - forecast.expected_sales(order) == pytest.approx(
        np.maximum(order - demand, 0).mean(), abs=close
    )
    assert forecast.moments()[0] == pytest.approx(demand.mean(), abs=close)
    assert forecast.moments()[1] == pytest.approx(demand.std(), abs=3 * close)


@seeded
@given(forecasts, st.floats(0.2, 1.4), st.sampled_from([0, 0.2, 6, 60]))
def test_no_order_is_likelier_to_reach_the_target_than_the_best(forecast, share, shortage_cost):
    costs, target = Costs.of([10], 4, 1, shortage_cost), share * forecast.size_at(0)
    best = order_for_target(forecast, costs, target)
    demand = forecast.quantile(LEVELS)
    sold = np.minimum(demand, best.order)
    profit = 10 * sold - 4 * best.order - (best.order - sold) - shortage_cost * (demand - sold)
    assert ndtr(best.probit) == pytest.approx(np.mean(profit >= 6 * target - 1e-7), abs=2e-4)
    assert profitability(best.index, costs.omega) == pytest.approx(ndtr(best.probit))
    orders = target + forecast.size_at(0) * np.geomspace(1e-4, 20, 2000)[:, None]
    assert chance_of_target(forecast, costs, target, orders).max() <= ndtr(best.probit) + 1e-3


def test_limits_with_zeros_cover_the_true_chance():
    random = np.random.default_rng(0)
    size = np.where(random.random((2000, 36)) < 0.8, random.normal(1, 1, (2000, 36)), np.nan)
    sales = (~np.isnan(size)).sum(axis=1)
    fit = DemandFit.steady(np.nanmean(size, axis=1), np.nanstd(size, axis=1, ddof=1), sales)
    evidence = replace(
        Evidence.normal(fit, 0, np.inf), sale_chance=sales / 36, sale_months=np.full(2000, 36.0)
    )
    low, high = (ndtr(ConfidenceLimits(evidence).probit_at(score)) for score in (-1.96, 1.96))
    truth = 0.8 * ndtr(1)
    assert np.mean((low <= truth) & (truth <= high)) == pytest.approx(0.95, abs=0.02)
