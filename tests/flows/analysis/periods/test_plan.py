"""The monthly plan, on synthetic days whose true demand is known."""

import pickle
from dataclasses import fields, replace

import numpy as np
import pytest
from daily_simulated import (
    FIRST_DAY,
    FIRST_MONTH,
    SETTINGS,
    WEEKDAYS,
    capped_year,
    days_in,
    demand_around,
    false_claims,
    plan_of,
    shop,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfrank.flows.analysis.periods import follow_orders, plan_periods, planner, weekday_rule
from shelfrank.flows.base.inputs import Events
from shelfrank.flows.runners.shards import on_threads


def drawn(mean, products, months, seed=0):
    return demand_around(mean, products, days_in(months), np.random.default_rng(seed))


def by_day(plan, amount="quantity"):
    return getattr(plan.orders, amount).reshape(len(plan.rows), -1)


def events_of(name, *stretches):
    row, first, last = np.array(stretches).T
    return Events((name,), 0 * row, row, FIRST_DAY + first, FIRST_DAY + last)


def assert_same(one, other):
    for each in fields(one):
        if each.name == "orders":
            assert_same(one.orders, other.orders)
        else:
            np.testing.assert_array_equal(getattr(one, each.name), getattr(other, each.name))


@pytest.mark.parametrize(
    ("mean", "terms"),
    [(30, {}), (1, {}), (30, {"disposal_cost": -0.6, "shortage_cost": 1, "pack_size": 6})],
)
def test_expectations_agree_with_fresh_demand(mean, terms):
    inputs = shop(drawn(mean, 60, 8), **terms)
    plan = plan_of(inputs)
    demand = np.stack([drawn(mean, 60, 9, seed)[:, days_in(8) :] for seed in range(1, 21)])
    order = by_day(plan)
    near = {"abs": 0.02 * demand.mean(axis=0).sum()}
    assert plan.expected_demand.sum() == pytest.approx(demand.mean(axis=0).sum(), **near)
    assert plan.expected_leftover.sum() == pytest.approx(
        (order - demand).clip(0).sum() / 20, **near
    )
    assert plan.expected_lost_sales.sum() == pytest.approx(
        (demand - order).clip(0).sum() / 20, **near
    )
    assert plan.demand_sd.mean() == pytest.approx(demand.sum(axis=2).std(), rel=0.25)
    assert not (order % terms.get("pack_size", 1)).any()


def test_the_orders_beat_the_weekday_rule_and_the_replay_foretells_their_profit():
    inputs, month = shop(drawn(20, 80, 9)), FIRST_MONTH + 7
    plan = plan_of(inputs, month)
    ours, rule = (
        follow_orders(orders, inputs.days, inputs.catalog.costs).profit.sum()
        for orders in (plan.orders, weekday_rule(inputs, SETTINGS, month))
    )
    assert ours > rule
    assert 1.8 * plan.profit.mean(axis=1).sum() == pytest.approx(ours, rel=0.02)


def test_following_orders_is_plain_arithmetic_on_the_known_days():
    sales = drawn(20, 2, 3)
    sales[:, 70:73] = np.nan
    inputs = shop(sales, disposal_cost=0.3, shortage_cost=0.5)
    plan = plan_of(inputs, FIRST_MONTH + 1)
    order, demand = by_day(plan), sales[:, days_in(2) :]
    sold = np.minimum(order, demand)
    earned = 3 * sold - 1.2 * order - 0.3 * (order - sold) - 0.5 * (demand - sold)
    followed = follow_orders(plan.orders, inputs.days, inputs.catalog.costs)
    assert followed.profit == pytest.approx(np.nansum(earned, axis=1))
    assert (followed.periods.tolist(), followed.periods_planned.tolist()) == ([28, 28], [31, 31])


def test_closed_days_get_no_order_and_gaps_cost_no_profit():
    sales = np.full((1, days_in(4)), 20.0)
    sales[:, 1::7] = sales[:, 40:50] = np.nan
    plan = plan_of(shop(sales, events=events_of("Closed", (-1, 123, 123))))
    is_closed = (np.arange(120, 151) % 7 == 1) | (np.arange(120, 151) == 123)
    assert by_day(plan)[0].tolist() == np.where(is_closed, 0, 20).tolist()
    assert plan.profit[0, 1:] == pytest.approx(plan.order[0], rel=0.01)
    assert "closed on Mondays and 2023-05-04" in plan.notices[0]


def test_a_product_is_ordered_only_while_and_when_it_sells():
    sales = drawn(20, 4, 6)
    sales[0, -12:] = 0  # dropped
    sales[1, 20:-12] = 0  # back again
    sales[2, np.arange(sales.shape[1]) % 7 != 6] = 0  # Saturdays only
    plan = plan_of(shop(sales))
    assert plan.order[0] == 0
    assert plan.order[1] > 0.8 * 20 * 31
    assert ((by_day(plan)[2] > 0) == ((plan.orders.day[:31] - FIRST_DAY) % 7 == 6)).all()


def test_last_summer_is_expected_again():
    day = np.arange(days_in(19))
    level = np.where((day % 365 >= 181) & (day % 365 < 243), 60, 30)
    plan = plan_of(shop(drawn(level, 20, 19)), FIRST_MONTH + 17)
    assert plan.expected_demand.mean() > 45 * 31
    assert plan.profit[:, -3:].mean() > 30 * 31  # more than all the demand of those months


def test_a_first_promotion_borrows_the_effect_of_the_others():
    stretches = [(row, first, first + 6) for row in range(1, 10) for first in (20 + row, 70 + row)]
    level = np.full((10, days_in(4)), 30.0)
    for row, first, last in stretches:
        level[row, first : last + 1] *= 2
    events = events_of("promotion", *stretches, (0, 127, 133))
    plan = plan_of(shop(drawn(level, 10, 4), events=events))
    weeks = by_day(plan, "expected_demand")[:, :28].reshape(10, 4, 7).mean(axis=2)
    assert weeks[0, 1] / weeks[0, 2] == pytest.approx(2, rel=0.1)
    assert weeks[1:].mean() == pytest.approx(30, rel=0.05)


def test_a_month_long_promotion_that_quadruples_sales_is_planned_and_ranked():
    level = np.full((1, days_in(6)), 200.0)
    level[:, 60:67] = level[:, 120:127] = 800
    events = events_of("sale", (-1, 60, 66), (-1, 120, 126), (-1, 181, 211))
    plan = plan_of(shop(drawn(level, 3, 6), events=events))
    assert plan.expected_demand == pytest.approx(800 * 31, rel=0.15)
    assert plan.profit[:, 1:].mean(axis=1) == pytest.approx(0.9 * 800 * 31, rel=0.2)


def test_one_freak_day_changes_little_but_a_lasting_step_is_followed():
    sales = drawn(200, 10, 6)
    sales[0, -3] *= 20
    sales[1, -21:] *= 3
    demand = plan_of(shop(sales)).expected_demand / 31
    assert demand[0] == pytest.approx(200, rel=0.07)
    assert demand[1] > 450


def test_an_event_never_seen_is_named():
    plan = plan_of(shop(drawn(30, 2, 2), events=events_of("fair", (-1, 65, 66))))
    assert "do not allow for 'fair'" in plan.notices[0]


def test_sold_out_days_are_not_taken_for_the_demand():
    demand = drawn(30, 30, 8)
    stock = np.ceil(30 * np.resize(WEEKDAYS, demand.shape[1]))
    sales = np.minimum(demand, stock)
    free, marked, unmarked = (
        plan_of(each) for each in (shop(demand), shop(sales, demand >= stock), shop(sales))
    )
    assert unmarked.order.sum() < 0.95 * free.order.sum()
    assert marked.order.sum() == pytest.approx(free.order.sum(), rel=0.02)
    assert marked.profit.mean() == pytest.approx(free.profit.mean(), rel=0.02)
    assert marked.hidden_demand.sum() == pytest.approx((demand - sales).sum(), rel=0.25)
    assert "hid a demand of about" in marked.notices[0]


def test_orders_that_cap_the_sales_do_not_spiral_down():
    ordered, _ = capped_year(drawn(20, 30, 10), is_marked=True, free_months=2, months=8)
    assert ordered[0] <= ordered[-3:].mean() < 1.08  # the best order is about 1.05 of demand


def test_weeks_start_on_monday_and_belong_to_the_month_they_start_in():
    inputs = shop(np.full((1, days_in(6)), 10.0), period="week")
    may, june = (plan_of(inputs, FIRST_MONTH + month) for month in (3, 4))
    assert may.orders.day.astype("datetime64[D]").astype(str).tolist() == [
        f"2023-05-{day:02d}" for day in (1, 8, 15, 22, 29)
    ]
    assert may.expected_demand[0] == pytest.approx(350, rel=0.01)
    assert (may.profit[0, -1], june.profit[0, -1]) == pytest.approx((350, 280), rel=0.02)
    assert follow_orders(may.orders, inputs.days, inputs.catalog.costs).demand[0] == 350


@pytest.mark.parametrize("period", ["day", "week"])
def test_later_days_and_later_products_change_no_earlier_plan(period):
    sales = drawn(20, 4, 16)
    sales[3, : days_in(15)] = np.nan
    early = sales[:3, : days_in(14)]
    assert_same(
        plan_of(shop(sales, sales > 25, period=period), FIRST_MONTH + 13),
        plan_of(shop(early, early > 25, period=period)),
    )


def test_days_before_the_window_are_not_used():
    sales, window = drawn(20, 2, 9), replace(SETTINGS, window=6)
    changed = sales.copy()
    changed[:, : days_in(3)] *= 5
    assert_same(
        *(
            plan_periods(shop(each), window, FIRST_MONTH + 8, on_threads)
            for each in (sales, changed)
        )
    )


def test_shards_change_nothing_wherever_they_run(monkeypatch):
    def elsewhere(function, calls):
        return [pickle.loads(pickle.dumps(function))(*pickle.loads(pickle.dumps(c))) for c in calls]

    sales = drawn(np.geomspace(1, 50, 7)[:, None], 7, 14)
    inputs = shop(
        sales, sales > 40, events=events_of("fair", (-1, 30, 32), (5, 430, 433)), pack_size=2
    )
    whole = plan_of(inputs)
    monkeypatch.setattr(planner, "SHARD_PRODUCTS", 4)
    assert_same(whole, plan_of(inputs, spread=elsewhere))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.integers(0, 999),
    st.sampled_from([1e-4, 1, 1e9]),
    st.sampled_from(["day", "week"]),
    *[st.sampled_from([0, 0.3, 0.97, 1])] * 3,
)
def test_any_history_gives_sound_orders(seed, unit, period, zeros, unknown, sold_out):
    random = np.random.default_rng(seed)
    shape = (3, days_in(2) + 3)
    sales = unit * np.ceil(random.lognormal(1, 2, shape)) * (random.random(shape) >= zeros)
    sales[1:][random.random(shape)[1:] < unknown] = np.nan
    plan = plan_of(shop(sales, random.random(shape) < sold_out, period=period))
    orders = plan.orders
    assert np.isfinite([plan.order, plan.expected_demand, plan.demand_sd, plan.hidden_demand]).all()
    assert not np.isinf(plan.profit).any()
    assert (orders.expected_leftover >= 0).all()
    assert (orders.expected_leftover <= orders.quantity * (1 + 1e-9)).all()


@pytest.mark.parametrize("period", ["day", "week"])
def test_what_always_sells_out_is_raised_but_does_not_run_away(period):
    sales = np.full((2, days_in(18)), 20.0)
    orders = plan_of(shop(sales, sales > 0, period=period)).orders
    assert 1.1 < (orders.quantity / orders.length).mean() / 20 < 2


def test_a_products_own_change_counts_where_such_changes_have_come_true():
    days, random = days_in(16), np.random.default_rng(0)
    drift = np.exp(random.normal(0, 0.012, (60, days)).cumsum(axis=1))
    drifting = plan_of(shop(demand_around(40 * drift, 60, days, random)))
    sales = drifting.expected_demand - drifting.expected_lost_sales
    expected = sales - drifting.expected_leftover * 1.2 / 1.8
    gap = np.log(np.nanmean(drifting.profit, axis=1) / expected)
    unrestated_gap = np.log(drift.mean(axis=1) / drift[:, -15:].mean(axis=1))
    assert gap.std() < unrestated_gap.std() / 2
    steady = plan_of(shop(drawn(40, 60, 16)))
    assert drifting.level_variance.min() > steady.level_variance.max()
    of_drift_alone = 1.5 / (~np.isnan(steady.profit)).sum(axis=1)
    assert steady.level_variance == pytest.approx(of_drift_alone)


def test_a_faint_drift_seldom_makes_one_equal_product_beat_another():
    random = np.random.default_rng(0)
    assert false_claims(40, 20, random, mean=30, months=8, swing=0, drift=0.005) <= 5


def test_a_slow_seller_keeps_its_record_when_its_order_flips_to_zero():
    plan = plan_of(shop(drawn(0.5, 300, 12)))
    spread = np.nanstd(plan.profit, axis=1)
    assert (plan.order == 0).any()
    assert np.median(spread[plan.order == 0]) > np.median(spread) / 3
