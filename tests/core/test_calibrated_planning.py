"""The calibrated test's p-value, margin and power, against the test itself."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from paper_published import magazine_demand
from support.paper_cases import simulated_fits

from shelfrank.core import calibrated
from shelfrank.core.calibrated import largest_margin, p_value
from shelfrank.core.calibrated_power import Supposed, power
from shelfrank.core.demand.evidence import Evidence
from shelfrank.core.estimate import SMALLEST_P_VALUE, DemandFit
from shelfrank.lookup.noncentrality_file import shipped_grid
from shelfrank.lookup.paper_shipped import MAGAZINES

INVERT = shipped_grid().noncentrality_at


def observed(index, months, omega):
    return Evidence.normal(
        DemandFit.steady(np.array([index]), 1, months), np.zeros(1), np.array([omega])
    )


def wins(a, b, level, delta=0.0):
    sides = (calibrated.margins(x, level=level, delta=delta, invert=INVERT) for x in (a, b))
    return calibrated.beats(*sides)


products = st.builds(
    observed,
    st.floats(-7, 7).map(np.sinh),
    st.sampled_from([4, 6, 36, 200]),
    st.sampled_from([0.1, 2.0, np.inf]),
)


def test_the_magazines_p_values():
    demand = np.stack(list(magazine_demand().values()))
    fit = DemandFit.steady(demand.mean(axis=1), demand.std(axis=1, ddof=1), 100)
    seen = Evidence.normal(fit, 200 / MAGAZINES.margin, MAGAZINES.omega)
    # From an independent prototype: II over I, III over I, II over III.
    expected = [0.00066, 0.0032, 0.31]
    np.testing.assert_allclose(p_value(seen[[1, 2, 1]], seen[[0, 0, 2]]), expected, rtol=0.01)


@given(products, products, st.sampled_from([0.0, 0.3]))
def test_a_pair_passes_just_above_its_p_value_and_not_below(a, b, delta):
    p = p_value(a, b, delta=delta, invert=INVERT).item()
    assume(1e-13 < p < 0.49)
    assert wins(a, b, p * 1.01, delta)
    assert not wins(a, b, p / 1.01, delta)


@given(products, products)
def test_the_two_directions_p_values_add_up_to_one(a, b):
    assert p_value(a, b, invert=INVERT) + p_value(b, a, invert=INVERT) == pytest.approx(1, abs=1e-4)


def test_a_p_value_is_never_zero():
    assert p_value(observed(1000, 200, 2), observed(-1000, 200, 2)) == SMALLEST_P_VALUE


@given(products, products)
def test_a_wins_up_to_the_largest_margin(a, b):
    margin = largest_margin(a, b, level=0.025, invert=INVERT).item()
    nudge = 1e-4 * (1 + abs(margin))
    assert wins(a, b, 0.025, margin - nudge)
    assert not wins(a, b, 0.025, margin + nudge)


@pytest.mark.parametrize(
    ("a", "b", "level", "delta"),
    [
        ((3, np.inf, 30), (2, np.inf, 30), 0.05, 0),
        ((4, 2.0, 60), (2, np.inf, 12), 0.05, 0.5),
        ((25, 0.3, 6), (0.5, np.inf, 60), 0.01, 0),
        ((1000, 2.0, 4), (100, 3.0, 4), 0.05, 0),
        ((-100, 2.0, 60), (-400, np.inf, 5), 0.001, 0),
    ],
)
def test_power_equals_the_share_of_simulated_wins(a, b, level, delta):
    random, count = np.random.default_rng(3), 40_000
    seen = [
        Evidence.normal(simulated_fits(random, i, n, count), 0.0, omega) for i, omega, n in (a, b)
    ]
    found = power(Supposed.steady(*a), Supposed.steady(*b), level=level, delta=delta).item()
    assert found == pytest.approx(wins(*seen, level, delta).mean(), abs=3.5 * 0.5 / count**0.5)


def test_power_is_near_the_share_of_simulated_wins_where_a_sale_is_in_doubt():
    random, count, months = np.random.default_rng(3), 20_000, 40
    sides = []
    for index, chance in ((1.5, 0.9), (1.0, 0.65)):
        sales = round(chance * months)
        seen = Evidence.normal(simulated_fits(random, index, sales, count), 0.0, np.inf)
        truth = Supposed.steady(index, np.inf, sales).evidence
        shares = random.binomial(months, chance, count) / months, np.array([chance])
        sides.append(
            [
                replace(each, sale_chance=share, sale_months=np.full(len(share), float(months)))
                for each, share in zip((seen, truth), shares, strict=True)
            ]
        )
    (seen_a, a), (seen_b, b) = sides
    found = power(*(Supposed(each, np.array([months])) for each in (a, b)), level=0.01).item()
    assert found == pytest.approx(wins(seen_a, seen_b, 0.01).mean(), abs=0.04)
