"""The top and bottom of a ranking as Markdown, for a Prefect artifact."""

import re
from collections.abc import Iterable

from ...sql import ReviewRecord
from .brief import brief_of

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
# What is markup anywhere, and what would start a list at the head of a paragraph.
_MARKUP = re.compile(r"[\\`*_\[\]<>|~&#$]|^[-+]")
_LIST_NUMBER = re.compile(r"^(\d+)([.)](?: |$))")


def ranking_markdown(record: ReviewRecord) -> str:
    brief = brief_of(record)
    table = [
        _table_row(column.header for column in brief.columns),
        _table_row("---:" if column.is_number else "---" for column in brief.columns),
        *(_table_row(map(literal, row)) for row in brief.rows),
    ]
    blocks = [f"## {brief.title}", literal(brief.conclusion), "\n".join(table)]
    blocks += map(literal, brief.notes)
    return "\n\n".join(blocks) + "\n"


def literal(text: str) -> str:
    """The Markdown that shows `text` as it is, on one line."""
    escaped = _MARKUP.sub(r"\\\g<0>", _CONTROL_CHARACTERS.sub(" ", text).strip())
    return _LIST_NUMBER.sub(r"\1\\\2", escaped)


def _table_row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
