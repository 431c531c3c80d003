"""Self-contained HTML pages from the templates in templates/, with every value escaped."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ..base import wording
from . import phrases
from .drafts import replacing

_TEMPLATES = Path(__file__).with_name("templates")


@dataclass(frozen=True)
class TextTable:
    """For note.html, and the terminal."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Collection[int] = ()  # the columns to align right, counted from 0
    caption: str = ""


def render(template: str, **context: Any) -> bytes:
    page = _environment().get_template(template).render(context)
    return page.encode("utf-8", errors="replace")


def load_templates() -> None:
    for name in _environment().list_templates(extensions=["html"]):
        _environment().get_template(name)


def save(page: bytes, path: Path) -> Path:
    with replacing(path) as draft:
        draft.write_bytes(page)
    return path


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        bytecode_cache=_compiled_templates(),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(asset=_asset, say=phrases, counted=wording.counted)
    environment.filters.update(
        chance=wording.chance,
        location=wording.location,
        listed=wording.listed,
        whole="{:,}".format,
        data=_script_data,
    )
    return environment


def _compiled_templates() -> FileSystemBytecodeCache | None:
    """Jinja's own cache in the user's temporary folder. Compiling takes longer than rendering."""
    try:
        return FileSystemBytecodeCache()
    except (OSError, RuntimeError):
        return None


def _asset(name: str) -> Markup:
    """One of our own style sheets or scripts, as it is."""
    return Markup((_TEMPLATES / name).read_text(encoding="utf-8"))


def _script_data(value: Any) -> Markup:
    """JSON that cannot end its script element or open a comment in it."""
    text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return Markup(text.replace("<", "\\u003c"))
