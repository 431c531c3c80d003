"""Printing a review's ranking."""

from __future__ import annotations

import shutil
import sys
import tempfile
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING

from .terminal import print_sentence, print_table

if TYPE_CHECKING:
    from ...sql import ReviewRecord
    from ..reports.brief import Brief


def print_ranking(record: ReviewRecord, output_format: str) -> None:
    """As a table, both ends of the ranking and then the conclusion. As CSV or JSON, all of it."""
    if output_format == "table":
        _print_brief(record)
    else:
        _print_whole(record, output_format)


def _print_brief(record: ReviewRecord) -> None:
    from ..reports.brief import brief_of

    brief = brief_of(record)
    print_sentence(brief.title)
    print()
    has_room = _has_room_for(brief)
    kept = [has_room or column.is_essential for column in brief.columns]
    columns = list(compress(brief.columns, kept))
    print_table(
        [column.header for column in columns],
        [list(compress(row, kept)) for row in brief.rows],
        right=[number for number, column in enumerate(columns) if column.is_number],
    )
    print()
    for note in brief.notes:
        print_sentence(note)
    print()
    print_sentence(brief.conclusion)


def _has_room_for(brief: Brief) -> bool:
    from rich.cells import cell_len

    headers = [column.header for column in brief.columns]
    widths = [max(map(cell_len, cells)) for cells in zip(headers, *brief.rows, strict=True)]
    needed = sum(widths) + 2 * (len(widths) - 1)
    return not sys.stdout.isatty() or needed <= shutil.get_terminal_size().columns


def _print_whole(record: ReviewRecord, output_format: str) -> None:
    from ..reports.ranking_file import write_csv, write_json

    # DuckDB writes a large ranking many times faster than Python, but only to a file.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "ranking")
        if output_format == "csv":
            write_csv(record.stored("rankings"), path, for_excel=False)
        else:
            write_json(record.stored("rankings"), path)
        with path.open(encoding="utf-8", newline="") as written:
            shutil.copyfileobj(written, sys.stdout)
