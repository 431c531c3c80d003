"""report.html: the sections that a reader meets, and the size they must fit in."""

from math import isnan
from pathlib import PureWindowsPath
from typing import Any

import pyarrow as pa

from ..base.warnings import warnings_for_managers
from . import statements
from .glossary import glossary
from .order_grid import OrderGrid, day_name, grid_of
from .overview import Overview
from .page_data import page_data, plan_data
from .querying import Database, Row, Tables, column_of, select, select_ids, select_rows, want
from .reasons import RESTING, VERDICTS, flag, label, reason, standing
from .rendering import render

MOST_PRODUCTS = 3_000
CUT_PRODUCTS = 1_000
MOST_BYTES = 4_800_000
_FIRST_ORDERS = 10
_MOST_EARNERS = 100  # a cut page holds these, wherever they rank
_MOST_LEADERS = 5
_MOST_CHANGES = 10
_MOST_GROUPS = 50
_MOST_SKIPPED = 300
_FIRST_DAYS = 7


def report_page(database: Database, overview: Overview, tables: Tables) -> bytes:
    review = overview.review
    lists = {
        "earners": select_rows(database, "earners", most=_MOST_EARNERS),
        "leaders": select_rows(database, "leaders", most=_MOST_LEADERS),
        "introductions": select_rows(database, "introductions", most=_MOST_CHANGES),
        "surprises": select_rows(database, "surprises", most=_MOST_LEADERS),
    }
    for name in ("movers", "newcomers", "departed"):
        lists[name] = select_rows(database, name, most=_MOST_CHANGES) if overview.previous else []
    named = [row["product_id"] for rows in lists.values() for row in rows]
    named += [each for row in overview.verdicts.values() for each in row["first_ids"]]
    is_grouped = overview.totals["is_grouped"]
    context: dict[str, Any] = lists | {
        "earners": lists["earners"][:_FIRST_ORDERS],
        "groups": select_rows(database, "groups", most=_MOST_GROUPS) if is_grouped else [],
        "skipped": select_rows(database, "skipped", most=_MOST_SKIPPED),
        "overview": overview,
        "review": review,
        "previous": overview.previous,
        "totals": overview.totals,
        "is_grouped": is_grouped,
        "has_rivals": review["ranked_count"] > review["group_count"],
        "source": _file_name(overview.settings.get("demand")),
        "glossary": glossary(review),
    }

    most = review["ranked_count"] if review["ranked_count"] <= MOST_PRODUCTS else CUT_PRODUCTS
    while True:
        shown = [*select_ids(database, "both_ends", most=most), *named]
        want(database, tables, shown, "rankings", "fits", "demand", "previous_rankings")
        page = _page_of(database, tables["orders"], context)
        if len(page) <= MOST_BYTES or most <= 2:
            return page
        most = max(int(0.9 * most * MOST_BYTES / len(page)), 2)


def _page_of(database: Database, orders: pa.Table, context: dict[str, Any]) -> bytes:
    review = context["review"]
    details = select(database, "details")
    products = details.drop_columns(["quantity", "modelled"]).to_pylist()
    for product in products:
        product["label"] = label(product)
        product["reason"] = reason(product, review)
        product["flag"] = flag(product, review["min_profitability"])
        product["warnings"] = warnings_for_managers(product)
    data = page_data(database, review, details, products)
    planned = select(database, "planned", most=CUT_PRODUCTS)
    plan = grid_of(orders, column_of(planned, "product_id")) if len(planned) else None
    by_id = {product["product_id"]: product for product in products}
    verdicts = context["overview"].verdicts
    return render(
        "report.html",
        **context,
        products=by_id,
        featured={name: [*map(by_id.get, row["first_ids"])] for name, row in verdicts.items()},
        is_cut=len(products) < review["ranked_count"],
        first_days=plan and _first_days(plan, planned, context["earners"]),
        data=data | {"plan": plan and plan_data(plan, planned)},
        state=statements,
        standing=standing,
        verdicts=VERDICTS,
        resting=RESTING,
    )


def _first_days(plan: OrderGrid, planned: pa.Table, earners: list[Row]) -> Row:
    """The plan's first week, for those of the leading earners that are in it."""
    rows = {each: row for row, each in enumerate(planned["product_id"].to_pylist())}
    return {
        "names": [day_name(day).split() for day in plan.days[:_FIRST_DAYS]],
        "orders": {
            each: [
                None if isnan(x) else x for x in plan.quantity[rows[each], :_FIRST_DAYS].tolist()
            ]
            for each in (row["product_id"] for row in earners)
            if each in rows
        },
    }


def _file_name(location: str | None) -> str | None:
    """The last part of a path. A database's address means little to a reader."""
    if not location or "://" in location:
        return None
    return PureWindowsPath(location).name.strip("-.") or None  # it splits at either slash
