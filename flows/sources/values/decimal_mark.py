"""Deciding whether 1,234 and 1.234 are about one or about a thousand."""

from collections.abc import Sequence

import numpy as np

from ...base.errors import InputError
from ...settings.inputs import DECIMAL_MARKS
from ..findings import Findings, quoted
from ..table import Table
from .numbers import Spellings, look_like_thousands, other_mark, pooled


def decimal_mark(
    column: Spellings,
    table: Table,
    option: str | None,
    findings: Findings,
    *,
    beside: Sequence[Spellings] = (),
    continued_in: Sequence[Spellings] = (),
) -> str:
    """The column's mark: as it proves, as --decimal says, or as its surroundings show.

    `beside` are other columns of the table; `continued_in` is the same column in other files.
    A column's own proof outranks the option, because one option serves both inputs.
    """
    if column.evident_mark:
        return column.evident_mark
    if option:
        return DECIMAL_MARKS[option]
    if not column.is_ambiguous.any():
        return "."
    first = int(np.argmax(column.is_ambiguous))
    example = column.texts[first].as_py().strip()
    written = "," if "," in example else "."
    if not column.fits_only(written).any():
        for others in (beside, continued_in):
            marks = {other.evident_mark for other in others if other.evident_mark}
            if len(marks) == 1:
                return marks.pop()
        mark = _by_size(pooled([column, *continued_in]), written, table.point_is_usual)
        if mark == other_mark(written):
            findings.notice(
                f"{table.place}: {quoted(example)} was read as {column.under[mark][first]:g}, "
                "since it stands among whole numbers under 1,000. --decimal overrides that."
            )
        if mark:
            return mark
    as_point, as_comma = (column.under[mark][first] for mark in DECIMAL_MARKS.values())
    raise InputError(
        f"{table.place}: nothing settles what {quoted(example)} means. Give --decimal point to "
        f"read it as {as_point:g}, or --decimal comma to read it as {as_comma:g}."
    )


def _by_size(column: Spellings, written: str, point_is_usual: bool) -> str | None:
    wholes = column.wholes
    if written == ",":
        return "." if wholes.size and wholes.max() < 1000 else None
    if look_like_thousands(column.under["."][column.is_ambiguous], wholes):
        return None if point_is_usual else ","
    return "." if point_is_usual or (wholes >= 1000).any() else None
