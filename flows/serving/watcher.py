"""Noticing new products in the catalog, without being fooled by a file that is being written."""

from dataclasses import dataclass
from pathlib import Path

from ...sql import Store, StoreError
from ..base.errors import InputError, SourceUnavailableError
from ..base.progress import log
from ..base.wording import counted
from ..settings import Settings
from ..sources import read_catalog
from ..sources.files import files_at
from ..sources.findings import Findings

SETTLE_SECONDS = 5  # for which the catalog must stay the same
DOUBT_SECONDS = 600  # likewise, when it looks cut off

_LOST_SHARE = 0.1
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class _Reading:
    ids: frozenset[str]
    file_states: tuple[tuple[int, ...], ...]
    ends_mid_line: bool


class CatalogWatcher:
    """Call `new_ids` from time to time, with the reading of any steady clock in seconds."""

    def __init__(self, settings: Settings, store: Store, retry_seconds: float) -> None:
        self._settings, self._store, self._retry_seconds = settings, store, retry_seconds
        # Without a catalog, the products are those that the sales name.
        self._role = "catalog" if settings.catalog else "demand"
        self._source = str(settings.catalog or settings.demand)
        # Taken once: a review that comes between a new row and our next look must not hide it.
        self._seen: set[str] = set(store.reviewed_ids().to_pylist())
        self._announced_at: dict[str, float] = {}
        self._reading: _Reading | None = None
        self._read_at = 0.0
        self._trusted: _Reading | None = None
        self._last_notice = ""

    @property
    def is_settling(self) -> bool:
        return self._reading is not None and self._reading != self._trusted

    def new_ids(self, now: float) -> list[str]:
        """The ids to announce. One that gets no row of `introductions` comes up again later."""
        try:
            reading = self._settled(now)
            if reading is None:
                return []
            if not self._seen:  # before the first review, the first catalog holds the incumbents
                self._seen |= reading.ids
            if reading.ids - self._seen:
                self._seen.update(self._store.introductions()["product_id"].to_pylist())
        except (InputError, SourceUnavailableError, StoreError, OSError) as error:
            self._reading = None
            self._say_once(f"Cannot look for new products just now. {error}")
            return []
        self._last_notice = ""
        never = now - self._retry_seconds
        new = reading.ids - self._seen
        return sorted(each for each in new if self._announced_at.get(each, never) <= never)

    def announced(self, ids: list[str], now: float) -> None:
        self._announced_at.update(dict.fromkeys(ids, now))

    def _settled(self, now: float) -> _Reading | None:
        reading = self._read()
        if reading != self._reading:
            self._reading, self._read_at = reading, now
        if now - self._read_at < SETTLE_SECONDS:
            return None
        if now - self._read_at < DOUBT_SECONDS and (doubt := self._doubt(reading)):
            self._say_once(
                f"The {self._role} {doubt}, so it may be half written. Any new products are "
                f"introduced once it is whole, or has stayed so for {DOUBT_SECONDS // 60} minutes."
            )
            return None
        self._trusted = reading
        return reading

    def _doubt(self, reading: _Reading) -> str | None:
        if reading == self._trusted:
            return None
        if self._trusted and reading.ends_mid_line and not self._trusted.ends_mid_line:
            return "no longer ends with a line break"
        before = self._trusted.ids if self._trusted else self._last_reviewed_ids()
        if (lost := len(before - reading.ids)) > max(1, _LOST_SHARE * len(before)):
            return f"has lost {counted(lost, 'product')}"
        return None

    def _last_reviewed_ids(self) -> frozenset[str]:
        months = self._store.months()
        return frozenset(self._store.reviewed_ids(months[-1]).to_pylist() if months else ())

    def _read(self) -> _Reading:
        files = self._files()
        states = tuple(map(_state_of, files))
        if states and self._reading is not None and states == self._reading.file_states:
            return self._reading
        ids = frozenset(read_catalog(self._settings).product_id.to_pylist())
        return _Reading(ids, states, any(map(_ends_mid_line, files)))

    def _files(self) -> list[Path]:
        """Those whose change alone can bring a product. None, if that cannot be told."""
        if "://" in self._source:
            return []
        files = files_at(self._source, self._role, [], Findings())
        # An SQLite or DuckDB file changes by way of its log.
        has_log = any(Path(f"{each}{end}").exists() for each in files for end in ("-wal", ".wal"))
        return [] if has_log else files

    def _say_once(self, notice: str) -> None:
        if notice != self._last_notice:
            log.warning("%s", notice)
        self._last_notice = notice


def _state_of(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


def _ends_mid_line(path: Path) -> bool:
    if path.suffix.lower() not in _TEXT_SUFFIXES:
        return False
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2, 0))  # two bytes, for UTF-16
        return not {*file.read()} & {*b"\r\n"}
