"""A whole table of a review as CSV or JSON."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from ..base.arrow import text_scalar
from ..base.wording import FORMULA
from .querying import database_of
from .texts import bytes_of, joined

RANKING_BY = ("location", "peer_group", "rank")
ORDERS_BY = ("location", "date", "peer_group")

_BYTE_ORDER_MARK = "\ufeff".encode()
_USERS_TEXT = ("product_id", "name", "peer_group", "location", "best_location", "worst_location")
_IN_FORMULAS = "-=+@\t\r"
_NEEDING_QUOTES = ',"\r\n'
_BATCH_ROWS = 10_000


def write_csv(table: pa.Table, by: Sequence[str], path: Path) -> None:
    write_csv_in_parts([table], by, path)


def write_csv_in_parts(tables: Iterable[pa.Table], by: Sequence[str], path: Path) -> None:
    """One after another, under one header."""
    with path.open("wb") as file:
        file.write(_BYTE_ORDER_MARK)  # without which Excel does not read UTF-8
        for number, table in enumerate(tables):
            file.writelines(islice(csv_parts(table, by), number > 0, None))


def csv_parts(table: pa.Table, by: Sequence[str]) -> Iterator[bytes | pa.Buffer]:
    """UTF-8, a few batches of rows at a time, so that memory does not grow with the table.

    Arrow spells numbers twice as fast as DuckDB, but its own writer would quote every text.
    """
    yield (",".join(table.column_names) + "\n").encode()
    if not len(table):
        return
    keys = pa.table({key: _decoded(table[key]) for key in by})
    order = pc.sort_indices(keys, [(key, "ascending") for key in by])
    columns = _in_fewer_parts(table)

    def lines(start: int) -> pa.Buffer:
        rows = order[start : start + _BATCH_ROWS]
        fields = [
            values if isinstance(values, str) else _fields(values.take(rows), name)
            for name, values in columns
        ]
        last = fields.pop()
        fields.append(f"{last}\n" if isinstance(last, str) else joined(last, "\n", null=""))
        return bytes_of(joined(*fields, separator=",", null=""))

    starts, at_once = range(0, len(table), _BATCH_ROWS), min(pa.cpu_count(), 4)
    with ThreadPoolExecutor(at_once) as pool:
        for first in range(0, len(starts), at_once):
            yield from pool.map(lines, starts[first : first + at_once])


def write_json(table: pa.Table, by: Sequence[str], path: Path) -> None:
    query = f"select * from stored order by {', '.join(by)}"
    with database_of(stored=table) as database:
        database.execute(f"copy ({query}) to $path (format json, array true)", {"path": str(path)})


def _decoded(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return column.cast(pa.string()) if pa.types.is_dictionary(column.type) else column


def _in_fewer_parts(table: pa.Table) -> list[tuple[str, pa.Array | str]]:
    """The columns, with each stretch of those that never change spelled once, as one text."""
    parts: list[tuple[str, pa.Array | str]] = []
    for name in table.column_names:
        values = table[name].combine_chunks()
        if name == "product_id" or not values[1:].equals(values[:-1]):
            parts.append((name, _whole_if_so(values)))
            continue
        text = _fields(values[:1], name)[0].as_py() or ""
        if parts and isinstance(parts[-1][1], str):
            text = f"{parts.pop()[1]},{text}"
        parts.append((name, text))
    return parts


def _whole_if_so(values: pa.Array) -> pa.Array:
    """Integers are spelled the same, and several times faster."""
    if values.type == pa.float64():
        with suppress(pa.ArrowInvalid):
            return values.cast(pa.int32())
    return values


def _fields(values: pa.Array, name: str) -> pa.Array:
    if pa.types.is_dictionary(values.type):
        return _fields(values.dictionary, name).take(values.indices)
    if pa.types.is_list(values.type):
        values = joined("[", pc.binary_join(values, text_scalar(", ")), "]")
    if not pa.types.is_string(values.type):
        return values.cast(pa.string())
    all_text = bytes(values.buffers()[2] or b"")
    if name in _USERS_TEXT and any(character.encode() in all_text for character in _IN_FORMULAS):
        # A leading apostrophe keeps a spreadsheet from running text as a formula.
        values = pc.if_else(pc.match_substring_regex(values, FORMULA), joined("'", values), values)
    if not any(character.encode() in all_text for character in _NEEDING_QUOTES):
        return values
    quoted = joined('"', pc.replace_substring(values, '"', '""'), '"')
    return pc.if_else(pc.match_substring_regex(values, f"[{_NEEDING_QUOTES}]"), quoted, values)
