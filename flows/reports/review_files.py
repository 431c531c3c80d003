"""The files of a review, made from its record and the one before it."""

import os
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from ...sql import ReviewRecord, Store
from ...sql.records import review_records
from .drafts import replacing
from .overview import SHOWN_RANKS, Overview, overview_of, previous_review, tables_of
from .page import report_page
from .querying import Tables, database_of
from .rendering import load_templates
from .table_files import ORDERS_BY, RANKING_BY, write_csv
from .workbook import write_workbook

_TABLES = ("fits", "demand", "orders", "paper_comparisons", "introductions", "frontier")
Wait = Callable[[], None]


def write_review_files(store: Store, record: ReviewRecord, wait: Wait | None = None) -> Path:
    """Returns the page's path. No draft takes its file's place until `wait` has returned."""
    with store.turn_to_report():
        # A month has one set of files, and a second writer may have superseded this review.
        for other in review_records(record.folder.parent):
            if other.month == record.month and other.review_id > record.review_id:
                record = record.alike(other) or record
        folder = store.reports_folder(record.month)
        try:
            return _write_all(record, folder, wait)
        finally:
            with suppress(OSError):
                folder.rmdir()  # if it is empty, as after a failure


class EarlyDrafts:
    """Makes a review's files while it is being published, which leaves a core idle."""

    def __init__(self, store: Store) -> None:
        self._store, self._thread = store, ThreadPoolExecutor(1, initializer=_give_way)
        self._published: Future[None] = Future()

    def start(self, record: ReviewRecord) -> None:
        wait = self._published.result
        self._writing = self._thread.submit(write_review_files, self._store, record, wait)

    def put_in_place(self) -> None:
        self._published.set_result(None)
        self._writing.result()

    def close(self) -> None:
        """Drafts that were not put in place are discarded."""
        self._published.cancel()
        self._thread.shutdown()


def _give_way() -> None:
    """The database is written by one thread, which would finish last on an equal share."""
    if sys.platform == "linux":  # where this concerns only the thread and those that it starts
        with suppress(OSError):
            os.nice(5)


def warm_up() -> None:
    """Start what every review's files need, while there is a core to spare."""
    with database_of():
        load_templates()


def _write_all(record: ReviewRecord, folder: Path, wait: Wait | None) -> Path:
    """Each file is written even if another fails, as one that is open in Excel does."""
    previous = previous_review(record)
    tables = tables_of(record, previous, _TABLES)
    rankings = tables["rankings"].drop_columns(list(SHOWN_RANKS))

    def write(name: str, writer: Callable[..., None], *arguments: object) -> None:
        with replacing(folder / name) as draft:
            writer(*arguments, draft)
            if wait:
                wait()

    # DuckDB, Arrow and compression work outside Python's lock, so the files overlap.
    with ThreadPoolExecutor(4) as pool:
        writing = [
            pool.submit(write, "ranking.csv", write_csv, rankings, RANKING_BY),
            pool.submit(write, "orders.csv", write_csv, tables["orders"], ORDERS_BY),
        ]
        with database_of(**tables) as database:
            overview = overview_of(database, tables, record, previous)
        for name, writer in (("ranking.xlsx", _write_workbook), ("report.html", _write_page)):
            writing.append(pool.submit(write, name, writer, tables, overview))
    for each in writing:
        each.result()
    return folder / "report.html"


def _write_page(tables: Tables, overview: Overview, path: Path) -> None:
    with database_of(**tables) as database:
        path.write_bytes(report_page(database, overview, tables))


def _write_workbook(tables: Tables, overview: Overview, path: Path) -> None:
    with database_of(**tables) as database:
        write_workbook(database, overview, tables, path)
