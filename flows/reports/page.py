"""report.html: the sections that a reader meets, and the size they must fit in."""

import json
from pathlib import PureWindowsPath
from typing import Any

import pyarrow as pa

from .glossary import glossary
from .page_data import page_data
from .querying import Database, Row, select, select_rows
from .reasons import flag, reason, standing
from .rendering import render

MOST_PRODUCTS = 3_000
CUT_PRODUCTS = 1_000
MOST_BYTES = 4_800_000
_FEATURED = 5
_MOST_CHANGES = 10
_MOST_SKIPPED = 300
_COMPARABLE_UNDER = {
    "method": "the test",
    "model": "the demand model",
    "alpha": "the accepted risk",
    "min_profitability": "the chance wanted",
}


def report_page(database: Database, summary: Row, previous: Row | None) -> bytes:
    """The page of the review in `database`. `previous` is the summary of the review before."""
    # A curtail list that nearly fits is better shown whole.
    curtailed = summary["curtail_count"]
    featured = max(curtailed, _FEATURED) if curtailed <= 2 * _FEATURED else _FEATURED
    lists = {name: select(database, name, most=featured) for name in ("curtailed", "leaders")}
    lists["introductions"] = select(database, "introductions", most=_MOST_CHANGES)
    if previous:
        for name in ("movers", "newcomers", "departed"):
            lists[name] = select(database, name, most=_MOST_CHANGES)
    named = [table.select(["product_id"]) for table in lists.values()]
    settings = json.loads(summary["settings"])
    context: dict[str, Any] = {
        **{name: table.to_pylist() for name, table in lists.items()},
        "review": summary,
        "previous": previous,
        "has_rivals": summary["ranked_count"] > summary["group_count"],
        "changed_settings": [
            words
            for name, words in _COMPARABLE_UNDER.items()
            if previous and previous[name] != summary[name]
        ],
        "cautions": select_rows(database, "cautions")[0],
        "skipped": select_rows(database, "skipped", most=_MOST_SKIPPED),
        "settings": {name: value for name, value in settings.items() if value is not None},
        "source": _file_name(settings.get("demand")),
        "glossary": glossary(summary),
    }

    ranked = summary["ranked_count"]
    most = ranked if ranked <= MOST_PRODUCTS else CUT_PRODUCTS
    while True:
        ends = select(database, "both_ends", most=most).select(["product_id"])
        page = _page_of(database, pa.concat_tables([ends, *named]), context)
        if len(page) <= MOST_BYTES or most <= 2:
            return page
        most = max(int(0.9 * most * MOST_BYTES / len(page)), 2)


def _page_of(database: Database, wanted: pa.Table, context: dict[str, Any]) -> bytes:
    review = context["review"]
    database.register("wanted", wanted)
    details = select(database, "details")
    products = details.to_pylist()
    for product in products:
        product["reason"] = reason(product, review["min_profitability"])
        product["flag"] = flag(product, review["min_profitability"])
    return render(
        "report.html",
        **context,
        products={product["product_id"]: product for product in products},
        is_cut=len(products) < review["ranked_count"],
        is_grouped=any(product["peer_group"] is not None for product in products),
        standing=standing,
        data=page_data(database, review, details, products),
    )


def _file_name(location: str | None) -> str | None:
    """The last part of a path. A database's address means little to a reader."""
    if not location or "://" in location:
        return None
    return PureWindowsPath(location).name.strip("-.") or None  # it splits at either slash
