"""ranking.xlsx: what its sheets hold."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from ..base.arrow import from_numpy, from_texts
from ..base.warnings import warnings_for_managers
from . import phrases, statements
from .book import COUNT, TEXT, Book, Column, Style
from .glossary import glossary
from .orders_sheet import add_orders
from .overview import Overview
from .querying import Database, Tables, column_of, select, select_ids, want
from .reasons import VERDICTS

MOST_ROWS = 10_000
# A sheet that has to be cut is an excerpt either way, and a short one is quick to write.
CUT_ROWS = 1_000

_AMOUNT = {"num_format": "#,##0.00"}
_INDEX = {"num_format": "0.00"}
_SHARE = {"num_format": "0.0%"}
_CHANCE = {"num_format": '[>0.999]"above 99.9%";[<0.001]"below 0.1%";0.0%'}
_ADVICE_TINTS = {"keep": "#E0F1EA", "watch": "#FCF0D2", "curtail": "#FBE5DF"}

# By column of the query: the header, in which ¤ stands for the currency, the style and the width.
_Layout = dict[str, tuple[str, Style, int]]
_GROUP: _Layout = {"peer_group": ("Group", TEXT, 16)}
_PRODUCT: _Layout = {"product_id": ("Product id", TEXT, 18), "name": ("Name", TEXT, 28), **_GROUP}
_MONEY: _Layout = {
    "expected_profit": ("Expected profit¤", _AMOUNT, 15),
    "expected_waste_cost": ("Waste¤", _AMOUNT, 13),
    "expected_leftover": ("Leftover units", _AMOUNT, 13),
    "expected_lost_sales": ("Missed sales", _AMOUNT, 13),
}
_RANKING: _Layout = {
    **_PRODUCT,
    "recommended_order": ("Order", _AMOUNT | {"bold": True}, 13),
    "recommended_chance": ("Chance", _CHANCE, 13),
    **_MONEY,
    "abc_class": ("Class", TEXT, 8),
    "advice": ("Advice", TEXT, 10),
    "verdict": ("Why", TEXT, 25),
    "target_profit": ("Target profit¤", _AMOUNT, 13),
    "rank": ("Rank", COUNT, 9),
    "rank_low": ("Could be, at best", COUNT, 11),
    "rank_high": ("Could be, at worst", COUNT, 11),
    "profitability": ("Best chance", _CHANCE, 13),
    "profitability_low": ("Likely range, from", _CHANCE, 13),
    "profitability_high": ("Likely range, to", _CHANCE, 13),
    "year_round_profitability": ("Chance over a year", _CHANCE, 13),
    "order_quantity": ("Order for target", _AMOUNT, 13),
    "expected_profit_order_quantity": ("Order for average", _AMOUNT, 13),
    "mean_demand": ("Expected demand", _AMOUNT, 13),
    "beats": ("Beats", COUNT, 9),
    "beaten_by": ("Beaten by", COUNT, 10),
    "capacity_index": ("Index", _INDEX, 9),
    "months": ("Months", COUNT, 10),
    "observed_hit_rate": ("Months on target", _SHARE, 13),
    "warnings": ("Warnings", TEXT, 80),
}
_GROUPS: _Layout = {
    **_GROUP,
    "products": ("Products", COUNT, 11),
    **_MONEY,
    **{advice: (advice.title(), COUNT, 10) for advice in _ADVICE_TINTS},
}
_OUTCOMES: _Layout = {
    **_PRODUCT,
    "planned_order": ("Order planned", _AMOUNT, 13),
    "demand": ("Units sold", _AMOUNT, 13),
    "expected_profit": _MONEY["expected_profit"],
    "realised_profit": ("Would have earned¤", _AMOUNT, 15),
    "target_profit": _RANKING["target_profit"],
    "stated_chance": ("Chance stated", _CHANCE, 13),
}
_SKIPPED: _Layout = {**_PRODUCT, "months": ("Months", COUNT, 10), "reason": ("Reason", TEXT, 80)}
_UNLIMITED_WHEN_NULL = ("order_quantity", "expected_profit_order_quantity")


def write_workbook(database: Database, overview: Overview, tables: Tables, path: Path) -> None:
    review, book = overview.review, Book()
    unit = f" ({review['currency']})" if review["currency"] else ""

    def add(name: str, layout: _Layout, table: pa.Table, total: int) -> None:
        columns = _columns(layout, table, unit)
        sheet = book.add_table(name, columns, total)
        sheet.autofilter(0, 0, len(table), len(columns) - 1)
        for place in (place for place, each in enumerate(columns) if each.header == "Advice"):
            book.tint(sheet, place, len(table), _ADVICE_TINTS)

    def rows(query: str, total: int) -> pa.Table:
        return select(database, query, most=_most_rows(total))

    book.add_pairs("Summary", ("Review", review["month"]), _summary_pairs(overview))
    if len(orders := tables["orders"]):
        title = f"Orders for {phrases.month_name(review['month'], later=1)}"
        add_orders(book, rows("ordered", overview.totals["to_order"]), orders, title)
    ranked = review["ranked_count"]
    shown = select_ids(database, "both_ends", most=_most_rows(ranked))
    want(database, tables, shown, "rankings", "fits")
    add("Ranking", _RANKING, _in_words(select(database, "chosen")), ranked)
    if overview.totals["is_grouped"]:
        add("Groups", _GROUPS, rows("groups", review["group_count"]), review["group_count"])
    if overview.outcomes:
        planned = overview.outcomes[0]["products"]
        add("Last month", _OUTCOMES, rows("surprises", planned), planned)
    add("Skipped", _SKIPPED, rows("skipped", review["skipped_count"]), review["skipped_count"])
    book.add_pairs("Glossary", ("Term", "Meaning"), list(glossary(review).items()))
    book.save(path)


def _most_rows(total: int) -> int:
    return CUT_ROWS if total > MOST_ROWS else MOST_ROWS


def _columns(layout: _Layout, table: pa.Table, unit: str) -> list[Column]:
    """Those that hold anything."""
    return [
        Column(header.replace("¤", unit), column_of(table, name), style, width, if_null)
        for name, (header, style, width) in layout.items()
        for if_null in [phrases.order(None) if name in _UNLIMITED_WHEN_NULL else ""]
        if if_null or not 0 < len(table) == table[name].null_count
    ]


def _in_words(ranking: pa.Table) -> pa.Table:
    """With verdicts and warnings as a manager reads them."""
    rows = ranking.select(["verdict", "warnings", "warning_codes", "hidden_demand"]).to_pylist()
    texts = {
        "verdict": [VERDICTS[row["verdict"]].label for row in rows],
        "warnings": [row["warnings"] and warnings_for_managers(row) for row in rows],
    }
    for name, column in texts.items():
        places = from_numpy(np.arange(len(rows)), np.array([*map(bool, column)]))
        words = from_texts([text or "" for text in column]).take(places)
        ranking = ranking.drop_columns(name).append_column(name, words)
    return ranking


def _summary_pairs(overview: Overview) -> list[tuple[str, str | float]]:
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
        ("Row limit", _row_limit(overview)),
        ("Demand model", review["model_reason"]),
        *statements.row_account(review),
        *(("Notice", notice) for notice in statements.other_notices(overview)),
    ]
    return [(label, value) for label, value in pairs if value is not None]


def _row_limit(overview: Overview) -> str:
    review, cuts = overview.review, []
    if overview.totals["to_order"] > MOST_ROWS:
        cuts.append(f"The Orders sheet has the {CUT_ROWS:,} largest. orders.csv has them all.")
    if review["ranked_count"] > MOST_ROWS:
        cuts.append(
            f"The Ranking sheet is cut: it has {CUT_ROWS:,} of the {review['ranked_count']:,} "
            "ranked, from the top and the bottom. ranking.csv has them all."
        )
    if review["skipped_count"] > MOST_ROWS:
        cuts.append(
            f"The Skipped sheet is cut to {CUT_ROWS:,}. `shelfrank sql data-quality` has them all."
        )
    limit = f"A sheet holds at most {MOST_ROWS:,} products."
    return " ".join([limit, *(cuts or ["Nothing is left out here."])])
