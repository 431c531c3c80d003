"""The tables and views, read from their .sql files.

A file's first line describes its table or view, and the comment after each column describes
that column. They become COMMENTs. A view names the table whose column comments it shares.

The schema may grow by a nullable column at the end of a table, or by a file. A new table is then
a part of a review that may be left out, and the database holds the latest month's.
"""

import hashlib
import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import pyarrow as pa

_COLUMN = re.compile(r"^\s+(\w+) ([\w\[\]]+)( not null)?,?\s+-- (.+)$", re.MULTILINE)
# DuckDB would spend longer on trying a dictionary for these than on storing them.
_DISTINCT_TEXT = re.compile(r"^\s+(product_id|name) varchar( not null)?", re.MULTILINE)
_SHARED_COLUMNS = re.compile(r"^-- (?:Columns as in|Some columns of) (\w+)\.$", re.MULTILINE)
_ARROW_TYPES = {
    "bigint": pa.int64(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
    "double": pa.float64(),
    "integer": pa.int32(),
    "json": pa.string(),
    "timestamp": pa.timestamp("us"),
    "varchar": pa.string(),
    "varchar[]": pa.list_(pa.string()),
}


@dataclass(frozen=True)
class Definition:
    name: str
    kind: str  # table or view
    text: str
    comment: str
    schema: pa.Schema
    column_types: dict[str, str]
    column_comments: dict[str, str]

    def statements(self) -> str:
        """The SQL that creates it afresh, comments included."""
        return "\n".join(
            [
                f"drop {self.kind} if exists {self.name};",
                _DISTINCT_TEXT.sub(r"\g<0> using compression uncompressed", self.text),
                f"comment on {self.kind} {self.name} is {literal(self.comment)};",
                *(
                    f"comment on column {self.name}.{column} is {literal(comment)};"
                    for column, comment in self.column_comments.items()
                ),
            ]
        )


@cache
def definitions() -> dict[str, Definition]:
    """Every table, then every view."""
    found = {name: _table(name, text) for name, text in _texts("schema").items()}
    for name, text in _texts("views").items():
        (table,) = (found[shared] for shared in _SHARED_COLUMNS.findall(text))
        found[name] = _view(name, text, table)
    return found


def schema_fingerprint() -> str:
    """Changes with any definition, so that an upgraded shelfrank knows to remake the database."""
    text = "".join(each.text for each in definitions().values())
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def literal(text: object) -> str:
    """Text as an SQL string, for statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def _table(name: str, text: str) -> Definition:
    columns = _COLUMN.findall(text)
    schema = pa.schema(
        pa.field(column, _ARROW_TYPES[kind], nullable=not required)
        for column, kind, required, _ in columns
    )
    types = {column: kind for column, kind, _, _ in columns}
    comments = {column: comment for column, _, _, comment in columns}
    return Definition(name, "table", text, _comment(text), schema, types, comments)


def _view(name: str, text: str, table: Definition) -> Definition:
    """It has all of the table's columns, or those that it lists."""
    listed = re.findall(r"\w+", text.partition("select")[2].partition("from")[0])
    columns = listed if "-- Some columns of" in text else table.schema.names
    return Definition(
        name,
        "view",
        text,
        _comment(text),
        pa.schema(map(table.schema.field, columns)),
        {column: table.column_types[column] for column in columns},
        {column: table.column_comments[column] for column in columns},
    )


def _comment(text: str) -> str:
    return text.partition("\n")[0].removeprefix("-- ")


def _texts(folder: str) -> dict[str, str]:
    entries = sorted(files(__package__).joinpath(folder).iterdir(), key=lambda each: each.name)
    return {
        entry.name.removesuffix(".sql"): entry.read_text(encoding="utf-8")
        for entry in entries
        if entry.name.endswith(".sql")
    }
