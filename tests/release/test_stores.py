"""Stores that a release wrote stay whole. record.py says how they were made."""

import csv
import json
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from release.stores import answers
from release.surface import shelfrank

from shelfrank.flows import review, write_reports
from shelfrank.sql.definitions import definitions

either_schema = pytest.mark.parametrize(
    ("store", "schema"),
    [("shop", "today's"), ("magazines", "today's"), ("deli", "today's"), ("shop", "grown")],
    indirect=True,
)
only_shop = pytest.mark.parametrize("store", ["shop"], indirect=True)
only_deli = pytest.mark.parametrize("store", ["deli"], indirect=True)
only_magazines = pytest.mark.parametrize("store", ["magazines"], indirect=True)


def assert_answers_as_released(store):
    given, files = answers(store), sorted(Path("answers").glob("*.parquet"))
    assert files
    for file in files:
        released, table = pq.read_table(file), given[file.stem]
        assert table.select(released.column_names).to_pylist() == released.to_pylist(), file.stem


def numbers_and_flags(value, path=""):
    """Sentences may be reworded, so they are left out."""
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        parts = (numbers_and_flags(item, f"{path}.{key}") for key, item in items)
        return {key: leaf for part in parts for key, leaf in part.items()}
    return {} if isinstance(value, str | None) else {path: value}


@either_schema
def test_it_answers_as_it_did_and_is_sound(store):
    assert_answers_as_released(store)
    assert store.verify() == []


@either_schema
def test_it_is_rebuilt_from_its_records_alone(store):
    store.database.unlink()
    store.rebuild()
    assert_answers_as_released(store)
    assert store.verify() == []


@either_schema
def test_every_months_reports_are_remade(store):
    for month in store.months():
        page = write_reports(store, store.review(month))
        released = pq.read_table(f"answers/{month} rankings.parquet")
        with page.with_name("ranking.csv").open(encoding="utf-8-sig") as file:
            written = {row["product_id"]: int(row["rank"]) for row in csv.DictReader(file)}
        assert written == {row["product_id"]: row["rank"] for row in released.to_pylist()}
        assert released["name"][0].as_py() in page.read_text(encoding="utf-8")
        assert page.with_name("ranking.xlsx").exists()


@either_schema
def test_it_serves_compare_without_its_inputs(store):
    Path("demand.csv").unlink()
    for arguments, answer in json.loads(Path("answers/compare.json").read_bytes()).items():
        printed = shelfrank("compare", *arguments.split(), "--format", "json")
        released, given = numbers_and_flags(answer), numbers_and_flags(json.loads(printed))
        assert {key: given[key] for key in released} == pytest.approx(released, rel=1e-6)


@pytest.mark.parametrize("store", ["shop", "magazines"], indirect=True)
def test_every_table_of_products_has_a_location_that_is_null(store):
    for name, definition in definitions().items():
        if "product_id" in definition.schema.names:
            assert store.query(f"select count(location) from {name}")[0][0].as_py() == 0
    assert store.review().locations == []
    assert set(store.review().table("demand")["location"].to_pylist()) == {None}


@only_shop
@pytest.mark.parametrize("schema", ["today's", "grown"], indirect=True)
def test_it_takes_a_review_that_follows_up_its_open_introductions(store):
    history = store.query("from ranking_history order by all")
    record = review()
    assert (record.month, record.review_id) == ("2024-06", 5)
    assert set(record.table("introductions")["product_id"].to_pylist()) == {"alike", "young"}
    assert store.query("from ranking_history where month < '2024-06' order by all") == history
    assert store.verify() == []
    assert not (store.path / "set-aside").exists()


@only_deli
def test_it_takes_a_review_that_holds_its_plan_against_what_happened(store):
    history = store.query("from ranking_history order by all")
    planned = store.query(
        "select product_id, recommended_order, target_profit from rankings order by all"
    )
    record = review()
    assert (record.month, record.review_id) == ("2024-12", 3)
    judged = "select product_id, planned_order, target_profit from outcomes order by all"
    assert store.query(judged).rename_columns(planned.column_names) == planned
    periods = set(record.table("orders")["selling_period"].to_pylist())
    assert periods == {"day", "week", "month"}
    assert record.table("introductions")["product_id"].to_pylist() == ["young"]
    assert store.query("from ranking_history where month < '2024-12' order by all") == history
    assert store.verify() == []
    assert not (store.path / "set-aside").exists()


@only_shop
def test_the_critical_values_that_it_computed_are_todays(store):
    assert store.review("2024-04").summary["grid_misses"] > 0
    checked = json.loads(shelfrank("lookup", "verify", "--format", "json"))
    assert [each["status"] for each in checked if "built" in each["file"]] == ["ok"]


@only_magazines
def test_the_magazines_stand_as_they_did(store):
    ranking = store.query("select product_id, profitability from rankings order by rank")
    assert ranking["product_id"].to_pylist() == ["II", "III", "I"]
    expected = [0.998186, 0.997023, 0.976064]
    assert ranking["profitability"].to_pylist() == pytest.approx(expected, abs=1e-6)
    assert store.query("select replaces from introductions")["replaces"].to_pylist() == ["I"]


@only_magazines
def test_the_papers_method_gives_what_it_gave(store):
    query = "select * from comparisons order by all"
    released = numbers_and_flags(store.query(query).to_pylist())
    assert review(method="paper").review_id == 3
    assert numbers_and_flags(store.query(query).to_pylist()) == pytest.approx(released, rel=1e-9)
