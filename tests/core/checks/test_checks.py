import numpy as np
import pytest
from scipy import stats
from statsmodels.api import OLS
from statsmodels.stats.diagnostic import acorr_ljungbox, lilliefors
from statsmodels.tsa.stattools import acf

from shelfrank.core.advice import CURTAIL, KEEP, is_borne_out
from shelfrank.core.checks.diagnosis import diagnose, failed_checks
from shelfrank.core.checks.failures import Failure
from shelfrank.core.demand.models import MODELS

STEADY, TREND_SEASON = MODELS[0], MODELS[3]


def mixed_samples(months):
    random = np.random.default_rng(months)
    return 50 + np.concatenate(
        [random.normal(size=(12, months)), random.exponential(size=(6, months))]
    )


@pytest.mark.parametrize("months", [4, 5, 6, 11, 12, 36, 100, 200])
def test_normality_checks_agree_with_scipy_and_statsmodels(months):
    demand = mixed_samples(months)
    found = diagnose(demand, model=STEADY).normality
    for row, sample in enumerate(demand):
        shapiro = stats.shapiro(sample)
        ks = stats.kstest(sample, stats.norm(sample.mean(), sample.std(ddof=1)).cdf)
        distance, p_value = lilliefors(sample, pvalmethod="table")
        assert found.shapiro_statistic[row] == pytest.approx(shapiro.statistic, abs=1e-6)
        assert found.shapiro_p_value[row] == pytest.approx(shapiro.pvalue, rel=1e-3)
        assert found.ks_statistic[row] == pytest.approx(ks.statistic) == pytest.approx(distance)
        assert found.ks_p_value[row] == pytest.approx(ks.pvalue, abs=0.02)
        tolerance = 0.08 if months < 8 else 0.03
        assert found.lilliefors_p_value[row] == pytest.approx(p_value, abs=tolerance)


def test_pattern_checks_agree_with_scipy_and_statsmodels():
    demand, time = mixed_samples(36), np.arange(36)
    found = diagnose(demand, model=STEADY).patterns
    wave = np.column_stack([time**0, np.cos(time * np.pi / 6), np.sin(time * np.pi / 6)])
    for row, sample in enumerate(demand):
        line, season = stats.linregress(time, sample), OLS(sample, wave).fit()
        assert found.lag1_correlation[row] == pytest.approx(acf(sample, nlags=1)[1])
        assert found.lag1_p_value[row] == pytest.approx(acorr_ljungbox(sample, 1).lb_pvalue[1])
        assert found.trend_statistic[row] == pytest.approx(line.slope / line.stderr)
        assert found.trend_p_value[row] == pytest.approx(line.pvalue)
        assert found.season_share[row] == pytest.approx(season.rsquared)
        assert found.season_p_value[row] == pytest.approx(season.f_pvalue)
        assert found.excess_kurtosis[row] == pytest.approx(stats.kurtosis(sample, bias=False))


def test_gaps_keep_their_place_in_the_calendar():
    demand = mixed_samples(30)[:2]
    demand[0, [0, 1, 2, 9, 20]] = np.nan
    time = np.flatnonzero(~np.isnan(demand[0]))
    found = diagnose(demand, model=STEADY)
    sample = demand[0, time]
    assert found.patterns.trend_p_value[0] == pytest.approx(stats.linregress(time, sample).pvalue)
    assert found.normality.shapiro_statistic[0] == pytest.approx(stats.shapiro(sample).statistic)


@pytest.mark.parametrize("sd", [0.5, 1, 2])
def test_rounding_to_whole_units_alone_gives_no_normality_warning(sd):
    random = np.random.default_rng(0)
    demand = random.normal(random.uniform(20, 21, (1000, 1)), sd, (1000, 100)).round()
    found = diagnose(demand, model=STEADY)
    assert np.mean(found.normality.shapiro_p_value < 0.01) > 0.1
    assert np.mean(failed_checks(found, None) & Failure.NOT_NORMAL != 0) < 0.02


def test_skewed_whole_number_demand_still_gives_one():
    demand = (100 + np.random.default_rng(0).exponential(10, (200, 60))).round()
    failures = failed_checks(diagnose(demand, model=STEADY), None)
    assert np.mean(failures & Failure.NOT_NORMAL != 0) > 0.95


def test_a_pattern_is_a_failure_only_while_nothing_handles_it():
    time, noise = np.arange(48), np.random.default_rng(3).normal(size=48)
    wander = np.convolve(np.random.default_rng(2).normal(size=50), [1, 1, 1], "valid")
    demand = 100 + np.array([noise + time / 2, noise + 5 * np.cos(time * np.pi / 6), wander])
    steady, allowed = diagnose(demand, model=STEADY), np.full(3, 0.6)
    patterns = Failure.TREND | Failure.SEASON | Failure.CORRELATED
    unhandled = failed_checks(steady, None) & patterns
    assert unhandled.tolist() == [Failure.TREND, Failure.SEASON, Failure.CORRELATED]
    assert not failed_checks(diagnose(demand, model=TREND_SEASON), allowed).any()


def test_intermittent_and_erratic_demand_is_unreliable():
    demand = np.array([[0, 0, 0, 0, 2, 0, 0], [1, 2, 40, 3, 1, 2, 30], [9, 4, 12, 6, 14, 7, 10.0]])
    found = diagnose(demand, model=STEADY)
    assert found.is_reliable.tolist() == [False, False, True]
    assert failed_checks(found, None).tolist() == [
        Failure.INTERMITTENT,
        Failure.ERRATIC,
        Failure.HIGH_CV,
    ]


def test_one_zero_in_a_steady_history_is_neither_intermittent_nor_a_high_cv():
    demand = np.random.default_rng(0).normal(100, 10, (1, 36)) * (np.arange(36) != 9)
    assert diagnose(demand, model=STEADY).model_failures.tolist() == [0]


@pytest.mark.parametrize("months", [7, 40])
def test_a_hit_rate_bears_advice_out_when_its_exact_interval_does(months):
    hits = np.arange(months + 1)
    low, high = np.array([stats.binomtest(each, months).proportion_ci() for each in hits]).T
    assert (is_borne_out(KEEP, hits, months, 0.8, 0.05) == (low >= 0.8)).all()
    assert (is_borne_out(CURTAIL, hits, months, 0.8, 0.05) == (high < 0.8)).all()
