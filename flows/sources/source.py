"""From a location to its tables. A file's kind is told from its bytes, not from its name."""

import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar

import pyarrow as pa

from ..base.errors import InputError
from ..base.wording import counted, listed
from ..settings.inputs import InputSettings
from ..settings.option import flag_of
from . import files
from .findings import Findings, quoted, quoted_list
from .formats import database_files
from .formats.database_rows import Selection
from .formats.decoding import as_utf8
from .formats.delimited import delimited_table
from .formats.frames import frame_table, parquet_table
from .formats.json_lines import json_table
from .layouts.header import Header, MissingColumnError, find_layout
from .table import RawTable

_Layout = TypeVar("_Layout")
_Part = TypeVar("_Part")

_ROLES = ("demand", "catalog", "events", "on_hand")
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FILE_URL = re.compile(r"(?:sqlite|duckdb)(?:\+\w+)?:///([^?]+)(?:\?.*)?")
_NOT_TABLES = re.compile(
    rb"%PDF|BZh\d1|\xfd7zXZ|7z\xbc|\x28\xb5\x2f\xfd|\x89PNG|\xff\xd8\xff|ARROW1"
)
_MARKUP = re.compile(rb"\s*<(?:!doctype|html|\?xml|table)", re.IGNORECASE)


@dataclass(frozen=True)
class Source(Generic[_Layout]):
    role: Literal["demand", "catalog", "events", "on-hand"]
    settings: InputSettings
    findings: Findings
    interpret: Callable[[Header], _Layout]

    def read(self, frame: Any, load: Callable[[_Layout], _Part]) -> list[_Part]:
        """Load each table by the layout under its header."""

        def loaded(table: RawTable) -> _Part:
            part = load(find_layout(table, self.interpret))
            mention_hidden_rows(table, self.findings)
            return part

        return self.each_table(frame, loaded)

    def each_table(self, frame: Any, load: Callable[[RawTable], _Part]) -> list[_Part]:
        """Load each table, while it is open."""
        parts = []
        try:
            for opening in self._openings(frame):
                with opening as table:
                    parts.append(load(table))
        except MemoryError:
            raise InputError(
                f"The {self.role} does not fit in memory. Export fewer columns, or monthly sums."
            ) from None
        return parts

    def _openings(self, frame: Any) -> Iterator[AbstractContextManager[RawTable]]:
        if frame is not None:
            yield nullcontext(frame_table(frame, f"The {self.role} table"))
            return
        own = self.role.replace("-", "_")
        location = getattr(self.settings, own)
        others = [getattr(self.settings, role) or "" for role in _ROLES if role != own]
        if location is None:
            raise InputError(
                f"No {self.role} is given. Name a file, folder or database URL with --{self.role}, "
                "or run `shelfrank init` for a settings file and samples."
            )
        if file_url := _FILE_URL.fullmatch(location):
            location = file_url[1]
        if location == "-":
            if "-" in others:
                raise InputError(
                    "Only one of --demand, --catalog, --events and --on-hand can be standard input."
                )
            yield from map(nullcontext, self._in_bytes(files.standard_input(), "Standard input"))
        elif "://" in location:
            from .formats.database_servers import server_table

            yield server_table(location, self._selection())
        else:
            others = [other for other in others if other and "://" not in other]
            for path in files.files_at(location, self.role, others, self.findings):
                yield from self._in_file(path)

    def _in_file(self, path: Path) -> Iterator[AbstractContextManager[RawTable]]:
        start = files.start_of(path)
        if start.startswith(b"SQLite format 3"):
            yield database_files.sqlite_table(path, self._selection())
        elif start[8:12] == b"DUCK":
            yield database_files.duckdb_table(path, self._selection())
        elif self._selection().query or self._selection().table:
            raise InputError(
                f"{path} is no database, so --{self.role}-query and --{self.role}-table do not "
                "apply. Leave them out."
            )
        elif start.startswith(b"PAR1"):
            yield nullcontext(parquet_table(path, str(path), str(path)))
        else:
            yield from map(nullcontext, self._in_bytes(files.contents(path), str(path)))

    def _in_bytes(self, data: files.Text, place: str) -> list[RawTable]:
        data = files.unpacked(data, place)
        start = data[:200]
        if start.startswith(b"PAR1"):
            return [parquet_table(pa.BufferReader(data[:]), place, place)]
        if start.startswith(_WORKBOOKS):
            return self._in_workbook(data[:], place)
        if _NOT_TABLES.match(start) or _MARKUP.match(start.lstrip(b"\xef\xbb\xbf")):
            raise InputError(
                f"{place} is an archive, a web page or a document, whatever its name. Unpack it, "
                "or open it and save the table as CSV or .xlsx."
            )
        data, encoding = as_utf8(data, place, self.settings.encoding, self.findings)
        if re.match(rb'\s*(\[\s*)?\{\s*["}]', data[:10_000]):
            return [json_table(data[:], place, place)]
        delimiter = self.settings.delimiter if self.role == "demand" else None
        return [delimited_table(data, place, place, encoding, delimiter, self.findings)]

    def _in_workbook(self, data: bytes, place: str) -> list[RawTable]:
        from .formats.workbooks import sheets

        option = {"demand": "sheet", "catalog": "catalog_sheet"}.get(self.role)
        flag = flag_of(option) if option else ""
        wanted = getattr(self.settings, option) if option else None
        tables = {name: load() for name, load in sheets(data, place, wanted, flag).items()}
        filled = {name: table for name, table in tables.items() if table.top} or tables
        if len(filled) == 1:
            return list(filled.values())
        if self.role == "demand":  # whose sheets are chosen, or joined, by their values
            return [replace(table, sheet=(place, name)) for name, table in filled.items()]
        fitting = [name for name, table in filled.items() if self._fits(table)]
        if self.role in ("events", "on-hand"):
            fitting = [name for name in filled if name.strip().lower() == self.role] or fitting
        elif len(fitting) != 1 and self.settings.sheet in (fitting or filled):
            fitting = [str(self.settings.sheet)]
        if len(fitting) == 1:
            return [filled[name] for name in fitting]
        raise no_one_sheet(place, self.role, fitting, list(filled), flag)

    def _fits(self, table: RawTable) -> bool:
        try:
            return bool(getattr(find_layout(table, self.interpret), "is_complete", True))
        except InputError as error:
            return not isinstance(error, MissingColumnError)

    def _selection(self) -> Selection:
        own = self.role.replace("-", "_")
        table, query = (getattr(self.settings, f"{own}_{how}") for how in ("table", "query"))
        return Selection(self.role, table, query, self.settings.timezone)


def no_one_sheet(
    place: str, role: str, fitting: list[str], sheets: list[str], flag: str
) -> InputError:
    names = quoted_list(fitting or sheets, most=12)
    fix = f"Name one with {flag}" if flag else f"Call the right one {quoted(role)}"
    if fitting:
        return InputError(f"{place}: the {role} could be on {names}. {fix}.")
    return InputError(
        f"{place}: none of the sheets {names} has the columns of {quoted(role)}. "
        f"{fix} to see what it lacks."
    )


def mention_hidden_rows(table: RawTable, findings: Findings) -> None:
    if rows := table.hidden_rows:
        numbers = listed([str(row) for row in rows[:3]], total=len(rows))
        findings.notice(
            f"{table.place} has {counted(len(rows), 'hidden row')} ({numbers}), read like the "
            "others. Delete those that are not to count: hiding or filtering is not enough."
        )
