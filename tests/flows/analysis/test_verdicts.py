"""The verdict, the ranking in money and the orders of unranked products, in a synthetic shop."""

import numpy as np
import pyarrow as pa
import pytest
from support.catalogs import by_id, catalog_table, demand_table

from shelfrank.flows import backtest, introduce, orders, review
from shelfrank.sql import Store

DAYS = np.arange("2022-01-01", "2023-10-01", dtype="datetime64[D]")
MONTH, AGO = DAYS.astype("datetime64[M]").astype(int) % 12 + 1, np.arange(len(DAYS))[::-1]
RATES = {
    "baguette": 200,
    "bun": 30,
    "mint": 2,
    "rare": 0.25,
    "loss leader": 20,
    "log": 15 * (MONTH == 12),
    "stopped": 20 * (AGO > 50),
    "new": 40 * (AGO < 9),
    "strong": 60 * (AGO < 270),
}


@pytest.fixture(scope="module")
def shop():
    random = np.random.default_rng(0)
    sales = np.stack([random.poisson(rate, len(DAYS)) for rate in RATES.values()])
    row, day = np.nonzero(sales)
    ids = np.array(list(RATES))
    demand = pa.table({"product_id": ids[row], "date": DAYS[day], "quantity": sales[row, day]})
    cost = np.where(ids == "loss leader", 3.5, 1.2)
    return demand, pa.table({"product_id": ids, "price": np.full(len(ids), 3.0), "cost": cost})


@pytest.fixture(scope="module")
def store(shop, tmp_path_factory):
    folder = tmp_path_factory.mktemp("verdicts")
    review(*shop, selling_period="day", store=folder, from_month="2023-08")
    return Store(folder)


def test_each_product_gets_the_verdict_that_an_owner_would_give(store):
    rows = {row["product_id"]: row for row in store.query("from verdicts").to_pylist()}
    assert {name: row["verdict"] for name, row in rows.items()} == {
        "baguette": "keep",
        "bun": "keep",
        "mint": "watch",
        "rare": "drop",
        "loss leader": "drop",
        "log": "out_of_season",
        "stopped": "discontinued",
        "new": "keep",
        "strong": "keep",
    }
    assert rows["log"]["past_year_margin"] == pytest.approx(1.8 * 15 * 31, rel=0.1)
    assert rows["new"]["past_year_margin"] == pytest.approx(1.8 * 40 * 9, rel=0.1)
    assert rows["new"]["recommended_order"] == pytest.approx(40 * 31, rel=0.15)


def test_the_totals_cover_every_order(store):
    (totals,) = store.query(
        """select total_order, total_profit, (select sum(quantity) from orders) as ordered,
        (select sum(expected_profit) from verdicts) as profit
        from reviews where month = '2023-09'"""
    ).to_pylist()
    assert totals["total_order"] == pytest.approx(totals["ordered"])
    assert totals["total_profit"] == pytest.approx(totals["profit"])


def test_a_daily_products_figures_agree_with_each_other(store):
    row = by_id(store.review("2023-09"))["baguette"]
    assert row["profit_low"] < row["expected_profit"] < row["profit_high"]
    assert row["profit_high"] <= 1.8 * row["recommended_order"]
    assert (row["profit_rank"], row["profit_rank_low"], row["profit_rank_high"]) == (1, 1, 1)
    assert row["advice"] == "keep"


def test_last_months_ranges_are_checked(store):
    rows = {row["product_id"]: row for row in store.query("from outcomes").to_pylist()}
    assert (rows["baguette"]["realised_rank"], rows["baguette"]["is_rank_in_range"]) == (1, True)
    assert rows["rare"]["is_profit_in_range"] is None
    for row in rows.values():
        if row["profit_low"] is not None:
            is_in = row["profit_low"] <= row["realised_profit"] <= row["profit_high"]
            assert row["is_profit_in_range"] == is_in


def test_a_newcomer_is_tested_against_what_still_has_an_order(shop, tmp_path):
    (row,) = introduce("strong", *shop, selling_period="day", store=tmp_path).to_pylist()
    assert (row["incumbents"], row["replaces"]) == (3, "mint")
    assert row["swap_gain"] == pytest.approx(1.8 * 31 * (60 - 2), rel=0.15)
    assert "a month more" in row["conclusion"]


def test_a_monthly_product_is_ordered_after_one_month(tmp_path):
    random = np.random.default_rng(0)
    demand = {name: random.normal(100, 10, 12).round() for name in "AB"}
    demand |= {"new": [np.nan] * 11 + [50], "constant": [30] * 12}
    skipped = review(demand_table(demand), catalog_table(demand), store=tmp_path).table("skipped")
    assert skipped["recommended_order"].to_pylist() == pytest.approx([30, 50], rel=0.15)
    assert all(each % 1 == 0 for each in skipped["recommended_order"].to_pylist())


def test_a_backtest_finds_the_ranges_as_stated():
    random = np.random.default_rng(0)
    demand = {f"P{row}": random.normal(100 + row, 10, 30) for row in range(40)}
    ranges = backtest(demand_table(demand), catalog_table(demand), months=3).ranges
    assert ranges.product_months == 120
    assert 0.72 < ranges.profit_in_range < 0.96
    assert ranges.rank_in_range > 0.9


def test_months_too_few_to_review_are_enough_for_orders(tmp_path):
    demand = {"A": [100], "B": [7]}
    plan = orders(demand_table(demand), catalog_table(demand), output=tmp_path / "orders.xlsx")
    assert plan.table["quantity"].to_pylist() == pytest.approx([100, 7], rel=0.3)
    assert plan.table["selling_period"].to_pylist() == ["month"] * 2
