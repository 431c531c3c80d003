"""The recommended order against brute force over demand drawn with SciPy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from shelfrank.core.costs import Costs
from shelfrank.core.demand.forecast import Forecast
from shelfrank.core.demand.target import order_for_target
from shelfrank.core.ordering import Terms, abc_class, recommend

LINE = 0.8
LEVELS = (np.arange(20_000) + 0.5) / 20_000  # an even sample has no sampling error to speak of


def normal(mean, sd):
    return Forecast.normal([mean], [sd]), stats.norm(mean, sd).ppf(LEVELS).clip(0)


def skewed(power, centre, spread, sale_chance, is_whole):
    given = {"sale_chance": sale_chance, "power": power, "degrees_of_freedom": 60.0}
    forecast = replace(
        Forecast.normal([centre], [spread]),
        is_whole=np.array([is_whole]),
        **{name: np.array([value]) for name, value in given.items()},
    )
    forecast = replace(forecast, **dict(zip(("mean", "sd"), forecast.moments(), strict=True)))
    of_size = 1 - (1 - LEVELS) / sale_chance
    scaled = stats.t(60, centre, spread).ppf(of_size.clip(1e-9))
    size = np.exp(scaled) if power == 0 else scaled.clip(0) ** (1 / power)
    return forecast, np.where(of_size > 0, size.round().clip(1) if is_whole else size, 0)


DEMANDS = {
    "normal": normal(100, 15),
    "normal, often under 0": normal(10, 8),
    "lognormal": skewed(0.0, 4.0, 0.4, 1.0, False),
    "counts": skewed(0.5, 4.0, 0.6, 1.0, True),
    "counts with zeros": skewed(0.5, 2.5, 0.5, 0.9, True),
}
COSTS = {
    "plain": (10, 4, 0, 0),
    "salvage": (10, 4, -3, 0),
    "shortage": (10, 4, 1, 6),
    "thin margin": (10, 9, 1, 0.5),
}


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("demand", DEMANDS)
def test_no_allowed_order_is_better(demand, costs):
    forecast, draws = DEMANDS[demand]
    price, cost, disposal, shortage = COSTS[costs]
    costs, mean = Costs.of([price], cost, disposal, shortage), draws.mean()

    def profits(order):
        sold = np.minimum(draws, order)
        return price * sold - cost * order - disposal * (order - sold) - shortage * (draws - sold)

    for pack, least in ((1, 0), (6, 0), (4, 1.3 * mean), (1, 3 * mean)):
        allowed = np.arange(0, 3.3 * mean + pack, pack)
        allowed = allowed[(allowed == 0) | (allowed >= least)]
        every = np.array([profits(order) for order in allowed])
        means = every.mean(axis=1)
        for share in (0.05, 0.33, 0.52, 0.67, 0.78, 5):
            target_demand = np.array([share * mean])
            chances = (every >= (price - cost) * target_demand).mean(axis=1)
            found = recommend(
                target_demand,
                forecast,
                Terms(costs, np.array([pack], float), np.array([least], float)),
                order_for_target(forecast, costs, target_demand).order,
                min_chance=LINE,
            )
            (at,) = np.flatnonzero(allowed == found.order)
            slack = 0.002 * price * mean
            assert found.chance == pytest.approx(chances[at], abs=0.002)
            assert found.money.profit == pytest.approx(means[at], abs=slack)
            left, lost = (allowed[at] - draws).clip(0).mean(), (draws - allowed[at]).clip(0).mean()
            assert found.money.leftover == pytest.approx(left, abs=0.002 * mean)
            assert found.money.lost_sales == pytest.approx(lost, abs=0.002 * mean)
            assert found.money.waste_cost == pytest.approx((cost + disposal) * left, abs=slack)
            if (is_likely := chances >= LINE + 0.002).any():
                assert found.chance >= LINE
                assert means[at] >= means[is_likely].max() - slack / 10
            elif chances.max() < LINE - 0.002:
                assert means[at] >= means.max() - slack / 10


def test_without_packs_an_easy_target_gets_the_newsvendors_order():
    forecast, costs, none = Forecast.normal([100.0], [15.0]), Costs.of([10], 4), np.array([np.nan])
    target = np.array([20.0])
    found = recommend(target, forecast, Terms(costs, none, none), target, min_chance=LINE)
    assert found.order == pytest.approx(stats.norm(100, 15).ppf(0.6), abs=0.01)


def test_free_leftovers_still_get_a_finite_order():
    forecast, costs = Forecast.normal([100.0], [15.0]), Costs.of([10], 4, -4, 2)
    one, endless = np.ones(1), np.array([np.inf])
    found = recommend(80 * one, forecast, Terms(costs, one, 0 * one), endless, min_chance=LINE)
    assert found.order == pytest.approx(stats.norm(100, 15).ppf(0.999), abs=1)


def test_abc_classes_go_by_the_share_of_profit():
    assert abc_class(np.array([10.0, 50, -20, 30, 6, 4, 0])).tolist() == [1, 0, 2, 0, 1, 2, 2]
    assert abc_class(np.array([-1.0, 0])).tolist() == [2, 2]
