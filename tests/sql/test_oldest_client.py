"""The oldest DuckDB that the docs promise reads the whole store. `make test` installs it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from support.needs import missing
from support.shop import shop_of
from support.stored import review_tables

from shelfrank.flows import introduce, review
from shelfrank.sql import Store
from shelfrank.sql.definitions import definitions

OLDEST = "1.1.0"
INSTALLED_IN = Path(sys.prefix, "oldest-duckdb")
CLIENT = """
import duckdb, json, sys
print(duckdb.__version__)
with duckdb.connect(sys.argv[1], read_only=True) as client:
    client.execute("set enable_progress_bar = false")
    for name in sys.argv[2:]:
        rows = client.sql(f"from {name}").fetchall()
        print(json.dumps(sorted(map(repr, rows))))
"""


def reviewed_and_introduced(folder):
    shop = shop_of(folder, 20)
    review(**shop.settings, month="2024-11", method="paper")
    ranked = review(**shop.settings).table("rankings")
    introduce(ranked["product_id"][0].as_py(), **shop.settings)
    return shop.store


def with_empty_lists(folder):
    """DuckDB 1.0 cannot read a column of lists that are all empty."""
    store = Store(folder)
    store.publish_review(review_tables("2024-06", 300))
    return store


@pytest.mark.parametrize("make_store", [reviewed_and_introduced, with_empty_lists])
def test_it_reads_every_row_as_the_newest_does(make_store, tmp_path):
    if not INSTALLED_IN.exists():
        missing(f"needs `pip install --no-deps --target {INSTALLED_IN} duckdb=={OLDEST}`")
    store = make_store(tmp_path)
    names = [name for name in definitions() if name != "comparisons"]
    names.append("comparisons where product_a = (select min(product_id) from rankings)")
    answer = subprocess.run(
        [sys.executable, "-c", CLIENT, store.database, *names],
        env=os.environ | {"PYTHONPATH": str(INSTALLED_IN)},
        capture_output=True,
        text=True,
    )
    assert answer.returncode == 0, answer.stderr
    version, *tables = answer.stdout.splitlines()
    assert version == OLDEST
    with duckdb.connect(store.database, read_only=True) as client:
        for name, rows in zip(names, tables, strict=True):
            assert json.loads(rows) == sorted(map(repr, client.sql(f"from {name}").fetchall()))
