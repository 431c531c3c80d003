"""Each correction's level, against its definition."""

import numpy as np
import pytest
from support.catalogs import by_id, mixed_catalog

from shelfrank.flows import InputError
from shelfrank.sql import Store

ALPHA = 0.05


def column(record, name):
    return np.array(record.table("rankings")[name].to_pylist())


def claims_at(reviewed, catalog, level):
    count = len(catalog[0])
    return column(reviewed(*catalog, alpha=level * 2 * (count - 1), correction="marginal"), "beats")


def test_marginal_is_bonferroni_over_one_products_own_tests(reviewed):
    catalog = mixed_catalog(12)
    marginal, wider = reviewed(*catalog, correction="marginal"), reviewed(*catalog, alpha=6 * ALPHA)
    assert column(marginal, "test_level") == pytest.approx(ALPHA / 22)
    assert column(marginal, "beats").tolist() == column(wider, "beats").tolist()
    assert marginal.summary["correction"] == "marginal"


def test_fdr_takes_the_largest_level_that_its_claims_allow(reviewed):
    catalog, pairs = mixed_catalog(12), 12 * 11
    record = reviewed(*catalog, correction="fdr")
    claims = int(column(record, "beats").sum())
    assert column(record, "test_level") == pytest.approx(ALPHA * claims / pairs)
    assert claims_at(reviewed, catalog, ALPHA * claims / pairs).sum() == claims
    for more in range(claims + 1, pairs // 2 + 1, 4):
        assert claims_at(reviewed, catalog, ALPHA * more / pairs).sum() < more


def test_each_group_has_its_own_level_and_the_view_agrees(reviewed, tmp_path):
    reviewed(*mixed_catalog(60), correction="fdr", group_by="aisle", store=tmp_path)
    groups = Store(tmp_path).query(
        """select count(*) as size, sum(beats)::int as claims, max(test_level) as level,
                  sum((select count(*) from comparisons
                       where product_a = product_id and is_significant))::int as in_view
           from rankings group by peer_group"""
    )
    assert len(set(groups["level"].to_pylist())) == 3
    for size, claims, level, in_view in zip(*groups.to_pydict().values(), strict=True):
        assert level == pytest.approx(ALPHA * claims / (size * (size - 1)))
        assert in_view == claims


def test_a_large_groups_level_is_allowed_and_nearly_the_largest(reviewed, monkeypatch):
    catalog = mixed_catalog(2_500, months=12)
    exact = column(reviewed(*catalog, correction="fdr", min_months=4), "test_level")[0]
    monkeypatch.setattr("shelfrank.flows.analysis.steps.test.LARGE_GROUP", 1_500)
    record = reviewed(*catalog, correction="fdr", min_months=4)
    level, count = column(record, "test_level")[0], len(by_id(record))
    assert 0.9 * exact < level < exact
    assert level <= ALPHA * column(record, "beats").sum() / (count * (count - 1))


def test_the_papers_method_takes_no_other_correction(reviewed):
    with pytest.raises(InputError, match="--correction is 'fdr'"):
        reviewed(*mixed_catalog(3), method="paper", correction="fdr")
