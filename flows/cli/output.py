"""Printing results as a table, CSV or JSON. Users' text is printed as it is, never as markup."""

import csv
import json
import math
import re
import shutil
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_GAP = "  "


def printable(text: str, *, keep_lines: bool = False) -> str:
    """The text with control characters spelled out, so that none can steer the terminal."""
    if keep_lines:
        return "\n".join(printable(line) for line in text.split("\n"))
    return _CONTROL_CHARACTERS.sub(lambda match: repr(match[0])[1:-1], text)


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], output_format: str) -> None:
    if output_format == "json":
        print_json([dict(zip(columns, row, strict=True)) for row in rows])
    elif output_format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(map(_inert, columns))
        writer.writerows(map(_inert, row) for row in rows)
    else:
        values = list(rows)
        numeric = {i for row in values for i, value in enumerate(row) if _is_number(value)}
        print_table(columns, [[_cell(value) for value in row] for row in values], right=numeric)


def print_json(result: Any) -> None:
    print(json.dumps(_jsonable(result), ensure_ascii=False, indent=2))


def print_table(
    headers: Sequence[str], rows: Sequence[Sequence[str]], *, right: Iterable[int] = ()
) -> None:
    """Print text cells. The columns numbered in `right` are aligned right."""
    from rich.cells import cell_len

    right = set(right)
    header_lines = [printable(header, keep_lines=True).split("\n") for header in headers]
    height = max(map(len, header_lines), default=0)
    head = list(zip(*([""] * (height - len(each)) + each for each in header_lines), strict=True))
    body = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*head, *body, strict=True)]
    rule = "─" * (sum(widths) + len(_GAP) * (len(widths) - 1))
    if sys.stdout.isatty() and len(rule) > shutil.get_terminal_size().columns:
        _print_wrapped(["\n".join(each) for each in header_lines], body, right)
        return

    def line(cells: Sequence[str]) -> str:
        spaces = (" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True))
        return _GAP.join(
            space + cell if number in right else cell + space
            for number, (cell, space) in enumerate(zip(cells, spaces, strict=True))
        ).rstrip(" ")

    print(*map(line, head), rule, *map(line, body), sep="\n")


def _print_wrapped(headers: Sequence[str], rows: Sequence[Sequence[str]], right: set[int]) -> None:
    """Rich lays out a table that is too wide. It takes milliseconds a row, so only then."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for number, header in enumerate(headers):
        justify: Any = "right" if number in right else "left"
        table.add_column(Text(header), justify=justify, overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    Console().print(table)


def print_sentence(sentence: str) -> None:
    print(printable(sentence))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:.6g}"
    return str(value)


def _inert(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def _jsonable(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)
