"""`shelfrank orders`."""

from datetime import date
from typing import TYPE_CHECKING, Any

import click

from ..base.wording import clipped, counted, doubts, listed, product
from ..settings.inputs import InputSettings
from ..settings.option import options_of
from .options import ReadingCommand, format_option, settings_options
from .output import print_rows
from .terminal import print_sentence, print_table

if TYPE_CHECKING:
    from ..jobs.orders import OrderPlan

_Row = dict[str, Any]

_COLUMNS_ABREAST = 7
_WIDEST_NAME = 40
_TITLES = {"day": "To have ready each day", "week": "To have ready for the week from"}


@click.command(cls=ReadingCommand)
@settings_options(*options_of(InputSettings), "runner", "dask")
@click.option("--days", default="7", show_default=True, metavar="N", help="How many days to plan.")
@format_option
def orders(output_format: str, **options: Any) -> None:
    """Plan what to make or buy for the next days.

    It starts after the latest day in the data. Four weeks of sales are enough, no target is
    needed, and nothing is written to the store. Without a selling period, stock is taken to keep
    for a day, or for a week if the sales are by week.
    """
    from ..jobs import orders as job

    plan = job.orders(**options)
    if output_format == "table":
        _print_plan(plan)
    else:
        rows = zip(*(column.to_pylist() for column in plan.table.columns), strict=True)
        print_rows(plan.table.column_names, rows, output_format)


def _print_plan(plan: "OrderPlan") -> None:
    by_product: dict[str, list[_Row]] = {}
    for row in plan.table.to_pylist():
        by_product.setdefault(row["product_id"], []).append(row)
    ordered = sorted(
        by_product.values(), key=lambda rows: (rows[0]["peer_group"] or "", -_total(rows))
    )
    for period, title in _TITLES.items():
        products = [
            rows for rows in ordered if rows[0]["selling_period"] == period and _total(rows)
        ]
        for start in range(0, len(products[0]) if products else 0, _COLUMNS_ABREAST):
            print_sentence(title)
            _print_sheet([rows[start : start + _COLUMNS_ABREAST] for rows in products])
            print()
    if idle := [_label(rows[0]) for rows in ordered if not _total(rows)]:
        print_sentence(
            f"Order none of {counted(len(idle), 'product')} whose sales are too few or too "
            f"uncertain to pay for the leftovers: {listed(idle, most=10)}."
        )
    for sentence in (str(plan), *doubts(plan.notices)):
        print_sentence(sentence)


def _print_sheet(products: list[list[_Row]]) -> None:
    """A line for each product, and a column for each period."""
    groups = ["Group"] if any(rows[0]["peer_group"] for rows in products) else []
    headers = [
        *groups,
        "Product",
        *(_heading(row["date"]) for row in products[0]),
        "Total",
        "Likely\nleft",
    ]
    lines = [
        [
            *(rows[0]["peer_group"] or "" for _ in groups),
            _label(rows[0]),
            *(_amount(row["quantity"]) for row in rows),
            _amount(_total(rows)),
            _amount(_expected_leftover(rows)),
        ]
        for rows in products
    ]
    print_table(headers, lines, right=range(len(groups) + 1, len(headers)))


def _heading(day: date) -> str:
    return f"{day:%a}\n{day.day} {day:%b}"


def _label(row: _Row) -> str:
    return product(row | {"name": clipped(row["name"] or "", _WIDEST_NAME)})


def _total(rows: list[_Row]) -> float:
    return float(sum(row["quantity"] for row in rows))


def _expected_leftover(rows: list[_Row]) -> float:
    leftover = sum(row["expected_leftover"] for row in rows)
    is_whole = leftover >= 10 or all(row["quantity"].is_integer() for row in rows)
    return float(round(leftover) if is_whole else f"{leftover:.2g}")


def _amount(quantity: float) -> str:
    return f"{quantity:,.6f}".rstrip("0").rstrip(".")
