"""Expected values come from generalised least squares on whole matrices, and from simulation."""

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from shelfrank.core.demand.drift import Deviations, Drift

MONTHS = 30
TIME = np.arange(-MONTHS, 1.0)
TERMS = {"level": np.empty((MONTHS + 1, 0)), "more": np.column_stack([TIME, np.cos(TIME / 2)])}
ALL_STEADY = np.eye(8)[0]


def unbroken(value):
    return Deviations(value, value == value, TERMS["level"])


def wandering(drift, products, seed=0):
    """Month × product, arriving at a level of 0 in the coming month."""
    noise, steps = np.random.default_rng(seed).normal(size=(2, MONTHS, products))
    return noise + drift * steps[::-1].cumsum(axis=0)[::-1]


def by_matrices(value, is_seen, terms, drift):
    """The REML log likelihood, and the coming month's level with its variance."""
    y, age = value[is_seen], -TIME[:-1][is_seen]
    x = np.column_stack([np.ones(len(y)), terms[:-1][is_seen]])
    precision = np.linalg.inv(np.eye(len(y)) + drift**2 * np.minimum.outer(age, age))
    inverse, ahead = np.linalg.inv(x.T @ precision @ x), np.r_[1, terms[-1]]
    coefficients, degrees = inverse @ x.T @ precision @ y, len(y) - x.shape[1]
    noise = (y - x @ coefficients) @ precision @ (y - x @ coefficients) / degrees
    logs = np.linalg.slogdet(precision)[1] + np.linalg.slogdet(inverse)[1]
    return (
        (logs - degrees * np.log(noise)) / 2,
        ahead @ coefficients,
        noise * ahead @ inverse @ ahead,
    )


@pytest.mark.parametrize("terms", TERMS.values(), ids=TERMS)
@pytest.mark.parametrize("unseen", [0, 0.2])
def test_the_catalogs_limit_is_where_the_likelihood_has_fallen_by_a_half(terms, unseen):
    value = wandering(0.3, 4)
    is_seen = np.random.default_rng(1).random(value.shape) >= unseen

    def loss(drift):
        return -sum(
            by_matrices(*each, terms, drift)[0] for each in zip(value.T, is_seen.T, strict=True)
        )

    best = minimize_scalar(loss, bounds=(0, 3))
    expected = brentq(lambda drift: loss(drift) - best.fun - 0.5, best.x, 10)
    assert Drift.of(Deviations(value, is_seen, terms)).upper_limit == pytest.approx(
        expected, rel=0.05
    )


@pytest.mark.parametrize("terms", TERMS.values(), ids=TERMS)
def test_the_squared_error_is_the_levels_variance_and_the_estimates_distance_from_it(terms):
    value = wandering(0, 3)
    is_seen = np.random.default_rng(1).random(value.shape) >= 0.2
    found = Drift(0.5, ALL_STEADY).squared_error(Deviations(value, is_seen, terms), 0.7)

    def if_steady(value, is_seen):
        _, level, variance = by_matrices(value, is_seen, terms, 0)
        return variance + (level - 0.7) ** 2

    for product, each in enumerate(zip(value.T, is_seen.T, strict=True)):
        _, level, variance = by_matrices(*each, terms, 0.5)
        expected = variance + (level - 0.7) ** 2
        assert found[product] == pytest.approx(max(expected, if_steady(*each)), rel=1e-3)


def scores(value, drift):
    """Of each plain average's error, in the sds that are allowed for."""
    average = value.mean(axis=0)
    return average / np.sqrt(drift.squared_error(unbroken(value), average))


@pytest.mark.parametrize("drift", [0, 0.2, 1])
def test_it_is_about_the_size_of_a_plain_averages_errors(drift):
    value = wandering(drift, 3000)
    assert 0.5 < np.mean(scores(value, Drift.of(unbroken(value))) ** 2) < 1.1


def test_a_drifting_tenth_of_a_steady_catalog_is_seldom_far_out():
    value = np.hstack([wandering(0.3, 2000), wandering(0, 18_000, seed=1)])
    assert np.mean(np.abs(scores(value, Drift.of(unbroken(value)))[:2000]) > 4) < 0.01


def test_a_clear_drift_counts_though_the_sample_had_none():
    of_sample, value = Drift.of(unbroken(wandering(0, 400))), wandering(2, 1000, seed=1)
    assert np.mean(np.abs(scores(value, of_sample)) > 4) < 0.06


def test_products_that_never_vary_have_no_say():
    value = wandering(0.3, 5)
    alone, with_flat = (
        Drift.of(unbroken(each)).upper_limit
        for each in (value, np.hstack([value, np.zeros((MONTHS, 50))]))
    )
    assert with_flat == pytest.approx(alone)
