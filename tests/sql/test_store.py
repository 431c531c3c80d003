"""What the store publishes, and how it answers."""

import json
import shutil
import subprocess
import sys

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.stored import review_tables, table_of

from shelfrank.sql import Store, StoreError
from shelfrank.sql.definitions import definitions


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "store")


def rows(store, sql):
    return [tuple(row.values()) for row in store.query(sql).to_pylist()]


def test_a_record_reads_the_same_from_memory_from_disk_and_in_sql(store):
    tables = review_tables("2024-07")
    encoded = tables["rankings"]["advice"].dictionary_encode()
    handed = tables["rankings"].drop_columns("advice").append_column("advice", encoded)
    published = store.publish_review(tables | {"rankings": handed})
    reopened = Store(store.path).review()
    for name in ("rankings", "fits", "checks", "skipped", "demand"):
        assert published.table(name) == reopened.table(name)
        assert reopened.table(name).to_pylist() == tables[name].to_pylist()
        if name != "demand":
            assert store.query(f"from {name}").to_pylist() == tables[name].to_pylist()
    assert published.summary == reopened.summary == store.query("from reviews").to_pylist()[0]


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(["2023-12", "2024-01", "2024-02"]), min_size=2, max_size=5))
def test_in_any_order_each_month_shows_its_last_review(tmp_path_factory, months):
    store = Store(tmp_path_factory.mktemp("store"))
    sizes = {}
    for size, month in enumerate(months, start=2):
        store.publish_review(review_tables(month, size))
        sizes[month] = size
    latest = max(months)
    history = rows(store, "select month, count(*) from ranking_history group by all")
    assert dict(history) == sizes
    for table in ("rankings", "checks"):
        assert rows(store, f"select month, count(*) from {table} group by all") == [
            (latest, sizes[latest])
        ]
    superseded = [month in months[later:] for later, month in enumerate(months, start=1)]
    assert store.query("from reviews order by review_id")["is_superseded"].to_pylist() == superseded
    assert len(list((store.path / "reviews").iterdir())) == len(months)
    assert (store.months(), store.review().month) == (sorted(sizes), latest)
    assert store.verify() == []


def test_comparisons_round_exactly_as_numpy_and_stay_within_groups(store):
    groups = ["a", "b", None] * 20
    tables = review_tables("2024-07", 60)
    tables["fits"] = fits = table_of(
        "fits", 60, product_id=[str(number) for number in range(60)], peer_group=groups
    )
    store.publish_review(tables)
    score, lower, defence, upper = (
        fits[name].to_numpy()
        for name in ("score", "lower_margin", "defender_score", "upper_margin")
    )
    expected = set()
    for a, b in np.ndindex(60, 60):
        if a != b and groups[a] == groups[b]:
            lead, needed = score[a] - defence[b], np.sqrt(lower[a] * lower[a] + upper[b] * upper[b])
            expected.add((str(a), str(b), lead, needed, lead >= needed, None))
    assert set(rows(store, "from comparisons")) == expected


def test_comparisons_under_the_papers_method_are_the_stored_ones(store):
    stored = table_of("paper_comparisons", 6)
    fits = table_of("fits", 3, product_id=["a", "b", "c"], score=None)
    store.publish_review(review_tables("2024-07", 3) | {"fits": fits, "paper_comparisons": stored})
    assert store.query("from comparisons").to_pylist() == stored.to_pylist()
    store.publish_review(review_tables("2024-08", 3))
    assert rows(store, "select count(*) from paper_comparisons") == [(0,)]


def test_everything_has_a_comment_and_the_file_suits_old_clients(store):
    store.publish_review(review_tables("2024-07"))
    with duckdb.connect(store.database, read_only=True) as client:
        for kind in ("tables", "views", "columns"):
            comments = client.sql(f"select comment from duckdb_{kind}() where not internal")
            assert all(comment for (comment,) in comments.fetchall())
        for name, definition in definitions().items():
            assert client.sql(f"from {name}").columns == definition.schema.names
    storage_version = int.from_bytes(store.database.read_bytes()[12:20], "little")
    assert storage_version == 64  # that of DuckDB 1.0


@pytest.mark.parametrize("value", [np.nan, np.inf, None])
def test_a_value_that_no_column_may_hold_is_refused(store, value):
    store.publish_review(review_tables("2024-06"))
    rankings = table_of("rankings", 5, month="2024-07", profitability=value)
    with pytest.raises(ValueError, match=r"rankings\.profitability"):
        store.publish_review(review_tables("2024-07") | {"rankings": rankings})
    assert store.months() == ["2024-06"]


def test_a_later_assessment_replaces_that_of_its_product_and_month(store):
    def assessed(month, status):
        return table_of("introductions", 1, month=month, product_id="new", status=status)

    store.publish_introductions(assessed("2024-06", "waiting_for_data"))
    store.publish_introductions(assessed("2024-07", "waiting_for_data"))
    store.publish_review(
        review_tables("2024-07") | {"introductions": assessed("2024-07", "undecided")}
    )
    store.publish_introductions(assessed("2024-06", "not_ranked"))
    expected = [("2024-06", "not_ranked"), ("2024-07", "undecided")]
    assert rows(store, "select month, status from introductions order by month") == expected
    assert store.introductions()["status"].to_pylist() == [status for _, status in expected]
    assert store.verify() == []


def test_critical_values_follow_the_grid_files(store):
    store.lookup_folder.mkdir(parents=True)
    for count in (2, 3):
        grid = table_of("critical_values", count, omega_a=np.inf)
        grid = grid.append_column("extra", pa.array(range(count)))
        pq.write_table(grid, store.lookup_folder / "critical_values_own.parquet")
        store.refresh()
        assert rows(store, "select count(*), count(omega_a) from critical_values") == [(count, 0)]


@pytest.mark.parametrize("sql", ["delete from reviews", "drop view rankings", "selec 1", "-- none"])
def test_a_query_that_writes_or_is_wrong_is_refused(store, sql):
    store.publish_review(review_tables("2024-07"))
    with pytest.raises(StoreError):
        store.query(sql)
    assert rows(store, "select count(*) from rankings") == [(5,)]


def test_reading_a_store_that_is_not_there_creates_nothing(store):
    for read in (store.review, store.verify, store.rebuild, lambda: store.query("select 1")):
        with pytest.raises(StoreError, match="no review yet"):
            read()
    assert not store.path.exists()


def test_a_moved_store_carries_on_under_any_name(store, tmp_path):
    store.publish_review(review_tables("2024-06"))
    moved = Store(shutil.move(store.path, tmp_path / "month=1 it's [näw] 店"))
    assert rows(moved, "select distinct month from rankings") == [("2024-06",)]
    moved.publish_review(review_tables("2024-07"))
    assert rows(moved, "select count(*) from ranking_history") == [(10,)]
    assert moved.verify() == []
    assert not store.path.exists()
    assert not (moved.path / "set-aside").exists()


def test_a_newer_format_is_refused_and_left_alone(store):
    store.publish_review(review_tables("2024-06"))
    (store.path / "store.json").write_text(json.dumps({"format": 2, "databases": "otherwise"}))
    before = store.database.read_bytes()
    for use in (lambda: Store(store.path), lambda: store.publish_review(review_tables("2024-07"))):
        with pytest.raises(StoreError, match=r"format 2.*Upgrade shelfrank"):
            use()
    assert store.database.read_bytes() == before


def test_naming_the_error_imports_no_database():
    code = "import sys, shelfrank.sql.errors; sys.exit('duckdb' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
