"""The whole ranking as CSV or JSON, written by DuckDB."""

from pathlib import Path

import duckdb
import pyarrow as pa

from .querying import database_of

_BYTE_ORDER_MARK = "\ufeff"
_USERS_TEXT = ("product_id", "name", "peer_group")


def write_csv(rankings: pa.Table, path: Path, *, for_excel: bool = True) -> None:
    """Excel reads UTF-8 only behind a byte-order mark, which other readers can do without."""
    header = (_BYTE_ORDER_MARK if for_excel else "") + ",".join(rankings.column_names)
    # A leading apostrophe keeps a spreadsheet from running text as a formula.
    inert = ", ".join(
        rf"regexp_replace({column}::varchar, '^(\s*[-=+@]|[\t\r])', '''\1') as {column}"
        for column in _USERS_TEXT
    )
    options = f"format csv, header false, prefix '{header}\n', suffix '\n'"
    _copy(rankings, f"* replace ({inert})", path, options)


def write_json(rankings: pa.Table, path: Path) -> None:
    _copy(rankings, "*", path, "format json, array true")


def _copy(rankings: pa.Table, columns: str, path: Path, options: str) -> None:
    query = f"select {columns} from rankings order by rankings.peer_group nulls last, rank"
    with database_of(rankings=rankings) as database:
        try:
            database.execute(f"copy ({query}) to $path ({options})", {"path": str(path)})
        except duckdb.IOException as error:
            raise OSError(str(error)) from None
