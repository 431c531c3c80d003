"""Writing a report so that nobody ever opens half of one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a draft's path beside `path`, and rename the draft into place once it is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.absolute().with_name(f".{path.name}.{os.urandom(6).hex()}.draft")
    try:
        yield draft
        try:
            draft.replace(path)
        except PermissionError as error:
            raise PermissionError(
                f"Cannot replace {path}: {error.strerror}. If it is open in another program, "
                "close it there and write the report again."
            ) from None
    finally:
        draft.unlink(missing_ok=True)
