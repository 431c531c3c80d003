"""The store: a folder of Parquet records, and a DuckDB database made from them."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from filelock import FileLock

from .arrow import from_texts
from .database import Contents
from .errors import StoreError
from .files import writing_to
from .layout import Layout, folder_name
from .publishing import publish, set_aside, stage_database, turn_to_write
from .reading import open_for_reading
from .records import (
    REQUIRED_TABLES,
    ReviewRecord,
    at_location,
    conformed,
    last_assessments,
    read_table,
    record_tables,
    review_records,
    write_parquet,
    write_parts,
)
from .verifying import lost_records, problems


class Store:
    """Published reviews and introductions. Nothing is written until something is published.

    With a `location`, its reviews, introductions and reports are that shop's. Queries see all.
    """

    def __init__(self, path: str | os.PathLike[str], location: str | None = None) -> None:
        self.path, self.location = Path(path).expanduser().absolute(), location
        self._layout = Layout(self.path)
        self._layout.read_manifest()
        self.database = self._layout.database
        self.lookup_folder = self._layout.lookup

    def __repr__(self) -> str:
        return f"Store({str(self.path)!r})"

    def reports_folder(self, month: str) -> Path:
        folder = self._layout.reports / month
        if self.location is None:
            return folder
        return folder / "locations" / folder_name(self.location)

    @contextmanager
    def turn_to_report(self) -> Iterator[None]:
        """Hold this while writing reports. Any draft then found is a killed run's, and goes."""
        with writing_to(f"the store {self.path}"):
            self._layout.reports.mkdir(parents=True, exist_ok=True)
            with FileLock(self._layout.reports_lock):
                pattern = self.reports_folder("*").relative_to(self._layout.reports) / ".*.draft"
                for draft in self._layout.reports.glob(pattern.as_posix()):
                    draft.unlink(missing_ok=True)
                yield

    def months(self) -> list[str]:
        """The months reviewed, oldest first."""
        return sorted(
            month
            for month, record in self._standing().items()
            if self.location is None or self.location in record.locations
        )

    def review(self, month: str | None = None) -> ReviewRecord:
        """The review that stands for a month, by default for the latest."""
        current = self._standing()
        if not current:
            raise self._empty()
        if month is not None and month not in current:
            raise StoreError(
                f"The store {self.path} has no review of {month}. Its reviews run from "
                f"{min(current)} to {max(current)}. Make one with `shelfrank review --month`."
            )
        record = current[month or max(current)]
        return record if self.location is None else record.at(self.location)

    def reviewed_ids(self, month: str | None = None) -> pa.Array:
        """The catalog's ids at the review of one month, or at any review."""
        records = [self.review(month)] if month else review_records(self._layout.reviews)
        chunks = [
            chunk
            for record in records
            for name in ("rankings", "skipped")
            for chunk in record.stored(name, ["product_id"])[0].chunks
        ]
        return pa.chunked_array(chunks, pa.string()).unique()

    def introductions(self) -> pa.Table:
        """The rows of `introductions`, by month and id, read from the records."""
        contents = Contents.of(self._layout)
        parts = [record.stored("introductions") for record in contents.reviews.values()]
        parts += (read_table("introductions", path) for path in contents.introductions.values())
        rows = last_assessments(parts)
        if self.location is None:
            return rows
        return rows.filter(pc.is_in(rows["location"], from_texts([self.location])))

    def query(
        self, sql: str, parameters: Sequence[Any] | Mapping[str, Any] | None = None
    ) -> pa.Table:
        """The result of a query, which cannot change the database."""
        if not self.database.exists():
            self._require_records()
        with open_for_reading(self._layout) as connection:
            try:
                if not connection.extract_statements(sql):
                    raise StoreError("The query is empty. Try `select * from rankings`.")
                result = connection.sql(sql, params=parameters or None)
                return pa.table({}) if result is None else result.to_arrow_table()
            except duckdb.Error as error:
                raise StoreError(f"The query failed. {error}") from None

    def publish_review(
        self,
        tables: Mapping[str, pa.Table],
        on_numbered: Callable[[ReviewRecord], None] | None = None,
    ) -> ReviewRecord:
        """Add a review, wholly or not at all. It supersedes any earlier one of its month.

        `on_numbered` gets the record before it is written, and may read its tables at once.
        """
        if not {*REQUIRED_TABLES} <= tables.keys() <= {*record_tables()}:
            raise ValueError(f"A review has the tables {REQUIRED_TABLES}, not {tuple(tables)}")
        layout = self._layout
        with turn_to_write(layout):
            contents = Contents.of(layout)
            review_id, place = self._next_review(contents, tables["reviews"])
            tables = _as_recorded(tables, review_id)
            record = contents.reviews[layout.name_of(place)] = ReviewRecord(place, tables)
            if on_numbered:
                on_numbered(record)
            staged = layout.staging / place.name
            staged.mkdir()
            with ThreadPoolExecutor(max_workers=2) as pool:
                writes = [
                    pool.submit(write_parquet, table, staged / f"{name}.parquet")
                    for name, table in tables.items()
                ]
                database = stage_database(layout, contents)
                for write in writes:
                    write.result()
            publish(layout, database, (staged, place), review_id)
        return record

    def publish_chain(
        self, review: pa.Table, locations: Iterable[tuple[str, Mapping[str, pa.Table]]]
    ) -> ReviewRecord:
        """Add a chain's review, wholly or not at all, with one location in memory at a time.

        Each location comes with its row of `locations` and, if it was reviewed, its other tables.
        """
        layout = self._layout
        with turn_to_write(layout):
            contents = Contents.of(layout)
            review_id, place = self._next_review(contents, review)
            staged = layout.staging / place.name
            staged.mkdir()
            row = _as_recorded({"reviews": review}, review_id)["reviews"]
            write_parquet(row, staged / "reviews.parquet")
            parts = (
                {name: at_location(table, location) for name, table in tables.items()}
                for location, tables in locations
            )
            write_parts((_as_recorded(part, review_id) for part in parts), staged)
            contents.reviews[layout.name_of(place)] = ReviewRecord(staged)
            publish(layout, stage_database(layout, contents), (staged, place), review_id)
        return ReviewRecord(place)

    def publish_introductions(self, rows: pa.Table) -> None:
        """Add rows to `introductions`. Each replaces any earlier one of its product and month."""
        layout = self._layout
        with turn_to_write(layout):
            contents = Contents.of(layout)
            now = _now()
            place = layout.introductions / f"{now.item():%Y%m%dT%H%M%S.%fZ}.parquet"
            staged = contents.introductions[layout.name_of(place)] = layout.staging / place.name
            write_parquet(conformed("introductions", rows, published_at=now), staged)
            publish(layout, stage_database(layout, contents), (staged, place))

    def refresh(self) -> None:
        """Bring the database up to date with the grids in `lookup_folder` and with the records."""
        with turn_to_write(self._layout):
            publish(self._layout, stage_database(self._layout, Contents.of(self._layout)))

    def rebuild(self) -> None:
        """Remake the database from the records alone."""
        self._require_records()
        with turn_to_write(self._layout):
            contents = Contents.of(self._layout)
            database = stage_database(self._layout, contents, afresh=True)
            if lost := lost_records(self._layout, contents):
                set_aside(self._layout, f"The records {', '.join(lost)} are missing.")
            publish(self._layout, database)

    def verify(self) -> list[str]:
        """What is wrong with the records or the database, a sentence each. Empty if nothing."""
        self._require_records()
        is_writable = os.access(self.path, os.W_OK)
        with turn_to_write(self._layout) if is_writable else nullcontext():
            return problems(self._layout)

    def _standing(self) -> dict[str, ReviewRecord]:
        return {record.month: record for record in review_records(self._layout.reviews)}

    def _next_review(self, contents: Contents, review: pa.Table) -> tuple[int, Path]:
        numbers = [each.review_id for each in contents.reviews.values()]
        review_id = 1 + max([self._layout.read_manifest().last_review_id, *numbers])
        return review_id, self._layout.reviews / f"{review['month'][0].as_py()}_{review_id:06d}"

    def _require_records(self) -> None:
        contents = Contents.of(self._layout)
        if not (contents.reviews or contents.introductions or contents.grids):
            raise self._empty()

    def _empty(self) -> StoreError:
        return StoreError(
            f"The store {self.path} has no review yet. Run `shelfrank review`, or name another "
            "store with --store."
        )


def _as_recorded(tables: Mapping[str, pa.Table], review_id: int) -> dict[str, pa.Table]:
    now = _now()
    assigned: dict[str, dict[str, np.generic]] = {
        "reviews": {
            "review_id": np.int32(review_id),
            "is_superseded": np.False_,
            "published_at": now,
        },
        "introductions": {"published_at": now},
    }
    return {name: conformed(name, rows, **assigned.get(name, {})) for name, rows in tables.items()}


def _now() -> np.datetime64:
    return np.datetime64(datetime.now(UTC).replace(tzinfo=None), "us")
