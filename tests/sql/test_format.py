"""The database describes itself, as docs/store.md promises."""

import duckdb

from shelfrank.sql.database import create_schema
from shelfrank.sql.definitions import definitions


def test_every_table_and_column_has_a_comment():
    with duckdb.connect() as connection:
        create_schema(connection)
        comments = connection.sql(
            """
            select table_name, comment from duckdb_columns() where not internal
            union all select table_name, comment from duckdb_tables()
            union all select view_name, comment from duckdb_views() where not internal
            """
        ).fetchall()
    assert {name for name, _ in comments} == set(definitions())
    assert [name for name, comment in comments if not comment] == []


def test_every_column_that_duckdb_makes_was_understood_from_its_file():
    with duckdb.connect() as connection:
        create_schema(connection)
        for name, definition in definitions().items():
            made = connection.sql(f"from {name}").to_arrow_table().schema
            assert (made.names, made.types) == (definition.schema.names, definition.schema.types)
