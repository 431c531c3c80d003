"""Every SQL example in the README and the docs runs on a demo's store."""

import re
import shlex
from pathlib import Path

import pytest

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
