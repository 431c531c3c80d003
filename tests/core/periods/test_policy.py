"""The order policy against value iteration, the closed form and a plain restatement."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support.stock_oracle import Scenario, de_moor, hendrix, zipkin

from shelfrank.core.costs import Costs
from shelfrank.core.demand.forecast import Forecast, Hurdle
from shelfrank.core.ordering import Terms, newsvendor_order
from shelfrank.core.periods.paths import PATHS, draw, level_factors
from shelfrank.core.periods.planning import Planner, plan
from shelfrank.core.periods.policy import Outlook, simulate
from shelfrank.core.periods.series import DAY, Occasions, Series
from shelfrank.core.periods.stock import EVERY_DAY, OnHand, Routine, Supply, run


def terms_of(count, price=3.0, cost=1.8, disposal=0.0, shortage=0.0, pack=1.0, least=np.nan):
    one = np.ones(count)
    return Terms(Costs.of(price * one, cost, disposal, shortage), pack * one, least * one)


def supply_of(count, life, lead=0, days=EVERY_DAY, holding=0.0, freshest_first=False):
    one = np.ones(count, dtype=int)
    return Supply(life * 1.0 * one, lead * one, days * one, holding * one, one * freshest_first > 0)


def outlook_of(chance, centre, spread, planned=28):
    cells = np.ones((28, np.size(centre)))
    demand = Hurdle.on_roots(chance * cells, centre * cells, spread * cells, cells[0] > 0)
    return Outlook(demand, np.ones(28, dtype=bool), planned, 7)


def schedule_of(outlook, terms, supply, on_hand=None):
    return simulate(outlook, np.ones((len(supply.lead_time), PATHS)), terms, supply, on_hand)


def orders_by_state(scenario, seed):
    """From a year of sales. Each state of the stock is a product of its own."""
    count, ages = scenario.states.shape
    chances = scenario.chances / scenario.chances.sum()
    sales = np.random.default_rng(seed).choice(len(chances), (365, 1), p=chances).astype(float)
    one = Series(DAY, sales, None, Occasions.none(), np.ones(1, dtype=bool))
    planner, _ = Planner.learn(one, np.array([0, *range(1, 366, 7), 386]))
    all_states = replace(one, sales=sales.repeat(count, axis=1), is_whole=np.ones(count, bool))
    last_day = np.tile(np.arange(ages), count)
    arrives = np.maximum(last_day - scenario.life + 1, -1)
    lots = OnHand(
        np.arange(count).repeat(ages), 1.0 * scenario.states.ravel(), arrives, 1.0 * last_day
    )
    if not scenario.expires:
        lots, scenario = replace(lots, expires=np.nan * last_day), replace(scenario, life=np.inf)
    terms = terms_of(count, scenario.price, scenario.cost, scenario.disposal, scenario.shortage)
    supply = supply_of(
        count, scenario.life, scenario.lead, EVERY_DAY, scenario.holding, scenario.freshest_first
    )
    planned = plan(all_states, terms, supply, planner, np.ones(386, dtype=bool), 7, lots)
    return planned.order[:, scenario.lead]


# The optima are those that the papers give, but for the last.
@pytest.mark.parametrize(
    ("scenario", "optimum", "within"),
    [
        (hendrix(2), 2.215, 0.01),
        (hendrix(3), 2.399, 0.01),
        (de_moor(2, 1), -14.954, 0.01),
        (de_moor(2, 2), -14.996, 0.01),
        (de_moor(3, 1), -14.617, 0.01),
        (zipkin(4), -4.396, 0.025),
        (de_moor(2, 1, freshest_first=True), -15.921, 0.025),
        (de_moor(3, 1, freshest_first=True), -15.290, 0.01),
    ],
)
def test_a_year_of_sales_gives_orders_near_the_optimum(scenario, optimum, within):
    best = scenario.profit()
    assert best == pytest.approx(optimum, abs=0.002)
    reached = np.mean([scenario.profit(orders_by_state(scenario, seed)) for seed in range(2)])
    assert best - within * abs(best) <= reached <= best + 1e-3


def test_a_slow_seller_is_stocked_though_no_single_day_would_pay_for_it():
    scenario = Scenario(stats.poisson(0.3).pmf(np.arange(9)), 3, 1.8, 0, 0, 0, 5, 1, most=2)
    assert scenario.profit(orders_by_state(scenario, 0)) > 0.9 * scenario.profit() > 0.1


@pytest.mark.parametrize(("pack", "least"), [(1, np.nan), (6, np.nan), (1, 20)])
def test_the_paths_give_the_newsvendors_orders_for_a_life_of_one_day(pack, least):
    outlook = outlook_of(0.95, np.linspace(1, 12, 40), 0.6, planned=1)
    terms = terms_of(40, cost=1.0, pack=pack, least=least)
    by_paths = schedule_of(outlook, terms, supply_of(40, life=1)).order[:, 0]
    demand, costs = outlook.demand[0], terms.costs
    best = newsvendor_order(demand, terms)
    found, most = (
        costs.price * demand.expected_sales(q) - costs.cost * q for q in (by_paths, best)
    )
    assert found == pytest.approx(most, rel=0.003, abs=0.02)


def test_paths_keep_the_forecasts_mean_whatever_the_error_of_the_level():
    demand = outlook_of(np.array([0.2, 0.9, 1]), np.array([1.1, 2, 10]), 0.5).demand
    factors = np.linspace(0.6, 1.4, PATHS) * np.ones((3, 1))
    paths = draw(demand, factors, 0)
    assert paths.mean(axis=(0, 2)) == pytest.approx(demand.expected_sales(np.inf)[0], rel=0.03)
    assert np.corrcoef(paths[:, 2].sum(axis=0), factors[2])[0, 1] > 0.95


def test_a_total_that_errs_more_than_its_days_can_leaves_their_spread_as_it_is():
    days = outlook_of(1.0, np.array([10.0, 10.0]), 1.0).demand
    centre = np.full(2, np.sqrt(28 * 101))
    total = Forecast.of(Hurdle.on_roots(np.ones(2), centre, np.array([3.0, 15.0]), centre < 0))
    factors, widening = level_factors(total, days)
    paths = draw(days, factors, 0)
    assert paths.std(axis=2).mean(axis=0) == pytest.approx(np.sqrt(days.variance()[0]), rel=0.05)
    assert widening * paths.sum(axis=0).std(axis=1) == pytest.approx(total.sd, rel=0.1)


def test_a_pack_that_lasts_for_days_is_ordered_if_enough_of_it_sells():
    outlook = outlook_of(1.0, np.sqrt([0.8, 3.0]), 0.3)
    found = schedule_of(outlook, terms_of(2, pack=12), supply_of(2, life=4))
    assert found.order[0].sum() == 0
    assert found.sales[1].sum() > 0.8 * 3 * 28


@pytest.mark.parametrize(("life", "off_by"), [(10, 0), (365, 14)])
def test_a_short_life_is_counted_to_the_day_and_a_long_one_in_a_few_steps(life, off_by):
    last = np.array([Routine(life, 0, False, {}).last_period(day) for day in range(life)])
    assert np.abs(last - (np.arange(life) + life - 1)).max() <= off_by
    assert len(set(last)) <= 16


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    life=st.integers(1, 5),
    freshest_first=st.booleans(),
    days=st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=12),
)
def test_stock_turns_over_as_a_shelf_of_single_units_does(life, freshest_first, days):
    orders, demand = np.array(days, dtype=np.float32).T[:, :, None, None]
    routine = Routine(life, 0, freshest_first, {day: day + 1 for day in range(len(days))})
    turnovers = run(routine, demand, range(len(days)), lambda day, *_: orders[day])
    shelf = []
    for day, ((ordered, wanted), found) in enumerate(zip(days, turnovers, strict=True)):
        shelf += [day + life - 1] * ordered
        sold = [shelf.pop(-1 if freshest_first else 0) for _ in range(min(wanted, len(shelf)))]
        wasted, shelf = shelf.count(day), [last for last in shelf if last > day]
        assert (found.sales, found.waste, found.held) == (len(sold), wasted, len(shelf))
