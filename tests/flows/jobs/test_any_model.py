"""`compare` and `introduce` beyond steady normal demand, against the review's own decisions."""

import numpy as np
import pyarrow as pa
import pytest
from support.catalogs import by_id, catalog_table, demand_table

from shelfrank.flows import compare, introduce, review
from shelfrank.sql import Store


@pytest.fixture(scope="module")
def patchy():
    """Skewed demand with months of no sale. A is the best, and the others follow in order."""
    random = np.random.default_rng(0)
    size = random.gamma(6, np.array([[40], [25], [21], [12]]), (4, 36)).round()
    sold = random.random((4, 36)) < np.array([[1], [0.9], [0.8], [0.4]])
    histories = dict(zip("ABCD", size * sold, strict=True))
    return demand_table(histories), catalog_table("ABCD", shortage_cost=[0, 1.0, 0, 0])


def test_under_the_adaptive_model_p_value_and_margin_mark_the_edge_of_the_win(patchy, tmp_path):
    review(*patchy, model="adaptive", store=tmp_path)
    [stored] = (
        Store(tmp_path)
        .query("from comparisons where product_a = 'B' and product_b = 'D'")
        .to_pylist()
    )

    def tested(**settings):
        return compare("B", "D", store=tmp_path, **settings).calibrated

    found = tested(alpha=0.05 / 6)  # the review's level for four products
    assert found.statistic == pytest.approx(stored["statistic"])
    assert found.critical_value == pytest.approx(stored["critical_value"])
    assert tested(alpha=2.05 * found.p_value).is_significant
    assert not tested(alpha=1.95 * found.p_value).is_significant
    assert tested(alpha=0.05 / 6, delta=0.99 * found.largest_delta).is_significant
    assert not tested(alpha=0.05 / 6, delta=1.01 * found.largest_delta).is_significant


@pytest.mark.parametrize(("correction", "is_stored"), [("marginal", True), ("fdr", False)])
def test_the_warning_names_just_the_wins_that_the_review_lacks(tmp_path, correction, is_stored):
    noise = np.random.default_rng(0).normal(0, 1, 36)
    noise = 10 * (noise - noise.mean()) / noise.std()
    histories = {
        f"P{step:02d}": 80 + 0.8 * step + 5 * (step > 0) + np.roll(noise, step)
        for step in range(12)
    }
    tables, plain = (
        (demand_table(histories), catalog_table(histories)),
        {"model": "steady", "adjust": False},
    )
    record = review(*tables, store=tmp_path, correction=correction, **plain)
    weakest_winner = 12 - by_id(record)["P00"]["beaten_by"]
    if not is_stored:
        review(*tables, store=tmp_path, **plain)
    for step in (weakest_winner, weakest_winner - 1):
        found = compare(f"P{step:02d}", "P00", store=tmp_path, correction=correction)
        assert found.winner == f"P{step:02d}"
        assert any("does not claim it" in each for each in found.warnings) == (
            step < weakest_winner
        )


def test_a_newcomer_is_judged_under_the_adaptive_model(patchy, tmp_path):
    [row] = introduce("A", *patchy, model="adaptive", store=tmp_path).to_pylist()
    # No order of D pays, so there is nothing of it on the shelf to replace.
    assert (row["status"], row["replaces"], row["incumbents"]) == ("accepted", "C", 2)


def test_products_that_are_off_sale_neither_defend_nor_are_judged(tmp_path):
    level, months = np.random.default_rng(0).normal(100, 10, (4, 36)), np.arange(36)
    is_summer = np.isin(months % 12, [4, 5, 6, 7])
    on_sale = [months >= 0, months >= 24, months < 15, is_summer]
    histories = dict(zip(("old", "new", "gone", "ices"), level * on_sale, strict=True))
    histories["new"][:24], histories["sorbet"] = np.nan, 2 * histories["ices"]
    tables = demand_table(histories), catalog_table(histories)
    new, sorbet = introduce(["new", "sorbet"], *tables, store=tmp_path).to_pylist()
    assert (new["status"], new["incumbents"]) == ("undecided", 1)
    assert (sorbet["status"], sorbet["is_open"]) == ("not_ranked", True)
    assert "out of season" in sorbet["conclusion"]


def test_daily_products_are_compared_and_introduced_on_profit_after_waste(tmp_path):
    days, random = (
        np.arange("2023-01-01", "2024-03-01", dtype="datetime64[D]"),
        np.random.default_rng(2),
    )
    sales = random.gamma([[100], [2]], [[0.3], [15]], (2, len(days)))  # equal means
    demand = pa.table(
        {
            "product_id": np.repeat(["even", "erratic"], len(days)),
            "date": np.tile(days, 2),
            "quantity": sales.ravel().round(),
            "unit_price": np.full(sales.size, 3.0),
        }
    )
    settings = {"selling_period": "day", "margin": 0.6, "target_profit": 1200, "store": tmp_path}
    found = compare("even", "erratic", demand=demand, **settings)
    assert (found.winner, found.a.selling_period) == ("even", "day")
    assert found.paper.p_value < 0.1  # it takes a plan for four months of data
    assert found.a.mean_demand == pytest.approx(31 * 30, rel=0.1)
    [newcomer] = introduce("erratic", demand, **settings).to_pylist()
    assert newcomer["profitability"] == pytest.approx(found.b.profitability)
    # A first look spends little of alpha, so it asks for more than the one test did.
    assert newcomer["test_level"] < found.calibrated.p_value
    assert (newcomer["status"], newcomer["rank"]) == ("undecided", 2)
