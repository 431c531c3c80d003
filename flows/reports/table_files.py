"""A whole table of a review as CSV or JSON, written by DuckDB."""

from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa

from .querying import database_of

RANKING_BY = ("peer_group", "rank")
ORDERS_BY = ("date", "peer_group", "product_id")

_BYTE_ORDER_MARK = "\ufeff"
_USERS_TEXT = ("product_id", "name", "peer_group")


def write_csv(table: pa.Table, by: Sequence[str], path: Path, *, for_excel: bool = True) -> None:
    """Excel reads UTF-8 only behind a byte-order mark, which other readers can do without."""
    header = (_BYTE_ORDER_MARK if for_excel else "") + ",".join(table.column_names)
    # A leading apostrophe keeps a spreadsheet from running text as a formula.
    inert = ", ".join(
        rf"regexp_replace({column}::varchar, '^(\s*[-=+@]|[\t\r])', '''\1') as {column}"
        for column in _USERS_TEXT
    )
    options = f"format csv, header false, prefix '{header}\n', suffix '\n'"
    _copy(table, f"* replace ({inert})", by, path, options)


def write_json(table: pa.Table, by: Sequence[str], path: Path) -> None:
    _copy(table, "*", by, path, "format json, array true")


def _copy(table: pa.Table, columns: str, by: Sequence[str], path: Path, options: str) -> None:
    keys = ", ".join(f"stored.{key} nulls last" for key in by)
    with database_of(stored=table) as database:
        query = f"select {columns} from stored order by {keys}"
        database.execute(f"copy ({query}) to $path ({options})", {"path": str(path)})
