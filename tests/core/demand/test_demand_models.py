import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.api import OLS

from shelfrank.core.checks.diagnosis import diagnose
from shelfrank.core.demand import models
from shelfrank.core.demand.allowance import adjusted_fit, allowance_across
from shelfrank.core.demand.least_squares import regress
from shelfrank.core.demand.models import MODEL_NAMES, MODELS
from shelfrank.core.demand.protocol import Allowance
from shelfrank.core.estimate import index_limit

STEADY, TREND, SEASON, TREND_SEASON = range(4)


def design(model, time):
    """The regressors, restated with time counted from the first month."""
    time = np.atleast_1d(time)
    waves = [wave(k * np.pi * time / 6) for k in (1, 2) for wave in (np.sin, np.cos)]
    name = MODEL_NAMES[model]
    return np.column_stack([time**0, *[time] * ("trend" in name), *waves * ("season" in name)])


def gappy_demand(months=40):
    demand = np.random.default_rng(0).normal(100 + np.arange(months), 5, (3, months))
    demand[1, :4] = np.nan
    demand[2, [3, 17, 18, months - 1]] = np.nan
    return demand


def autoregressive(correlation, products, months=36):
    shocks = np.random.default_rng(1).normal(size=(products, 100 + months))
    return 100 + lfilter([1], [1, -correlation], shocks)[:, -months:]


def allowance_for(demand, model=STEADY):
    return allowance_across(diagnose(demand, model=MODELS[model]))


def adjust(model, allowance, demand, target_demand):
    fitted, _ = MODELS[model].fit(demand)
    return adjusted_fit(MODELS[model], fitted, allowance, demand, target_demand)


@pytest.mark.parametrize("model", range(4))
def test_the_four_numbers_match_statsmodels(model):
    demand = gappy_demand()
    regression, residuals = regress(demand, model)
    for row, sample in enumerate(demand):
        time = np.flatnonzero(~np.isnan(sample))
        expected = OLS(sample[time], design(model, time)).fit()
        forecast, fit = expected.get_prediction(design(model, 40)), regression.fit[row]
        assert fit.mean == pytest.approx(forecast.predicted_mean[0])
        assert fit.sd**2 == pytest.approx(expected.scale)
        assert fit.effective_months == pytest.approx(expected.scale / forecast.se_mean[0] ** 2)
        assert fit.degrees_of_freedom == expected.df_resid
        assert residuals[row, time] == pytest.approx(expected.resid)


def test_a_history_that_cannot_carry_a_model_gets_a_simpler_one():
    demand = np.random.default_rng(0).normal(100, 5, (5, 96))
    demand[1, :-17] = np.nan
    demand[2, :-7] = np.nan
    demand[3, np.arange(96) % 12 > 2] = np.nan  # sold in one quarter only
    demand[4, 20:] = np.nan  # too long ago to extend a trend
    used = regress(demand, TREND_SEASON)[0].model
    assert used.tolist() == [TREND_SEASON, TREND, STEADY, TREND, STEADY]


def test_a_perfect_line_does_not_claim_certainty():
    regression, _ = regress(np.arange(10.0, 130, 10)[None], TREND)
    assert regression.model.tolist() == [STEADY]


def test_a_trend_never_forecasts_negative_demand():
    regression, _ = regress(np.array([[90, 82, 65, 51, 40, 22, 11, 1.0]]), TREND)
    assert regression.fit.mean.tolist() == [0]


def test_forecast_errors_match_refitting_month_by_month():
    sample = gappy_demand(months=50)[2]
    time = np.flatnonzero(~np.isnan(sample))

    def forecast(model, month):
        past = time[time < month]
        x, ahead = design(model, past), design(model, month)[0]
        return ahead @ np.linalg.pinv(x) @ sample[past], 1 + ahead @ np.linalg.inv(x.T @ x) @ ahead

    def error(model):
        scored = time[time >= 50 - models.FORECAST_MONTHS]
        means, variances = np.array([forecast(model, month) for month in scored]).T
        return np.sum((means - sample[scored]) ** 2 / variances) * forecast(model, 50)[1]

    expected = [np.log(error(model) / error(STEADY)) for model in range(4)]
    is_scored = models.scored_months(sample[None])
    losses = np.concatenate([model.losses(sample[None], is_scored) for model in MODELS[:4]])
    assert 2 * (losses - losses[STEADY]) == pytest.approx(expected)


@pytest.mark.parametrize("model", range(4))
def test_auto_finds_the_model_that_made_the_demand(model):
    random, x = np.random.default_rng(model), design(model, np.arange(48))
    effects = 4 * x / np.maximum(np.ptp(x, axis=0), 1)
    demand = random.normal(200 + random.normal(size=(30, x.shape[1])) @ effects.T)
    assert models.select_model(demand).code == model


@pytest.mark.parametrize("model", range(4))
def test_the_adjustment_matches_its_matrix_formulas(model):
    demand, correlations = gappy_demand(), np.array([0, 0.37, 0.88])
    regression, _ = regress(demand, model)
    allowance = Allowance(correlations, np.ones(3), *np.zeros((2, 3)))
    adjusted = adjust(model, allowance, demand, target_demand=np.full(3, 100))
    for row, correlation in enumerate(correlations):
        time = np.flatnonzero(~np.isnan(demand[row]))
        x, c = design(model, time), correlation ** np.abs(time[:, None] - time)
        rc = (np.eye(len(time)) - x @ np.linalg.pinv(x)) @ c
        w = design(model, 40)[0] @ np.linalg.pinv(x)
        variance = regression.fit.sd[row] ** 2 * (len(time) - x.shape[1]) / rc.trace()
        degrees = rc.trace() ** 2 / (rc @ rc).trace() / 1.5
        assert adjusted.effective_months[row] == pytest.approx(1 / (w @ c @ w), rel=1e-3)
        assert adjusted.sd[row] ** 2 == pytest.approx(variance, rel=1e-3)
        assert adjusted.degrees_of_freedom[row] == pytest.approx(degrees, rel=1e-3)


@pytest.mark.parametrize("model", range(4))
@pytest.mark.parametrize("correlation", [0, 0.3, 0.6])
def test_the_estimated_correlation_has_lost_its_small_sample_bias(model, correlation):
    found = diagnose(autoregressive(correlation, 3000), model=MODELS[model])
    assert found.patterns.lag1_correlation.mean() < correlation - 0.015
    assert found.correlation.value.mean() == pytest.approx(correlation, abs=0.025)


def test_clean_demand_gets_next_to_no_allowance():
    allowance = allowance_for(autoregressive(0, 500))
    assert allowance.correlation.mean() < 0.02
    assert allowance.tail_weight.mean() < 0.05
    assert allowance.trend_chance.mean() + allowance.season_chance.mean() < 0.01


def test_most_small_clean_catalogs_get_none_at_all():
    found = [allowance_for(each) for each in np.split(autoregressive(0, 500), 50)]
    for name in ("tail_weight", "trend_chance"):
        assert np.mean([getattr(each, name).any() for each in found]) < 0.25


def test_the_tail_weight_makes_up_for_the_kurtosis_that_three_years_hide():
    demand = np.random.default_rng(0).laplace(100, 5, (500, 36))  # its excess kurtosis is 3
    assert allowance_for(demand).tail_weight.mean() == pytest.approx(3, rel=0.25)


def test_a_small_chance_of_a_trend_widens_the_limits_by_its_share():
    demand, chances = np.tile(gappy_demand()[0], (3, 1)), np.array([0, 0.05, 1])
    allowance = Allowance(0 * chances, 0 * chances, chances, 0 * chances)
    none, small, sure = 1 / adjust(STEADY, allowance, demand, np.full(3, 100)).effective_months
    assert small - none == pytest.approx(0.05 * (sure - none))


def test_a_correlated_or_heavy_tailed_minority_gets_more_than_the_rest():
    outliers = autoregressive(0, 10)
    outliers[:, 5] += 15
    allowance = allowance_for(np.vstack([autoregressive(0, 80), autoregressive(0.7, 10), outliers]))
    assert allowance.correlation[80:90].mean() > allowance.correlation[:80].mean() * 2
    assert allowance.tail_weight[90:].min() > 3 * allowance.tail_weight[:80].mean()


@pytest.mark.parametrize(
    "pattern", [np.arange(-36, 0) / 6, 2 * np.cos(np.arange(36) * np.pi / 6) - 2]
)
def test_limits_cover_the_true_index_of_the_few_whose_pattern_the_model_lacks(pattern):
    demand, target_demand = autoregressive(0, 200), np.full(200, 98.0)  # every index is 2
    demand[:10] += pattern
    regression, _ = regress(demand, STEADY)
    adjusted = adjust(STEADY, allowance_for(demand), demand, target_demand)
    assert (index_limit(regression.fit[:10], 98, 1.96) < 2).all()
    assert (index_limit(adjusted[:10], 98, 1.96) > 2).sum() >= 9
    assert np.median(adjusted.effective_months[10:]) > 15
