"""Splitting the demand's rows by location, on disk, so that no process holds a whole chain.

A partition has all rows of some locations, in their order and as they were saved. So it is read
like any other demand.
"""

import pickle
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from ...core.arrays import Ints
from ..base.arrow import from_numpy, from_texts
from ..settings.inputs import InputSettings
from . import limits
from .coded import Coded
from .columns.detection import read_sheets
from .findings import Findings, quoted
from .layouts.outlines import last_where
from .layouts.sheets import Sheet
from .table import TOP_ROWS, RawColumn
from .values import ids

# About half a gigabyte while they are read. A location is never split, however many it has.
PARTITION_ROWS = 4_000_000
_EVERY = -1  # partition


@dataclass(frozen=True)
class _Piece:
    """Some rows of one table."""

    sheet: int
    columns: dict[int, RawColumn]
    location: Coded | None = None  # blank for a row that every partition needs


@dataclass(frozen=True)
class Partition:
    path: Path
    sheets: list[Sheet]  # all of the demand's, without their cells
    sizes: list[int]  # of those
    span: str  # its locations, for messages

    def load(self) -> list[Sheet]:
        pieces: dict[int, list[dict[int, RawColumn]]] = {}
        for piece in _pieces_in(self.path):
            pieces.setdefault(piece.sheet, []).append(piece.columns)
        return [self._joined(number, pieces.pop(number)) for number in sorted(pieces)]

    def _joined(self, number: int, pieces: list[dict[int, RawColumn]]) -> Sheet:
        columns = pieces[0]
        if len(pieces) > 1:
            columns = {
                at: RawColumn.stacked([each.pop(at) for each in pieces]) for at in [*columns]
            }
        sheet = replace(self.sheets[number], columns=columns)
        header, table = sheet.header, sheet.header.table
        limits.ROWS.enforce(sheet.size, f"{table.place}, {self.span},")
        if sheet.size == self.sizes[number]:
            return sheet
        tops = {at: each.part(0, TOP_ROWS).text().to_pylist() for at, each in columns.items()}
        top = [
            [(tops[at][row] or "") if at in tops else "" for at in range(len(header.names))]
            for row in range(min(sheet.size, TOP_ROWS))
        ]
        place = f"{table.place} (counting only the rows of {self.span})"
        table = replace(table, place=place, top=table.top[: header.index + 1] + top)
        return replace(sheet, header=replace(header, table=table))


def split_demand(
    settings: InputSettings, frame: Any, folder: Path, findings: Findings
) -> list[Partition]:
    """The partitions, of about equal size, in the order of their locations' names."""
    whole, sizes, rows = folder / "demand", list[int](), Counter[str]()
    is_located = True

    def keep(sheet: Sheet, shown: list[int]) -> Sheet:
        nonlocal is_located
        header = sheet.header
        found = [at for at in header.called(settings.location_column or "") if at in shown]
        is_located &= bool(found)  # it may yet be joined to a table that has the column
        sizes.append(0)
        above = ""
        for columns in header.pieces(shown):
            location = None
            if found and len(columns[found[0]]):
                location = _locations(columns[found[0]], header.names[found[0]], above)
                above = location[-1]
                counts = np.bincount(location.codes, minlength=len(location.texts)).tolist()
                rows.update(dict(zip(location.texts.to_pylist(), counts, strict=True)))
            sizes[-1] += len(columns[shown[0]])
            compact = {at: _compact(each) for at, each in columns.items()}
            _append(_Piece(len(sizes) - 1, compact, location), whole)
        return replace(sheet, header=replace(header, table=header.table.closed()))

    whole.unlink(missing_ok=True)  # of an earlier try
    sheets = read_sheets(settings, frame, findings, keep=keep)
    names = sorted(name for name, count in rows.items() if name and count)
    counts = np.array([rows[name] for name in names])
    wanted = -(-sum(sizes) // PARTITION_ROWS)
    if wanted < 2 or len(names) < 2 or not is_located:
        return [Partition(whole, sheets, sizes, "taken whole")]

    middles = (np.cumsum(counts) - counts / 2) / counts.sum()
    _, numbers = np.unique((middles * wanted).astype(int), return_inverse=True)
    partitions = []
    for number in range(numbers[-1] + 1):
        own = [quoted(names[at]) for at in np.flatnonzero(numbers == number)[[0, -1]]]
        span = " to ".join(dict.fromkeys(own))
        partitions.append(Partition(folder / f"partition-{number}", sheets, sizes, span))
    _deal_out(whole, dict(zip(names, numbers.tolist(), strict=True)), partitions)
    whole.unlink()
    return partitions


def _locations(cells: RawColumn, heading: str, above: str) -> Coded:
    """A row without one stays with the row above it, as an order's further lines must."""
    written = ids.read_ids(cells)
    is_blank = written.equals("")
    if is_blank.any():
        shared = Coded.of(pa.chunked_array([from_texts([above]), written.texts]))
        codes = np.append(shared.codes[0], shared.codes[1:][written.codes])
        written = Coded(shared.texts, codes[last_where(np.append(True, ~is_blank))][1:])
    texts = written.texts.to_pylist()
    return written.respelled(from_texts(["" if text == heading else text for text in texts]))


def _deal_out(whole: Path, number_of: dict[str, int], partitions: Sequence[Partition]) -> None:
    for piece in _pieces_in(whole):
        if piece.location is None:
            continue  # an empty table
        texts = piece.location.texts.to_pylist()
        numbers = np.array([number_of.get(each, _EVERY) for each in texts], np.int32)
        numbers = numbers[piece.location.codes]
        for number in np.flatnonzero(np.bincount(numbers - _EVERY)[1:]).tolist():
            rows = np.flatnonzero((numbers == number) | (numbers == _EVERY))
            columns = {at: _at(each, rows) for at, each in piece.columns.items()}
            _append(_Piece(piece.sheet, columns), partitions[number].path)


def _at(column: RawColumn, rows: Ints) -> RawColumn:
    numbers, labels = column.stored_numbers, column.as_labels
    return RawColumn(
        column.cells.take(from_numpy(rows)),
        None if numbers is None else numbers[rows],
        None if labels is None else _at(labels, rows),
    )


def _compact(column: RawColumn) -> RawColumn:
    """Text that repeats takes a fraction of the room as codes."""
    if not column.is_text or column.is_coded or column.stored_numbers is not None:
        return column
    sample = column.cells.slice(0, 10_000)
    if len(column) <= len(sample) or 2 * len(sample.unique()) > len(sample):
        return column
    return replace(
        column, cells=pa.chunked_array([column.cells.combine_chunks().dictionary_encode()])
    )


def _append(piece: _Piece, path: Path) -> None:
    with path.open("ab") as file:
        pickle.dump(piece, file, pickle.HIGHEST_PROTOCOL)


def _pieces_in(path: Path) -> Iterator[_Piece]:
    with path.open("rb") as file:
        while file.peek(1):
            yield pickle.load(file)
