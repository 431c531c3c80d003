"""The distributions of the estimate and of W, against SciPy, mpmath and simulation."""

import mpmath
import numpy as np
import paper_nested
import pytest
from hypothesis import given
from hypothesis import strategies as st
from paper_published import OMEGA
from scipy import stats
from support.paper_cases import simulated_fits

from shelfrank.core.estimate import estimate_index, unbiasing_factor
from shelfrank.core.noncentral_t import tails
from shelfrank.core.paper.critical_value import critical_value, p_value
from shelfrank.core.paper.estimate_distribution import estimate_cdf, estimate_density
from shelfrank.core.paper.multiple_comparisons import false_claim_rate
from shelfrank.core.paper.statistic import Pair, statistic
from shelfrank.core.paper.statistic_distribution import (
    statistic_cdf,
    statistic_density,
    statistic_tail,
)
from shelfrank.core.profitability import convert_index

months = st.sampled_from([4, 5, 6, 12, 36, 100, 2000])
omegas = st.sampled_from([0.01, 0.5, 2.0, 8.0, np.inf])
pairs = st.builds(Pair.of, months, months, omegas, omegas)
indices = st.sampled_from([-1000.0, -5.0, 0.0, 2.0, 30.0, 1000.0])
levels = st.floats(-9, -0.4).map(lambda exponent: 10**exponent)


@pytest.mark.parametrize(("index", "n"), [(2.0, 30), (0.0, 4), (-1.5, 6), (1.0, 200)])
def test_the_estimate_is_a_scaled_noncentral_t(index, n):
    expected = stats.nct(n - 1, np.sqrt(n) * index, scale=unbiasing_factor(n - 1) / np.sqrt(n))
    r = expected.ppf([0.001, 0.2, 0.5, 0.9, 0.999])
    np.testing.assert_allclose(estimate_density(r, index, n), expected.pdf(r), rtol=1e-6)
    np.testing.assert_allclose(estimate_cdf(r, index, n), expected.cdf(r), rtol=1e-6)


@pytest.mark.parametrize(("r", "index", "n"), [(-0.4, 2, 30), (900, 2, 4), (-700, -1000, 12)])
def test_the_density_far_out_equals_the_papers_integral(r, index, n):
    with mpmath.workdps(30):
        half = mpmath.mpf(n - 1) / 2
        b = mpmath.gamma(half) / mpmath.gamma(half - 0.5) / mpmath.sqrt(half)
        constant = mpmath.sqrt(2 * n / mpmath.pi) * half**half / (b * mpmath.gamma(half))

        def integrand(v):
            spread = (v * r - b * index) ** 2 * n / b**2 + (n - 1) * v**2
            return constant * v ** (n - 1) * mpmath.exp(-spread / 2)

        near_peak = abs(b * index / r) + np.linspace(-8, 8, 9) / abs(r) / np.sqrt(n)
        breaks = sorted({*np.linspace(0, 3, 31), *(v for v in near_peak if v > 0)})
        expected = float(mpmath.quad(integrand, breaks))
    assert estimate_density(r, index, n) == pytest.approx(expected, rel=1e-7, abs=0)


def test_the_cdf_of_w_equals_the_papers_nested_integrals():
    described = 40, 90, OMEGA["III"], OMEGA["I"]
    expected = paper_nested.statistic_cdf(0.7, *map(float, described), 2.3, 2.0)
    assert statistic_cdf(0.7, Pair.of(*described), 2.3, 2.0) == pytest.approx(expected, abs=1e-5)


def test_the_density_of_w_is_the_slope_of_its_cdf():
    pair, w, step = Pair.of(8, 50, 0.4, np.inf), np.array([-1, 0.3, 2.0]), 1e-4
    rise = statistic_cdf(w + step, pair, 2.5, 2) - statistic_cdf(w - step, pair, 2.5, 2)
    np.testing.assert_allclose(statistic_density(w, pair, 2.5, 2), rise / (2 * step), rtol=1e-4)


@pytest.mark.parametrize(
    ("pair", "delta"),
    [
        (Pair.of(100, 100, OMEGA["II"], OMEGA["I"]), 0.0),
        (Pair.of(6, 60, np.inf, 0.3), 0.5),
        (Pair.of(40, 4, 0.1, 5.0), 0.0),
    ],
)
def test_simulated_demand_passes_c0_as_often_as_the_level_says(pair, delta):
    random, count = np.random.default_rng(1), 200_000
    own_index = paper_nested.convert(2 + delta, float(pair.omega_b), float(pair.omega_a))
    a = estimate_index(simulated_fits(random, own_index, int(pair.n_a), count), 0)
    b = estimate_index(simulated_fits(random, 2, int(pair.n_b), count), 0)
    w = statistic(a, b, pair.omega_a, pair.omega_b)
    share = np.mean(w >= critical_value(pair, level=0.05, min_index=2, delta=delta))
    # Three standard errors: tight enough to rule out the printed c0, whose level is 5.3%.
    assert share == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / count))


@pytest.mark.parametrize(
    "pair", [Pair.of(36, 36), Pair.of(6, 80, 1.0, 3.0), Pair.of(80, 6, np.inf, 0.5)]
)
def test_a_level_of_1e_9_against_a_plain_sum_over_the_defenders_estimate(pair):
    c0 = critical_value(pair, level=1e-9, min_index=2, delta=0.2)
    stretched, step = np.linspace(-7, 7, 4001, retstep=True)
    r = np.sinh(stretched)
    to_a = pair.omega_b, pair.omega_a
    t = convert_index(r + c0, *to_a) * np.sqrt(pair.n_a) / unbiasing_factor(pair.n_a - 1)
    _, above = tails(t, pair.n_a - 1, np.sqrt(pair.n_a) * convert_index(2.2, *to_a))
    level = np.sum(above * estimate_density(r, 2, pair.n_b) * np.cosh(stretched)) * step
    assert level == pytest.approx(1e-9, rel=1e-3, abs=0)


@given(pairs, indices, levels)
def test_the_p_value_at_c0_is_the_level(pair, min_index, level):
    c0 = critical_value(pair, level=level, min_index=min_index)
    assert p_value(c0, pair, min_index=min_index) == pytest.approx(level, rel=1e-4, abs=0)


@given(pairs, levels, st.floats(0.01, 5))
def test_c0_rises_with_delta_and_falls_with_the_level(pair, level, delta):
    base, wider, stricter = critical_value(
        pair, level=np.array([level, level, level / 2]), min_index=2, delta=np.array([0, delta, 0])
    )
    assert base < min(wider, stricter)


@given(months, months, indices, st.floats(-3, 3))
def test_swapping_products_of_equal_costs_mirrors_w(n_a, n_b, index, w):
    forward = statistic_tail(w, Pair.of(n_a, n_b, 1.5, 1.5), index, index)
    assert forward == pytest.approx(statistic_cdf(-w, Pair.of(n_b, n_a), index, index), abs=1e-6)


@pytest.mark.parametrize(("size", "index"), [(3, 2.0), (20, 3.5)])
def test_the_false_claim_rate_equals_that_of_simulated_catalogs(size, index):
    fits = simulated_fits(np.random.default_rng(2), index, 36, 10_000 * size)
    spread = np.ptp(estimate_index(fits, 0).reshape(-1, size), axis=1)
    c0 = critical_value(Pair.of(36, 36), level=0.05 / (size * (size - 1) / 2), min_index=2)
    rate = false_claim_rate(index, 36, size, alpha=0.05, min_index=2)
    assert rate == pytest.approx(np.mean(spread >= c0), abs=3 * np.sqrt(rate * (1 - rate) / 10_000))
