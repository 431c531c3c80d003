"""ranking.xlsx: what its sheets hold."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from ..base.arrow import from_numpy, from_texts
from ..base.warnings import warnings_for_managers
from . import phrases, statements
from .book import Book
from .glossary import glossary
from .orders_sheet import add_orders
from .overview import Overview
from .querying import Database, Tables, select, select_ids, want
from .reasons import label
from .sheet_layouts import columns_of

MOST_ROWS = 10_000
# A sheet that has to be cut is an excerpt either way, and a short one is quick to write.
CUT_ROWS = 1_000

_ADVICE_TINTS = {"keep": "#E0F1EA", "watch": "#FCF0D2", "curtail": "#FBE5DF"}
_WHEN_CUT = {
    "Orders": "the largest. orders.csv",
    "Ranking": "the top and the bottom. ranking.csv",
    "Groups": "those that earn most. `shelfrank sql groups`",
    "Last month": "the largest surprises. The store's outcomes table",
    "Skipped": "some for each reason. `shelfrank sql data-quality`",
}
_Sheets = dict[str, tuple[pa.Table, int]]  # by name: its rows, and how many it would have uncut


def write_workbook(database: Database, overview: Overview, tables: Tables, path: Path) -> None:
    review, book = overview.review, Book()
    sheets = _sheets(database, overview, tables)
    book.add_pairs("Summary", ("Review", review["month"]), _summary_pairs(overview, sheets))
    unit = f" ({review['currency']})" if review["currency"] else ""
    for name, (rows, total) in sheets.items():
        if name == "Orders":
            title = f"Orders for {phrases.month_name(review['month'], later=1)}"
            add_orders(book, rows, total, tables["orders"], title)
            continue
        columns = columns_of(name, rows, unit)
        sheet = book.add_table(name, columns, total)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        for place in (place for place, each in enumerate(columns) if each.header == "Advice"):
            book.tint(sheet, place, len(rows), _ADVICE_TINTS)
    book.add_pairs("Glossary", ("Term", "Meaning"), list(glossary(review).items()))
    book.save(path)


def _sheets(database: Database, overview: Overview, tables: Tables) -> _Sheets:
    def excerpt(query: str, total: int) -> tuple[pa.Table, int]:
        return select(database, query, most=_most_rows(total)), total

    review, sheets = overview.review, {}
    if len(tables["orders"]):
        rows, _ = excerpt("ordered", overview.totals["to_order"])
        sheets["Orders"] = rows, rows["total"][0].as_py() if len(rows) else 0
    shown = select_ids(database, "both_ends", most=_most_rows(review["ranked_count"]))
    want(database, tables, shown, "rankings", "fits")
    sheets["Ranking"] = _in_words(select(database, "chosen")), review["ranked_count"]
    if overview.totals["is_grouped"]:
        sheets["Groups"] = excerpt("groups", review["group_count"])
    if overview.outcomes:
        sheets["Last month"] = excerpt("surprises", overview.outcomes[0]["products"])
    return sheets | {"Skipped": excerpt("skipped", review["skipped_count"])}


def _most_rows(total: int) -> int:
    return CUT_ROWS if total > MOST_ROWS else MOST_ROWS


def _in_words(ranking: pa.Table) -> pa.Table:
    """With verdicts and warnings as a manager reads them."""
    needed = "verdict expected_profit target_profit warnings warning_codes hidden_demand"
    rows = ranking.select(needed.split()).to_pylist()
    texts: dict[str, list[str | None]] = {
        "verdict": [label(row) for row in rows],
        "warnings": [row["warnings"] and warnings_for_managers(row) for row in rows],
    }
    for name, column in texts.items():
        places = from_numpy(np.arange(len(rows)), np.array([*map(bool, column)]))
        words = from_texts([text or "" for text in column]).take(places)
        ranking = ranking.drop_columns(name).append_column(name, words)
    return ranking


def _summary_pairs(overview: Overview, sheets: _Sheets) -> list[tuple[str, str | float]]:
    review = overview.review
    months = (phrases.month_name(review[end]) for end in ("first_month", "month"))
    pairs = [
        ("Ranking for", phrases.month_name(review["month"], later=1)),
        ("Demand used", " to ".join(months)),
        ("Profit and waste", statements.earnings(overview)),
        *(("Assumed", each) for each in statements.assumptions(overview)),
        *(("Drop or watch", each) for each in statements.price_of_advice(overview)),
        ("What changed", statements.changes(overview)),
        ("Last month's plan", statements.last_plan(overview)),
        ("Conclusion", review["conclusion"]),
        *((word.title(), review[f"{word}_count"]) for word in (*_ADVICE_TINTS, "skipped")),
        ("How sure", statements.promise(review)),
        ("Row limit", _row_limit(sheets)),
        ("Demand model", review["model_reason"]),
        *statements.row_account(review),
        *(("Notice", notice) for notice in statements.other_notices(overview)),
    ]
    return [(name, value) for name, value in pairs if value is not None]


def _row_limit(sheets: _Sheets) -> str:
    cuts = [
        f"The {name} sheet is cut to {len(rows):,} of {total:,}: {_WHEN_CUT[name]} has them all."
        for name, (rows, total) in sheets.items()
        if len(rows) < total
    ]
    limit = f"A sheet holds at most {MOST_ROWS:,} products."
    return " ".join([limit, *(cuts or ["Nothing is left out here."])])
