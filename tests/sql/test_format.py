"""The docs describe the store as it is."""

from pathlib import Path

import pytest

from shelfrank.sql.definitions import definitions

HERE = Path(__file__).parent


@pytest.mark.parametrize("name", definitions())
def test_the_docs_give_every_table_and_column_as_the_schema_does(name):
    page = (HERE.parents[1] / "docs" / "store.md").read_text(encoding="utf-8")
    assert f"### {name}\n" in page
    rows = [line.strip("| ").split(" | ") for line in page.splitlines() if line.startswith("| `")]
    documented = {(row[0].strip("`"), row[-1]) for row in rows}
    assert set(definitions()[name].column_comments.items()) <= documented
