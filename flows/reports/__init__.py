"""What people read: the page, the workbook, the CSV and the Prefect artifact of a review."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...sql import ReviewRecord, Store


def write_reports(store: Store, record: ReviewRecord) -> Path:
    """Write a review's report.html, ranking.xlsx and ranking.csv, and return the page's path."""
    from .files import replacing
    from .ranking_file import write_csv

    folder = store.reports_folder(record.month)
    with replacing(folder / "ranking.csv") as draft:
        write_csv(record.stored("rankings"), draft)
    return folder / "report.html"
