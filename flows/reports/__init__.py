"""What people read: the page, the workbook, the CSV files and the Prefect artifact of a review."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...sql import ReviewRecord, Store


def write_reports(store: Store, record: ReviewRecord) -> Path:
    """Write a review's page, workbook and CSV files, and return the page's path."""
    from .review_files import write_review_files

    with store.turn_to_report():
        # A month has one set of files, and a second writer may have superseded this review.
        record = max(record, store.review(record.month), key=lambda each: each.review_id)
        return write_review_files(record, store.reports_folder(record.month))
