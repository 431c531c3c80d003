"""A review in brief as Markdown, for a Prefect artifact."""

import re
from collections.abc import Iterable

from ...sql import ReviewRecord
from .brief import Section, brief_of

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
# What is markup anywhere, and what would start a list at the head of a paragraph.
_MARKUP = re.compile(r"[\\`*_\[\]<>|~&#$]|^[-+]")
_LIST_NUMBER = re.compile(r"^(\d+)([.)](?: |$))")


def ranking_markdown(record: ReviewRecord) -> str:
    brief = brief_of(record)
    blocks = [f"## {brief.title}"]
    for section in brief.sections:
        blocks += [f"### {section.heading}"] if section.heading else []
        blocks += [_table(section)] if section.rows else []
        blocks += map(literal, section.sentences)
    if brief.action_notices:
        blocks += ["### Before you act", *map(literal, brief.action_notices)]
    return "\n\n".join(blocks) + "\n"


def literal(text: str) -> str:
    """The Markdown that shows `text` as it is, on one line."""
    escaped = _MARKUP.sub(r"\\\g<0>", _CONTROL_CHARACTERS.sub(" ", text).strip())
    return _LIST_NUMBER.sub(r"\1\\\2", escaped)


def _table(section: Section) -> str:
    columns, rows = section.table()
    lines = [
        _table_row(column.header for column in columns),
        _table_row("---:" if column.is_number else "---" for column in columns),
        *(_table_row(map(literal, row)) for row in rows),
    ]
    return "\n".join(lines)


def _table_row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
