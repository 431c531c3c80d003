"""Sold-out months and events of monthly products. benchmarks/sold_out.py has the larger runs."""

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sold_out import cut_off, earnings, false_claims, gain_from_events, spiral
from support.catalogs import by_id, catalog_table, demand_table

from shelfrank.flows import backtest, compare, review
from shelfrank.flows.analysis.periods.shelves import occasions_of
from shelfrank.flows.base.days import first_days, month_of
from shelfrank.flows.base.inputs import Events

FIRST_MONTH = 2020 * 12
DEMAND = dict(zip("ABC", np.random.default_rng(0).normal(100, 12, (3, 24)).round(), strict=True))


def with_stock(stock):
    table = demand_table({name: np.minimum(each, stock[name]) for name, each in DEMAND.items()})
    offered = np.repeat([float(stock[name]) for name in DEMAND], 24)
    return table.append_column("stock", pa.array(offered)), catalog_table(DEMAND)


def test_a_review_restores_hidden_demand_says_so_and_is_less_sure_of_it(tmp_path):
    plain = by_id(review(*with_stock(dict.fromkeys("ABC", 999)), store=tmp_path))
    record = review(*with_stock({"A": 100, "B": 999, "C": 999}), store=tmp_path)
    rows = by_id(record)
    assert rows["A"]["hidden_demand"] == pytest.approx((DEMAND["A"] - 100).clip(0).sum(), rel=0.5)
    assert (rows["B"]["hidden_demand"], rows["B"]["mean_demand"]) == (0, plain["B"]["mean_demand"])
    assert any("Selling out hid demand for 1 product" in each for each in record.summary["notices"])
    widths = [each["A"]["index_high"] - each["A"]["index_low"] for each in (plain, rows)]
    assert widths[1] > 1.15 * widths[0]


def test_sold_out_days_are_restored_before_they_are_summed_into_months(tmp_path):
    days = np.arange("2023-01-01", "2024-01-01", dtype="datetime64[D]")
    demand = np.random.default_rng(0).gamma(8, 5, (2, len(days))).round()
    stock = np.repeat([45.0, 999.0], len(days))
    columns = {"product_id": np.repeat(["A", "B"], len(days)), "date": np.tile(days, 2)}
    table = pa.table(columns | {"quantity": np.minimum(demand.ravel(), stock), "stock": stock})
    rows = by_id(review(table, catalog_table("AB"), store=tmp_path, model="steady"))
    assert rows["A"]["hidden_demand"] == pytest.approx((demand[0] - 45).clip(0).sum(), rel=0.3)
    assert rows["A"]["mean_demand"] == pytest.approx(demand[0].sum() / 12, rel=0.03)
    assert rows["B"]["hidden_demand"] == 0


def test_the_papers_method_takes_sales_for_demand_in_a_review_and_in_a_comparison(tmp_path):
    tables = with_stock({"A": 100, "B": 999, "C": 999})
    row = by_id(review(*tables, store=tmp_path, method="paper"))["A"]
    assert row["mean_demand"] == pytest.approx(np.minimum(DEMAND["A"], 100).mean())
    review(*tables, store=tmp_path)
    found = compare("A", "B", store=tmp_path).a
    assert found.steady_index == pytest.approx(row["capacity_index"])
    assert found.mean_demand > row["mean_demand"] + 1


def test_a_backtest_scores_sold_out_months_on_restored_demand_and_says_so():
    result = backtest(*with_stock(dict.fromkeys("ABC", 100)), months=3, model="steady")
    assert result.orders[0].best_profit > 6 * sum(
        each[-3:].clip(0, 100).sum() for each in DEMAND.values()
    )
    assert "own estimate of the demand" in result.conclusion


def test_a_coming_promotion_raises_the_order_and_an_unseen_one_is_named(tmp_path):
    promoted = np.isin(np.arange(24), [2, 9, 17])
    tables = demand_table(DEMAND | {"A": DEMAND["A"] * (1 + promoted)}), catalog_table(DEMAND)
    events = pa.table(
        {
            "date": ["2020-03-10", "2020-10-10", "2021-06-10", *["2022-01-10"] * 3],
            "event": [*["sale"] * 5, "fair"],
            "product_id": list("AAAABC"),
        }
    )
    record = review(*tables, events=events, store=tmp_path)
    means = [row["mean_demand"] for _, row in sorted(by_id(record).items())]
    assert means == pytest.approx([200, 200, 100], rel=0.12)
    assert any("No past sales show what 'fair'" in each for each in record.summary["notices"])
    listed, unlisted = (
        backtest(*tables, events=each, months=7).orders[0].profit for each in (events, None)
    )
    assert listed > unlisted


stretches = st.lists(st.tuples(st.integers(1, 40), st.integers(0, 70)), max_size=3)


@given(stretches, stretches)
def test_an_events_share_of_a_month_counts_each_day_once(for_all, for_one):
    entries, days = [], set()
    for row, gaps_and_lengths in ((-1, for_all), (1, for_one)):
        last = int(first_days(FIRST_MONTH)) - 30
        for gap, length in gaps_and_lengths:
            first, last = last + gap, last + gap + length
            entries.append((0, row, first, last))
            days |= set(range(first, last + 1))
    events = Events(("sale",), *np.array(entries, dtype=np.int64).reshape(-1, 4).T)
    occasions = occasions_of(events, np.array([1]), first_days(FIRST_MONTH + np.arange(5)))
    counts = [sum(month_of(day) == FIRST_MONTH + month for day in days) for month in range(4)]
    shares = np.divide(counts, [31, 29, 31, 30])
    found = np.bincount(occasions.period, occasions.share, 4)
    assert found * shares.max() == pytest.approx(shares * found.max())
    assert found.any() == shares.any()


def test_marks_win_back_most_of_the_profit_that_selling_out_costs():
    demand = np.random.default_rng(1).gamma(16, 6, (100, 36)).round()
    _, full, cut, marked = earnings(demand, *cut_off(demand, False), every=4).sum(axis=1)
    assert marked - cut > 0.75 * (full - cut) > 0.0075 * full


def test_orders_that_cap_the_next_months_sales_do_not_spiral_down():
    assert spiral(True, products=40, months=8)[-1] == pytest.approx(1, abs=0.05)


def test_listing_promotions_earns_more():
    assert gain_from_events(products=200)[1] > 1.1


@pytest.mark.parametrize("case", ["fixed stock", "events, changing stock"])
def test_equal_products_are_seldom_told_apart(case):
    assert false_claims(case, 3, 500, index=-1.0) <= 0.07
