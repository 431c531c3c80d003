"""Expected values come from the distributions that made the demand, or from a plain restatement."""

from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from shelfrank.core.checks.diagnosis import diagnose
from shelfrank.core.checks.failures import Failure
from shelfrank.core.demand import scales
from shelfrank.core.demand.allowance import adjusted_fit, allowance_across
from shelfrank.core.demand.models import ADAPTIVE, MODELS, STEADY, select_model
from shelfrank.core.demand.occurrence import Dormancy
from shelfrank.core.demand.protocol import sample_rows
from shelfrank.core.demand.smoothing import DYNAMICS, KalmanFilter

TIME = np.arange(37)


def fitted(history):
    return MODELS[ADAPTIVE].tuned(history).fit(history)[0]


def drifting_counts(seed, products=300):
    random = np.random.default_rng(seed)
    level = random.uniform(1, 6, (products, 1)) + random.normal(0, 0.1, (products, 37)).cumsum(1)
    return random.poisson(np.exp(level)) * (random.random((products, 37)) > 0.1) * 1.0


def growing_with_a_season(seed, products=300):
    random = np.random.default_rng(seed)
    season = np.array([5, 0, -1, -1, 0, 2, 4, 1, -2, -3, -2, 0])[TIME % 12] / 10
    growth = random.normal(0.01, 0.01, (products, 1)) * TIME
    return 100 * np.exp(season + growth + random.normal(0, 0.05, (products, 37)))


@pytest.mark.parametrize("dynamics", range(len(DYNAMICS.damping)))
def test_the_filter_matches_the_textbook_kalman_filter(dynamics):
    size, each = np.random.default_rng(0).normal(size=30).cumsum(), DYNAMICS[dynamics]
    is_seen = ~np.isin(np.arange(30), [0, 1, 7, 8, 20])
    step = np.array([[1, 1], [0, each.damping]])
    shock = [[each.level_shock, each.joint_shock], [each.joint_shock, each.slope_shock]]
    state, variance = np.zeros(2), np.diag([1e9, each.slope_variance])
    for value, seen in zip(size, is_seen, strict=True):
        gain = seen * variance[:, 0] / (variance[0, 0] + 1)
        state = step @ (state + gain * (value - state[0]))
        variance = step @ (variance - np.outer(gain, variance[0])) @ step.T + shock
    found = KalmanFilter.of(is_seen[:, None], (dynamics,)).run(size[:, None].astype(np.float32))
    assert [found.level.item(), found.slope.item()] == pytest.approx(state, abs=1e-4)
    assert found.level_variance.item() == pytest.approx(variance[0, 0], rel=1e-4)


@pytest.mark.parametrize("make", [drifting_counts, growing_with_a_season])
def test_stated_chances_and_means_hold(make):
    demands = [make(seed, 150) for seed in range(8)]
    chance, reached, totals = [], [], np.zeros(2)
    for demand in demands:
        assert select_model(demand[:, :-1]).code == ADAPTIVE
        forecast = fitted(demand[:, :-1]).forecast
        target = forecast.quantile(np.array([[0.2], [0.5], [0.8]]))
        chance.append(forecast.chance_between(target, np.inf))
        reached.append(demand[:, -1] >= target)
        totals += forecast.mean.sum(), demand[:, -1].sum()
    assert np.hstack(chance).mean(1) == pytest.approx(np.hstack(reached).mean(1), abs=0.04)
    assert totals[0] == pytest.approx(totals[1], rel=0.05)


def test_a_newcomer_borrows_the_catalogs_season():
    demand = growing_with_a_season(0)
    history = demand[:, :-1].copy()
    history[:20, :-8] = np.nan
    assert np.median(fitted(history).forecast.mean[:20] / demand[:20, -1]) == pytest.approx(1, 0.1)


def test_on_steady_normal_demand_it_is_nearly_the_papers_model():
    history = np.random.default_rng(0).normal(100, 20, (300, 36))
    found = fitted(history)
    spread = history.std(axis=1, ddof=1) * np.sqrt(1 + 1 / 36)
    expected = stats.t.sf(80, 35, history.mean(axis=1), spread)
    assert (found.forecast.power == scales.PLAIN).all()
    assert np.abs(found.forecast.chance_between(80, np.inf) - expected).mean() < 0.015


def test_a_product_that_stopped_fades_and_leaves_the_others_their_model():
    history = np.random.default_rng(0).normal(100, 5, (30, 36))
    history[:6, 24:] = 0
    history[6:12, TIME[:36] % 12 < 5] = 0
    choice = select_model(history)
    assert choice.code == STEADY
    assert choice.adaptive.fit(history[:12])[0].forecast.sale_chance.max() < 0.1


def test_rare_stops_are_learnt_though_the_sample_misses_them():
    history = np.random.default_rng(0).normal(100, 5, (3000, 36))
    stopped, seasonal = np.setdiff1d(np.arange(3000), sample_rows(3000))[:2]
    history[stopped, 32:], history[seasonal, TIME[:36] % 12 < 8] = 0, 0
    chance = fitted(history).forecast.sale_chance
    assert chance[[stopped, seasonal]].max() < 0.2
    assert np.count_nonzero(chance < 1) == 2


def test_stops_and_off_seasons_are_told_from_chance_zeros():
    month = TIME[:36]
    has_sold = [
        month < 30,
        month % 12 > 4,  # the coming month opens its off-season
        month % 12 < 5,
        (month % 12 > 4) & (month < 24),  # its season has passed without it
        np.isin(month, [2, 9, 13, 22, 31]),
        month < 34,
        (month % 4 % 3 == 0) & (month < 28),  # one month in two, and then none for eight
    ]
    found = Dormancy.of(np.array(has_sold) * 9.0)
    assert found.is_discontinued.tolist() == [True, False, False, True, False, False, True]
    assert found.is_out_of_season.tolist() == [False, True, True, False, False, False, False]
    by_chance = Dormancy.of(np.random.default_rng(0).poisson(0.7, (2000, 36)) * 1.0)
    assert by_chance.is_set_apart.mean() < 0.03


def test_neither_a_short_likeness_of_years_nor_a_long_faint_one_is_an_off_season():
    random = np.random.default_rng(0)
    short = random.random((500, 20)) < 0.5
    faint = random.random((50, 240)) < np.where(np.arange(240) % 12 < 6, 0.75, 0.25)
    assert all(Dormancy.of(each * 9.0).has_off_season.mean() < 0.03 for each in (short, faint))


def test_only_too_few_sales_or_failed_forecasts_are_unreliable():
    history = drifting_counts(0)[:, :36]
    history[0] = np.isin(TIME[:36], [20, 34]) * 5
    history[1] = np.r_[100 + TIME[:28] % 3, 1, 1e3, 1, 1e5, 1, 1e7, 1, 1e9]
    found = diagnose(history, model=MODELS[ADAPTIVE].tuned(history))
    assert found.model_failures[:2].tolist() == [Failure.TOO_FEW_SALES, Failure.FORECASTS_FAILED]
    assert found.is_reliable[2:].mean() > 0.95


def leaves(columns):
    for value in columns.values():
        yield from leaves(value) if isinstance(value, dict) else [value]


@pytest.mark.parametrize("rows", [slice(0, 1), slice(3, 10), slice(20, 300)])
def test_a_products_fit_does_not_depend_on_its_shard(rows):
    history = np.vstack([growing_with_a_season(0, 150), drifting_counts(0, 150)])
    model = MODELS[ADAPTIVE].tuned(history)
    whole, part = model.fit(history)[0][rows], model.fit(history[rows])[0]
    for expected, found in zip(leaves(asdict(whole)), leaves(asdict(part)), strict=True):
        np.testing.assert_array_equal(found, expected)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.integers(0, 10**6), st.integers(1, 4), st.integers(4, 40), st.sampled_from([1e-6, 1, 1e9])
)
def test_any_history_gets_a_finite_fit(seed, products, months, unit):
    random = np.random.default_rng(seed)
    values = random.choice([np.nan, 0, 0, 1, 1, 7, 2.5, 1e4], 3)
    history = random.choice(values, (products, months))
    history[:, random.permutation(months)[:4]] = [0, 0, 0, 1]
    history *= unit
    found = diagnose(history, model=select_model(history).adaptive)
    for part in (found.fitted.forecast, found.fitted.fit, found.normality, found.patterns):
        assert all(np.isfinite(column).all() for column in vars(part).values())
    assert np.isfinite(found.cv).all()
    assert (found.fitted.fit.sd > 0).all()


def steady(products, months=36, seed=0):
    return np.random.default_rng(seed).normal(100, 5, (products, months))


def test_noise_is_seldom_taken_for_a_season_or_a_bent_scale():
    found = [fitted(steady(20, 36, seed)) for seed in range(30)]
    assert np.mean([each.year.is_seasonal[0] for each in found]) < 0.15
    assert np.mean([each.forecast.power[0] != scales.PLAIN for each in found]) < 0.15


def test_a_product_follows_the_shared_season_as_far_as_its_history_does():
    history = steady(100, 20)
    history[10:] += 30 * np.cos((TIME[:20] - 20) * np.pi / 6)
    mean = fitted(history).forecast.mean
    assert (mean[:10].mean(), mean[10:].mean()) == pytest.approx((100, 130), abs=4)


def test_a_surprise_that_all_shared_carries_on_as_such_surprises_have():
    noise = np.random.default_rng(0).normal(0, 10, (300, 37))
    demand = 100 + noise + 4 * np.sin(TIME * 2 * np.pi / 28.8)  # too faint for any one product
    assert fitted(demand[:, :-1]).forecast.mean.mean() == pytest.approx(104, abs=1.5)


def test_a_sale_after_a_month_without_one_is_as_large_as_such_sales_have_been():
    history = steady(300) * (np.random.default_rng(1).random((300, 36)) > 0.2)
    history[:, 1:] *= np.where(history[:, :-1] == 0, 1.1, 1)
    median, is_back = fitted(history).forecast.size_at(0.0), history[:, -1] == 0
    assert median[is_back].mean() / median[~is_back].mean() == pytest.approx(1.1, abs=0.03)


def test_the_spread_forgets_errors_of_long_ago():
    history = steady(50, 200)
    history[:, :100] = 100 + 2 * (history[:, :100] - 100)
    assert fitted(history).forecast.sd.mean() < 7  # 7.9 if all months counted alike


def test_a_few_like_sales_do_not_claim_a_narrow_spread():
    history = steady(50)
    history[0] = np.r_[np.full(33, np.nan), 100.1, 100.2, 100.1]
    assert fitted(history).forecast.sd[0] > 2.5


def test_a_chance_that_changes_rests_on_fewer_months_than_one_that_stays():
    random = np.random.default_rng(0)
    stays = random.random((200, 60)) < 0.7
    changes = np.cumsum(random.random((200, 60)) < 0.15, axis=1) % 2 == 0
    months = [np.median(fitted(steady(200, 60) * each).sale_months) for each in (stays, changes)]
    assert months[0] > 55
    assert 5 < months[1] < 15


def test_limits_allow_for_a_season_that_too_few_products_have():
    history = steady(60)
    history[:3] += 7 * np.sin(TIME[:36] * np.pi / 6)
    model = MODELS[ADAPTIVE].tuned(steady(60, seed=1))
    found = diagnose(history, model=model)
    fit = adjusted_fit(model, found.fitted, allowance_across(found), history, np.full(60, 90))
    assert fit.effective_months[:3].max() < 3 < 10 < np.median(fit.effective_months)


def test_auto_keeps_the_steady_model_for_steady_demand_and_no_one_product_decides():
    assert sum(select_model(steady(3, 24, seed)).code == STEADY for seed in range(40)) >= 36
    history = steady(150)
    history[0] = 100 + TIME[:36]
    assert select_model(history).code == STEADY


def test_auto_keeps_the_steady_model_where_a_trend_saves_under_5_percent():
    slopes = np.resize([-0.105, 0.105], (400, 1))
    assert select_model(steady(400, 60) + slopes * np.arange(60) / 2).code == STEADY


def test_products_that_never_missed_a_month_share_the_catalogs_evidence():
    history = steady(300)
    history[:3, 10] = 0
    months = fitted(history).sale_months
    assert months[:3].max() <= 36 < 10 * 36 < months[3:].min()


def test_a_few_growing_products_keep_their_dynamics_and_unused_ones_are_dropped():
    history, slope = steady(300), np.resize([[-1.5], [1.5]], (12, 1))
    history[:12] += slope * TIME[:36]
    model = MODELS[ADAPTIVE].tuned(history)
    assert model.fit(history[:12])[0].forecast.mean == pytest.approx(100 + 36 * slope[:, 0], abs=6)
    assert len(model.hyperparameters.ensemble.dynamics) <= 4


def test_a_chance_of_a_sale_that_changes_now_and_then_is_followed():
    random = np.random.default_rng(0)
    chance = np.where(np.cumsum(random.random((400, 61)) < 0.05, axis=1) % 2, 0.25, 0.75)
    history = steady(400, 60) * (random.random((400, 60)) < chance[:, :-1])
    assert np.sqrt(np.mean((fitted(history).forecast.sale_chance - chance[:, -1]) ** 2)) < 0.204


def test_a_single_products_clear_season_is_found():
    history = steady(1, 24) + 15 * np.cos(TIME[:24] * np.pi / 6)
    assert fitted(history).year.is_seasonal.all()


def test_one_odd_sale_after_a_zero_shifts_little_and_thirty_such_sales_much():
    def rise(products):
        history, rows = steady(products), np.arange(products)
        history[:, -1], history[rows, rows + 3], history[rows, rows + 4] = 0, 0, 115
        return fitted(history).forecast.size_at(0.0).mean() - 100

    assert rise(1) < 3
    assert rise(30) > 8


def test_a_few_sales_have_heavy_tails_and_half_of_their_own_variance():
    history = steady(50)
    history[:2] = np.nan
    history[0, -3:], history[1, -2:] = [70, 130, 100], [0, 100]
    forecast = fitted(history).forecast
    assert (forecast.degrees_of_freedom[:2] > 2).all()  # else there is no variance
    assert (forecast.degrees_of_freedom[:2] < 5).all()
    assert forecast.spread[0] ** 2 == pytest.approx((30**2 + 5**2) / 2 * 4 / 3, rel=0.15)


def wandering(drift, products, months=36, seed=0):
    steps = np.random.default_rng(seed + 1).normal(0, 5 * drift, (products, months))
    return steady(products, months, seed) + steps.cumsum(axis=1)


def test_auto_takes_the_adaptive_model_for_a_clear_drift_but_not_a_slight_one():
    assert select_model(wandering(0.18, 400)).code == STEADY
    assert select_model(wandering(0.25, 400)).code == ADAPTIVE


def test_a_tiny_catalog_gets_the_adaptive_model_for_a_drift_and_seldom_by_luck():
    assert sum(select_model(steady(1, 8, seed)).code == ADAPTIVE for seed in range(30)) <= 1
    drifting = (wandering(1, 3, 24, 2 * seed) for seed in range(10))
    assert sum(select_model(each).code == ADAPTIVE for each in drifting) >= 5


def test_auto_takes_a_trend_that_saves_a_fifth_or_that_one_product_in_fifteen_clearly_has():
    for slopes in (np.resize([-0.3, 0.3], 150), np.resize([2] + 14 * [0], 150)):
        assert select_model(steady(150) + slopes[:, None] * TIME[:36]).code != STEADY


def test_a_product_takes_part_in_the_choice_from_six_months_on():
    assert [select_model(steady(3, months)).product_count for months in (5, 6)] == [0, 3]
