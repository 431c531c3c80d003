"""The workbook's Orders sheet: a production plan that prints a week to a page, or a plain list."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..base.arrow import from_numpy, to_floats
from .book import TEXT, Book, Column, Style
from .order_grid import OrderGrid, grid_of
from .querying import column_of

_TEXTS = {
    "product_id": "Product id",
    "name": "Name",
    "peer_group": "Group",
    "selling_period": "By the",
}
_RULED: Style = {"bottom": 1, "bottom_color": "#BFC5C7"}
_ORDER: Style = {"num_format": 'General;General;"–"', "align": "right", **_RULED}
_DAY_WIDTH = 6.5
_PAPER_WIDTH = 70  # characters that fit upright A4 and Letter paper, in any likely font
_LARGEST_PRINT = 0.78  # which fits some 60 products on a page


def add_orders(book: Book, products: pa.Table, total: int, orders: pa.Table, title: str) -> None:
    """`products` is the result of the `ordered` query."""
    plan = grid_of(orders, column_of(products, "product_id"))
    names = [
        _text_column(header, column_of(products, name))
        for name, header in _TEXTS.items()
        if name == "product_id" or _tells_more(products, name)
    ]
    if plan is None:
        sheet = book.add_table("Orders", [*names, *_month_columns(products)], total)
        sheet.set_portrait()
    else:
        weeks = [_week_columns(plan, week) for week in plan.weeks()]
        days = [column for week in weeks for column in week]
        sheet = book.add_table("Orders", [*names, *days], total, fits_page_width=False)
        sheet.set_v_pagebreaks((len(names) + np.cumsum([*map(len, weeks)]))[:-1].tolist())
        width = sum(column.width for column in (*names, *max(weeks, key=len)))
        sheet.set_print_scale(int(100 * min(_PAPER_WIDTH / width, _LARGEST_PRINT)))
        sheet.repeat_columns(0, len(names) - 1)
        sheet.freeze_panes(1, len(names))
    sheet.set_margins(left=0.4, right=0.4)
    plain = title.replace("&", "&&").replace("[", "(")  # both are codes in a header
    sheet.set_header(f"&L&B{plain}&RPage &P of &N")


def _tells_more(products: pa.Table, name: str) -> bool:
    column = products[name]
    if name == "selling_period":
        return len(column.unique()) > 1
    return column.null_count < len(column) and not column.equals(products["product_id"])


def _text_column(header: str, texts: pa.Array) -> Column:
    longest = pc.max(pc.utf8_length(texts)).as_py() or 0
    return Column(header, texts, TEXT | _RULED, min(max(longest + 2, 8), 32))


def _month_columns(products: pa.Table) -> list[Column]:
    order, demand, leftover = (
        to_floats(column_of(products, name))
        for name in ("quantity", "expected_demand", "expected_leftover")
    )
    estimate = {"num_format": "#,##0.0", **_RULED}
    return [
        Column("Order", from_numpy(order), _ORDER | {"bold": True}),
        Column("Expected demand", from_numpy(demand), estimate),
        Column("Expected leftover", from_numpy(leftover), estimate),
    ]


def _week_columns(plan: OrderGrid, week: range) -> list[Column]:
    quantity = plan.quantity[:, week]
    days = [
        Column(
            f"{day:%a}\n{day.day} {day:%b}", from_numpy(each, ~np.isnan(each)), _ORDER, _DAY_WIDTH
        )
        for day, each in zip(plan.days[week.start : week.stop], quantity.T, strict=True)
    ]
    total = from_numpy(np.nansum(quantity, axis=1).round(9))
    return [*days, Column("Total", total, _ORDER | {"bold": True}, _DAY_WIDTH + 1)]
