"""The three files of a review, made from its record and the one before it."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyarrow as pa

from ...sql import ReviewRecord
from .drafts import replacing
from .page import report_page
from .querying import Row, database_of
from .ranking_file import write_csv
from .rendering import save
from .workbook import write_workbook

_NEEDED_FROM_PREVIOUS = {
    "rankings": [
        *("product_id", "name", "peer_group", "advice", "profitability"),
        *("rank", "rank_low", "rank_high"),
    ],
    "skipped": ["product_id"],
}


def write_review_files(record: ReviewRecord, previous: ReviewRecord | None, folder: Path) -> Path:
    """Each file is written even if another fails, as one that is open in Excel does."""
    names = ("rankings", "fits", "demand", "skipped", "paper_comparisons", "introductions")
    tables = {name: record.stored(name) for name in names}
    # DuckDB and compression work outside Python's lock, so the three overlap.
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
    before = {
        f"previous_{name}": previous.stored(name, columns) if previous else tables[name][:0]
        for name, columns in _NEEDED_FROM_PREVIOUS.items()
    }
    with database_of(**tables, **before) as database:
        return save(report_page(database, summary, previous.summary if previous else None), path)
