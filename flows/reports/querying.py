"""Picking a report's rows from a review's Arrow tables, with the queries in queries/."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from typing import Any, TypeAlias

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from ..base.arrow import from_texts

Database: TypeAlias = duckdb.DuckDBPyConnection
Row: TypeAlias = dict[str, Any]
Tables: TypeAlias = Mapping[str, pa.Table]


@contextmanager
def database_of(**tables: pa.Table) -> Iterator[Database]:
    """A database in memory that sees each table under its keyword, without copying it."""
    with _engine().cursor() as database:
        database.execute("set enable_progress_bar = false")
        for name, table in tables.items():
            database.register(name, table)
        if {"rankings", "skipped"} <= set(tables):
            database.execute(_text_of("catalog"))
        yield database


def want(database: Database, tables: Tables, product_ids: Sequence[str], *names: str) -> None:
    """Register these products' rows of each named table as wanted_NAME.

    For a join, DuckDB would read every column of every row.
    """
    for name in names:
        database.register(f"wanted_{name}", rows_of(tables[name], product_ids))


def rows_of(table: pa.Table, product_ids: Sequence[str]) -> pa.Table:
    return table.filter(pc.is_in(table["product_id"], from_texts(product_ids)))


def select(database: Database, query: str, **parameters: Any) -> pa.Table:
    return database.sql(_text_of(query), params=parameters or None).to_arrow_table()


def select_rows(database: Database, query: str, **parameters: Any) -> list[Row]:
    rows: list[Row] = select(database, query, **parameters).to_pylist()
    return rows


def select_ids(database: Database, query: str, **parameters: Any) -> list[str]:
    ids: list[str] = select(database, query, **parameters)["product_id"].to_pylist()
    return ids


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
