"""--budget and --max-products in a review, in the next days' orders and for a newcomer."""

import numpy as np
import pyarrow as pa
import pytest
from scipy import stats
from support.catalogs import by_id, demand_table

from shelfrank.flows import InputError, introduce, orders, review

MEANS = {"big": 400, "good": 200, "last": 104, "next": 100, "tiny": 20}
RANDOM = np.random.default_rng(0)
MONTHS = demand_table({name: RANDOM.normal(m, m / 10, 30).round() for name, m in MEANS.items()})
DATES = np.arange("2024-01-01", "2024-09-01", dtype="datetime64[D]")
DAYS = pa.table(
    {
        "product_id": np.repeat(list(MEANS), len(DATES)),
        "date": np.tile(DATES, len(MEANS)),
        "quantity": RANDOM.poisson(np.repeat(list(MEANS.values()), len(DATES)) / 10),
    }
)


def catalog(**more):
    prices = {"price": [3.0, 3, 3, 3, 3], "cost": [2, 1.2, 1.2, 1.2, 1.2]}
    return pa.table({"product_id": list(MEANS), **prices, **more})


def test_places_go_to_the_best_and_to_what_must_be_stocked(tmp_path):
    free = by_id(review(MONTHS, catalog(), store=tmp_path))
    must = catalog(must_stock=["", "", "no", "", "yes"])
    record = review(MONTHS, must, store=tmp_path, max_products=4)
    rows, (limits,) = by_id(record), record.table("limits").to_pylist()
    (out,) = [name for name, row in rows.items() if row["verdict"] == "drop"]
    assert out == min(["last", "next"], key=lambda name: free[name]["expected_profit"])
    assert (rows[out]["recommended_order"], rows[out]["recommended_chance"]) == (0, 0)
    assert [each["rank"] for each in rows.values()] == [each["rank"] for each in free.values()]
    assert limits["profit_given_up"] == pytest.approx(free[out]["expected_profit"])
    assert limits["gain_from_one_more_product"] == pytest.approx(free[out]["expected_profit"])
    assert (limits["just_missed_ids"], limits["is_close"]) == ([out], True)
    assert limits["conclusion"] in record.summary["conclusion"]
    assert 0.5 < rows[out]["break_even_switch"] < 1.5


def test_a_budget_earns_as_much_on_its_last_unit_of_money_everywhere(tmp_path):
    record = review(MONTHS, catalog(), store=tmp_path, budget=1150, model="steady")
    rows, cost = (
        list(by_id(record).values()),
        dict(zip(MEANS, [2, 1.2, 1.2, 1.2, 1.2], strict=True)),
    )
    assert 1148 < sum(cost[row["product_id"]] * row["recommended_order"] for row in rows) <= 1150
    returns = [
        3
        * stats.norm(row["mean_demand"], row["sd_demand"]).sf(row["recommended_order"])
        / cost[row["product_id"]]
        for row in rows
        if row["product_id"] != "tiny"
    ]
    assert np.ptp(returns) < 0.15
    today = [row for row in record.table("frontier").to_pylist() if row["is_today"]]
    assert [row["expected_profit"] for row in today] == pytest.approx(
        [record.summary["total_profit"]] * 2
    )


def test_a_limit_that_does_not_bind_changes_nothing(tmp_path):
    free = review(MONTHS, catalog(), store=tmp_path)
    limited = review(MONTHS, catalog(), store=tmp_path, budget=1e6, max_products=5)
    assert limited.table("rankings") == free.table("rankings")
    assert limited.table("orders") == free.table("orders")


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"max_products": 1}, "must_stock keeps 2"),
        ({"budget": 3}, "Raise it to 4"),
        ({"budget": 0}, "above 0"),
    ],
)
def test_an_impossible_limit_gets_one_message(tmp_path, limit, words):
    with pytest.raises(InputError, match=words):
        review(MONTHS, catalog(must_stock=[1, 1, 0, 0, 0]), store=tmp_path, **limit)


@pytest.mark.parametrize("supply", [{"selling_period": "day"}, {"shelf_life": 3, "lead_time": 1}])
def test_daily_orders_keep_a_budget_and_earn_what_was_expected(tmp_path, supply):
    settings = {"store": tmp_path, "budget": 2500, "target_profit": 300, **supply}
    july = review(DAYS, catalog(), month="2024-07", **settings)
    planned = july.table("orders").group_by("product_id").aggregate([("quantity", "sum")])
    units = dict(zip(*planned.to_pydict().values(), strict=True))
    assert 2450 < 1.2 * sum(units.values()) + 0.8 * units["big"] <= 2500
    for name, row in by_id(july).items():
        assert row["recommended_order"] == pytest.approx(units[name])
        assert row["profit_low"] - 1 <= row["expected_profit"] <= row["profit_high"] + 1
    outcomes = review(DAYS, catalog(), **settings).table("outcomes").to_pydict()
    assert sum(outcomes["realised_profit"]) == pytest.approx(july.summary["total_profit"], rel=0.05)


def test_the_next_days_orders_keep_both_limits():
    plan = orders(DAYS, catalog(), budget=300, max_products=2)
    rows = [row for row in plan.table.to_pylist() if row["quantity"] > 0]
    assert len({row["product_id"] for row in rows}) == 2
    assert sum(row["quantity"] * (2 if row["product_id"] == "big" else 1.2) for row in rows) <= 300
    assert "Keeping to 2 products and a budget of 300 gives up" in str(plan)


def test_a_newcomer_displaces_the_last_one_in(tmp_path):
    free = by_id(review(MONTHS, catalog(), store=tmp_path / "free"))
    (row,) = introduce("good", MONTHS, catalog(), store=tmp_path, max_products=4).to_pylist()
    assert row["displaces"] == "tiny"
    gain = free["good"]["expected_profit"] - free["tiny"]["expected_profit"]
    assert row["gain_under_limits"] == pytest.approx(gain)
    assert "displaces tiny" in row["conclusion"]
