"""JSON Lines: one object a line. A file that is one array of objects is read too."""

import io
import json
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from ...base.errors import InputError
from .. import limits
from ..findings import quoted
from ..table import RawColumn, RawTable
from .frames import table_of_columns

_BATCH_ROWS = 20_000
_DECODER = json.JSONDecoder(parse_float=Decimal)  # a long id keeps its digits


def json_table(data: bytes, place: str, label: str) -> RawTable:
    parts: dict[str, list[RawColumn]] = {}
    count = 0
    records = _records(data, place)
    while batch := list(islice(records, _BATCH_ROWS)):
        for name in dict.fromkeys(name for record in batch for name in record):
            if name not in parts:
                limits.COLUMNS.enforce(len(parts) + 1, place)
                parts[name] = [RawColumn.of_values([None] * count)]
        for name, pieces in parts.items():
            pieces.append(RawColumn.of_values([record.get(name) for record in batch]))
        count += len(batch)
    columns = [RawColumn.stacked(pieces) for pieces in parts.values()]
    return table_of_columns(list(parts), columns, place, "JSON Lines", label)


def _records(data: bytes, place: str) -> Iterator[dict[str, Any]]:
    if data.lstrip()[:1] == b"[":
        values = iter(_decoded(data.decode(), place, 1))
    else:
        lines = enumerate(io.TextIOWrapper(io.BytesIO(data), "utf-8"), start=1)
        values = (_decoded(line, place, number) if line.strip() else {} for number, line in lines)
    for number, value in enumerate(values, start=1):
        if not isinstance(value, dict):
            raise InputError(
                f"{place}, row {number}: {quoted(str(value))} is not a JSON object. Write each "
                'row as {"product_id": "A", "month": "2024-07", "quantity": 10}.'
            )
        yield value


def _decoded(text: str, place: str, first_line: int) -> Any:
    try:
        return _DECODER.decode(text.rstrip())
    except (ValueError, RecursionError, ArithmeticError) as error:
        line = first_line + getattr(error, "lineno", 1) - 1
        reason = getattr(error, "msg", "too deep or too long")
        raise InputError(
            f"{place}, line {line} is not valid JSON ({reason}). Write one object a line."
        ) from None
