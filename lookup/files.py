"""Writing a grid's file so that nobody ever reads half of one."""

import uuid
from contextlib import suppress
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    unfinished = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(content)
        unfinished.replace(path)
    except OSError as error:
        error.filename = str(path.parent)  # a failed write names no file by itself
        raise
    finally:
        with suppress(OSError):
            unfinished.unlink()
