"""The three files of a review, made from its record and the one before it."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyarrow as pa

from ...sql import ReviewRecord
from .files import replacing
from .page import report_page
from .pages import save
from .ranking_file import write_csv
from .selection import Row, database_of
from .workbook import write_workbook


def write_review_files(record: ReviewRecord, previous: ReviewRecord | None, folder: Path) -> Path:
    """Each file is written even if another fails, as one that is open in Excel does."""
    names = ("rankings", "fits", "demand", "skipped", "paper_comparisons")
    tables = {name: record.stored(name) for name in names}
    # DuckDB works outside Python's lock, so the three overlap.
    with ThreadPoolExecutor() as pool:
        csv = pool.submit(_write_csv, tables["rankings"], folder / "ranking.csv")
        workbook = pool.submit(_write_workbook, tables, record.summary, folder / "ranking.xlsx")
        page = _write_page(tables, record.summary, previous, folder / "report.html")
    csv.result()
    workbook.result()
    return page


def _write_csv(rankings: pa.Table, path: Path) -> None:
    with replacing(path) as draft:
        write_csv(rankings, draft)


def _write_workbook(tables: dict[str, pa.Table], summary: Row, path: Path) -> None:
    with database_of(**tables) as database, replacing(path) as draft:
        write_workbook(database, summary, draft)


def _write_page(
    tables: dict[str, pa.Table], summary: Row, previous: ReviewRecord | None, path: Path
) -> Path:
    with database_of(**tables) as database:
        if previous:
            database.register("previous", previous.stored("rankings"))
            database.register("previous_skipped", previous.stored("skipped"))
        return save(report_page(database, summary, previous.summary if previous else None), path)
