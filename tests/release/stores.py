"""The questions put to a released store, when it was recorded and ever since."""

from pathlib import Path

from release.surface import RECORD_TABLES

from shelfrank.sql import run_named_query

RELEASES = [Path(__file__).with_name(commit) for commit in ("e81a2e7", "6d18073")]
STORE = "shelfrank-store"
TABLES = (
    "rankings ranking_history comparisons paper_comparisons checks skipped fits reviews "
    "introductions critical_values store_files orders outcomes"
)
QUERIES = "best curtail movers data-quality open-introductions groups orders profit waste"
PRODUCT_QUERIES = "history who-beats tied-with"
COMPARISONS = {
    "shop": ["II I", "Éclair 00123", "II I --month 2024-04"],
    "magazines": ["II I"],
    "deli": ["II I", "milk I", "jam tea", "jam tea --month 2024-10"],
}


def answers(store):
    """Arrow tables by question."""
    found = {f"table {x}": store.query(f"from {x} order by all") for x in TABLES.split()}
    found |= {f"query {x}": run_named_query(store, x) for x in QUERIES.split()}
    found |= {f"query {x}": run_named_query(store, x, product="I") for x in PRODUCT_QUERIES.split()}
    for month in store.months():
        found |= {f"{month} {x}": store.review(month).table(x) for x in RECORD_TABLES.split()}
    return found
