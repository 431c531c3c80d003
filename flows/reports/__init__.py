"""What people read: the page, the workbook, the CSV files and the Prefect artifact of a review."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...sql import ReviewRecord, Store


def write_reports(store: Store, record: ReviewRecord) -> Path:
    """Write a review's page, workbook and CSV files, and return the page's path."""
    from .chain import write_chain_files
    from .review_files import write_review_files

    if record.locations:
        return write_chain_files(store, record)
    return write_review_files(store, record)
