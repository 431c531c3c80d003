import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from shelfrank.core import noncentral_t
from shelfrank.core.estimate import DemandFit, estimate_index, index_limit


def lower_tail_by_mpmath(t, df, noncentrality):
    """E Φ(tV − noncentrality), integrated over log V."""
    half = mp.mpf(df) / 2
    constant = mp.log(2) + half * mp.log(half) - mp.loggamma(half)

    def integrand(x):
        density = mp.exp(constant + df * x - half * mp.exp(2 * x))
        return density * mp.ncdf(t * mp.exp(x) - noncentrality)

    reach = 14 / np.sqrt(df)
    return float(mp.quad(integrand, np.linspace(-3 * reach, min(reach, 3), 90), maxdegree=4))


@pytest.mark.parametrize(
    ("t", "df", "noncentrality"),
    [(-2, 29, 6), (1, 1000, 9), (30, 5.5, 90), (0.3, 2, 7), (24, 99, 40), (-50, 3.3, -2)],
)
def test_far_tails_match_mpmath(t, df, noncentrality):
    expected = lower_tail_by_mpmath(t, df, noncentrality)
    assert noncentral_t.tails(t, df, noncentrality)[0] == pytest.approx(expected, rel=1e-7, abs=0)


def test_limits_invert_scipys_distribution_where_that_is_sound():
    random = np.random.default_rng(0)
    t, df, score = random.uniform((-20, 2, -3), (20, 200, 3), (200, 3)).T
    found = noncentral_t.noncentrality_at(t, df, score)
    assert stats.nct.sf(t, df, found) == pytest.approx(stats.norm.cdf(score), rel=1e-6)


@pytest.mark.parametrize(("months", "index"), [(6, 2), (36, -3), (12, 500)])
def test_the_estimate_is_unbiased_and_its_interval_covers(months, index):
    demand = np.random.default_rng(months).normal(index, 1, (4000, months))
    fit = DemandFit.steady(demand.mean(axis=1), demand.std(axis=1, ddof=1), months)
    estimates = estimate_index(fit, 0)
    low, high = (index_limit(fit, 0, score) for score in (-1.644854, 1.644854))
    assert abs(estimates.mean() - index) < 3 * stats.sem(estimates)
    assert [np.mean(low > index), np.mean(high < index)] == pytest.approx([0.05] * 2, abs=0.011)
