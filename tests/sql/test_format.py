"""The docs describe the store as it is. Run this file to renew their tables from the schema."""

from pathlib import Path

import duckdb

from shelfrank.sql.database import create_schema
from shelfrank.sql.definitions import definitions

PAGE = Path(__file__).parents[2] / "docs" / "store.md"
FIRST = ["rankings", "ranking_history", "orders", "outcomes", "skipped", "comparisons"]
LAST = ["critical_values", "store_files"]
COLUMNS_AS_IN = {"ranking_history": "rankings", "paper_comparisons": "comparisons"}


def section(name):
    definition = definitions()[name]
    opening = f"### {name}\n\n{'A view. ' if definition.kind == 'view' else ''}{definition.comment}"
    if name in COLUMNS_AS_IN:
        return f"{opening} Its columns are those of `{COLUMNS_AS_IN[name]}`.\n"
    rows = (
        f"| `{field.name}` | {definition.column_types[field.name]}{'?' * field.nullable} "
        f"| {definition.column_comments[field.name]} |\n"
        for field in definition.schema
    )
    return f"{opening}\n\n| column | type | meaning |\n| --- | --- | --- |\n{''.join(rows)}"


def renewed(page):
    names = [*FIRST, *(name for name in definitions() if name not in FIRST + LAST), *LAST]
    return page[: page.index("### rankings\n")] + "\n".join(map(section, names))


def test_the_docs_give_every_table_and_column_as_the_schema_does():
    page = PAGE.read_text(encoding="utf-8")
    assert page == renewed(page), "Renew them with `python tests/sql/test_format.py`."


def test_every_column_that_duckdb_makes_was_understood_from_its_file():
    with duckdb.connect() as connection:
        create_schema(connection)
        for name, definition in definitions().items():
            made = connection.sql(f"from {name}").to_arrow_table().schema
            assert (made.names, made.types) == (definition.schema.names, definition.schema.types)


if __name__ == "__main__":
    PAGE.write_text(renewed(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
