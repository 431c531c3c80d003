"""Daily sales as the rows of an export, from 1 January 2024 on."""

from datetime import date, timedelta

from support import exports


def daily_rows(sales):
    """A quantity of None has no row. A tuple is a quantity and further cells."""
    return [
        [product, date(2024, 1, 1) + timedelta(day), *(cells if type(cells) is tuple else [cells])]
        for product, history in sales.items()
        for day, cells in enumerate(history)
        if cells is not None
    ]


def daily_text(rows, *further_headings):
    return exports.text(rows, ("product_id", "date", "quantity", *further_headings))


def day_number(text):
    return (date.fromisoformat(text) - date(1970, 1, 1)).days
