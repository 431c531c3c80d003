"""A short page in the report's style: a conclusion, a few headline figures and some tables."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .rendering import render, save


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Collection[int] = ()  # the columns to align right, counted from 0
    caption: str = ""


def write_note(
    path: Path,
    *,
    kind: str,
    title: str,
    conclusion: str,
    subtitle: str = "",
    figures: Mapping[str, str] | None = None,
    tables: Sequence[Table] = (),
    notes: Sequence[str] = (),
) -> Path:
    """Write the page. Every argument is plain text; `figures` maps a label to its value."""
    page = render(
        "note.html",
        kind=kind,
        title=title,
        subtitle=subtitle,
        conclusion=conclusion,
        figures=figures or {},
        tables=tables,
        notes=notes,
    )
    return save(page, path)
