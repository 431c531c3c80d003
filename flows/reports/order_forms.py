"""The workbook that `orders --output` writes: forms to print and work from."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.arrays import Floats, Ints
from ..base.arrow import from_numpy, from_texts, to_floats, to_ints
from .book import TEXT, Book, Column, Style

_RULED: Style = {"bottom": 1, "bottom_color": "#BFC5C7"}
_NUMBER: Style = {"num_format": 'General;General;"–"', "align": "right", **_RULED}
_ORDER: Style = _NUMBER | {"bold": True, "left": 1, "left_color": "#BFC5C7"}
_ASIDE: Style = _NUMBER | {"font_color": "#5C6B70", "italic": True}
_NAMES = {"location": "Shop", "peer_group": "Group", "product_id": "Product", "name": "Name"}


def write_order_forms(orders: pa.Table, today: date, notes: Mapping[str, str], path: Path) -> None:
    """`orders` is the table of an `OrderPlan`, or any of its rows. `notes` get a sheet too."""
    names = [name for name in _NAMES if name in orders.column_names]
    orders = orders.sort_by([(name, "ascending") for name in (*names, "date")])
    book, day = Book(), _days(orders, "date")
    first = (today - date(1970, 1, 1)).days
    if (_days(orders, "order_date") < day).any() or _numbers(orders, "expected_stock").any():
        is_due = _days(orders, "order_date") == first
        due = orders.filter(from_numpy(is_due))
        _add_form(book, f"Order on {today}", today, [*_name_columns(due), *_to_order(due)])
    for week in np.unique((day - first) // 7).tolist():
        rows = orders.filter(from_numpy((day - first) // 7 == week))
        start = today + timedelta(weeks=week)
        _add_form(book, f"Week of {start}", today, list(_by_day(rows)))
    book.add_pairs("Notes", ("About", "These orders"), list(notes.items()))
    book.save(path)


def _add_form(book: Book, title: str, today: date, columns: list[Column]) -> None:
    sheet = book.add_table(title, columns, len(columns[0].values))
    sheet.freeze_panes(1, sum(pa.types.is_string(each.values.type) for each in columns[:3]))
    if columns[0].header == _NAMES["location"]:  # each shop starts a page
        shops = to_ints(columns[0].values.dictionary_encode().indices)
        sheet.set_h_pagebreaks((np.flatnonzero(np.diff(shops)) + 2).tolist())
    sheet.set_margins(left=0.4, right=0.4)
    last_sales = today - timedelta(days=1)
    sheet.set_header(f"&L&B{title}&CFrom the sales up to {last_sales}&RPage &P of &N")


def _to_order(due: pa.Table) -> list[Column]:
    arrival = from_texts([_heading(day, " ") for day in due["date"].to_pylist()])
    aside = {
        "Sold last week on those days": "sold_last_week",
        "Expected to sell": "expected_demand",
        "Expected left from before": "expected_stock",
    }
    return [
        Column("Order", from_numpy(_numbers(due, "quantity")), _ORDER, 9),
        *(Column(text, _rough(_numbers(due, name)), _ASIDE, 16) for text, name in aside.items()),
        Column("Arrives", arrival, TEXT | _RULED | {"indent": 1}),
    ]


def _by_day(orders: pa.Table) -> Iterator[Column]:
    """A line for each product. Each day has its order, and last week's sales beside it."""
    keys = [_codes(orders, name) for name in _NAMES if name in orders.column_names]
    is_first = np.append(True, np.diff(keys).any(axis=0))
    line, day = np.cumsum(is_first) - 1, _days(orders, "date")
    yield from _name_columns(orders.filter(from_numpy(is_first)))
    quantity, sold = _numbers(orders, "quantity"), _numbers(orders, "sold_last_week")
    for each in np.unique(day).tolist():
        cells = np.full((2, line[-1] + 1), np.nan)
        cells[:, line[day == each]] = quantity[day == each], sold[day == each]
        heading = _heading(date(1970, 1, 1) + timedelta(each), "\n")
        yield Column(heading, from_numpy(cells[0], ~np.isnan(cells[0])), _ORDER, 7.5)
        yield Column("last\nweek", _rough(cells[1]), _ASIDE, 6.5)
    yield Column("Total", from_numpy(np.bincount(line, quantity).round(9)), _ORDER, 8)
    yield Column("last\nweek", _rough(np.bincount(line, sold).astype(float)), _ASIDE, 7)


def _name_columns(products: pa.Table) -> list[Column]:
    columns = []
    for name, header in _NAMES.items():
        if name in products.column_names:
            texts = products[name].cast(pa.string()).combine_chunks()
            is_news = texts.null_count < len(texts) and products[name] != products["product_id"]
            if is_news or name == "product_id":
                longest = pc.max(pc.utf8_length(texts)).as_py() or 0
                columns.append(Column(header, texts, TEXT | _RULED, min(max(longest + 2, 9), 32)))
    return columns


def _rough(amounts: Floats) -> pa.Array:
    return from_numpy(np.where(amounts < 10, amounts.round(1), amounts.round()), ~np.isnan(amounts))


def _heading(day: date, between: str) -> str:
    return f"{day:%a}{between}{_short(day)}"


def _short(day: date) -> str:
    return f"{day.day} {day:%b}"


def _numbers(table: pa.Table, name: str) -> Floats:
    return to_floats(table[name].combine_chunks())


def _days(table: pa.Table, name: str) -> Ints:
    return to_ints(table[name].combine_chunks().view(pa.int32()))


def _codes(table: pa.Table, name: str) -> Ints:
    return to_ints(table[name].combine_chunks().dictionary_encode().indices)
