"""Loading records into a database file that nobody else has open."""

import hashlib
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pyarrow as pa

from .definitions import definitions, literal
from .layout import Layout
from .records import (
    ReviewRecord,
    introduction_files,
    read_parquet,
    read_table,
    record_tables,
    review_records,
)

# Nothing is ever downloaded, and a table name never means a Python variable.
SAFE_SETTINGS = {"autoinstall_known_extensions": "false", "python_enable_replacements": "false"}

_MOST_THREADS = 4
_MEGABYTES_A_THREAD = 300
_GROUP_ROWS = 30_720  # a column of doubles then just fills one of DuckDB's blocks

# Of every other table of a record, the database holds the latest month's.
_LOADED_OTHERWISE = ("reviews", "rankings", "introductions", "demand")

_MARK_SUPERSEDED = """
    update reviews set is_superseded = true
    where not is_superseded and review_id not in (select max(review_id) from reviews group by month)
"""
_KEEP_LAST_ASSESSMENTS = """
    delete from introductions where rowid in (
        select rowid from introductions
        qualify row_number() over (
            partition by location, product_id, month order by published_at desc
        ) > 1
    )
"""


@dataclass(frozen=True)
class Contents:
    """What a database is made from, each part by its path in the store."""

    reviews: dict[str, ReviewRecord]
    introductions: dict[str, Path]
    grids: dict[str, Path]

    @classmethod
    def of(cls, layout: Layout) -> "Contents":
        return cls(
            {layout.name_of(each.folder): each for each in review_records(layout.reviews)},
            {layout.name_of(each): each for each in introduction_files(layout.introductions)},
            {layout.name_of(each): each for each in layout.grid_files()},
        )


@contextmanager
def open_for_loading(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """One transaction on the file, which is made if need be. It is whole once this ends."""
    threads = min(max((os.cpu_count() or 1) - 1, 1), _MOST_THREADS)  # one core writes the record
    config = {
        "storage_compatibility_version": "v1.0.0",
        "threads": str(threads),
        "memory_limit": f"{threads * _MEGABYTES_A_THREAD}MB",
        "temp_directory": f"{path}.tmp",
    }
    with duckdb.connect(config={**SAFE_SETTINGS, **config}) as connection:
        options = f"type duckdb, row_group_size {_GROUP_ROWS}"
        connection.execute(f"attach {literal(str(path))} as store ({options}); use store")
        # These would save an eighth of the space, for a quarter of the time to publish.
        connection.execute("set disabled_compression_methods = 'alp,alprd,rle,fsst'")
        # Rows go to the disk as they come, so memory does not grow with the catalog.
        connection.execute("set write_buffer_row_group_count = 1")
        connection.execute("set enable_progress_bar = false; begin")
        yield connection
        # Closing would also checkpoint, but would hide a full disk.
        connection.execute("commit; checkpoint")


def create_schema(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute("\n".join(each.statements() for each in definitions().values()))


def load(connection: duckdb.DuckDBPyConnection, contents: Contents) -> None:
    """Add whatever the database still lacks."""
    loaded = dict(connection.execute("select path, fingerprint from store_files").fetchall())
    reviews = {name: each for name, each in contents.reviews.items() if name not in loaded}
    introductions = {name: at for name, at in contents.introductions.items() if name not in loaded}

    _load_reviews(connection, list(reviews.values()))
    for path in introductions.values():
        _insert(connection, "introductions", read_table("introductions", path))
    connection.execute(_KEEP_LAST_ASSESSMENTS)
    _note_files(connection, dict.fromkeys([*reviews, *introductions]))
    _load_grids(connection, contents.grids, {name: at for name, at in loaded.items() if at})


def _load_reviews(connection: duckdb.DuckDBPyConnection, records: Sequence[ReviewRecord]) -> None:
    known_months = {
        month for (month,) in connection.execute("select month from reviews").fetchall()
    }
    for record in records:
        _insert(connection, "reviews", record.stored("reviews"))
        _insert(connection, "introductions", record.stored("introductions"))
    connection.execute(_MARK_SUPERSEDED)

    current = {record.month: record for record in records}
    for month, record in sorted(current.items()):
        if month in known_months:
            connection.execute(f"delete from ranking_history where month = {literal(month)}")
        for rows in record.parts("rankings"):
            _insert(connection, "ranking_history", rows)

    latest = current.get(max([*known_months, *current], default=""))
    if latest is not None:
        for table in (name for name in record_tables() if name not in _LOADED_OTHERWISE):
            if known_months:
                connection.execute(definitions()[table].statements())
            for rows in latest.parts(table):
                _insert(connection, table, rows)


def _load_grids(
    connection: duckdb.DuckDBPyConnection, grids: Mapping[str, Path], loaded: Mapping[str, str]
) -> None:
    present = {
        name: hashlib.sha256(path.read_bytes()).hexdigest()[:16] for name, path in grids.items()
    }
    if present == loaded:
        return
    definition = definitions()["critical_values"]
    connection.execute(definition.statements())
    finite = "* replace (nullif(omega_a, 'inf') as omega_a, nullif(omega_b, 'inf') as omega_b)"
    for path in grids.values():
        _insert(connection, definition.name, read_parquet(path, definition.schema.names), finite)
    connection.execute("delete from store_files where fingerprint is not null")
    _note_files(connection, present)


def _note_files(connection: duckdb.DuckDBPyConnection, files: Mapping[str, str | None]) -> None:
    rows = [f"({literal(name)}, {literal(at) if at else 'null'})" for name, at in files.items()]
    if rows:
        connection.execute(f"insert into store_files values {', '.join(rows)}")


def _insert(
    connection: duckdb.DuckDBPyConnection, table: str, rows: pa.Table, columns: str = "*"
) -> None:
    if len(rows):
        # A bare stream: handed a pa.Table, DuckDB imports pyarrow.dataset and with it pandas.
        connection.register("incoming", rows.__arrow_c_stream__())
        connection.execute(f"insert into {table} by name select {columns} from incoming")
        connection.unregister("incoming")
