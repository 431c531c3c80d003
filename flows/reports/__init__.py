"""What people read: the page, the workbook, the CSV and the Prefect artifact of a review."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...sql import ReviewRecord, Store


def write_reports(store: Store, record: ReviewRecord) -> Path:
    """Write a review's report.html, ranking.xlsx and ranking.csv, and return the page's path."""
    from .review_files import write_review_files

    with store.turn_to_report():
        # A month has one set of files, and a second writer may have superseded this review.
        record = max(record, store.review(record.month), key=lambda each: each.review_id)
        earlier = [month for month in store.months() if month < record.month]
        previous = store.review(earlier[-1]) if earlier else None
        return write_review_files(record, previous, store.reports_folder(record.month))
