"""Quick forms of benchmarks/error_rates.py. Each bound allows for its sampling error."""

import numpy as np
import pytest
from error_rates import (
    COSTS,
    PLAIN,
    Catalogs,
    broken_promises,
    false_claim_rate,
    share_of_findings_kept,
)
from in_memory import analysis_of, inputs_of
from scenarios import SCENARIOS
from scipy.stats import binom

from shelfrank.flows.settings import Settings

NORMAL = SCENARIOS["Independent normal months"]
UNTIDY = ("t(5)", "Correlation", "Unequal", "A trend", "Drift")


def most_allowed(rate, catalogs):
    return binom.ppf(0.995, catalogs, rate) / catalogs


@pytest.mark.parametrize("name", ["Drift of 0.1 sd a month", "Gamma with zeros"])
def test_the_simulator_makes_the_claims_of_a_real_review(name):
    scenario, index = SCENARIOS[name], np.linspace(-2, 1, 6)
    catalogs = Catalogs.of(scenario, len(index), 4, seed=0)
    claims = catalogs.claims(catalogs.evidence(scenario, index))
    target_profit = (scenario.mean - index * scenario.sd) * (COSTS[0] - COSTS[1])
    for demand, expected in zip(np.split(catalogs.quantity, 4), claims.sum(axis=2), strict=True):
        review = analysis_of(inputs_of(demand, COSTS, target_profit))
        assert review.ranks.beats.tolist() == expected.tolist()
    assert claims.any()


@pytest.mark.parametrize(("products", "count"), [(3, 150), (20, 100), (200, 50)])
def test_equal_products_are_seldom_told_apart(products, count):
    catalogs = Catalogs.of(NORMAL, products, count, seed=products)
    for index in (0, 2, 3.5, 6):
        assert false_claim_rate(catalogs, NORMAL, index) <= most_allowed(0.05, count)


@pytest.mark.parametrize("name", [name for name in SCENARIOS if name.startswith(UNTIDY)])
def test_untidy_demand_breaks_the_plain_test_but_not_the_default(name):
    scenario = SCENARIOS[name]
    assert false_claim_rate(Catalogs.of(scenario, 20, 120, 0), scenario) <= most_allowed(0.05, 120)
    assert false_claim_rate(Catalogs.of(scenario, 20, 120, 0, PLAIN), scenario) > 0.075


@pytest.mark.parametrize("model", ["auto", "adaptive"])
@pytest.mark.parametrize("name", ["drift of 0.2, 12 months", "drift of 0.4, 8 months"])
def test_the_rate_holds_where_a_short_history_hides_its_drift(name, model):
    scenario = SCENARIOS[f"Close target, {name}"]
    catalogs = Catalogs.of(scenario, 20, 120, 0, Settings(model=model))
    assert false_claim_rate(catalogs, scenario) <= most_allowed(0.05, 120)


@pytest.mark.parametrize("name", ["Lognormal", "Gamma with zeros", "Poisson", "Negative binomial"])
def test_skewed_demand_keeps_every_promise(name):
    scenario = SCENARIOS[name]
    catalogs = Catalogs.of(scenario, 20, 50, seed=0)
    assert false_claim_rate(catalogs, scenario) <= most_allowed(0.05, 50)
    assert max(broken_promises(catalogs, scenario, gap=1.5)) <= 0.05


def test_the_allowances_keep_most_true_findings_on_clean_demand():
    assert share_of_findings_kept(150, seed=0) >= 0.7
