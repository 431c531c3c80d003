"""Finding the files that a location names, and getting their bytes."""

import glob
import gzip
import io
import sys
import zlib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO, TextIO

from ..base.errors import InputError, SourceUnavailableError
from ..settings.secrets import redact
from . import limits
from .findings import Findings, quoted_list

_SUFFIXES = {
    *(".csv", ".tsv", ".tab", ".txt", ".psv", ".dat", ".gz", ".jsonl", ".ndjson", ".json"),
    *(".parquet", ".pq", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    *(".duckdb", ".db", ".sqlite", ".sqlite3"),
}
_CHUNK = 1 << 24
_LARGE_BYTES = 1 << 24


@dataclass(frozen=True)
class LargeFile:
    """Its bytes from `start` on, read as they are sliced, so that they are never all in memory."""

    path: Path
    state: tuple[int, int]
    start: int = 0

    def __len__(self) -> int:
        return self.state[0] - self.start

    def __getitem__(self, part: slice) -> bytes:
        start, stop, _ = part.indices(len(self))
        with _opened(self.path) as file:
            file.seek(self.start + start)
            data = file.read(max(stop - start, 0))
        if _state(self.path) != self.state:
            raise SourceUnavailableError(f"{self.path} is being written. Try again later.")
        return data


Text = bytes | LargeFile


def files_at(location: str, role: str, other_inputs: list[str], findings: Findings) -> list[Path]:
    """The file; or those in the folder or matching the glob, by name, less the other inputs."""
    path = Path(location).expanduser()
    if path.is_dir():
        inside = [each for each in path.iterdir() if each.is_file()]
        inside = [each for each in inside if not _is_clutter(Path(each.name))]
        found = [each for each in inside if each.suffix.lower() in _SUFFIXES]
        if not found:  # a folder for each year, or partitioned Parquet
            below = (each for each in path.rglob("*") if each.suffix.lower() in _SUFFIXES)
            found = [each for each in below if not _is_clutter(each.relative_to(path))]
        if ignored := sorted(each.name for each in set(inside) - set(found)):
            findings.notice(f"{path}: passed over {quoted_list(ignored)}, not being tables.")
    elif path.exists():
        return [path]
    elif any(wildcard in location for wildcard in "*?["):
        matched = map(Path, glob.glob(str(path), recursive=True))  # noqa: PTH207
        found = [each for each in matched if not _is_clutter(Path(each.name))]
    else:
        raise InputError(f"There is no file {redact(location)}. Correct --{role}.")
    others = {Path(other).expanduser().resolve() for other in other_inputs}
    files = sorted(each for each in found if each.is_file() and each.resolve() not in others)
    if not files:
        raise InputError(f"There is no file to read in {redact(location)}. Correct --{role}.")
    return files


def start_of(path: Path) -> bytes:
    """The bytes that show a file's kind. A pipe can be read only once, and gives none."""
    if not path.is_file():
        return b""
    with _opened(path) as file:
        return file.read(16)


def contents(path: Path) -> Text:
    limits.TEXT_BYTES.enforce(path.stat().st_size, str(path))
    if path.is_file() and path.stat().st_size > _LARGE_BYTES:
        return LargeFile(path, _state(path))
    with _opened(path) as file:
        return file.read() if path.is_file() else _drained(file, str(path))


def standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("- means standard input, but nothing is piped in. Name a file instead.")
    return _kept_for_retries(sys.stdin)


def unpacked(data: Text, place: str) -> Text:
    if data[:2] != b"\x1f\x8b":
        return data
    packed, text = io.BytesIO(data[:]), io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=packed) as stream:
            while chunk := stream.read(_CHUNK):
                text.write(chunk)
                limits.TEXT_BYTES.enforce(text.tell(), place)
                if text.tell() > limits.FREELY_PACKED_BYTES:
                    limits.PACKING.enforce(text.tell() // packed.tell(), place)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{place} is damaged or cut short. Export it again.") from None
    return text.getvalue()


def _is_clutter(path: Path) -> bool:
    """Hidden files, Excel's lock files, Spark's markers and notes."""

    return path.name.lower().startswith("readme") or any(
        part.startswith((".", "~$", "_SUCCESS", "_temporary", "_delta_log")) for part in path.parts
    )


def _state(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _opened(path: Path) -> BinaryIO:
    try:
        return path.open("rb")
    except OSError as error:
        raise InputError(
            f"Cannot open {path}: {error.strerror}. Check its permissions, and close any program "
            "that holds it."
        ) from None


@lru_cache(maxsize=1)
def _kept_for_retries(stream: TextIO) -> bytes:
    return _drained(stream.buffer, "Standard input")


def _drained(stream: BinaryIO, place: str) -> bytes:
    data = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        data.write(chunk)
        limits.TEXT_BYTES.enforce(data.tell(), place)
    return data.getvalue()
