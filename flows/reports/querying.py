"""Picking a report's rows from a review's Arrow tables, with the queries in queries/."""

from collections.abc import Iterator, Mapping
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


@contextmanager
def database_of_review(tables: Mapping[str, pa.Table]) -> Iterator[Database]:
    """A review's tables, and the view `products` over its ranking."""
    with database_of(**tables) as database:
        database.execute(f"create temporary view products as\n{_text_of('products')}")
        yield database


def select(database: Database, query: str, **parameters: Any) -> pa.Table:
    return database.sql(_text_of(query), params=parameters or None).to_arrow_table()


def select_rows(database: Database, query: str, **parameters: Any) -> list[Row]:
    rows: list[Row] = select(database, query, **parameters).to_pylist()
    return rows


def column_of(table: pa.Table, name: str) -> pa.Array:
    """In one piece. PyArrow would import pandas to make an empty one."""
    column = table[name]
    return column.combine_chunks() if len(column) else pa.nulls(0, column.type)


@cache
def _engine() -> Database:
    """Started once, as that takes longer than most queries. Cursors keep their tables apart."""
    return duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": ""})


@cache
def _text_of(query: str) -> str:
    return (files(__package__) / "queries" / f"{query}.sql").read_text(encoding="utf-8")
