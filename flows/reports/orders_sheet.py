"""Orders as a sheet to print: a review's, and those of `orders --output`, one for each shop."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Floats
from ..base.arrow import from_numpy, from_texts, to_floats
from ..base.wording import day_name, location
from .book import TEXT, Book, SheetColumn, Style
from .order_grid import OrderGrid, is_ordered_ahead
from .querying import column_of, database_of, select

_TEXTS = {
    "product_id": "Product id",
    "name": "Name",
    "peer_group": "Group",
    "selling_period": "By the",
}
_RULED: Style = {"bottom": 1, "bottom_color": "#BFC5C7"}
_NUMBER: Style = {"num_format": 'General;General;"–"', "align": "right", **_RULED}
_ORDER: Style = _NUMBER | {"bold": True, "left": 1, "left_color": "#BFC5C7"}
_ASIDE: Style = _NUMBER | {"font_color": "#5C6B70", "italic": True}

_DAY_WIDTH, _PADDING = 7.5, 0.75
_UPRIGHT, _SIDEWAYS = 73, 100  # characters that fit A4 and Letter paper, in any likely font
_SMALLEST_UPRIGHT, _LARGEST_PRINT = 0.6, 0.85

_Page = list[SheetColumn]


def write_orders(
    orders: Mapping[str | None, pa.Table], today: date, notes: Mapping[str, str], path: Path
) -> None:
    """`orders` has the table of an `OrderPlan` for each location, or for None."""
    book = Book()
    for shop, own in orders.items():
        with database_of(orders=own) as database:
            products = select(database, "ordered", most=len(own))
        title = f"Orders from {day_name(today)} {today.year}"
        add_orders(book, products, len(products), own, title, shop, today)
    book.add_pairs("Notes", ("About", "These orders"), list(notes.items()))
    book.save(path)


def add_orders(
    book: Book,
    products: pa.Table,
    total: int,
    orders: pa.Table,
    title: str,
    shop: str | None,
    today: date | None = None,
) -> None:
    """`products` is the result of the `ordered` query. Each week starts a page.

    With `today`, the sheet has a shop's name, and opens on what to order now if anything keeps or
    is ordered ahead.
    """
    names = [
        _text_column(header, column_of(products, name))
        for name, header in _TEXTS.items()
        if name == "product_id" or _tells_more(products, name)
    ]
    if products["selling_period"].unique().to_pylist() in ([], ["month"]):
        pages = [_month(products)]
    else:
        plan = OrderGrid(orders, column_of(products, "product_id"))
        pages = [*_due(plan, today), *(_week(plan, week) for week in plan.weeks())]
    name = location(shop) if shop and today else "Orders"
    sheet = book.add_table(name, [*names, *(each for page in pages for each in page)], total)

    width = max(sum(each.width + _PADDING for each in (*names, *page)) for page in pages)
    room = _UPRIGHT if width * _SMALLEST_UPRIGHT <= _UPRIGHT else _SIDEWAYS
    if room == _UPRIGHT:
        sheet.set_portrait()
    sheet.set_print_scale(int(100 * min(room / width, _LARGEST_PRINT)))
    sheet.set_v_pagebreaks((len(names) + np.cumsum([*map(len, pages)]))[:-1].tolist())
    sheet.repeat_columns(0, len(names) - 1)
    sheet.freeze_panes(1, len(names))
    book.head_pages(sheet, f"{title} at {location(shop)}" if shop else title)


def _tells_more(products: pa.Table, name: str) -> bool:
    column = products[name]
    if name == "selling_period":
        return len(column.unique()) > 1
    return column.null_count < len(column) and not column.equals(products["product_id"])


def _text_column(header: str, texts: pa.Array) -> SheetColumn:
    """A character of three bytes, as in Chinese, is about twice as wide as one of one."""
    twice = pc.max(pc.add(pc.utf8_length(texts), pc.binary_length(texts))).as_py() or 0
    return SheetColumn(header, texts, TEXT | _RULED, min(max(0.55 * twice + 2, 11), 36))


def _month(products: pa.Table) -> _Page:
    order, demand, leftover = (
        to_floats(column_of(products, name))
        for name in ("quantity", "expected_demand", "expected_leftover")
    )
    estimate = {"num_format": "#,##0.0", **_RULED}
    return [
        _orders("Order", order, 13),
        SheetColumn("Expected demand", from_numpy(demand), estimate),
        SheetColumn("Expected leftover", from_numpy(leftover), estimate),
    ]


def _due(plan: OrderGrid, today: date | None) -> list[_Page]:
    if today is None or not is_ordered_ahead(plan.orders):
        return []
    is_due = plan.of("order_date") == (today - date(1970, 1, 1)).days
    day = is_due.argmax(axis=1)

    def due(column: str) -> Floats:
        return np.where(is_due.any(axis=1), plan.of(column)[np.arange(len(day)), day], np.nan)

    arrival = from_texts([day_name(each) for each in plan.days]).take(
        from_numpy(day, is_due.any(1))
    )
    page = [
        _orders(f"Order on\n{day_name(today)}", due("quantity"), 13),
        SheetColumn("Arrives", arrival, TEXT | _RULED | {"align": "right"}),
        _aside("Sold last\nweek", due("sold_last_week"), 11),
        _aside("Expected\ndemand", due("expected_demand"), 11),
        _aside("Left from\nbefore", due("expected_stock"), 11),
    ]
    return [page]


def _week(plan: OrderGrid, week: Sequence[int]) -> _Page:
    """Each day's order, and their total. Last week's sales stand beside them, if they are known."""
    has_sales, page = "sold_last_week" in plan.orders.column_names, []
    parts = {day_name(plan.days[day], "\n"): [day] for day in week}
    for header, days in (parts | {"Total": [*week]} if len(week) > 1 else parts).items():
        page.append(_orders(header, _sum(plan.of("quantity")[:, days]), _DAY_WIDTH))
        if has_sales and (plan.days[days[-1]] - plan.days[days[0]]).days < 7:
            page.append(
                _aside("last\nweek", _sum(plan.of("sold_last_week")[:, days]), _DAY_WIDTH - 1)
            )
    return page


def _sum(days: Floats) -> Floats:
    return np.where(np.isnan(days).all(axis=1), np.nan, np.nansum(days, axis=1).round(9))


def _orders(header: str, units: Floats, width: float) -> SheetColumn:
    return SheetColumn(header, from_numpy(units, ~np.isnan(units)), _ORDER, width)


def _aside(header: str, units: Floats, width: float) -> SheetColumn:
    rough = np.where(units < 10, units.round(1), units.round())
    return SheetColumn(header, from_numpy(rough, ~np.isnan(units)), _ASIDE, width)
