"""Recognising a header as that of a long table, or else of a wide one."""

from dataclasses import replace

from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..values.date_spellings import month_in_path, month_of_range
from .date_columns import date_columns, holds_dates
from .header import Header
from .headings import heading_columns
from .layout import Layout
from .odd_headers import with_two_rows, without_names
from .unit_rows import is_one_unit_a_row
from .wide_layout import dates_across, products_across


def demand_layout(header: Header, settings: InputSettings) -> Layout:
    if collapsed := with_two_rows(header, settings):
        header, settings = collapsed, replace(settings, quantity_column=None)
    else:
        header = without_names(header, settings) or header
    if settings.ignore_column:
        ignored = {header.named(name, "ignore_column") for name in settings.ignore_column}
        header = replace(header, hidden=header.hidden | ignored)
    dates = date_columns(header, settings)
    if not (settings.quantity_column or dates) and (wide := dates_across(header, settings)):
        return _with_spare_ids(wide, settings)
    quantity = _quantity(header, dates, settings)
    if not quantity and (wide := products_across(header, dates, settings)):
        return wide
    taken = dates + quantity
    headings = heading_columns(header, dates, quantity, settings)
    ids = headings or header.id_columns(settings.id_column, "id_column", taken)
    if not ids:
        raise header.lacks("the product id", "id_column")
    quantity = quantity or _series_values(header, ids, dates)
    if not (quantity or is_one_unit_a_row(header, ids, dates)):
        raise header.lacks("the quantity", "quantity_column")
    month = [] if dates else [_month_of_table(header, quantity + ids, settings)]
    layout = Layout(header, quantity, ids, dates, month, is_grouped=bool(headings))
    return layout if headings else _with_spare_ids(layout, settings)


def _quantity(header: Header, dates: list[int], settings: InputSettings) -> list[int]:
    if settings.quantity_column:
        return [header.named(settings.quantity_column, "quantity_column")]
    revenue = (
        [header.named(settings.revenue_column, "revenue_column")] if settings.revenue_column else []
    )
    found = header.candidates(words.QUANTITY, dates + revenue)
    found = found or header.having(words.OUT_QUANTITIES) or revenue
    found = [at for at in found if words.NET.search(header.names[at])] or found
    if {header.keys[at] for at in found} == {"itemssold", "unitssold"}:
        found = header.having({"unitssold"})  # Square's items are lines, whatever they weigh
    return [header.only(found, "the quantity", "quantity_column")] if found else []


def _series_values(header: Header, ids: list[int], dates: list[int]) -> list[int]:
    """Elsewhere a 'target' is a goal and a 'value' is money."""
    is_series = any(header.keys[at] in words.SERIES_IDS | words.SERIES_DATES for at in ids + dates)
    found = header.having(words.SERIES_VALUES if is_series else {"y"})
    if not any(header.keys[at] in words.SERIES_IDS for at in ids):
        found = [at for at in found if header.keys[at] != "value"]
    return [header.only(found, "the quantity", "quantity_column")] if found else []


def _with_spare_ids(layout: Layout, settings: InputSettings) -> Layout:
    header = layout.header
    if settings.id_column or header.is_standard:
        return layout
    tiers = (words.PRODUCT_ID.likely, words.LAST_RESORT_IDS[0], words.PRODUCT_ID.possible)
    spares = [at for tier in tiers for at in header.having(tier) if at not in layout.columns]
    if not spares:
        spares = [at for at in header.candidates(words.NAME) if at not in layout.columns]
    # "Item #" counts an order's lines.
    return replace(layout, spare_ids=[at for at in spares if "#" not in header.names[at]])


def _month_of_table(header: Header, taken: list[int], settings: InputSettings) -> str:
    """The month in the table's name, unless a column that was not recognised holds dates."""
    table = header.table
    others = (header.sample(at) for at in range(len(header.names)) if at not in taken)
    spelled = ([text for text in sample if not words.is_number(text)] for sample in others)
    if not any(holds_dates(sample, settings) for sample in spelled):
        titles = (" ".join(row) for row in table.top[: max(header.index, 0)])
        spans = (month_of_range(text, table.place) for text in titles)
        if month := month_in_path(table.label, table.place) or next(filter(None, spans), None):
            return month
    raise header.lacks("the month or date", "date_column")
