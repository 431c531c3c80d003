"""File operations that hold through a kill or a power cut."""

import os
import time
from pathlib import Path

_RENAME_ATTEMPTS = 20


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
