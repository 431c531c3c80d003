"""Noticing new products in the catalog, without being fooled by a file that is being written."""

from dataclasses import dataclass
from pathlib import Path

from ...sql import Store, StoreError
from ..base.errors import InputError, SourceUnavailableError
from ..base.progress import log
from ..base.wording import counted
from ..settings import Settings
from ..sources import read_catalog

SETTLE_SECONDS = 5  # for which the catalog must stay the same
DOUBT_SECONDS = 600  # likewise, when it looks cut off

_LOST_SHARE = 0.1
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class _Reading:
    ids: frozenset[str]
    file_state: tuple[int, ...] | None  # if the catalog is one file
    ends_mid_line: bool


class CatalogWatcher:
    """Call `new_ids` from time to time, with the reading of any steady clock in seconds."""

    def __init__(self, settings: Settings, store: Store, retry_seconds: float) -> None:
        self._settings, self._store, self._retry_seconds = settings, store, retry_seconds
        self._path = Path(str(settings.catalog)).expanduser()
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
                f"The catalog {doubt}, so it may be half written. Any new products are "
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
        state = self._file_state()
        if state is not None and self._reading is not None and state == self._reading.file_state:
            return self._reading
        ids = frozenset(read_catalog(self._settings).product_id.to_pylist())
        ends_mid_line = False
        if state is not None and self._path.suffix.lower() in _TEXT_SUFFIXES:
            with self._path.open("rb") as file:
                file.seek(max(state[0] - 2, 0))  # two bytes, for UTF-16
                ends_mid_line = not {*file.read()} & {*b"\r\n"}
        return _Reading(ids, state, ends_mid_line)

    def _file_state(self) -> tuple[int, ...] | None:
        if "://" in str(self._settings.catalog) or not self._path.is_file():
            return None
        if self._path.with_name(f"{self._path.name}-wal").exists():
            return None  # an SQLite file, which changes by way of its log
        status = self._path.stat()
        return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino

    def _say_once(self, notice: str) -> None:
        if notice != self._last_notice:
            log.warning("%s", notice)
        self._last_notice = notice
