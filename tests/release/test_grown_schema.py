"""A released store, read by a version that has further columns and tables."""

import datetime

import duckdb
import pyarrow as pa
import pytest
from release.surface import RECORD_TABLES

pytestmark = [
    pytest.mark.parametrize("schema", ["grown"], indirect=True),
    pytest.mark.parametrize("store", ["shop"], indirect=True),
]


def files_of(store):
    return {path: path.read_bytes() for path in store.path.rglob("*") if path.is_file()}


def test_further_columns_are_null_and_further_tables_empty_without_a_write(store):
    before = files_of(store)
    assert store.query("select colour from rankings")[0].to_pylist() == [None] * 8
    assert store.query("from deliveries").schema.field("date").type == pa.date32()
    assert len(store.query("from deliveries")) == 0
    assert store.review().table("rankings")["colour"].to_pylist() == [None] * 8
    assert store.review().stored("rankings", ["colour"])[0].to_pylist() == [None] * 8
    assert store.review().summary["colour"] is None
    assert len(store.review().table("deliveries")) == 0
    assert set(store.introductions()["colour"].to_pylist()) == {None}
    assert store.query("show tables")["name"].to_pylist().count("rankings") == 1
    assert files_of(store) == before


def test_a_clients_changes_are_still_seen_and_reported(store):
    with duckdb.connect(store.database) as client:
        client.execute("create table mine as select 7 as x; delete from fits")
    assert store.query("select distinct x, colour from mine, rankings").to_pylist() == [
        {"x": 7, "colour": None}
    ]
    [problem] = store.verify()
    assert "differs from the records in fits." in problem


def test_the_database_holds_a_further_table_for_the_latest_month(store):
    tables = {name: store.review().table(name) for name in RECORD_TABLES.split()}
    row = {"product_id": "I", "date": datetime.date(2024, 6, 1)}
    store.publish_review(tables | {"deliveries": pa.Table.from_pylist([row])})
    with duckdb.connect(store.database, read_only=True) as client:
        assert client.sql("from deliveries").fetchall() == [(*row.values(), None)]
    assert store.verify() == []
    store.publish_review(tables)
    assert len(store.query("from deliveries")) == 0
