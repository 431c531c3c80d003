"""report.html: the sections that a reader meets, and the size they must fit in."""

from collections import Counter
from math import isnan
from typing import Any

import pyarrow as pa

from ..base.warnings import warnings_for_managers
from ..base.wording import day_name
from . import statements
from .order_grid import OrderGrid
from .overview import OFF_SALE, TO_GO, Overview
from .page_data import page_data, plan_data
from .querying import Database, Row, Tables, column_of, select, select_ids, select_rows, want
from .rendering import render

MOST_PRODUCTS = 3_000
CUT_PRODUCTS = 500  # a page that has to be cut is an excerpt either way, and a short one is quick
_MOST_UNRANKED = 1_000
MOST_BYTES = 4_800_000
_FIRST_ORDERS = 10
_MOST_EARNERS = 100  # a cut page holds these, wherever they rank
_MOST_LEADERS = 5
_MOST_CHANGES = 10
_MOST_GROUPS = 50
_FIRST_DAYS = 7


def report_page(database: Database, overview: Overview, tables: Tables) -> bytes:
    review, is_grouped = overview.review, overview.totals["is_grouped"]

    def rows(query: str, most: int, is_wanted: object) -> list[Row]:
        return select_rows(database, query, most=most) if is_wanted else []

    lists = {
        "first_orders": overview.first_orders[:_FIRST_ORDERS],
        "leaders": rows("leaders", _MOST_LEADERS, not overview.is_by_money),
        "introductions": rows("introductions", _MOST_CHANGES, len(tables["introductions"])),
        "surprises": rows("surprises", _MOST_LEADERS, overview.outcomes),
    }
    for name in ("movers", "newcomers", "departed"):
        lists[name] = rows(name, _MOST_CHANGES, overview.previous)
    featured = [row for verdict in overview.verdicts.values() for row in verdict["first"]]
    named = [row["product_id"] for each in (featured, *lists.values()) for row in each]
    context: dict[str, Any] = lists | {
        "groups": rows("groups", _MOST_GROUPS, is_grouped and overview.has_money),
        "overview": overview,
        "review": review,
        "previous": overview.previous,
        "totals": overview.totals,
        "is_grouped": is_grouped,
        "is_by_money": overview.is_by_money,
        "has_rivals": review["ranked_count"] > review["group_count"],
    }

    most = MOST_PRODUCTS if review["ranked_count"] <= MOST_PRODUCTS else CUT_PRODUCTS
    while True:
        shown = [*select_ids(database, "both_ends", most=most), *named]
        if most < review["ranked_count"]:
            shown += select_ids(database, "first_orders", most=_MOST_EARNERS, is_by_money=True)
        want(database, tables, shown, "rankings", "fits", "demand", "previous_rankings")
        unranked = rows("skipped", min(most, _MOST_UNRANKED), review["skipped_count"])
        page = _page_of(database, tables, unranked, context)
        if len(page) <= MOST_BYTES or most <= 2:
            return page
        most = max(int(0.9 * min(most, review["product_count"]) * MOST_BYTES / len(page)), 2)


def _page_of(
    database: Database, tables: Tables, unranked: list[Row], context: dict[str, Any]
) -> bytes:
    overview = context["overview"]
    details = select(database, "details")
    products = details.drop_columns(["quantity", "modelled"]).to_pylist()
    for product in products:
        product["explanation"] = statements.explanation(overview, product)
        product["order_chance"] = statements.order_chance(product)
        product["flag"] = statements.flag(overview, product)
        product["warnings"] = warnings_for_managers(product)
    data = page_data(database, overview, details, products, unranked)
    planned = select(database, "planned", most=_MOST_UNRANKED)
    plan = OrderGrid(tables["orders"], column_of(planned, "product_id")) if len(planned) else None
    frontier = tables["frontier"].drop_columns(["month", "location"]).to_pylist()
    names = Counter(row["name"] for row in (*products, *unranked))
    return render(
        "report.html",
        **context,
        products={product["product_id"]: product for product in products},
        shared_names={name for name, count in names.items() if count > 1},
        shown_count=len(products) + len(unranked),
        is_cut=len(products) + len(unranked) < overview.review["product_count"],
        first_days=plan and _first_days(plan, planned, context["first_orders"]),
        data=data | {"plan": plan and plan_data(plan, planned), "frontier": frontier},
        state=statements,
        off_sale=OFF_SALE,
        to_go=TO_GO,
    )


def _first_days(plan: OrderGrid, planned: pa.Table, first: list[Row]) -> Row:
    """The plan's first week, for those of the first products that are in it."""
    rows = {each: row for row, each in enumerate(planned["product_id"].to_pylist())}
    return {
        "names": [day_name(day).split() for day in plan.days[:_FIRST_DAYS]],
        "orders": {
            each: [
                None if isnan(x) else x
                for x in plan.of("quantity")[rows[each], :_FIRST_DAYS].tolist()
            ]
            for each in (row["product_id"] for row in first)
            if each in rows
        },
    }
