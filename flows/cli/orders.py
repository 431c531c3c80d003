"""`shelfrank orders`."""

from datetime import date
from typing import TYPE_CHECKING, Any

import click

from ..base.progress import log
from ..base.wording import clipped, counted, day_name, listed, location, product
from ..settings.inputs import InputSettings
from ..settings.option import options_of
from .options import ReadingCommand, format_option, settings_options
from .output import print_rows
from .terminal import print_heading, print_sentence, print_table

if TYPE_CHECKING:
    from ..jobs.shop_orders import OrderPlan

_Row = dict[str, Any]

_COLUMNS_ABREAST = 7
_WIDEST_NAME = 40
_TITLES = {
    "day": "To have ready each day",
    "week": "To have ready for the week from",
    "month": "To have ready for the month from",
}


@click.command(cls=ReadingCommand)
@settings_options(
    *options_of(InputSettings), "location", "budget", "max_products", "runner", "dask"
)
@click.option("--days", default="7", show_default=True, metavar="N", help="How many days to plan.")
@click.option("--output", metavar="FILE.xlsx", help="Also write the orders there, ready to print.")
@format_option
def orders(output_format: str, **options: Any) -> None:
    """Plan what to make or buy for the next days.

    It starts after the latest day in the data. Four weeks of sales are enough, no target is
    needed, and nothing is written to the store. Without a shelf life or a selling period, stock is
    taken to keep for a day, or for a week if the sales are by week.
    """
    from ..jobs import orders as job

    plan = job.orders(**options)
    if output_format == "table":
        for shop, own in plan.locations.items():
            print_heading(f"At {location(shop)}")
            _print_plan(own)
            if own.limits:
                print_sentence(own.limits)
                print()
        if not plan.locations:
            _print_plan(plan)
        for sentence in filter(None, (plan.warning_of_expiry(), str(plan))):
            print_sentence(sentence)
    else:
        rows = zip(*(column.to_pylist() for column in plan.table.columns), strict=True)
        print_rows(plan.table.column_names, rows, output_format)
        if warning := plan.warning_of_expiry():
            log.info("%s", warning)


def _print_plan(plan: "OrderPlan") -> None:
    from ..reports.order_grid import is_ordered_ahead

    by_product: dict[str, list[_Row]] = {}
    for row in plan.table.to_pylist():
        by_product.setdefault(row["product_id"], []).append(row)
    ordered = sorted(
        by_product.values(), key=lambda rows: (rows[0]["peer_group"] or "", -_total(rows))
    )
    wanted = [rows for rows in ordered if _total(rows)]
    if is_ahead := is_ordered_ahead(plan.table):
        _print_due(plan, [rows[0] for rows in ordered])
    for period, title in _TITLES.items():
        products = [rows for rows in wanted if rows[0]["selling_period"] == period]
        days = sorted({row["date"] for rows in products for row in rows})
        for start in range(0, len(days), _COLUMNS_ABREAST):
            print_sentence("Expected deliveries" if is_ahead else title)
            _print_sheet(products, days[start : start + _COLUMNS_ABREAST])
            print()
    if idle := [rows for rows in ordered if not _total(rows)]:
        idle.sort(key=lambda rows: -_total(rows, "expected_demand"))
        named = listed([_label(rows[0]) for rows in idle], most=10)
        is_covered = any(rows[0]["expected_stock"] for rows in idle)
        print_sentence(
            f"Order none of {counted(len(idle), 'product')} "
            f"{'for which the limits leave no room, or ' * bool(plan.limits)}"
            f"{'whose stock is enough, or ' * is_covered}whose sales are too few or too "
            f"uncertain to pay for the waste: {named}."
        )


def _print_due(plan: "OrderPlan", first_deliveries: list[_Row]) -> None:
    today = plan.today or plan.first_date
    due = [row for row in first_deliveries if row["order_date"] == today and row["quantity"]]
    print_sentence(f"{'To' if due else 'Nothing to'} order on {day_name(today)}")
    headers = ["Product", "Arrives", "Order", "Left from\nbefore"]
    lines = [
        [
            _label(row),
            day_name(row["date"]),
            _amount(row["quantity"]),
            _amount(_roughly(row["expected_stock"], [row])),
        ]
        for row in due
    ]
    if due:
        print_table(headers, lines, right=range(2, len(headers)))
    print()


def _print_sheet(products: list[list[_Row]], days: list[date]) -> None:
    """A line for each product, and a column for each period."""
    groups = ["Group"] if any(rows[0]["peer_group"] for rows in products) else []
    totals = ["Total"] if len(days) > 1 else []
    headers = [*groups, "Product", *(day_name(day, "\n") for day in days), *totals, "Likely\nwaste"]
    lines = []
    for own in products:
        if rows := [row for row in own if days[0] <= row["date"] <= days[-1]]:
            amounts = {row["date"]: _amount(row["quantity"]) for row in rows}
            group = [rows[0]["peer_group"] or "" for _ in groups]
            by_day = [amounts.get(day, "") for day in days]
            total = [_amount(_total(rows)) for _ in totals]
            leftover = _amount(_roughly(_total(rows, "expected_leftover"), rows))
            lines.append([*group, _label(rows[0]), *by_day, *total, leftover])
    print_table(headers, lines, right=range(len(groups) + 1, len(headers)))


def _label(row: _Row) -> str:
    return product(row | {"name": clipped(row["name"] or "", _WIDEST_NAME)})


def _total(rows: list[_Row], column: str = "quantity") -> float:
    return float(sum(row[column] for row in rows))


def _roughly(units: float, rows: list[_Row]) -> float:
    is_whole = units >= 10 or all(row["quantity"].is_integer() for row in rows)
    return float(round(units) if is_whole else f"{units:.2g}")


def _amount(quantity: float) -> str:
    return f"{quantity:,.6f}".rstrip("0").rstrip(".")
