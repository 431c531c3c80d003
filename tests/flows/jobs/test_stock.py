"""Goods that keep, as users meet them: in options, catalogs, counts of stock and reviews."""

from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from shelfrank.flows import InputError, backtest, check, orders, review
from shelfrank.flows.cli.main import main

TODAY = date(2024, 7, 1)  # a Monday


def day(ahead):
    return TODAY + timedelta(ahead)


def sales(days=56, step=1, noisy=False, **means):
    means, rng = means or {"milk": 20}, np.random.default_rng(1)
    return pa.Table.from_pylist(
        [
            {"product_id": name, "date": day(-back), "quantity": rng.poisson(n) if noisy else n}
            for back in range(days, 0, -step)
            for name, n in means.items()
        ]
    )


def catalog(*ids, **columns):
    ids = ids or ("milk",)
    return pa.table(
        {"product_id": ids, "price": [3] * len(ids), "cost": [1.8] * len(ids)} | columns
    )


def stock(*lots):
    names = "product_id", "quantity", "expires", "arrives"
    return pa.table({n: [str((*lot, "", "")[at]) for lot in lots] for at, n in enumerate(names)})


def planned(*lots, products=None, **options):
    return orders(sales(), products or catalog(), on_hand=stock(*lots) if lots else None, **options)


def column(plan, name="quantity"):
    return plan.table[name].to_pylist()


def test_a_shelf_life_of_one_day_is_the_selling_period():
    demand, products = sales(noisy=True, milk=20, cake=0.7), catalog("milk", "cake")
    assert orders(demand, products, shelf_life=1).table == orders(demand, products).table


@pytest.mark.parametrize("life", [1, 3, 40, "none"])
def test_todays_order_is_net_of_the_stock(life):
    bare, held = (planned(("milk", n), shelf_life=life, holding_cost=0.1) for n in (0, 12))
    assert column(bare)[0] == pytest.approx(20, abs=3)
    assert column(held)[0] == column(bare)[0] - 12
    assert column(held, "expected_stock")[0] == pytest.approx(12)


def test_what_is_on_its_way_counts_and_what_is_too_late_is_not_listed():
    options = {"shelf_life": 5, "lead_time": 2}
    bare = planned(("milk", 0), **options)
    coming = planned(("milk", 30, "", day(1)), **options)
    assert column(coming, "date") == [day(n) for n in range(2, 7)]
    assert column(coming, "order_date") == [day(n) for n in range(5)]
    assert column(bare)[0] - column(coming)[0] == pytest.approx(10, abs=1)
    assert column(planned(shelf_life=5, lead_time=30), "order_date") == [TODAY]


def test_stock_that_will_expire_is_named_and_not_counted_on():
    plan = planned(("milk", 100, day(1)), shelf_life=5)
    assert plan.expiring == {"milk": pytest.approx(60, abs=2)}
    assert column(plan)[:3] == [0, 0, pytest.approx(20, abs=3)]
    assert column(planned(("milk", 100, day(30)), shelf_life=2))[:4] == [0, 0, 0, 0]


def test_a_delivery_serves_until_the_next_and_bare_days_are_named():
    plan = planned(shelf_life=3, delivery_days="mon, Thursday")
    assert column(plan, "date") == [day(0), day(3)]
    assert column(plan) == pytest.approx([60, 60], abs=3)
    assert column(plan, "expected_demand") == pytest.approx([60, 80], abs=1)
    assert column(plan, "sold_last_week") == [60, 80]
    assert any("bare on Sundays for 1 product ('milk')" in each for each in plan.notices)
    assert any("Without --on-hand" in each for each in plan.notices)


def test_expected_deliveries_come_in_packs_and_add_up():
    plan = planned(products=catalog(pack_size=[12], min_order=[30]), shelf_life=7, days=28)
    assert all(n == 0 or (n >= 36 and n % 12 == 0) for n in column(plan))
    assert sum(column(plan)) == pytest.approx(28 * 20, abs=36)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    life=st.sampled_from([1, 2, 4, 17, "none"]),
    lead=st.sampled_from([0, 1, 9]),
    weekdays=st.sampled_from([None, "Sun", "Tue-Fri"]),
    freshest_first=st.booleans(),
    closed=st.sampled_from([0, 2, 60]),
    lots=st.lists(st.tuples(st.integers(0, 90), st.integers(-1, 40), st.integers(-1, 40))),
)
def test_any_supply_gives_orders_that_can_be_placed(
    life, lead, weekdays, freshest_first, closed, lots
):
    dated = [
        ("milk", n, "" if b < 0 else day(max(a, b)), "" if a < 0 else day(a)) for n, a, b in lots
    ]
    plan = orders(
        sales(noisy=True, milk=20, cake=0.3, fish=0),
        catalog("milk", "cake", "fish", pack_size=[6, 1, 1]),
        events=pa.table({"date": [day(14)], "end_date": [day(14 + closed)], "event": ["closed"]}),
        on_hand=stock(*dated) if dated else None,
        shelf_life=life,
        lead_time=lead,
        delivery_days=weekdays,
        holding_cost=0.02,
        freshest_first=freshest_first,
    )
    assert np.isfinite(plan.expected_profit)
    for row in plan.table.to_pylist():
        assert TODAY <= row["order_date"] == row["date"] - timedelta(lead)
        assert min(row[name] for name in row if name.startswith("expected")) >= 0
        assert (
            row["quantity"]
            in {"milk": range(0, 400, 6), "cake": range(12), "fish": [0]}[row["product_id"]]
        )


def test_weekly_sales_are_planned_by_the_week():
    options = {"shelf_life": "none", "lead_time": 14, "holding_cost": 0.03, "week_date": "start"}
    on_hand = stock(("milk", 25), ("milk", 25, "", day(7)))
    plan = orders(sales(140, step=7), catalog(), on_hand=on_hand, **options)
    assert (column(plan, "date"), column(plan)) == ([day(14)], [pytest.approx(12, abs=2)])


@pytest.mark.parametrize(
    ("lots", "options", "message"),
    [
        ([("milk", -3)], {}, r"row 1: '-3' in .*quantity.* is a negative stock"),
        ([("milk", "lots")], {}, "'lots' in .* is no number"),
        ([("milk", 3, "soon")], {}, "'soon' in .* is no date"),
        ([("milk", 3, day(1), day(2))], {}, "arrives on '2024-07-03', after it expires on"),
        ([], {"delivery_days": "Mon,Thx"}, "--delivery-days .* 'Thx' is no weekday"),
        ([], {"products": catalog(delivery_days=["Thx"])}, "row 1: .* 'Thx' is no weekday"),
        ([], {"lead_time": 91}, "--lead-time is 91: .* from 0 to 90"),
        ([], {"shelf_life": 366}, "--shelf-life is 366: .* from 1 to 365, or none"),
        ([], {"shelf_life": 0}, "--shelf-life is 0"),
        ([], {"output": "orders.csv"}, "ends in .xlsx"),
    ],
)
def test_bad_input_gets_one_message(lots, options, message):
    with pytest.raises(InputError, match=message):
        planned(*lots, **options)


def test_monthly_sales_refuse_the_options_but_not_the_catalogs_column(tmp_path):
    months = [f"2024-{month:02}" for month in range(1, 8)]
    demand = pa.table(
        {"product_id": ["milk"] * 7, "month": months, "quantity": [9, 7, 8, 5, 9, 6, 8]}
    )
    with pytest.raises(InputError, match="--lead-time needs sales by day or by week"):
        review(demand, catalog(), store=tmp_path, lead_time=2)
    assert "shelf life is not used" in " ".join(check(demand, catalog(shelf_life=[3])).notices)


def test_expired_and_unknown_stock_is_left_out_with_a_notice():
    plan = planned(("milk", 50, day(-1)), ("tea", 5), shelf_life=3)
    assert plan.table == planned(("milk", 0), shelf_life=3).table
    assert all(any(words in each for each in plan.notices) for words in ("expired", "'tea'"))


def test_no_cell_of_a_catalog_stops_a_review(tmp_path):
    lives = ["3 days", "see label", "-1", "2 years", ""]
    ids = [f"p{n}" for n in range(5)]
    products = catalog(*ids, **{"Shelf life": lives, "lead_time": ["2-3 weeks"] * 5})
    demand = sales(213, noisy=True, **dict.fromkeys(ids, 9))
    record = review(demand, products, store=tmp_path, target_profit=100)
    periods = record.stored("rankings")["selling_period"].to_pylist()
    assert periods == ["day", "month", "month", "day", "month"]
    assert "shelf life is used for 2 products" in str(record.stored("reviews").to_pylist())


def test_a_review_and_a_backtest_follow_the_policy(tmp_path):
    demand, products = sales(244, noisy=True, milk=20, cake=0.4), catalog("milk", "cake")
    options = {"shelf_life": 5, "lead_time": 1, "target_profit": 8}
    may = review(demand, products, store=tmp_path, month="2024-05", **options)
    cake, milk = may.stored("rankings").sort_by("product_id").to_pylist()
    assert milk["expected_profit"] == pytest.approx(1.2 * milk["mean_demand"], rel=0.02)
    assert cake["expected_profit"] > 2 and cake["verdict"] != "drop"
    assert min(may.stored("orders")["order_date"].to_pylist()) == date(2024, 6, 1)

    june = review(demand, products, store=tmp_path, **options).stored("outcomes")
    ours, rule = sorted(
        backtest(demand, products, months=1, **options).orders, key=lambda o: o.rule
    )[::-1]
    assert (ours.rule, rule.rule) == ("recommended", "order-up-to rule")
    assert sum(june["realised_profit"].to_pylist()) == pytest.approx(ours.profit)
    assert 0.95 * ours.best_profit < ours.profit < ours.best_profit > rule.profit > 0


@pytest.mark.parametrize("limits", [{}, {"budget": 500}])
def test_a_month_that_is_too_late_to_order_for_shows_what_should_be_on_its_way(tmp_path, limits):
    demand = sales(182, noisy=True, milk=20, tea=10)
    products = catalog("milk", "tea", shelf_life=[5, 60], lead_time=[1, 40])
    found = review(demand, products, store=tmp_path, **limits)
    _, tea = found.stored("rankings").sort_by("product_id").to_pylist()
    assert tea["recommended_order"] == pytest.approx(310, rel=0.15)
    assert set(found.stored("orders")["product_id"].to_pylist()) == {"milk"}
    assert any(
        "too late" in each and "tea" in each
        for each in found.stored("reviews")["notices"][0].as_py()
    )


def test_the_sheet_has_todays_orders_and_last_weeks_sales(tmp_path):
    from pyarrow.csv import write_csv

    write_csv(sales(**{"=1+1": 20, "rare": 1}), tmp_path / "sales.csv")
    write_csv(catalog("=1+1", "rare", pack_size=[1, 500]), tmp_path / "catalog.csv")
    words = ["orders", "--demand", tmp_path / "sales.csv", "--catalog", tmp_path / "catalog.csv"]
    words += ["--shelf-life", "3", "--lead-time", "1", "--output", tmp_path / "o.xlsx"]
    result = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    assert "To order on Mon 1 Jul" in result.output
    sheet, _ = load_workbook(tmp_path / "o.xlsx")
    header, row = sheet.values  # what has no order is not listed
    assert (header[1], *header[6:8]) == ("Order on\nMon 1 Jul", "Tue\n2 Jul", "last\nweek")
    assert row[:4] == ("=1+1", pytest.approx(20, abs=1), "Tue 2 Jul", 20)
    assert row[6:8] == (row[1], 20)
    assert sheet["A2"].data_type == "s"
    assert [each.id for each in sheet.col_breaks.brk] == [6]
