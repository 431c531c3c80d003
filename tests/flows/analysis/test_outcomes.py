"""The stored orders and money, and last month's plan against what happened."""

from datetime import date

import numpy as np
import pyarrow as pa
import pytest
from support.catalogs import by_id, catalog_table, mixed_catalog

from shelfrank.flows import review
from shelfrank.sql import Store


def profit_of(order, demand, price, cost=4.0, disposal=0.0, shortage=0.0):
    sold = np.minimum(order, demand)
    return price * sold - cost * order - disposal * (order - sold) - shortage * (demand - sold)


def test_orders_respect_packs_and_the_totals_add_up(reviewed):
    histories, columns = mixed_catalog(9)
    record = reviewed(histories, columns | {"pack_size": [12, None, 1] * 3, "min_order": 30})
    rankings, orders = by_id(record), by_id(record, "orders")
    for product_id, row in rankings.items():
        assert row["recommended_order"] % (row["pack_size"] or 1) == 0
        assert row["recommended_order"] >= 30
        assert orders[product_id]["quantity"] == row["recommended_order"]
        assert orders[product_id]["date"] == date(2023, 1, 1)
    for name in ("profit", "leftover", "waste_cost", "lost_sales"):
        total = sum(row[f"expected_{name}"] for row in rankings.values())
        assert record.summary[f"expected_{name}"] == pytest.approx(total)
    assert len(record.table("outcomes")) == 0


def test_the_second_review_follows_the_first_ones_orders(reviewed, tmp_path):
    histories, columns = mixed_catalog(8)
    planned = by_id(reviewed(histories, columns, store=tmp_path, month="2022-11"))
    still_sold = dict(list(histories.items())[1:])
    dearer = {name: each[1:] if np.ndim(each) else each + 0.5 for name, each in columns.items()}
    outcomes = by_id(reviewed(still_sold, dearer, store=tmp_path), "outcomes")
    assert list(outcomes) == list(still_sold)
    for at, (product_id, row) in enumerate(outcomes.items(), start=1):
        plan, demand = planned[product_id], histories[product_id][-1]
        amounts = (
            columns["price"][at],
            4,
            columns["disposal_cost"][at],
            columns["shortage_cost"][at],
        )
        profit = profit_of(plan["recommended_order"], demand, *amounts)
        assert (row["demand"], row["realised_profit"]) == pytest.approx((demand, profit))
        assert row["stated_chance"] == plan["recommended_chance"]
        assert row["has_reached_target"] == (profit >= plan["target_profit"] - 1e-9)


def test_daily_weekly_and_monthly_products_share_one_ranking_and_are_followed(tmp_path):
    days = np.arange("2023-01-01", "2024-01-01", dtype="datetime64[D]")
    sales = dict(zip("DMW", np.random.default_rng(1).poisson(20, (3, len(days))), strict=True))
    demand = pa.table(
        {
            "product_id": np.repeat(list(sales), len(days)),
            "date": np.tile(days, 3),
            "quantity": np.concatenate(list(sales.values())),
        }
    )
    catalog = catalog_table(sales, selling_period=["day", "month", "week"], target_profit=3_200)
    plan = review(demand, catalog, store=tmp_path, month="2023-11")
    rankings, orders = by_id(plan), plan.table("orders").to_pylist()
    by_product = {each: [row for row in orders if row["product_id"] == each] for each in sales}
    assert [len(rows) for rows in by_product.values()] == [31, 1, 4]
    for product_id, rows in by_product.items():
        assert rankings[product_id]["recommended_order"] == sum(row["quantity"] for row in rows)
    assert rankings["D"]["mean_demand"] == pytest.approx(
        sum(row["expected_demand"] for row in by_product["D"])
    )
    assert rankings["D"]["expected_waste_cost"] > 2 * rankings["M"]["expected_waste_cost"]

    outcomes = by_id(review(demand, catalog, store=tmp_path), "outcomes")
    daily = np.array([row["quantity"] for row in by_product["D"]])
    weekly = np.array([row["quantity"] for row in by_product["W"]])
    weeks = sales["W"][-28:].reshape(4, 7).sum(axis=1)  # from Monday, 4 December
    assert outcomes["D"]["realised_profit"] == profit_of(daily, sales["D"][-31:], 10).sum()
    assert outcomes["W"]["realised_profit"] == profit_of(weekly, weeks, 10).sum()
    assert Store(tmp_path).query("select min(date) as first from orders")["first"][
        0
    ].as_py() == date(2024, 1, 1)
