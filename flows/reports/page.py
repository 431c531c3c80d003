"""report.html: the sections that a reader meets, and the size they must fit in."""

import json
from pathlib import PureWindowsPath
from typing import Any

import pyarrow as pa

from ..months import month_number
from .glossary import glossary
from .page_data import page_data
from .pages import render
from .reasons import reason, standing
from .selection import Database, Row, select, select_rows

MOST_PRODUCTS = 2_000
MOST_BYTES = 4_800_000
_MOST_DEMAND_VALUES = 240_000
_MOST_FEATURED = 5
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
    lists = {
        "curtailed": select(database, "curtailed", most=_MOST_FEATURED),
        "leaders": select(database, "leaders", most=_MOST_FEATURED),
    }
    if previous:
        for name in ("movers", "newcomers", "departed"):
            lists[name] = select(database, name, most=_MOST_CHANGES)
    named = [table.select(["product_id"]) for table in lists.values()]
    settings = json.loads(summary["settings"])
    context: dict[str, Any] = {
        **{name: table.to_pylist() for name, table in lists.items()},
        "review": summary,
        "previous": previous,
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

    months = month_number(summary["month"]) - month_number(summary["first_month"]) + 1
    most = min(MOST_PRODUCTS, _MOST_DEMAND_VALUES // months)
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
    return render(
        "report.html",
        **context,
        products={product["product_id"]: product for product in products},
        is_grouped=any(product["peer_group"] is not None for product in products),
        standing=standing,
        data=page_data(database, review, details, products),
    )


def _file_name(location: str | None) -> str | None:
    """The last part of a path. A database's address means little to a reader."""
    if not location or "://" in location:
        return None
    return PureWindowsPath(location).name.strip("-.") or None  # it splits at either slash
