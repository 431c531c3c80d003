"""Reviews of a chain, and the other jobs by location."""

import csv
import json
import re
import signal
import subprocess
import sys

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
from markupsafe import escape
from openpyxl import load_workbook
from support.chains import CATALOG, ending, of_shop, sales, without

from shelfrank.flows import InputError, backtest, compare, introduce, orders, review
from shelfrank.sql import Store, StoreError, run_named_query
from shelfrank.sql.layout import folder_name
from shelfrank.sql.named_queries import named_queries

ODD = "=../<b>O'Hare</b>"
SHOPS = {"10": 100, "9": 200, ODD: 8}
SALES = sales(SHOPS)
PLAIN = {"model": "steady", "adjust": False, "target_profit": 150, "runner": "direct"}
CHAIN = {"location_column": "shop", **PLAIN}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("chain"))
    review(SALES, CATALOG, store=store.path, from_month="2024-05", **CHAIN)
    return store


def rows(table):
    return table.drop_columns("location").to_pylist()


def test_a_shops_results_are_those_of_a_review_of_its_rows_alone(store, tmp_path):
    alone = review(of_shop(SALES, ODD), CATALOG, store=tmp_path, from_month="2024-05", **PLAIN)
    own = store.review().at(ODD)
    for name in ("rankings", "fits", "checks", "skipped", "orders", "outcomes", "demand"):
        assert rows(own.table(name)) == rows(alone.table(name))
        assert set(own.table(name)["location"].to_pylist()) <= {ODD}
        assert alone.table(name)["location"].null_count == len(alone.table(name))
    assert len(own.table("outcomes")) == 3
    assert own.summary["conclusion"] == alone.summary["conclusion"]
    assert store.verify() == []


def test_the_chains_figures_are_the_sums_of_its_shops(store):
    record = store.review()
    assert record.locations == ["9", "10", ODD]
    ranked = record.table("rankings").to_pylist()
    assert record.summary["ranked_count"] == len(ranked) == 9
    assert record.summary["total_profit"] == pytest.approx(
        sum(r["expected_profit"] for r in ranked)
    )
    for product in run_named_query(store, "chain").to_pylist():
        own = [row for row in ranked if row["product_id"] == product["product_id"]]
        assert product["expected_profit"] == pytest.approx(sum(r["expected_profit"] for r in own))
        assert product["keep"] == sum(row["verdict"] == "keep" for row in own)
        assert (product["best_location"], product["worst_location"]) == ("9", ODD)
    assert run_named_query(store, "locations")["location"][0].as_py() == ODD  # the smallest wastes


def test_no_named_query_mixes_locations(store):
    assert store.query("select count(*) from comparisons")[0][0].as_py() == 3 * 3 * 2
    for query in named_queries().values():
        names = {each.name for each in query.parameters}
        if "location" in names and query.name != "totals":
            given = {"product": "bap"} if "product" in names else {}
            whole = run_named_query(store, query.name, **given).to_pylist()
            own = run_named_query(store, query.name, location=ODD, **given).to_pylist()
            assert len({json.dumps(row, default=str) for row in whole}) == len(whole)
            assert [row["location"] for row in own] == [
                row["location"] for row in whole if row["location"] == ODD
            ]
    with pytest.raises(StoreError, match="no location '11'"):
        run_named_query(store, "best", location="11")


def test_each_shop_has_its_files_and_its_name_stays_text(store):
    folder = store.reports_folder("2024-06")
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<b>O" not in page
    for shop in SHOPS:
        own = Store(store.path, shop).reports_folder("2024-06")
        assert own.parent == folder / "locations"
        assert f'href="locations/{own.name}/report.html"' in page
        assert f" {escape(shop)}</h1>" in (own / "report.html").read_text(encoding="utf-8")
        assert {"report.html", "ranking.xlsx", "orders.csv"} <= {f.name for f in own.iterdir()}
    for name, column in (("orders.csv", "location"), ("chain.csv", "worst_location")):
        with (folder / name).open(encoding="utf-8-sig", newline="") as file:
            assert f"'{ODD}" in {row[column] for row in csv.DictReader(file)}


def test_no_two_locations_share_a_folder():
    names = ["a", "A", "a ", "..", "con", "牛", "首", "a/b", "a-b", "x" * 300, "x" * 301]
    folders = [folder_name(name).casefold() for name in names]
    assert len(set(folders)) == len(names)
    assert all(f.replace("-", "").isalnum() and f.isascii() and len(f) < 60 for f in folders)
    assert "con" not in folders


def test_a_late_shop_is_planned_as_before_and_a_closed_one_is_left_out(tmp_path):
    daily = sales({"A": 20, "B": 20, "Gone": 20}, "2023-06-01", "2024-07-01")
    daily = ending(ending(daily, "B", "2024-06-20"), "Gone", "2024-03-31")
    is_sunday = pc.day_of_week(pc.field("date").cast(pa.date32())) == 6
    options = {"location_column": "shop", "selling_period": "day"}
    options["events"] = pa.table({"date": ["2024-02-01"], "event": ["fair"], "shop": ["B"]})
    record = review(without(daily, "A", is_sunday), CATALOG, store=tmp_path, **options)
    assert (record.month, record.locations) == ("2024-06", ["A", "B"])
    assert "At 'B': The sales do not cover all" in " ".join(record.summary["action_notices"])
    for shop, sundays in (("A", 0), ("B", 40)):
        own = [r for r in record.at(shop).table("orders").to_pylist() if r["product_id"] == "rye"]
        assert len(own) == 31
        for row in own:
            expected = sundays if row["date"].weekday() == 6 else 40
            assert row["expected_demand"] == pytest.approx(expected, rel=0.15)
    with pytest.raises(StoreError, match=r"left out 'Gone'\. Its sales end in 2024-03"):
        record.at("Gone")


def test_orders_start_on_one_day_and_allow_for_each_shops_own_stock(tmp_path):
    daily = sales({"A": 20, "B": 20, "Late": 20}, "2024-04-01", "2024-07-01")
    daily = ending(daily, "Late", "2024-06-20")
    stock = pa.table({"product_id": ["rye", "rye"], "quantity": [500, 0], "shop": ["A", "B"]})
    options = {"location_column": "shop", "shelf_life": 3, "days": 2, "runner": "direct"}
    plan = orders(daily, CATALOG, on_hand=stock, output=tmp_path / "orders.xlsx", **options)
    first = {
        row["location"]: row
        for row in plan.table.to_pylist()
        if (row["product_id"], str(row["date"])) == ("rye", "2024-07-01")
    }
    assert [row["expected_demand"] for row in first.values()] == pytest.approx([40] * 3, rel=0.15)
    assert first["A"]["quantity"] == 0
    assert first["B"]["quantity"] > 40 > first["Late"]["expected_stock"] > 0  # never counted
    assert list(plan.expiring) == ["rye at A"]
    *sheets, _ = load_workbook(tmp_path / "orders.xlsx")
    today = {sheet.title: {row[0]: row[1] for row in sheet.values} for sheet in sheets}
    assert {shop: own.get("rye") or 0 for shop, own in today.items()} == {
        shop: row["quantity"] for shop, row in first.items()
    }
    with pytest.raises(InputError, match="does not say where 'rye' is"):
        orders(daily, CATALOG, on_hand=stock.drop_columns("shop"), **options)


def test_shops_added_up_and_apart_can_follow_each_other_in_one_store(tmp_path):
    demand = sales({"A": 100, "B": 100})
    review(demand, CATALOG, store=tmp_path, **CHAIN)
    added_up = review(sales({"A": 100, "B": 100}, stop="2024-08"), CATALOG, store=tmp_path, **PLAIN)
    assert len(added_up.table("outcomes")) == 0  # the shops' plans are not the sum's
    review(demand, CATALOG, store=tmp_path, **PLAIN)
    left = {path.name for path in Store(tmp_path).reports_folder("2024-06").iterdir()}
    assert left == {"report.html", "ranking.xlsx", "ranking.csv", "orders.csv"}


def test_the_chains_page_says_what_the_limits_cost_in_all(store, tmp_path):
    limited = review(SALES, CATALOG, store=tmp_path, max_products=2, **CHAIN)
    page = (Store(tmp_path).reports_folder(limited.month) / "report.html").read_text("utf-8")
    lost = store.review().summary["total_profit"] - limited.summary["total_profit"]
    said = re.search(r"limits gives up ([\d,.]+) in all", page)[1]
    assert float(said.replace(",", "")) == pytest.approx(lost, rel=0.02)


def test_compare_is_within_one_location(store):
    stored = compare("tin", "bap", store=store.path, location=10)
    alone = compare("tin", "bap", demand=of_shop(SALES, "10"), catalog=CATALOG, **PLAIN)
    afresh = compare("tin", "bap", demand=SALES, catalog=CATALOG, location="10", **CHAIN)
    assert stored.calibrated == afresh.calibrated == alone.calibrated
    with pytest.raises(InputError, match="Name one with --location"):
        compare("tin", "bap", store=store.path)


def test_a_product_is_introduced_where_it_sells_and_followed_up_there(tmp_path):
    is_tin = pc.field("product_id") == "tin"
    demand = without(sales({"A": 100, "B": 100}), "B", is_tin)
    demand = without(demand, "A", is_tin & (pc.field("date") < "2024-04"))
    first = introduce("tin", demand, CATALOG, store=tmp_path, month="2024-05", **CHAIN)
    assert first["location"].to_pylist() == ["A"]
    review(demand, CATALOG, store=tmp_path, **CHAIN)
    assert Store(tmp_path).query("select location, months from introductions").to_pylist() == [
        {"location": "A", "months": 2},
        {"location": "A", "months": 3},
    ]


def test_a_backtest_scores_every_shop():
    options = {"months": 1, "target_profit": 150, "method": "paper"}
    whole = backtest(SALES, CATALOG, location_column="shop", **options)
    alone = [backtest(of_shop(SALES, shop), CATALOG, **options) for shop in SHOPS]
    assert whole.models[0].forecasts == sum(each.models[0].forecasts for each in alone) == 9
    assert whole.orders[0].profit == pytest.approx(sum(each.orders[0].profit for each in alone))


KILLED = """
import os, signal, sys
from shelfrank.flows import review
def kill(event, arguments):
    if event == {event!r} and {part!r} in str(arguments[0]):
        os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(kill)
review("sales.parquet", "catalog.parquet", **{options!r})
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("event", "part"), [("open", "-1.tables"), ("open", "/orders.parquet"), ("os.rename", "06_0")]
)
def test_a_killed_review_leaves_the_store_as_it_was(store, tmp_path, monkeypatch, event, part):
    pq.write_table(SALES, tmp_path / "sales.parquet")
    pq.write_table(CATALOG, tmp_path / "catalog.parquet")

    def contents():
        kept = (store.database, *store.path.glob("re*/**/*.*"))
        return {path: path.read_bytes() for path in kept if path.is_file()}

    before = contents()
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    program = KILLED.format(event=event, part=part, options=CHAIN | {"store": str(store.path)})
    assert (
        subprocess.run([sys.executable, "-c", program], cwd=tmp_path).returncode == -signal.SIGKILL
    )
    assert contents() == before
    assert store.verify() == []

    assert len(list(tmp_path.glob(".shelfrank-*"))) == 1
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    compare("tin", "bap", demand=SALES, catalog=CATALOG, location="9", **CHAIN)
    assert list(tmp_path.glob(".shelfrank-*")) == []
