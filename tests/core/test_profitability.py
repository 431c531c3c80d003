import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from shelfrank.core.costs import Costs
from shelfrank.core.demand.forecast import Forecast
from shelfrank.core.profitability import (
    best_order,
    convert_index,
    index_at_probit,
    probit,
    profitability,
    reaches_target,
)

indices = st.floats(-1000, 1000)
omegas = st.one_of(st.floats(1e-3, 30), st.just(np.inf))
COST_STRUCTURES = [(12, 2, 3, 3), (20, 5, 5, 10), (5, 4, -3, 0.5), (5, 4, 9, 40), (9, 4, 1, 0)]


def profit(costs, order, demand):
    """The newsvendor's profit, from first principles."""
    price, cost, disposal, shortage = costs
    sold = np.minimum(order, demand)
    return price * sold - cost * order - disposal * (order - sold) - shortage * (demand - sold)


def probit_by_mpmath(index, omega):
    with mp.workdps(60):
        m = mp.tanh(mp.mpf(omega) / 2) / 2
        g = m * index + mp.sqrt((m * index) ** 2 + m * omega)
        near, far = g - omega / (2 * g), g + omega / (2 * g)
        side = 1 if near > 0 else -1
        tail = mp.ncdf(-abs(near)) + side * mp.ncdf(-far)
        return float(-side * mp.findroot(lambda z: mp.log(mp.ncdf(z) / tail), -abs(near) - 0.1))


@pytest.mark.parametrize("omega", [0.01, 1, 3, 25])
@pytest.mark.parametrize("index", [-1000, -40, -2, 0, 0.5, 3, 40, 1000])
def test_probit_matches_equation_4_in_high_precision(index, omega):
    assert probit(index, omega) == pytest.approx(probit_by_mpmath(index, omega), rel=1e-9)


@pytest.mark.parametrize("costs", COST_STRUCTURES)
@pytest.mark.parametrize("index", [-1, 0.5, 2])
def test_best_order_reaches_the_target_as_often_as_promised_and_no_order_more(costs, index):
    target_demand, sd = 100.0, 8.0
    demand = target_demand + sd * (index + stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000))
    target = target_demand * (costs[0] - costs[1]) - 1e-9
    order = best_order(Costs.of(*costs), target_demand, np.float64(index), sd)

    def hit_rate(quantity):
        return np.mean(profit(costs, quantity, demand) >= target)

    promised = profitability(index, Costs.of(*costs).omega)
    assert hit_rate(order) == pytest.approx(promised, abs=2e-5)
    assert max(map(hit_rate, np.linspace(95, 150, 56))) <= promised + 2e-5


@pytest.mark.parametrize("costs", COST_STRUCTURES)
def test_expected_profit_order_maximises_mean_profit(costs):
    demand = 100 + 8 * stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    best = optimize.minimize_scalar(lambda q: -profit(costs, q, demand).mean(), bounds=(50, 150))
    assert Forecast.normal(100, 8).quantile(Costs.of(*costs).critical_ratio) == pytest.approx(
        best.x, abs=0.01
    )


@pytest.mark.parametrize("costs", [*COST_STRUCTURES, (9, 4, -4, 2)])
def test_months_that_reach_the_target_are_those_whose_profit_does(costs):
    demand = np.arange(200.0)[None]
    reached = reaches_target(Costs.of(*costs)[None], np.array([100.0]), np.array([112.0]), demand)
    assert (reached == (profit(costs, 112, demand) >= 100 * (costs[0] - costs[1]))).all()


def test_without_a_shortage_cost_the_best_order_is_the_target_demand():
    costs = Costs.of(9, 4)
    assert best_order(costs, 100.0, np.float64(1.5), 8.0) == 100
    assert profitability(1.5, costs.omega) == pytest.approx(stats.norm.cdf(1.5))


def test_free_leftovers_leave_no_finite_best_order():
    costs = Costs.of(9, 4, -4, 2)
    assert best_order(costs, 100.0, np.float64(1.5), 8.0) == np.inf
    assert profitability(1.5, costs.omega) == pytest.approx(stats.norm.cdf(1.5))


@given(indices, omegas)
def test_the_inverse_returns_the_index(index, omega):
    assert index_at_probit(probit(index, omega), omega) == pytest.approx(index, abs=1e-7)


@given(indices, omegas, omegas)
def test_a_converted_index_is_as_profitable(index, omega_from, omega_to):
    converted = convert_index(index, omega_from, omega_to)
    assert probit(converted, omega_to) == pytest.approx(probit(index, omega_from), abs=1e-7)


@given(indices, omegas)
def test_profitability_rises_with_the_index(index, omega):
    assert probit(index + 0.01, omega) > probit(index, omega)
