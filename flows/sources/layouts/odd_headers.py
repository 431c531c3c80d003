"""Headers that are not one row of names: a pivot table's two rows, or none at all."""

import re

from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..table import Table
from ..values.date_spellings import bare_month
from .date_columns import holds_dates, is_date
from .header import Header, MissingColumnError

_RETURNS = re.compile(r"return|refund|retour", re.IGNORECASE)
_COUNTS = words.QUANTITY.likely | words.keys("sold, product quantity, qty invoiced, qty delivered")


def with_two_rows(header: Header, settings: InputSettings) -> Header | None:
    """Months (or products) in one row and measures in the other, as one row.

    The columns of units sold take their month's name, and the others are hidden, but for returns.
    """
    table = header.table
    for upper in (header.index - 1, header.index) if table.is_laid_out else ():
        if 0 <= upper < len(table.top) - 1 and (found := _collapsed(table, upper, settings)):
            return found
    return None


def _collapsed(table: Table, upper: int, settings: InputSettings) -> Header | None:
    width = max(map(len, table.top[upper : upper + 2]))
    higher, lower = (_cells(table, row, width) for row in (upper, upper + 1))
    years = _spanning(_cells(table, upper - 1, width))
    for labels, measures in ((_spanning(higher), lower), (lower, _spanning(higher))):
        counts = _columns_of_units(measures, settings)
        labels = [
            f"{label} {year}" if bare_month(label) and re.fullmatch(r"\d{4}", year) else label
            for label, year in zip(labels, years, strict=True)
        ]
        # The totals at the end may have no label of their own.
        named = {labels[at]: at for at in reversed(counts) if labels[at]}
        if len(named) < 2 or any(
            labels[at] != labels[counts[-1]] for at in {*counts} - {*named.values()}
        ):
            continue
        spelled = [each for each in named if not words.is_number(each) or len(each) == 6]
        is_dated = sum(bool(is_date(each, settings) or bare_month(each)) for each in spelled) > 1
        are_products = measures is lower and holds_dates(
            Header(table, upper + 1).sample(0), settings
        )
        first = min(at for at, label in enumerate(labels) if label in named)
        if first == 0 or not (is_dated or are_products):
            continue
        renamed = {at: lower[at] or higher[at] for at in range(first)}
        renamed |= {at: label for label, at in named.items()}
        if is_dated and not words.NET.search(measures[counts[0]]):
            returns = (at for at in range(first, width) if _RETURNS.search(measures[at]))
            renamed |= {at: f"{labels[at]} {measures[at]}" for at in returns}
        last, third = upper + 1, _cells(table, upper + 2, width)
        if words.header_key(third[0]) in words.KNOWN_HEADERS and not any(third[first:]):
            last, renamed = last + 1, renamed | dict(enumerate(third[:first]))  # as from pandas
        return Header(table, last, renamed, frozenset(range(width)) - set(renamed))
    return None


def _cells(table: Table, row: int, width: int) -> list[str]:
    cells = table.top[row] if 0 <= row < len(table.top) else []
    return [cell.strip() for cell in (cells + [""] * width)[:width]]


def _spanning(cells: list[str]) -> list[str]:
    """A heading over several columns is written only over the first."""
    spanned = cells[:1]
    for cell in cells[1:]:
        spanned.append(cell or spanned[-1])
    return spanned


def _columns_of_units(measures: list[str], settings: InputSettings) -> list[int]:
    keys = [words.header_key(measure) for measure in measures]
    wanted = {words.header_key(settings.quantity_column)} if settings.quantity_column else _COUNTS
    found = [key for key in keys if key in wanted]
    found = [key for key in found if key in words.QUANTITY.likely] or found
    return [at for at, key in enumerate(keys) if key in found] if len(set(found)) == 1 else []


def without_names(header: Header, settings: InputSettings) -> Header | None:
    """A first row that is like the rows under it. Its columns go by their numbers."""
    table, names = header.table, header.names
    if not table.is_laid_out or any("".join(row).strip() for row in table.top[: header.index]):
        return None
    dated = [at for at, name in enumerate(names) if is_date(name, settings)]
    dated = [at for at in dated if holds_dates(header.sample(at), settings)]
    dates = [at for at in dated if not words.is_number(names[at])] or dated
    numbers = [at for at, name in enumerate(names) if words.is_number(name) and at not in dates]
    if len(dates) != 1 or not numbers or header.having(words.KNOWN_HEADERS):
        return None
    renamed = {at: f"column {at + 1}" for at in range(len(names))}
    rest = [at for at, name in enumerate(names) if name and at not in dates]
    given = (settings.id_column, settings.quantity_column)
    if len(rest) == 2 and not any(given):
        quantity = numbers[-1]
        product = next(at for at in rest if at != quantity)
        renamed |= {
            product: f"product (column {product + 1})",
            quantity: f"quantity (column {quantity + 1})",
        }
    elif not all(given):
        raise MissingColumnError(
            f"{table.place} has no header. Add one, or name its columns by number, as in "
            "--id-column 'column 1' --quantity-column 'column 4'."
        )
    if not settings.date_column:
        renamed[dates[0]] = f"date (column {dates[0] + 1})"
    return Header(table, header.index - 1, renamed)
