"""Stores that earlier versions wrote stay readable, and the docs describe today's.

format_1/ is the store of the paper's three magazines (Su and Pearn, 2011), without its database.
A change of schema that fails here needs a new format number and a way to read the old one.
"""

import shutil
from pathlib import Path

import pytest
from support.stored import review_tables

from shelfrank.flows.reports import write_reports
from shelfrank.sql import Store
from shelfrank.sql.definitions import definitions

HERE = Path(__file__).parent


def test_a_store_of_format_1_can_be_remade_read_and_added_to(tmp_path):
    store = Store(shutil.copytree(HERE / "format_1", tmp_path / "store"))
    store.rebuild()
    assert store.verify() == []
    ranking = store.query("select product_id, profitability from rankings order by rank")
    assert ranking["product_id"].to_pylist() == ["II", "III", "I"]
    expected = [0.998186, 0.997023, 0.976064]
    assert ranking["profitability"].to_pylist() == pytest.approx(expected, abs=1e-6)
    assert store.introductions()["replaces"].to_pylist() == ["I"]
    assert write_reports(store, store.review()).exists()
    assert store.publish_review(review_tables("2099-01")).review_id == 2
    assert store.verify() == []


@pytest.mark.parametrize("name", definitions())
def test_the_docs_give_every_table_and_column_as_the_schema_does(name):
    page = (HERE.parents[1] / "docs" / "store.md").read_text(encoding="utf-8")
    assert f"### {name}\n" in page
    rows = [line.strip("| ").split(" | ") for line in page.splitlines() if line.startswith("| `")]
    documented = {(row[0].strip("`"), row[-1]) for row in rows}
    assert set(definitions()[name].column_comments.items()) <= documented
