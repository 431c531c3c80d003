"""Headers that are not one row of names: a pivot table's two rows, or none at all."""

from itertools import accumulate, zip_longest

from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..table import Table
from .date_columns import holds_dates, is_date
from .header import Header, MissingColumnError

_COUNTS = words.QUANTITY.likely | words.keys("sold, product quantity, qty invoiced, qty delivered")


def with_two_rows(header: Header, settings: InputSettings) -> Header | None:
    """Months (or products) in one row and measures in the other, as one row.

    The columns of units sold take their month's name, and the other measures are hidden.
    """
    table = header.table
    for upper in (header.index - 1, header.index) if table.is_laid_out else ():
        if 0 <= upper < len(table.top) - 1 and (found := _collapsed(table, upper, settings)):
            return found
    return None


def _collapsed(table: Table, upper: int, settings: InputSettings) -> Header | None:
    pairs = [
        (above.strip(), below.strip())
        for above, below in zip_longest(*table.top[upper : upper + 2], fillvalue="")
    ]
    above = list(accumulate((text for text, _ in pairs), lambda left, own: own or left))
    below = [text for _, text in pairs]
    for labels, measures in ((above, below), (below, above)):
        counts = _columns_of_units(measures, settings)
        if len(counts) < 2 or not all(labels[at] for at in counts[:2]):
            continue
        first = min(at for at, label in enumerate(labels) if label == labels[counts[0]])
        if labels is below:
            first = min(
                at for at, label in enumerate(labels) if is_date(label, settings) or at in counts
            )
        # The last group is often the totals, under no label of its own.
        named = {labels[at]: at for at in reversed(counts) if labels[at]}
        dated = [label for label in named if is_date(label, settings)]
        is_by_product = (
            labels is above
            and Header(table, upper + 1).sample(0)
            and holds_dates(Header(table, upper + 1).sample(0), settings)
        )
        if first == 0 or len(named) < 2 or not (len(dated) > 1 or is_by_product):
            continue
        if any(labels[at] != labels[counts[-1]] and at not in named.values() for at in counts):
            continue  # a third row tells these apart, or nothing does
        renamed = {at: lower or higher for at, (higher, lower) in enumerate(pairs[:first])}
        renamed |= {at: label for label, at in named.items()}
        last = upper + 1
        # pandas gives the index's names a third row.
        third = [cell for row in table.top[last + 1 :][:1] for cell in row]
        if third and words.header_key(third[0]) in words.KNOWN_HEADERS and not any(third[first:]):
            last, renamed = last + 1, renamed | dict(enumerate(third[:first]))
        return Header(table, last, renamed, frozenset(range(len(pairs))) - set(renamed))
    return None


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
