"""Quick forms of benchmarks/error_rates.py. Each bound allows for its sampling error."""

import pytest
from error_rates import PLAIN, SCENARIOS, false_claim_rate, normal, share_of_findings_kept
from scipy.stats import binom


def most_allowed(rate, catalogs):
    return binom.ppf(0.995, catalogs, rate) / catalogs


@pytest.mark.parametrize("index", [0, 2, 3.5, 6])
@pytest.mark.parametrize(("products", "catalogs"), [(3, 150), (20, 100), (200, 50)])
def test_equal_products_are_seldom_told_apart(products, catalogs, index):
    rate = false_claim_rate(normal, products, index, catalogs, seed=[products, int(index)])
    assert rate <= most_allowed(0.05, catalogs)


@pytest.mark.parametrize("scenario", list(SCENARIOS)[1:])
def test_untidy_demand_breaks_the_plain_test_but_not_the_default(scenario):
    assert false_claim_rate(SCENARIOS[scenario], 20, 2, 120, seed=0) <= 0.075
    assert false_claim_rate(SCENARIOS[scenario], 20, 2, 120, seed=0, **PLAIN) > 0.075


def test_the_adjustments_keep_nearly_all_true_findings_on_clean_demand():
    assert share_of_findings_kept(catalogs=60, seed=0) >= 0.95
