"""Checking that the records are whole and that the database says what they say."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import duckdb

from .database import Contents, create_schema, load, open_for_loading
from .definitions import definitions
from .errors import StoreError
from .layout import Layout
from .reading import open_for_reading
from .records import REQUIRED_TABLES, read_parquet, record_tables

_REBUILD = "Remake the database with `shelfrank store rebuild`."


def problems(layout: Layout) -> list[str]:
    """A sentence for each thing that is wrong, with its fix."""
    contents = Contents.of(layout)
    found = [
        *_damaged_records(contents),
        *(
            f"The record {layout.root / name} is missing. Restore it from a backup."
            for name in lost_records(layout, contents)
        ),
    ]
    if layout.client_logs():
        found.append(f"Another program has unsaved changes to {layout.database}. {_REBUILD}")
    return found or list(_differences(layout, contents))


def lost_records(layout: Layout, contents: Contents) -> list[str]:
    """Records that the database was made from and that are gone."""
    try:
        with open_for_reading(layout) as connection:
            loaded = connection.sql("select path from store_files where fingerprint is null")
            names = {name for (name,) in loaded.fetchall()}
    except (StoreError, duckdb.Error):
        return []
    return sorted(names - {*contents.reviews, *contents.introductions})


def _damaged_records(contents: Contents) -> Iterator[str]:
    files = [*contents.introductions.values(), *contents.grids.values()]
    for record in contents.reviews.values():
        for name in record_tables():
            path = record.folder / f"{name}.parquet"
            if name in REQUIRED_TABLES or path.exists():
                files.append(path)
    for path in files:
        try:
            read_parquet(path)  # checks every page's checksum
        except StoreError as error:
            yield str(error)


def _differences(layout: Layout, contents: Contents) -> Iterator[str]:
    with tempfile.TemporaryDirectory(prefix="shelfrank-") as scratch:
        remade = Layout(Path(scratch))
        with open_for_loading(remade.database) as connection:
            create_schema(connection)
            load(connection, contents)
        expected = _digests(remade)
    try:
        actual = _digests(layout)
    except StoreError as error:
        yield str(error)
        return
    except duckdb.Error as error:
        yield f"{layout.database} cannot be read: {error}\n{_REBUILD}"
        return
    if layout.is_of_another_schema():  # its own views are then not used
        expected = {name: expected[name] for name in expected if definitions()[name].kind != "view"}
    if differing := [name for name in expected if actual[name] != expected[name]]:
        yield f"{layout.database} differs from the records in {', '.join(differing)}. {_REBUILD}"


def _digests(layout: Layout) -> dict[str, object]:
    """Of each table's rows, in any order, and of each view's text."""
    queries = {
        "table": "select count(*), sum(hash(each_row)) from {} as each_row",
        "view": "select sql from duckdb_views() where view_name = '{}'",
    }
    with open_for_reading(layout) as connection:
        return {
            name: connection.sql(queries[definition.kind].format(name)).fetchall()
            for name, definition in definitions().items()
        }
