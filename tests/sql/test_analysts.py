"""An analyst's open connection neither blocks a review nor harms the store."""

import subprocess
import sys
from contextlib import contextmanager

import duckdb
import pytest
from support.processes import running
from support.stored import review_tables

from shelfrank.sql import Store

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows replaces no open file")

CLIENT = """
import duckdb, sys
with duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True") as client:
    for line in sys.stdin:
        print(client.execute(line).fetchall(), flush=True)
"""
LATEST = "select month, count(*) from rankings group by month"


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path)
    store.publish_review(review_tables("2024-06"))
    return store


@contextmanager
def analyst(store, *, read_only=False, is_killed=False):
    command = [sys.executable, "-c", CLIENT, store.database, str(read_only)]
    with running(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as client:

        def ask(sql):
            print(sql, file=client.stdin, flush=True)
            return client.stdout.readline().strip()

        assert ask(LATEST) == "[('2024-06', 5)]"
        yield ask
        if not is_killed:
            client.communicate()
    assert (client.returncode == 0) != is_killed


def assert_whole(store):
    assert store.verify() == []
    with duckdb.connect(store.database, read_only=True) as client:
        assert client.sql("select count(*) from ranking_history").fetchall() == [(10,)]


@pytest.mark.parametrize("read_only", [True, False])
def test_an_open_connection_keeps_its_month_while_others_see_the_next(store, read_only):
    with analyst(store, read_only=read_only) as ask:
        assert store.query(LATEST)["month"].to_pylist() == ["2024-06"]
        store.publish_review(review_tables("2024-07"))
        assert store.query(LATEST)["month"].to_pylist() == ["2024-07"]
        assert ask(LATEST) == "[('2024-06', 5)]"
    assert_whole(store)
    assert not (store.path / "set-aside").exists()


@pytest.mark.parametrize("read_only", [True, False])
def test_a_connection_in_the_same_process_hides_nothing(store, read_only):
    with duckdb.connect(store.database, read_only=read_only) as client:
        assert store.query(LATEST)["month"].to_pylist() == ["2024-06"]
        store.publish_review(review_tables("2024-07"))
        assert store.query(LATEST)["month"].to_pylist() == ["2024-07"]
        assert client.sql(LATEST).fetchall() == [("2024-06", 5)]
    assert_whole(store)


@pytest.mark.parametrize("is_killed", [True, False])
@pytest.mark.parametrize("is_saved", [True, False])
def test_an_analysts_changes_are_kept_but_never_carried_over(store, is_killed, is_saved):
    with analyst(store, is_killed=is_killed) as ask:
        ask("create table notes as select 'mine' as note")
        ask("delete from ranking_history")
        if is_saved:
            ask("checkpoint")
        store.publish_review(review_tables("2024-07"))
    assert_whole(store)
    (kept,) = store.path.glob("set-aside/*/shelfrank.duckdb")
    with duckdb.connect(kept) as client:
        assert client.sql("from notes").fetchall() == [("mine",)]


@pytest.mark.parametrize("is_killed", [True, False])
def test_changes_to_a_replaced_database_never_reach_the_new_one(store, is_killed):
    with analyst(store, is_killed=is_killed) as ask:
        store.publish_review(review_tables("2024-07"))
        assert ask("delete from ranking_history") == "[(5,)]"
        assert len(store.query("from ranking_history")) == 10
    store.publish_review(review_tables("2024-07"))
    assert_whole(store)
