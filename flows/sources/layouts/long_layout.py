"""Recognising a header as that of a long table, or else of a wide one."""

from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..values.date_spellings import month_in_path
from .date_columns import date_columns, holds_dates
from .header import Header
from .layout import Layout
from .wide_layout import dates_across, products_across


def demand_layout(header: Header, settings: InputSettings) -> Layout:
    dates = date_columns(header, settings)
    if not (settings.quantity_column or dates) and (wide := dates_across(header, settings)):
        return wide
    quantity = header.find(words.QUANTITY, settings.quantity_column, "quantity_column", dates)
    if quantity is None and (wide := products_across(header, dates, settings)):
        return wide
    taken = [*dates, *([] if quantity is None else [quantity])]
    ids = header.id_columns(settings.id_column, "id_column", taken)
    if not ids:
        raise header.lacks("the product id", "id_column")
    if quantity is None:
        raise header.lacks("the quantity", "quantity_column")
    month = [] if dates else [_month_of_table(header, taken + ids, settings)]
    return Layout(header, [quantity], ids, dates, month, _stock(header, taken + ids, settings))


def _stock(header: Header, taken: list[int], settings: InputSettings) -> int | None:
    """Beside the standard headers, a doubt about the stock does not stop the review."""
    if settings.stock_column:
        return header.named(settings.stock_column, "stock_column")
    found = header.candidates(words.STOCK, taken)
    if header.is_standard and len(found) > 1:
        return None
    return header.only(found, "the stock", "stock_column") if found else None


def _month_of_table(header: Header, taken: list[int], settings: InputSettings) -> str:
    """The month in the table's name, unless a column that was not recognised holds dates."""
    month = month_in_path(header.table.label)
    others = (header.sample(at) for at in range(len(header.names)) if at not in taken)
    spelled = ([text for text in sample if not words.is_number(text)] for sample in others)
    if month is None or any(holds_dates(sample, settings) for sample in spelled):
        raise header.lacks("the month or date", "date_column")
    return month
