"""The records: Parquet files that are written once, and from which the database is made.

In a chain's record each location has row groups of its own, so that one is read without the rest.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from .arrow import from_numpy, from_texts
from .definitions import definitions
from .errors import StoreError
from .files import flush

REQUIRED_TABLES = ("reviews", "rankings", "fits", "checks", "skipped", "demand")

_NOT_IN_RECORDS = ("ranking_history", "critical_values", "store_files")
_OF_THE_CHAIN = ("reviews", "locations")
_ROWS_AT_ONCE = 65_536
_REVIEW_FOLDER = re.compile(r"([0-9]{4}-[0-9]{2})_([0-9]+)")
_INTRODUCTIONS_FILE = re.compile(r"[0-9]{8}T[0-9]{6}\.[0-9]{6}Z\.parquet")
_DEMAND = pa.schema(
    [
        pa.field("product_id", pa.string(), nullable=False),
        pa.field("quantity", pa.list_(pa.float64())),
        pa.field("modelled", pa.list_(pa.float64())),  # NULL where the model was fitted to quantity
        pa.field("location", pa.string()),
    ]
)


class ReviewRecord:
    """One published review, with the monthly demand that it used.

    With a `location` it has only that shop's rows, as though the shop had been reviewed alone.
    """

    def __init__(
        self,
        folder: Path,
        tables: Mapping[str, pa.Table] | None = None,
        location: str | None = None,
    ) -> None:
        self.folder, self.location = folder, location
        self.month, _, number = folder.name.partition("_")
        self.review_id = int(number)
        self._tables = dict(tables or {})

    def __repr__(self) -> str:
        return f"ReviewRecord(month={self.month!r}, review_id={self.review_id})"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """Its row of `reviews`."""
        row: dict[str, Any] = self.table("reviews").to_pylist()[0]
        if self.location is not None:
            row |= json.loads(self.stored("locations", ["review"])[0][0].as_py())
            row["location"] = self.location
        others = review_records(self.folder.parent)
        row["is_superseded"] = any(
            other.month == self.month and other.review_id > self.review_id for other in others
        )
        return row

    @cached_property
    def locations(self) -> list[str]:
        """The shops reviewed in it. Empty unless it is a whole chain's."""
        path = self.folder / "demand.parquet"
        is_chain = self.location is None and (self.folder / "locations.parquet").exists()
        return list(_row_groups(path)[1]) if is_chain else []

    def at(self, location: str) -> "ReviewRecord":
        """One shop's part of a chain's review."""
        if location not in self.locations:
            raise StoreError(self._lacks(location))
        return ReviewRecord(self.folder, location=location)

    def alike(self, other: "ReviewRecord") -> "ReviewRecord | None":
        """What another review says of the same shop, or chain, or sales without a location."""
        if self.location is None:
            return other if bool(other.locations) == bool(self.locations) else None
        return other.at(self.location) if self.location in other.locations else None

    def parts(self, name: str) -> Iterator[pa.Table]:
        """A table as `stored`, location by location, so that a chain's is never all in memory."""
        if name in _OF_THE_CHAIN or not self.locations:
            yield self.stored(name)
        else:
            for location in self.locations:
                yield ReviewRecord(self.folder, location=location).stored(name)

    def _lacks(self, location: str) -> str:
        rows = self.stored("locations", ["location", "reason"]).to_pylist()
        reasons = {row["location"]: row["reason"] for row in rows}
        if location in reasons:
            return f"The review of {self.month} left out {location!r}. {reasons[location]}"
        fix = "`shelfrank sql locations` lists them" if rows else "It had no --location-column"
        return f"The review of {self.month} has no location {location!r}. {fix}."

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
            return read_table(name, path, columns, None if name == "reviews" else self.location)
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
    """Of all rows of introductions ever published, the last for each month, shop and product."""
    schema = schema_of("introductions")
    if not any(len(part) for part in parts):
        return pa.Table.from_batches([], schema)
    rows = pa.concat_tables(part.cast(schema) for part in parts).sort_by("published_at")
    shops = (location or "" for location in rows["location"].to_pylist())
    keys = zip(rows["month"].to_pylist(), shops, rows["product_id"].to_pylist(), strict=True)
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


def at_location(table: pa.Table, location: str | None) -> pa.Table:
    """With `location` in its column of that name, if there is a location."""
    if location is None:
        return table
    if "location" in table.column_names:
        table = table.drop_columns("location")
    return table.append_column("location", pa.repeat(from_texts([location])[0], len(table)))


def write_parquet(table: pa.Table, path: Path) -> None:
    # Small row groups take less memory, but each would repeat an encoded column's dictionary.
    is_encoded = any(map(pa.types.is_dictionary, table.schema.types))
    with _writer(path, table.schema) as writer:
        writer.write_table(table, None if is_encoded else _ROWS_AT_ONCE)


def write_parts(parts: Iterable[Mapping[str, pa.Table]], folder: Path) -> None:
    """Each part has one location's tables, conformed. They go to one file for each table."""
    with ExitStack() as stack:
        writers = {}
        for tables in parts:
            for name, table in tables.items():
                schema = schema_of(name)
                if name not in writers:
                    path = folder / f"{name}.parquet"
                    writers[name] = stack.enter_context(_writer(path, schema, is_chain=True))
                if len(table):
                    writers[name].write_table(table.cast(schema))


def read_table(
    name: str, path: Path, columns: list[str] | None = None, location: str | None = None
) -> pa.Table:
    """A record's file, with NULL in the columns that were declared after it was written."""
    schema = schema_of(name)
    wanted = columns or schema.names
    table = read_parquet(path, wanted, location)
    table = _with_nulls(table, [schema.field(each) for each in wanted])
    if lacking := [each for each in wanted if each not in table.column_names]:
        raise StoreError(f"{path} has no column {lacking[0]}. Restore it from a backup.")
    return table.select(wanted)


def read_parquet(
    path: Path, columns: list[str] | None = None, location: str | None = None
) -> pa.Table:
    footer, groups = (None, {}) if location is None else _row_groups(path)
    with (
        _reading(path),
        pq.ParquetFile(path, metadata=footer, page_checksum_verification=True) as file,
    ):
        if location is None:
            return file.read(columns)
        return file.read_row_groups(groups.get(location, []), columns)


@contextmanager
def _writer(path: Path, schema: pa.Schema, *, is_chain: bool = False) -> Iterator[pq.ParquetWriter]:
    # Measured values and one shop's ids seldom repeat, so a dictionary would only cost time.
    distinct = [pa.float64()] if is_chain else [pa.float64(), pa.string()]
    repeating = [
        f"{field.name}.list.element" if pa.types.is_list(field.type) else field.name
        for field in schema
        if field.type not in distinct
    ]
    with (
        path.open("wb") as file,
        pq.ParquetWriter(
            file,
            schema,
            compression="snappy",  # a seventh larger than zstd, in two thirds of the time
            use_dictionary=repeating,
            write_statistics=["location"] if is_chain else False,
            write_page_checksum=True,
            write_batch_size=16_384,
            store_schema=False,
        ) as writer,
    ):
        yield writer
    flush(path)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise
    except (OSError, pa.ArrowException) as error:
        trouble = f"damaged ({str(error).strip()})" if path.exists() else "missing"
        raise StoreError(f"{path} is {trouble}. Restore it from a backup.") from None


def _row_groups(path: Path) -> tuple[pq.FileMetaData, dict[str, list[int]]]:
    """The footer of a chain's file, and each location's row groups."""
    with _reading(path):
        status = path.stat()
        return _footer(path, (status.st_ino, status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=32)  # it grows with the chain, and every location needs it
def _footer(path: Path, _state: object) -> tuple[pq.FileMetaData, dict[str, list[int]]]:
    footer, groups = pq.read_metadata(path), dict[str, list[int]]()
    at = footer.schema.names.index("location")
    for number in range(footer.num_row_groups):
        groups.setdefault(footer.row_group(number).column(at).statistics.min, []).append(number)
    return footer, groups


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
