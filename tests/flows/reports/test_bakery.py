"""The bakery of the demo, on whose store every SQL example in the README and the docs runs."""

import re
import shlex
from pathlib import Path

import pytest

from shelfrank.flows.cli.examples.bakery import write_bakery

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(pattern):
    return [
        pytest.param(page.name, match[1], id=f"{page.name}:{text.count(chr(10), 0, match.end())}")
        for page in PAGES
        for text in [page.read_text(encoding="utf-8")]
        for match in re.finditer(pattern, text, re.MULTILINE)
    ]


@pytest.mark.parametrize(("page", "query"), examples(r"^ *```sql\n([\s\S]*?)```"))
def test_sql_block(bakery, page, query):
    result = bakery.query(query)
    # Other pages may ask about products or introductions that the bakery lacks.
    assert result.num_rows if page == "sql.md" else result.num_columns


@pytest.mark.parametrize(("page", "words"), examples(r"^(?:\$ )?\S*shelfrank (sql (?:\\\n|.)*)"))
def test_sql_command(shelfrank, bakery, magazines, page, words):
    words = shlex.split(words.replace("\\\n", " "), comments=True)
    results = [shelfrank(*words, "--store", store.path) for store in (bakery, magazines)]
    assert any(result.exit_code == 0 and result.stdout for result in results), results[0].stderr


def test_the_bakery_is_the_same_on_every_run(tmp_path):
    first, second = ([path.read_bytes() for path in write_bakery(tmp_path / name)] for name in "ab")
    assert first == second


def test_the_bakery_demo_is_labelled_and_has_history(bakery):
    summary = bakery.review().summary
    assert bakery.months() == ["2025-06", "2025-07", "2025-08", "2025-09"]
    assert (summary["product_count"], summary["group_count"]) == (40, 4)
    assert any("synthetic" in notice for notice in summary["notices"])


def test_the_bakery_is_daily_with_a_closed_weekday_and_sell_outs(bakery):
    record = bakery.review()
    daily = [row for row in record.table("orders").to_pylist() if row["selling_period"] == "day"]
    assert {row["date"].weekday() for row in daily if row["quantity"]} == set(range(1, 7))
    hidden = [row["name"] for row in record.table("rankings").to_pylist() if row["hidden_demand"]]
    assert "Almond croissant" in hidden
    assert "Baguette" not in hidden
