"""Reading the published database, whoever else has it open."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from .database import SAFE_SETTINGS
from .definitions import definitions, literal
from .errors import StoreError
from .layout import Layout

_COLUMNS = """
    select table_name, column_name from duckdb_columns()
    where database_name = 'shelfrank' and schema_name = 'main' and not internal
"""


@contextmanager
def open_for_reading(layout: Layout) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only connection to the database as it is now.

    The file is attached to a new in-memory database. Connecting to it by name would reuse any
    connection that this process still has, and show the file as it was then.
    """
    if not layout.database.exists():
        raise StoreError(f"{layout.database} is missing. Remake it with `shelfrank store rebuild`.")
    with (
        tempfile.TemporaryDirectory(prefix="shelfrank-", ignore_cleanup_errors=True) as scratch,
        duckdb.connect(config={**SAFE_SETTINGS, "temp_directory": scratch}) as connection,
    ):
        connection.execute("set enable_progress_bar = false")
        # A client's log may belong to an earlier database, so it must not be replayed.
        if layout.client_logs() or _attach(connection, layout.database):
            copy = Path(shutil.copyfile(layout.database, Path(scratch) / layout.database.name))
            if error := _attach(connection, copy):
                reason = str(error).replace(str(copy), str(layout.database))
                raise StoreError(
                    f"Cannot open {layout.database}: {reason}\n"
                    "Remake it with `shelfrank store rebuild`."
                )
        if layout.is_of_another_schema():
            _show_as_defined(connection)
        yield connection


def _show_as_defined(connection: duckdb.DuckDBPyConnection) -> None:
    """Put views in front of an earlier version's database, which add what it lacks.

    Reading then needs no write to the store, and takes no longer for a large one.
    """
    present = connection.execute(_COLUMNS).fetchall()
    tables = {table for table, _ in present}
    connection.execute("use memory")
    for name, definition in definitions().items():
        if definition.kind == "table" and name in tables:
            selected = ", ".join(
                f'"{column}"' if (name, column) in present else f'null::{kind} as "{column}"'
                for column, kind in definition.column_types.items()
            )
            connection.execute(f"create view {name} as select {selected} from shelfrank.{name}")
        else:
            connection.execute(definition.text)
    for of_a_client in tables - definitions().keys():
        quoted = '"' + of_a_client.replace('"', '""') + '"'
        connection.execute(f"create view if not exists {quoted} as from shelfrank.{quoted}")


def _attach(connection: duckdb.DuckDBPyConnection, path: Path) -> duckdb.Error | None:
    """The error, if any. A client that has the file open for writing locks readers out."""
    try:
        connection.execute(f"attach {literal(path)} as shelfrank (read_only, type duckdb)")
    except duckdb.Error as error:
        return error
    connection.execute("use shelfrank")
    return None
