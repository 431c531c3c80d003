"""Printing a review's ranking."""

from __future__ import annotations

import shutil
import sys
import tempfile
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING

from ..base.progress import log
from .terminal import print_heading, print_sentence, print_table

if TYPE_CHECKING:
    from ...sql import ReviewRecord
    from ..reports.brief import BriefColumn


def print_ranking(record: ReviewRecord, output_format: str) -> None:
    """As a table, the review in brief. As CSV or JSON, the whole ranking."""
    if output_format == "table":
        _print_brief(record)
    else:
        _print_whole(record, output_format)


def _print_brief(record: ReviewRecord) -> None:
    from ..reports.brief import brief_of

    brief = brief_of(record)
    print_sentence(brief.title)
    for section in brief.sections:
        print()
        if section.heading:
            print_heading(section.heading)
        if section.rows:
            _print_fitting(*section.table())
        if section.rows and section.sentences:
            print()
        for sentence in section.sentences:
            print_sentence(sentence)


def _print_fitting(columns: list[BriefColumn], rows: list[list[str]]) -> None:
    """Spare columns go, one by one, until the rows fit the terminal."""
    from rich.cells import cell_len

    headers = [column.header for column in columns]
    widths = [max(map(cell_len, cells)) + 2 for cells in zip(headers, *rows, strict=True)]
    for most in range(max(column.spare for column in columns), -1, -1):
        kept = [column.spare <= most for column in columns]
        needed = sum(compress(widths, kept)) - 2
        if not sys.stdout.isatty() or needed <= shutil.get_terminal_size().columns:
            break
    print_table(
        list(compress(headers, kept)),
        [list(compress(row, kept)) for row in rows],
        right=[place for place, each in enumerate(compress(columns, kept)) if each.is_number],
    )


def _print_whole(record: ReviewRecord, output_format: str) -> None:
    from ..reports.statements import assumed_target
    from ..reports.table_files import RANKING_BY, csv_parts, write_json

    if assumed := assumed_target(record.summary):
        log.info("%s", assumed)
    rankings = record.stored("rankings")
    if output_format == "csv":
        sys.stdout.writelines(str(part, "utf-8") for part in csv_parts(rankings, RANKING_BY))
        return
    # DuckDB writes a large ranking many times faster than Python, but only to a file.
    with tempfile.TemporaryDirectory() as folder:
        write_json(rankings, RANKING_BY, path := Path(folder, "ranking"))
        with path.open(encoding="utf-8", newline="") as written:
            shutil.copyfileobj(written, sys.stdout)
