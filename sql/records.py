"""The records: Parquet files that are written once, and from which the database is made."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from .arrow import from_numpy
from .definitions import definitions
from .errors import StoreError
from .files import flush

REQUIRED_TABLES = ("reviews", "rankings", "fits", "checks", "skipped", "demand")

_NOT_IN_RECORDS = ("ranking_history", "critical_values", "store_files")
_ROWS_AT_ONCE = 65_536
_REVIEW_FOLDER = re.compile(r"([0-9]{4}-[0-9]{2})_([0-9]+)")
_INTRODUCTIONS_FILE = re.compile(r"[0-9]{8}T[0-9]{6}\.[0-9]{6}Z\.parquet")
_DEMAND = pa.schema(
    [
        pa.field("product_id", pa.string(), nullable=False),
        pa.field("quantity", pa.list_(pa.float64())),
        pa.field("modelled", pa.list_(pa.float64())),  # NULL where the model was fitted to quantity
    ]
)


class ReviewRecord:
    """One published review, with the monthly demand that it used."""

    def __init__(self, folder: Path, tables: Mapping[str, pa.Table] | None = None) -> None:
        self.folder = folder
        self.month, _, number = folder.name.partition("_")
        self.review_id = int(number)
        self._tables = dict(tables or {})

    def __repr__(self) -> str:
        return f"ReviewRecord(month={self.month!r}, review_id={self.review_id})"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """Its row of `reviews`."""
        row: dict[str, Any] = self.table("reviews").to_pylist()[0]
        others = review_records(self.folder.parent)
        row["is_superseded"] = any(
            other.month == self.month and other.review_id > self.review_id for other in others
        )
        return row

    def table(self, name: str) -> pa.Table:
        """One of its tables, such as `rankings`, `skipped` or `demand`."""
        self._tables[name] = self.stored(name).cast(schema_of(name))
        return self._tables[name]

    def stored(self, name: str, columns: list[str] | None = None) -> pa.Table:
        """Like `table`, but text may be dictionary-encoded, and what is read is not kept."""
        if name not in record_tables():
            known = ", ".join(record_tables())
            raise StoreError(f"A review has no table {name!r}. Choose one of {known}.")
        path = self.folder / f"{name}.parquet"
        if name in self._tables:
            table = self._tables[name]
        elif name in REQUIRED_TABLES or path.exists():
            return read_table(name, path, columns)
        else:
            table = pa.Table.from_batches([], schema_of(name))
        return table if columns is None else table.select(columns)


def record_tables() -> tuple[str, ...]:
    """Every table that a review may have, the required ones first."""
    tables = (name for name, each in definitions().items() if each.kind == "table")
    optional = (name for name in tables if name not in REQUIRED_TABLES + _NOT_IN_RECORDS)
    return (*REQUIRED_TABLES, *optional)


def review_records(folder: Path) -> list[ReviewRecord]:
    """In the order of publication."""
    found = (ReviewRecord(path) for path in _matching(folder, _REVIEW_FOLDER))
    return sorted(found, key=lambda record: record.review_id)


def introduction_files(folder: Path) -> list[Path]:
    """In the order of publication."""
    return sorted(_matching(folder, _INTRODUCTIONS_FILE))


def last_assessments(parts: Sequence[pa.Table]) -> pa.Table:
    """Of all rows of introductions ever published, the last for each month and product."""
    schema = schema_of("introductions")
    if not any(len(part) for part in parts):
        return pa.Table.from_batches([], schema)
    rows = pa.concat_tables(part.cast(schema) for part in parts).sort_by("published_at")
    keys = zip(rows["month"].to_pylist(), rows["product_id"].to_pylist(), strict=True)
    last = {key: number for number, key in enumerate(keys)}
    return rows.take([last[key] for key in sorted(last)])


def schema_of(name: str) -> pa.Schema:
    return _DEMAND if name == "demand" else definitions()[name].schema


def conformed(name: str, table: pa.Table, **assigned: np.generic) -> pa.Table:
    """The table with the declared columns and types. The store fills the `assigned` columns.

    A nullable column may be left out.
    """
    schema = schema_of(name)
    table = _with_nulls(table, schema)
    if differing := set(schema.names) ^ {*table.column_names, *assigned}:
        raise ValueError(f"{name} differs from its definition in {sorted(differing)}")
    columns = {
        field.name: from_numpy(np.full(len(table), assigned[field.name]))
        if field.name in assigned
        else _checked(table[field.name], field, name)
        for field in schema
    }
    return pa.table(columns)


def write_parquet(table: pa.Table, path: Path) -> None:
    # Measured values and ids seldom repeat, so trying a dictionary on them only costs time.
    repeating = [
        f"{field.name}.list.element" if pa.types.is_list(field.type) else field.name
        for field in table.schema
        if field.type not in (pa.float64(), pa.string())
    ]
    # Small row groups take less memory, but each would repeat an encoded column's dictionary.
    is_encoded = any(map(pa.types.is_dictionary, table.schema.types))
    with path.open("wb") as file:
        pq.write_table(
            table,
            file,
            compression="snappy",  # a seventh larger than zstd, in two thirds of the time
            use_dictionary=repeating,
            row_group_size=None if is_encoded else _ROWS_AT_ONCE,
            write_statistics=False,
            write_page_checksum=True,
            store_schema=False,
        )
    flush(path)


def read_table(name: str, path: Path, columns: list[str] | None = None) -> pa.Table:
    """A record's file, with NULL in the columns that were declared after it was written."""
    schema = schema_of(name)
    wanted = columns or schema.names
    table = _with_nulls(read_parquet(path, wanted), [schema.field(each) for each in wanted])
    if lacking := [each for each in wanted if each not in table.column_names]:
        raise StoreError(f"{path} has no column {lacking[0]}. Restore it from a backup.")
    return table.select(wanted)


def read_parquet(path: Path, columns: list[str] | None = None) -> pa.Table:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            return file.read(columns)
    except PermissionError:
        raise
    except (OSError, pa.ArrowException) as error:
        trouble = f"damaged ({str(error).strip()})" if path.exists() else "missing"
        raise StoreError(f"{path} is {trouble}. Restore it from a backup.") from None


def _with_nulls(table: pa.Table, fields: Iterable[pa.Field]) -> pa.Table:
    present = set(table.column_names)
    for field in fields:
        if field.nullable and field.name not in present:
            table = table.append_column(field, pa.nulls(len(table), field.type))
    return table


def _matching(folder: Path, name: re.Pattern[str]) -> list[Path]:
    return [path for path in folder.glob("*") if name.fullmatch(path.name)]


def _checked(column: pa.ChunkedArray, field: pa.Field, table: str) -> pa.ChunkedArray:
    is_encoded_text = column.type == pa.dictionary(
        getattr(column.type, "index_type", pa.int32()), pa.string()
    )
    if not (is_encoded_text and field.type == pa.string()):
        column = column.cast(field.type)
    if column.null_count and not field.nullable:
        raise ValueError(f"{table}.{field.name} holds NULL")
    if field.type == pa.float64() and pc.all(pc.is_finite(column)).as_py() is False:
        raise ValueError(f"{table}.{field.name} holds NaN or infinity")
    return column
