"""SQLite and DuckDB files, opened read-only."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa

from ...base.errors import InputError, SourceUnavailableError
from .. import limits
from ..table import RawTable
from .database_rows import Selection, cursor_table, double_quoted
from .frames import arrow_columns, table_of_columns

_DUCKDB_BATCH_ROWS = 500_000


@contextmanager
def sqlite_table(path: Path, selection: Selection) -> Iterator[RawTable]:
    import sqlite3

    def tables() -> list[str]:
        listing = "select name from sqlite_master where type in ('table', 'view')"
        return [name for (name,) in connection.execute(listing) if not name.startswith("sqlite_")]

    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as connection:
            # A read-only connection could still write other files, by attaching them.
            connection.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
            connection.execute("pragma query_only = on")
            statement, place = selection.statement(str(path), tables, double_quoted)
            cursor = connection.execute(statement)
            names = [column[0] for column in cursor.description or ()]
            yield cursor_table(names, cursor.fetchmany, place, "SQLite")
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
            raise _in_use(path) from None
        raise _refused(path, error) from None


@contextmanager
def duckdb_table(path: Path, selection: Selection) -> Iterator[RawTable]:
    import duckdb

    def tables() -> list[str]:
        return [name for (name,) in connection.execute("show tables").fetchall()]

    try:
        with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
            literal = str(path).replace("'", "''")
            connection.execute(f"attach '{literal}' as source (read_only); use source")
            connection.execute("set TimeZone = ?", [selection.timezone or "UTC"])
            statement, place = selection.statement(str(path), tables, double_quoted)
            kinds = [each.type for each in connection.extract_statements(statement)]
            if kinds != [duckdb.StatementType.SELECT]:
                raise InputError(f"{place} must be one SELECT statement: sources are only read.")
            reader: Any = connection.sql(statement).to_arrow_reader(_DUCKDB_BATCH_ROWS)
            batches, count = [], 0
            for batch in reader:
                count += len(batch)
                limits.ROWS.enforce(count, place)
                batches.append(batch)
            result = pa.Table.from_batches(batches, reader.schema)
    except (duckdb.Error, pa.ArrowException, OSError) as error:
        if any(sign in str(error) for sign in ("Could not set lock", "by another process")):
            raise _in_use(path) from None
        raise _refused(path, error) from None
    yield table_of_columns(result.column_names, arrow_columns(result), place, "DuckDB")


def _in_use(path: Path) -> SourceUnavailableError:
    return SourceUnavailableError(f"{path} is being written by another program. Try again later.")


def _refused(path: Path, error: Exception) -> InputError:
    reason = str(error).strip().splitlines()[0].rstrip(".")
    return InputError(f"Cannot read {path}: {reason}. Check the file, and the table or query.")
