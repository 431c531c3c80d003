"""Against demand drawn as the class describes it, and against trying every order."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtri
from scipy.stats import poisson, truncnorm

from shelfrank.core.costs import Costs
from shelfrank.core.demand.forecast import Hurdle
from shelfrank.core.ordering import Terms, newsvendor_order
from shelfrank.core.periods.smoothing import above_floor

NORMAL = ndtri((np.arange(100_000) + 0.5) / 100_000)
SHAPES = st.tuples(st.floats(0.05, 1), st.floats(0.5, 15), st.floats(0.03, 1.5), st.booleans())
quickly = settings(max_examples=60, deadline=None, derandomize=True)


def one(chance, centre, spread, is_whole):
    numbers = (np.full((1, 1), each, dtype=float) for each in (chance, centre, spread))
    return Hurdle.on_roots(*numbers, np.full((1, 1), is_whole))


def sizes(centre, spread, is_whole):
    squares = np.maximum(centre + spread * NORMAL, 0) ** 2
    return np.maximum(np.rint(squares), 1) if is_whole else squares


@quickly
@given(SHAPES, st.floats(0, 2))
def test_mean_and_leftover_are_those_of_drawn_demand(shape, share):
    chance, drawn = shape[0], sizes(*shape[1:])
    order = np.rint(share * drawn.mean()) if shape[3] else share * drawn.mean()
    leftover = (1 - chance) * order + chance * np.maximum(order - drawn, 0).mean()
    near = {"abs": 0.005 * drawn.std() + 0.005}
    assert one(*shape).expected_sales(np.inf).item() == pytest.approx(chance * drawn.mean(), **near)
    assert order - one(*shape).expected_sales(order).item() == pytest.approx(leftover, **near)


@quickly
@given(SHAPES, st.floats(0, 2))
def test_expected_sales_lose_little_in_single_precision(shape, share):
    mean = sizes(*shape[1:]).mean()
    found = one(*shape).in_singles().expected_sales(share * mean)
    assert found.dtype == np.float32
    assert found == pytest.approx(one(*shape).expected_sales(share * mean), abs=1e-5 * (mean + 1))


@quickly
@given(st.floats(0.05, 1), st.floats(2, 15), st.floats(0.1, 0.5), st.floats(0.2, 3))
def test_more_customers_leave_fewer_empty_periods(chance, centre, spread, factor):
    demand = one(chance, centre, spread, False)
    scaled = demand.scaled(np.array(factor))
    assert scaled.expected_sales(np.inf) == pytest.approx(
        factor * demand.expected_sales(np.inf), 1e-4
    )
    rate = -np.log1p(-min(chance, 1 - 1e-16))
    assert scaled.sale_chance.item() == pytest.approx(poisson(factor * rate).sf(0), abs=1e-3)


@quickly
@given(
    SHAPES,
    st.sampled_from([(0, 0), (-0.8, 0), (0.5, 2)]),
    st.sampled_from([np.nan, 1, 6, 25]),
    st.sampled_from([np.nan, 4, 40]),
)
def test_no_allowed_order_earns_more(shape, penalties, pack, least):
    chance, drawn = shape[0], sizes(*shape[1:])[25::50]
    disposal, shortage = penalties

    def earned(order):
        def on(demand):
            sold = np.minimum(order, demand)
            return 3 * sold - 1.2 * order - disposal * (order - sold) - shortage * (demand - sold)

        return chance * on(drawn).mean() + (1 - chance) * on(0)

    terms = Terms(Costs.of([3], 1.2, disposal, shortage), np.array([pack]), np.array([least]))
    order = newsvendor_order(one(*shape), terms.by_the_piece(np.array([shape[3]]))).item()
    step = pack if pack > 0 else 1 if shape[3] else None
    tried = np.arange(0, 450, step or 0.5)
    assert order == 0 or not order < least
    assert step is None or order % step == 0
    assert earned(order) >= max(map(earned, tried[(tried == 0) | ~(tried < least)])) - 0.01


def test_free_leftovers_give_a_finite_order_that_almost_never_sells_out():
    terms = Terms(Costs.of([3], 1.2, -1.2), np.array([np.nan]), np.array([np.nan]))
    order = newsvendor_order(one(1, 5, 0.5, True), terms).item()
    assert order == np.quantile(sizes(5, 0.5, True), 0.999, method="lower")


def test_moments_above_a_floor_are_scipys():
    floor = np.array([-20, -2, 0, 1, 2.5])
    assert np.allclose(above_floor(floor), truncnorm.stats(floor, np.inf), atol=1e-9)
