"""Printing results as a table, CSV or JSON."""

import csv
import json
import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ..base.wording import FORMULA
from .terminal import print_table


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], output_format: str) -> None:
    if output_format == "json":
        print_json([dict(zip(columns, row, strict=True)) for row in rows])
    elif output_format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(map(inert, columns))
        writer.writerows(map(inert, row) for row in rows)
    else:
        values = list(rows)
        numeric = {i for row in values for i, value in enumerate(row) if _is_number(value)}
        print_table(columns, [[_cell(value) for value in row] for row in values], right=numeric)


def print_dicts(rows: Sequence[Mapping[str, Any]], output_format: str) -> None:
    """One or more rows with the same keys."""
    print_rows(list(rows[0]), [list(row.values()) for row in rows], output_format)


def print_json(result: Any) -> None:
    print(json.dumps(_jsonable(result), ensure_ascii=False, indent=2))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return _readable(value)
    return str(value)


def _readable(number: float) -> str:
    """Six digits, with no exponent for a tiny chance, and none rounded to 0 or to certainty."""
    if 0 < abs(number) < 1e-6:
        return "<0.000001" if number > 0 else ">-0.000001"
    if 0.999999 < number < 1:
        return ">0.999999"
    if 0 < abs(number) < 1e-4:
        return f"{number:.6f}"
    return f"{number:.0f}" if 1e6 <= abs(number) < 1e15 else f"{number:.6g}"


def inert(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(FORMULA, value) else value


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
