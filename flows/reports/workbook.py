"""ranking.xlsx: what its sheets hold."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from ..base.arrow import from_numpy, from_texts, to_floats
from ..base.warnings import warnings_for_managers
from . import phrases, statements
from .book import COUNT, TEXT, Book, SheetColumn, Style
from .orders_sheet import add_orders
from .overview import Overview
from .querying import Database, Tables, column_of, select, select_ids, want

MOST_ROWS = 10_000
# A sheet that has to be cut is an excerpt either way, and a short one is quick to write.
CUT_ROWS = 1_000

_TINTS = {"keep": "#E0F1EA", "watch": "#FCF0D2", "curtail": "#FBE5DF", "drop": "#F5C9BF"}
_WHEN_CUT = {
    "Orders": "the largest. orders.csv",
    "Ranking": "the top and the bottom. ranking.csv",
    "Groups": "those that earn most. `shelfrank sql groups`",
    "Last month": "the largest surprises. The store's outcomes table",
    "Skipped": "some for each reason. `shelfrank sql data-quality`",
}
_Sheets = dict[str, tuple[pa.Table, int]]  # by name: its rows, and how many it would have uncut

_AMOUNT: Style = {"num_format": "#,##0.00"}
_CHANCE: Style = {"num_format": '[>0.999]"above 99.9%";[<0.001]"below 0.1%";0.0%'}
_UNLIMITED_WHEN_NULL = ("order_quantity", "expected_profit_order_quantity")

# By column of the query: the header, in which ¤ stands for the currency, the style and the width.
_Layout = dict[str, tuple[str, Style, int]]
_GROUP: _Layout = {"peer_group": ("Group", TEXT, 16)}
_PRODUCT: _Layout = {"product_id": ("Product id", TEXT, 24), "name": ("Name", TEXT, 28), **_GROUP}
_VERDICT: _Layout = {"verdict": ("Verdict", TEXT, 14)}
_ORDER: _Layout = {
    "recommended_order": ("Order", _AMOUNT | {"bold": True}, 13),
    "expected_profit": ("Expected profit¤", _AMOUNT, 15),
    "profit_low": ("Likely profit, from¤", _AMOUNT, 14),
    "profit_high": ("Likely profit, to¤", _AMOUNT, 14),
    "expected_waste_cost": ("Waste¤", _AMOUNT, 13),
    "expected_leftover": ("Leftover units", _AMOUNT, 13),
    "expected_lost_sales": ("Missed sales", _AMOUNT, 13),
    "past_year_margin": ("Past year's margin¤", _AMOUNT, 15),
    "break_even_switch": ("Break-even switch", {"num_format": "0%"}, 12),
    "mean_demand": ("Expected demand", _AMOUNT, 13),
    "abc_class": ("Class", TEXT, 8),
}
_PLACE: _Layout = {
    "profit_rank": ("Place", COUNT, 9),
    "profit_rank_low": ("Place, at best", COUNT, 10),
    "profit_rank_high": ("Place, at worst", COUNT, 10),
}
_RANK: _Layout = {
    "rank": ("Rank", COUNT, 9),
    "rank_low": ("Rank, at best", COUNT, 10),
    "rank_high": ("Rank, at worst", COUNT, 10),
    "profitability": ("Best chance", _CHANCE, 13),
    "profitability_low": ("Likely range, from", _CHANCE, 13),
    "profitability_high": ("Likely range, to", _CHANCE, 13),
    "target_profit": ("Target profit¤", _AMOUNT, 13),
}
_STATISTICS: _Layout = {
    "recommended_chance": ("Chance with the order", _CHANCE, 13),
    "year_round_profitability": ("Chance over a year", _CHANCE, 13),
    "order_quantity": ("Order for target", _AMOUNT, 13),
    "expected_profit_order_quantity": ("Order for average", _AMOUNT, 13),
    "beats": ("Beats", COUNT, 9),
    "beaten_by": ("Beaten by", COUNT, 10),
    "capacity_index": ("Index", {"num_format": "0.00"}, 9),
    "observed_hit_rate": ("Months on target", {"num_format": "0.0%"}, 13),
    "months": ("Months", COUNT, 10),
    "warnings": ("Warnings", TEXT, 80),
}
_LAYOUTS: dict[str, _Layout] = {
    "Ranking": _PRODUCT | _VERDICT | _RANK | _ORDER | _PLACE | _STATISTICS,
    "Groups": {
        **_GROUP,
        "products": ("Products", COUNT, 11),
        **_ORDER,
        **{verdict: (verdict.title(), COUNT, 10) for verdict in _TINTS},
    },
    "Last month": {
        **_PRODUCT,
        "planned_order": ("Order planned", _AMOUNT, 13),
        "demand": ("Units sold", _AMOUNT, 13),
        "realised_profit": ("Would have earned¤", _AMOUNT, 15),
        **_ORDER,
        "realised_rank": ("Place taken", COUNT, 9),
        **_PLACE,
        "target_profit": _RANK["target_profit"],
        "stated_chance": ("Chance stated", _CHANCE, 13),
    },
    "Skipped": _PRODUCT
    | _VERDICT
    | _ORDER
    | {"months": _STATISTICS["months"], "reason": ("Reason", TEXT, 80)},
}
_ASSUMED: _Layout = {"target_profit": ("Assumed target¤", _AMOUNT, 13)}
_BY_MONEY = _LAYOUTS | {
    "Ranking": _PRODUCT | _VERDICT | _PLACE | _ORDER | _RANK | _ASSUMED | _STATISTICS,
    "Last month": _LAYOUTS["Last month"] | _ASSUMED,
}


def write_workbook(database: Database, overview: Overview, tables: Tables, path: Path) -> None:
    review, book = overview.review, Book()
    sheets = _sheets(database, overview, tables)
    unit = f" ({review['currency']})" if review["currency"] else ""
    book.add_pairs("Summary", ("Review", review["month"]), _summary_pairs(overview, sheets, unit))
    for name, (rows, total) in sheets.items():
        if name == "Orders":
            title = f"Orders for {phrases.month_name(review['month'], later=1)}"
            add_orders(book, rows, total, tables["orders"], title, review.get("location"))
            continue
        columns = _columns((_BY_MONEY if overview.is_by_money else _LAYOUTS)[name], rows, unit)
        sheet = book.add_table(name, columns, total)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        for place in (place for place, each in enumerate(columns) if each.header == "Verdict"):
            book.tint(sheet, place, len(rows), _TINTS)
    book.add_pairs("Glossary", ("Term", "Meaning"), list(statements.glossary(review).items()))
    book.save(path)


def _sheets(database: Database, overview: Overview, tables: Tables) -> _Sheets:
    def excerpt(query: str, total: int) -> tuple[pa.Table, int]:
        rows = select(database, query, most=_most_rows(total))
        is_counted = len(rows) and "total" in rows.column_names
        return rows, rows["total"][0].as_py() if is_counted else total

    review, sheets = overview.review, {}
    if len(tables["orders"]):
        sheets["Orders"] = excerpt("ordered", overview.totals["to_order"])
    shown = select_ids(database, "both_ends", most=_most_rows(review["ranked_count"]))
    want(database, tables, shown, "rankings")
    sheets["Ranking"] = _for_managers(select(database, "chosen")), review["ranked_count"]
    if overview.totals["is_grouped"]:
        sheets["Groups"] = excerpt("groups", review["group_count"])
    if overview.outcomes:
        sheets["Last month"] = excerpt("surprises", overview.outcomes[0]["products"])
    return sheets | {"Skipped": excerpt("skipped", review["skipped_count"])}


def _most_rows(total: int) -> int:
    return CUT_ROWS if total > MOST_ROWS else MOST_ROWS


def _columns(layout: _Layout, table: pa.Table, unit: str) -> list[SheetColumn]:
    """Those that the table has, and that hold anything."""
    if "recommended_order" in table.column_names:
        header, style, width = layout["recommended_order"]
        if not (to_floats(column_of(table, "recommended_order")) % 1 > 0).any():
            layout = layout | {"recommended_order": (header, style | COUNT, width)}
    return [
        SheetColumn(header.replace("¤", unit), column_of(table, name), style, width, if_null)
        for name, (header, style, width) in layout.items()
        if name in table.column_names
        for if_null in [phrases.NO_LIMIT if name in _UNLIMITED_WHEN_NULL else ""]
        if if_null or not 0 < len(table) == table[name].null_count
    ]


def _for_managers(ranking: pa.Table) -> pa.Table:
    rows = ranking.select(["warnings", "warning_codes", "hidden_demand"]).to_pylist()
    texts = [row["warnings"] and warnings_for_managers(row) for row in rows]
    places = from_numpy(np.arange(len(rows)), np.array([*map(bool, texts)]))
    warnings = from_texts([text or "" for text in texts]).take(places)
    return ranking.drop_columns("warnings").append_column("warnings", warnings)


def _summary_pairs(overview: Overview, sheets: _Sheets, unit: str) -> list[tuple[str, str | float]]:
    review, totals = overview.review, overview.totals
    months = (phrases.month_name(review[end]) for end in ("first_month", "month"))
    pairs = [
        ("Location", review.get("location")),
        ("Ranking for", phrases.month_name(review["month"], later=1)),
        ("Conclusion", review["conclusion"]),
        ("No money", None if overview.has_money else statements.earnings(overview)),
        ("Units to order", totals["ordered"]),
        (f"Expected profit{unit}", totals["expected_profit"]),
        (f"Cost of waste{unit}", totals["expected_waste_cost"]),
        *(
            (statements.heading(name), statements.stake(overview, verdict))
            for name, verdict in overview.verdicts.items()
        ),
        ("How sure", statements.promise(overview)),
        *(
            ("Before you act", each)
            for each in (*statements.caveats(overview), *statements.action_notices(overview))
        ),
        ("What changed", statements.changes(overview)),
        ("Last month's plan", statements.last_plan(overview)),
        ("Demand used", " to ".join(months)),
        ("Ranked", review["ranked_count"]),
        ("Skipped", review["skipped_count"]),
        ("Row limit", _row_limit(sheets)),
        *statements.row_account(review),
        *(("Notice", notice) for notice in statements.remarks(overview)),
    ]
    return [(name, value) for name, value in pairs if value is not None]


def _row_limit(sheets: _Sheets) -> str | None:
    cuts = [
        f"The {name} sheet is cut to {len(rows):,} of {total:,}: {_WHEN_CUT[name]} has them all."
        for name, (rows, total) in sheets.items()
        if len(rows) < total
    ]
    return " ".join(cuts) or None
