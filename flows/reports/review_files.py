"""The files of a review, made from its record and the one before it."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from ...sql import ReviewRecord
from .drafts import replacing
from .overview import Overview, overview_of, previous_review, tables_of
from .page import report_page
from .querying import Tables, database_of
from .rendering import load_templates, save
from .table_files import ORDERS_BY, RANKING_BY, write_csv
from .workbook import write_workbook

_TABLES = ("fits", "demand", "orders", "paper_comparisons", "introductions")


def write_review_files(record: ReviewRecord, folder: Path) -> Path:
    """Each file is written even if another fails, as one that is open in Excel does."""
    previous = previous_review(record)
    tables = tables_of(record, previous, _TABLES)
    # DuckDB, Arrow and compression work outside Python's lock, so the files overlap.
    with ThreadPoolExecutor() as pool, database_of(**tables) as database:

        def start(name: str, write: Callable[..., None], *arguments: object) -> None:
            writing.append(pool.submit(_write, folder / name, write, *arguments))

        writing: list[Future[None]] = []
        start("ranking.csv", write_csv, tables["rankings"], RANKING_BY)
        start("orders.csv", write_csv, tables["orders"], ORDERS_BY)
        overview = overview_of(database, record, previous)
        start("ranking.xlsx", _write_workbook, tables, overview)
        page = save(report_page(database, overview, tables), folder / "report.html")
    for each in writing:
        each.result()
    return page


def warm_up() -> None:
    """Start what every review's files need, while there is a core to spare."""
    with database_of():
        load_templates()


def _write(path: Path, write: Callable[..., None], *arguments: object) -> None:
    with replacing(path) as draft:
        write(*arguments, draft)


def _write_workbook(tables: Tables, overview: Overview, path: Path) -> None:
    with database_of(**tables) as database:
        write_workbook(database, overview, tables, path)
