"""Changing a store so that a kill, a full disk or another writer can do it no harm.

A writer takes the store's lock and prepares everything in a staging folder: the new record, and
a copy of the database with that record added. Two renames then publish them, the record first.
If the writer dies between the two, the next one finds a record that the database lacks, and
adds it. Clients with the old database open keep reading the old file.
"""

import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from .database import Contents, create_schema, load, open_for_loading
from .definitions import schema_fingerprint
from .files import flush, move, writing_to
from .layout import FORMAT, Layout, Manifest, header_fingerprint

log = logging.getLogger("shelfrank")

_QUIET_WAIT_SECONDS = 2


@contextmanager
def turn_to_write(layout: Layout) -> Iterator[None]:
    """Hold the lock, with an empty staging folder. The system frees a dead writer's lock."""
    layout.read_manifest()
    with writing_to(f"the store {layout.root}"):
        layout.root.mkdir(parents=True, exist_ok=True)
        lock = FileLock(layout.lock)
        try:
            lock.acquire(timeout=_QUIET_WAIT_SECONDS)
        except Timeout:
            log.info("Waiting for another run to finish writing to %s.", layout.root)
            lock.acquire()
        try:
            shutil.rmtree(layout.staging, ignore_errors=True)
            layout.staging.mkdir()
            yield
        finally:
            shutil.rmtree(layout.staging, ignore_errors=True)
            lock.release()


def stage_database(layout: Layout, contents: Contents, *, afresh: bool = False) -> Path:
    """Make a database of `contents`, by adding to a copy of the old one if that is untouched."""
    staged = layout.staging / layout.database.name
    if not afresh and _copy_if_unchanged(layout, staged):
        try:
            with open_for_loading(staged) as connection:
                load(connection, contents)
            return staged
        except duckdb.Error as error:
            # The old file may be damaged. Any other cause will show again below.
            log.debug("Remaking the database, since adding to it failed: %s", error)
            for leftover in layout.staging.glob(f"{staged.name}*"):
                leftover.unlink()
    with open_for_loading(staged) as connection:
        create_schema(connection)
        load(connection, contents)
    return staged


def publish(
    layout: Layout, database: Path, record: tuple[Path, Path] | None = None, review_id: int = 0
) -> None:
    """Put the staged database in place, and the staged record if there is one: (from, to)."""
    manifest = layout.read_manifest()
    known = manifest.databases
    old, new = header_fingerprint(layout.database), str(header_fingerprint(database))
    # The old one stays listed, for it stays in place if we are killed before the last rename.
    databases = {each: known[each] for each in known if each == old} | {new: schema_fingerprint()}
    layout.write_manifest(Manifest(FORMAT, max(manifest.last_review_id, review_id), databases))
    if layout.client_logs() or (old is not None and old not in known):
        set_aside(layout, f"Another program changed {layout.database}.")
    if record is None:
        move(database, layout.database)
    else:
        staged, place = record
        flush(staged)
        place.parent.mkdir(exist_ok=True)
        move(staged, place)
        _replace_database_or_warn(layout, database)
        flush(place.parent)
    flush(layout.root)


def set_aside(layout: Layout, reason: str) -> None:
    """Keep the database that is about to be replaced, and take clients' logs out of the way."""
    folder = layout.set_aside / f"{datetime.now(UTC):%Y%m%dT%H%M%S.%fZ}"
    folder.mkdir(parents=True)
    # A client may be closing just now. On Windows it holds on to its log and its database.
    with suppress(FileNotFoundError, PermissionError):
        _link_or_copy(layout.database, folder / layout.database.name)
    for path in layout.client_logs():
        with suppress(FileNotFoundError, PermissionError):
            path.replace(folder / path.name)
    log.warning(
        "%s The new database holds only what the records say. The old one is kept in %s.",
        reason,
        folder,
    )


def _copy_if_unchanged(layout: Layout, copy: Path) -> bool:
    known = layout.read_manifest().databases
    before = header_fingerprint(layout.database)
    if before is None or known.get(before) != schema_fingerprint():
        return False
    shutil.copyfile(layout.database, copy)
    shutil.copymode(layout.database, copy)
    if header_fingerprint(layout.database) == before:
        return True
    copy.unlink()  # a client saved while we copied
    return False


def _link_or_copy(source: Path, target: Path) -> None:
    try:
        os.link(source, target)  # so that what an open client saves later is kept too
    except OSError:
        shutil.copyfile(source, target)


def _replace_database_or_warn(layout: Layout, database: Path) -> None:
    try:
        move(database, layout.database)
    except PermissionError:
        log.warning(
            "The result is saved, but %s is held open and still shows the earlier state. Close "
            "the program that holds it, then run `shelfrank store rebuild`.",
            layout.database,
        )
