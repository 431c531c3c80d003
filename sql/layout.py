"""Where things are in a store, and the manifest that says which format it has."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .definitions import schema_fingerprint
from .errors import StoreError
from .files import write_text

FORMAT = 1

# A DuckDB file starts with three headers, and every checkpoint rewrites one of them.
_HEADER_BYTES = 3 * 4096

_PLAIN_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)$)[a-z0-9][a-z0-9_]{0,39}")


@dataclass(frozen=True)
class Manifest:
    format: int = FORMAT
    last_review_id: int = 0  # so that the id of a deleted record is never used again
    # For each database that shelfrank lately wrote: the hash of its headers, and of its schema.
    databases: dict[str, str] = field(default_factory=dict)


class Layout:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.manifest = root / "store.json"
        self.database = root / "shelfrank.duckdb"
        self.reviews = root / "reviews"
        self.introductions = root / "introductions"
        self.lookup = root / "lookup"
        self.reports = root / "reports"
        self.set_aside = root / "set-aside"
        self.staging = root / ".staging"
        self.lock = root / ".lock"
        self.reports_lock = root / ".reports.lock"

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def grid_files(self) -> list[Path]:
        return sorted(self.lookup.glob("critical_values*.parquet"))

    def client_logs(self) -> list[Path]:
        """Write-ahead logs of clients that opened the database for writing."""
        return sorted(self.root.glob(f"{self.database.name}.wal*"))

    def read_manifest(self) -> Manifest:
        """Refuses a store that this version cannot use."""
        if self.root.exists() and not self.root.is_dir():
            raise StoreError(f"The store {self.root} is a file. Give --store a folder.")
        try:
            written = json.loads(self.manifest.read_text(encoding="utf-8"))
            version = int(written["format"])
            if version <= FORMAT:
                last_review_id = int(written.get("last_review_id", 0))
                return Manifest(version, last_review_id, dict(written.get("databases", {})))
        except (FileNotFoundError, NotADirectoryError):
            return Manifest()
        except (ValueError, KeyError, TypeError):
            raise StoreError(
                f"{self.manifest} is damaged, or not shelfrank's. Restore it from a backup, or "
                "delete it and run `shelfrank store rebuild`."
            ) from None
        raise StoreError(
            f"The store {self.root} has format {version}, and this shelfrank knows formats up to "
            f"{FORMAT}. Upgrade shelfrank, or give --store another folder."
        )

    def is_of_another_schema(self) -> bool:
        """Whether another version made the database. A client may have changed it since."""
        known = self.read_manifest().databases
        last_written = next(reversed(known.values()), schema_fingerprint())
        made_with = known.get(header_fingerprint(self.database) or "", last_written)
        return made_with != schema_fingerprint()

    def write_manifest(self, manifest: Manifest) -> None:
        text = json.dumps(asdict(manifest), indent=2) + "\n"
        write_text(self.manifest, text, via=self.staging / self.manifest.name)


def folder_name(location: str) -> str:
    """A name that every file system takes, and that no other location has, whatever the case."""
    if _PLAIN_NAME.fullmatch(location):
        return location
    words = "-".join(re.findall(r"[a-z0-9]+", location.lower()))[:40] or "location"
    return f"{words}-{hashlib.sha256(location.encode()).hexdigest()[:10]}"


def header_fingerprint(database: Path) -> str | None:
    """Changes whenever a client saves to the database. None if it is missing or locked."""
    try:
        with database.open("rb") as file:
            return hashlib.sha256(file.read(_HEADER_BYTES)).hexdigest()[:16]
    except (FileNotFoundError, PermissionError):
        return None
