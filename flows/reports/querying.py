"""Picking a report's rows from a review's Arrow tables, with the queries in queries/."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from typing import Any, TypeAlias

import duckdb
import pyarrow as pa

Database: TypeAlias = duckdb.DuckDBPyConnection
Row: TypeAlias = dict[str, Any]


@contextmanager
def database_of(**tables: pa.Table) -> Iterator[Database]:
    """A database in memory that sees each table under its keyword, without copying it."""
    with _engine().cursor() as database:
        database.execute("set enable_progress_bar = false")
        for name, table in tables.items():
            database.register(name, table)
        yield database


def select(database: Database, query: str, **parameters: Any) -> pa.Table:
    return database.sql(_text_of(query), params=parameters or None).to_arrow_table()


def select_rows(database: Database, query: str, **parameters: Any) -> list[Row]:
    rows: list[Row] = select(database, query, **parameters).to_pylist()
    return rows


@cache
def _engine() -> Database:
    """Started once, as that takes longer than most queries. Cursors keep their tables apart."""
    return duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": ""})


@cache
def _text_of(query: str) -> str:
    return (files(__package__) / "queries" / f"{query}.sql").read_text(encoding="utf-8")
