"""The monthly plan, on synthetic days whose true demand is known."""

import pickle
from dataclasses import fields, is_dataclass, replace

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

from shelfrank.flows.analysis.periods import (
    follow_orders,
    follow_rule,
    plan_periods,
    planning,
    rule_orders,
)
from shelfrank.flows.base.errors import InputError
from shelfrank.flows.base.inputs import DailyInputs, Events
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
        if is_dataclass(getattr(one, each.name)):
            assert_same(getattr(one, each.name), getattr(other, each.name))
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
    near = {"abs": 0.03 * demand.mean(axis=0).sum()}
    assert plan.prospects.total.forecast.mean.sum() == pytest.approx(
        demand.mean(axis=0).sum(), **near
    )
    assert plan.prospects.money.leftover.sum() == pytest.approx(
        (order - demand).clip(0).sum() / 20, **near
    )
    assert plan.prospects.money.lost_sales.sum() == pytest.approx(
        (demand - order).clip(0).sum() / 20, **near
    )
    assert plan.prospects.total.forecast.sd.mean() == pytest.approx(
        demand.sum(axis=2).std(), rel=0.25
    )
    assert not (order % terms.get("pack_size", 1)).any()


def test_the_orders_beat_the_weekday_rule_and_earn_what_was_expected():
    inputs, month = shop(drawn(20, 80, 9)), FIRST_MONTH + 7
    plan = plan_of(inputs, month)
    ours, rule = (
        follow_orders(orders, inputs.days, inputs.catalog.costs).profit.sum()
        for orders in (plan.orders, rule_orders(inputs, SETTINGS, month))
    )
    assert ours > rule
    assert plan.prospects.money.profit.sum() == pytest.approx(ours, rel=0.02)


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
    assert plan.prospects.money.profit == pytest.approx(1.8 * plan.prospects.order, rel=0.01)
    assert "closed on Mondays and 2023-05-04" in plan.notices[0]


@pytest.mark.parametrize(("rows", "is_closed"), [((0, 1, 2), True), ((0, 1), False)])
def test_a_holiday_that_is_listed_for_each_product_closes_the_shop(rows, is_closed):
    sales = drawn(20, 3, 4)
    sales[:, [30, 75]] = np.nan
    events = events_of("holiday", *((row, day, day) for row in rows for day in (30, 75, 123)))
    assert (by_day(plan_of(shop(sales, events=events)))[:, 3] == 0).tolist() == 3 * [is_closed]


def test_a_product_is_ordered_only_while_and_when_it_sells():
    sales = drawn(20, 4, 6)
    sales[0, -12:] = 0  # dropped
    sales[1, 20:-12] = 0  # back again
    sales[2, np.arange(sales.shape[1]) % 7 != 6] = 0  # Saturdays only
    plan = plan_of(shop(sales))
    assert plan.prospects.order[0] == 0
    assert plan.prospects.order[1] > 0.8 * 20 * 31
    assert ((by_day(plan)[2] > 0) == ((plan.orders.day[:31] - FIRST_DAY) % 7 == 6)).all()


@pytest.mark.parametrize(("least", "is_whole"), [(1.0, True), (0.4, False)])
def test_what_never_sold_less_than_a_piece_and_mostly_whole_ones_is_ordered_so(least, is_whole):
    sales = np.resize([least, 1.5, 2, 1, 1, 2.2, 1, 2, 1, 1.4], (1, days_in(3)))
    assert (by_day(plan_of(shop(sales))) % 1 == 0).all() == is_whole


def test_last_summer_is_expected_again():
    day = np.arange(days_in(19))
    level = np.where((day % 365 >= 181) & (day % 365 < 243), 60, 30)
    plan = plan_of(shop(drawn(level, 20, 19)), FIRST_MONTH + 17)
    assert plan.prospects.total.forecast.mean.mean() > 45 * 31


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
    assert plan.prospects.total.forecast.mean == pytest.approx(800 * 31, rel=0.15)
    assert plan.prospects.money.profit == pytest.approx(0.9 * 1.8 * 800 * 31, rel=0.2)


def test_one_freak_day_changes_little_but_a_lasting_step_is_followed():
    sales = drawn(200, 10, 6)
    sales[0, -3] *= 20
    sales[1, -21:] *= 3
    demand = plan_of(shop(sales)).prospects.total.forecast.mean / 31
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
    assert unmarked.prospects.order.sum() < 0.95 * free.prospects.order.sum()
    assert marked.prospects.order.sum() == pytest.approx(free.prospects.order.sum(), rel=0.02)
    assert marked.prospects.money.profit.sum() == pytest.approx(
        free.prospects.money.profit.sum(), rel=0.02
    )
    assert marked.prospects.hidden.sum() == pytest.approx((demand - sales).sum(), rel=0.25)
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
    assert may.prospects.total.forecast.mean[0] == pytest.approx(350, rel=0.01)
    assert june.prospects.total.forecast.mean[0] == pytest.approx(280, rel=0.01)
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
    monkeypatch.setattr(planning, "SHARD_PRODUCTS", 4)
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
    assert np.isfinite(
        [
            plan.prospects.order,
            plan.prospects.total.forecast.mean,
            plan.prospects.total.forecast.sd,
            plan.prospects.hidden,
        ]
    ).all()
    assert (np.diff(plan.prospects.profit_quantiles) >= -1e-9 * unit).all()
    assert (orders.expected_leftover >= 0).all()
    assert (orders.expected_leftover <= orders.quantity * (1 + 1e-9)).all()


@pytest.mark.parametrize("period", ["day", "week"])
def test_what_always_sells_out_is_raised_but_does_not_run_away(period):
    sales = np.full((2, days_in(18)), 20.0)
    orders = plan_of(shop(sales, sales > 0, period=period)).orders
    assert 1.1 < (orders.quantity / orders.length).mean() / 20 < 2


@pytest.mark.parametrize(
    ("mean", "drift", "terms"),
    [(40, 0, {}), (40, 0.015, {}), (0.7, 0, {}), (40, 0.015, {"shortage_cost": 3})],
)
def test_the_quantiles_of_profit_hold_in_the_next_month(mean, drift, terms):
    days, random = days_in(13), np.random.default_rng(0)
    level = mean * np.exp(random.normal(0, drift, (400, days)).cumsum(axis=1))
    inputs = shop(demand_around(level, 400, days, random), **terms)
    plan = plan_of(inputs, FIRST_MONTH + 11)
    earned = follow_orders(plan.orders, inputs.days, inputs.catalog.costs).profit
    under = (earned[:, None] < plan.prospects.profit_quantiles[:, [2, 4, 6]]).mean(axis=0)
    assert (np.abs(under - [0.1, 0.5, 0.9]) < [0.06, 0.11, 0.06]).all()


def test_the_target_demand_is_the_total_at_which_the_orders_earn_the_target():
    inputs = shop(drawn(200, 5, 8))
    plan = plan_of(inputs)
    target = 0.6 * plan.prospects.money.profit
    needed = plan.prospects.target_demand(target, inputs.catalog.costs)
    factor = (needed / plan.prospects.total.forecast.mean)[:, None]
    demand = np.stack([drawn(200 * factor, 5, 9, seed)[:, days_in(8) :] for seed in range(50)])
    earned = (3 * np.minimum(demand, by_day(plan)) - 1.2 * by_day(plan)).sum(axis=2).mean(axis=0)
    assert earned.mean() == pytest.approx(target.mean(), rel=0.04)


def test_an_error_of_the_whole_shop_is_not_taken_for_each_products_own():
    days, random = days_in(12), np.random.default_rng(0)
    walks = np.exp(random.normal(0, 0.02, (30, days)).cumsum(axis=1))
    together, apart = (
        plan_of(shop(demand_around(100 * each, 30, days, random))).prospects.total.own_share.mean()
        for each in (walks[0], walks)
    )
    assert together < 0.4 < 0.9 < apart


def test_a_faint_drift_seldom_makes_one_equal_product_beat_another():
    random = np.random.default_rng(0)
    assert false_claims(40, 20, random, mean=30, months=8, swing=0, drift=0.005, shares=[0.95]) <= 5


@pytest.mark.parametrize("share", [1.05, 1.2])
def test_equal_seasonal_products_indices_scatter_as_stated_under_a_high_target(share):
    season = 30 + 12 * np.sin(2 * np.pi * np.arange(days_in(26)) / 365)
    inputs = shop(drawn(season, 100, 26))
    found, costs = plan_of(inputs).prospects, inputs.catalog.costs
    target = np.full(100, share * found.money.profit.mean())
    fit = found.demand_fit(target, costs)
    index = (fit.mean - np.sqrt(found.target_demand(target, costs))) / fit.sd
    variance = 1 / fit.effective_months + index**2 / (2 * fit.degrees_of_freedom)
    assert 0.6 < ((index - index.mean()) / np.sqrt(variance)).std() < 1.1


def test_a_past_month_is_replayed_unless_over_a_quarter_of_it_is_unknown():
    sales = drawn(20, 2, 4)
    sales[0, 62:66] = sales[1, 62:74] = np.nan
    assert np.isnan(plan_of(shop(sales)).prospects.replayed_profit[:, 2]).tolist() == [False, True]


def test_goods_that_keep_are_replayed_over_the_last_year():
    replayed = plan_of(shop(drawn(20, 1, 15), shelf_life=3)).prospects.replayed_profit[0]
    assert np.isnan(replayed).tolist() == 3 * [True] + 12 * [False]


def test_the_spreadsheet_rules_go_by_the_last_eight_weeks():
    sales = np.full((1, days_in(4)), 10.0)
    sales[:, : days_in(3) - 56] = 1000
    sales[:, days_in(3) - 56 : days_in(3) - 28] = 30
    inputs, month = shop(sales, shelf_life=3), FIRST_MONTH + 2
    assert (rule_orders(inputs, SETTINGS, month).quantity == 30).all()
    sales[:, -30:] = 40  # more than the 1.3 x 20 that each morning's shelf is topped up to
    followed = follow_rule(plan_of(inputs, month), inputs, SETTINGS, month, inputs.days)
    assert followed.order[0] == 26 * 30


def upcoming(sales, count):
    inputs = shop(sales)
    return planning.plan_upcoming(DailyInputs(inputs.catalog, inputs.days), count, on_threads)


def test_orders_allow_for_the_drift_of_their_horizon_from_a_week_to_four():
    walk = np.random.default_rng(0).normal(0, 0.04, (10, days_in(6))).cumsum(axis=1)
    sales = drawn(100 * np.exp(walk), 10, 6)
    day, week, month, quarter = (
        upcoming(sales, count).orders.expected_leftover[::count].sum() for count in (1, 7, 28, 90)
    )
    assert (day, quarter) == pytest.approx((week, month))
    assert month > 1.1 * week


def test_orders_need_a_week_of_sales_and_are_called_rough_until_there_are_four():
    sales = drawn(20, 2, 1)
    with pytest.raises(InputError, match="too few"):
        upcoming(sales[:, :6], 7)
    notices = [upcoming(sales[:, :days], 7).notices for days in (7, 27, 28)]
    assert ["rough" in str(each) for each in notices] == [True, True, False]
