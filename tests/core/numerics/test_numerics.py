import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

from shelfrank.core.noncentral_t import tail_score
from shelfrank.core.numerics.curves import Curves
from shelfrank.core.numerics.normal import normal_below
from shelfrank.core.numerics.normal_plane import frontier, quick_threshold
from shelfrank.core.numerics.quantiles import quantile_points
from shelfrank.core.numerics.roots import fewest_months, solve_rising


def test_each_curve_is_exact_for_a_quintic_and_goes_on_straight():
    x = np.sort(np.random.default_rng(0).uniform(-2, 2, (2, 9)))
    polynomials = [np.polynomial.Polynomial(c) for c in ([1, 2, 0, 0, 0, 3], [0, -1, 4])]
    curves = Curves(x, np.array([p(row) for p, row in zip(polynomials, x, strict=True)]))
    for row, p in enumerate(polynomials):
        at = np.linspace(-3, 3, 25)
        inside = at.clip(x[row, 0], x[row, -1])
        value, slope = curves.at(np.full(25, row), at)
        np.testing.assert_allclose(slope, p.deriv()(inside), atol=1e-7)
        np.testing.assert_allclose(value, p(inside) + slope * (at - inside), atol=1e-7)


@given(st.lists(st.floats(1e-3, 10), min_size=5, max_size=30), st.integers(0, 99))
def test_curves_pass_through_their_points_however_crowded(gaps, seed):
    x = np.cumsum([[0, *gaps], [-5, *gaps[::-1]]], axis=1)
    y = np.random.default_rng(seed).normal(size=x.shape)
    assert np.array_equal(Curves(x, y).at(np.arange(2)[:, None], x)[0].round(3), y.round(3))


@given(st.sampled_from([3, 4, 7, 29, 500, 100_000]), st.floats(-4, 6))
def test_summed_densities_agree_with_a_tail_integral_at_each_point(df, stretched_index):
    df, noncentrality = np.array([float(df)]), np.sqrt([df + 1]) * np.sinh(stretched_index)
    scores, t = quantile_points(df, noncentrality, np.linspace(-10, 10, 61))
    np.testing.assert_allclose(scores, -tail_score(t, df, noncentrality), atol=1e-5)


@pytest.mark.parametrize("tail", [0.9, 0.5, 0.05, 1e-7, 1e-12])
@pytest.mark.parametrize("growth", [(0.1, 0.1), (1, 0.1), (1.2, 1.3), (0.01, 1.5)])
def test_the_quick_threshold_misses_neither_of_two_heavy_tails(tail, growth):
    def lead(rows, a, b):
        up, down = np.exp(growth[0] * a), np.exp(-growth[1] * b)
        return up + down, growth[0] * up, -growth[1] * down

    threshold = quick_threshold(lead, np.arange(1), np.array([tail]))
    assert frontier(lead, np.arange(1), threshold).above.item() == pytest.approx(tail, 1e-6, 0)


def test_roots_where_plain_newton_diverges_and_where_there_is_none():
    roots = np.array([-7.0, 3.0, 50.0])

    def arctan(rows, x):
        return np.arctan(x - roots[rows]), 1 / (1 + (x - roots[rows]) ** 2)

    found = solve_rising(arctan, np.zeros(3), -20, 20, 1e-5)
    np.testing.assert_allclose(found, [-7, 3, 20], atol=1e-8)


@pytest.mark.parametrize("ratio", [1e-4, 1, 1e4])
@pytest.mark.parametrize("score", [-1, 2, 7])
def test_the_plane_integral_of_two_normals_of_any_precision(ratio, score):
    def lead(rows, a, b):
        return ratio * a - b, np.full(len(a), ratio), np.full(len(a), -1.0)

    found = frontier(lead, np.arange(1), np.array([score * np.hypot(ratio, 1)]))
    assert found.above.item() == pytest.approx(ndtr(-score), rel=1e-6, abs=0)


@given(st.integers(1, 2_000_000), st.booleans())
def test_the_search_finds_the_first_month_even_of_a_step(first, is_step):
    def power_at(rows, months):
        smooth = ndtr(np.sqrt(months / (first - 0.5)) - 1)
        return np.where(months >= first, 0.9, 0.1) if is_step else smooth

    found = fewest_months(power_at, np.array([0.5]), np.array([4.0]), np.array([1e6]))
    assert found.item() == (max(first, 4) if first <= 1e6 else np.inf)


def test_the_normal_in_single_precision_is_scipys():
    z = np.r_[-np.inf, -1e15, np.linspace(-12, 12, 24_001), 1e15, np.inf].astype(np.float32)
    found = normal_below(z)
    assert found.dtype == np.float32
    np.testing.assert_allclose(found, ndtr(z.astype(float)), rtol=0, atol=5e-7)
