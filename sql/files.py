"""File operations that hold through a kill or a power cut."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from .errors import failed_write

_RENAME_ATTEMPTS = 20


@contextmanager
def writing_to(place: str) -> Iterator[None]:
    """Explain a write that the system or DuckDB refuses."""
    try:
        yield
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        if isinstance(error, PermissionError) and error.errno is None:
            raise  # one of ours, which already names its fix
        raise failed_write(place, error) from error


def flush(path: Path) -> None:
    """Wait until a file's bytes, or a folder's names, are on the disk."""
    is_folder = path.is_dir()
    if is_folder and os.name == "nt":
        return  # Windows cannot open a folder, and journals its names anyway
    descriptor = os.open(path, os.O_RDONLY if is_folder else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def move(source: Path, target: Path) -> None:
    """Rename in one step. Windows refuses while a reader or a virus scanner has either open."""
    for attempts_left in reversed(range(_RENAME_ATTEMPTS)):
        try:
            source.replace(target)
            return
        except PermissionError:
            if os.name != "nt" or not attempts_left:
                raise
            time.sleep(0.1)


def write_text(path: Path, text: str, *, via: Path) -> None:
    """Replace a file in one step, by way of a scratch file on the same disk."""
    via.write_text(text, encoding="utf-8")
    flush(via)
    move(via, path)
