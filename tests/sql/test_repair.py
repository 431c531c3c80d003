"""Each kind of damage is found by `verify`, and mended by `rebuild` where it can be."""

import json
import shutil

import duckdb
import pytest
from click.testing import CliRunner
from support.stored import review_tables

from shelfrank.flows.cli.main import main
from shelfrank.sql import Store, StoreError

HISTORY = "from ranking_history order by month, product_id"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("original"))
    for seed, month in enumerate(["2024-06", "2024-07", "2024-07"]):
        store.publish_review(review_tables(month, 500, seed))
    return store


@pytest.fixture
def store(original, tmp_path):
    return Store(shutil.copytree(original.path, tmp_path / "store"))


def run(store, *arguments):
    return CliRunner().invoke(main, ["store", *arguments, "--store", str(store.path)])


def edited(sql):
    def edit(path):
        with duckdb.connect(path) as client:
            client.execute(sql)

    return edit


def overwrite(path, start, length):
    with path.open("r+b") as file:
        file.seek(start)
        file.write(b"\xa5" * length)


DAMAGE = {
    "deleted": lambda path: path.unlink(),
    "emptied": lambda path: path.write_bytes(b""),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:20_000]),
    "overwritten": lambda path: overwrite(path, 20_000, path.stat().st_size - 20_000),
    "one value changed": edited("update ranking_history set beats = 0 where rowid = 3"),
    "view changed": edited("create or replace view rankings as from ranking_history"),
    "table dropped": edited("drop table checks"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_database_is_found_and_remade(original, store, damage):
    DAMAGE[damage](store.database)
    found = run(store, "verify")
    assert found.exit_code == 1
    assert "shelfrank store rebuild" in found.stdout
    assert run(store, "rebuild").exit_code == 0
    assert json.loads(run(store, "verify", "--format", "json").stdout)["is_sound"]
    assert store.query(HISTORY) == original.query(HISTORY)


@pytest.mark.parametrize("damage", DAMAGE)
def test_the_next_review_mends_a_damaged_database(store, damage):
    DAMAGE[damage](store.database)
    store.publish_review(review_tables("2024-08"))
    assert store.verify() == []


def test_a_changed_byte_in_a_record_is_found_and_never_loaded(original, store):
    path = store.review("2024-06").folder / "rankings.parquet"
    overwrite(path, path.stat().st_size // 2, 1)
    (problem,) = store.verify()
    assert f"{path} is damaged" in problem
    with pytest.raises(StoreError, match="Restore it from a backup"):
        store.rebuild()
    assert store.query(HISTORY) == original.query(HISTORY)


def test_a_deleted_record_is_found_and_what_the_database_knew_of_it_is_kept(store):
    shutil.rmtree(store.review().folder)
    assert store.publish_review(review_tables("2024-07", 7)).review_id == 4
    assert len(store.query("from rankings")) == 7
    (problem,) = store.verify()
    assert "2024-07_000003 is missing" in problem
    store.rebuild()
    assert store.verify() == []
    (kept,) = store.path.glob("set-aside/*/shelfrank.duckdb")
    with duckdb.connect(kept, read_only=True) as client:
        assert client.sql("select count(*) from reviews").fetchall() == [(4,)]
