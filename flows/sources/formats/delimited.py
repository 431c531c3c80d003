"""CSV, TSV and other delimited text.

Arrow's reader takes regular text. Anything else goes through Python's, which is slower but
can pad a short row and say which row is broken.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from ...base.errors import InputError
from ...base.wording import counted
from ...settings.inputs import DELIMITERS
from .. import limits
from ..findings import Findings, quoted
from ..table import TOP_ROWS, Column, Table, columns_of

if TYPE_CHECKING:
    from _csv import Reader

_HEAD_BYTES = 1 << 21
_BLOCK_BYTES = 1 << 22
_BATCH_CELLS = 200_000
_NARROW = 8
_LINE = re.compile(rb"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_SEP_LINE = re.compile(rb'"?sep=([^\r\n])"?[^\w\r\n]*(?:\r\n|\r|\n)', re.IGNORECASE)


def delimited_table(
    data: bytes, place: str, label: str, encoding: str, delimiter: str | None, findings: Findings
) -> Table:
    """`data` is UTF-8, and was saved as `encoding`."""
    if b"\r\r\n" in data[:_HEAD_BYTES]:  # Windows line ends, translated twice
        data = data.replace(b"\r\r\n", b"\r\n")
    declared = _SEP_LINE.match(data)
    start = declared.end() if declared else 0
    lines = [line[0] for line in islice(_LINE.finditer(data, start, _HEAD_BYTES), 4 * TOP_ROWS)]
    if delimiter:
        delimiter = DELIMITERS[delimiter]
    else:
        delimiter = declared[1].decode("latin-1") if declared else _sniffed(lines)
    is_padded = delimiter == " " or any(f'{delimiter} "'.encode() in line for line in lines)
    text = _Text(data, place, delimiter, is_padded, findings)
    reader = text.reader(line.decode(errors="replace") for line in lines)
    top, starts = [], [start]
    try:
        for row in islice(reader, TOP_ROWS):
            top.append(row)
            starts.append(start + sum(map(len, lines[: reader.line_num])))
    except csv.Error:
        limits.CELL_LENGTH.enforce(csv.field_size_limit(), f"{place}, row {len(top) + 1}")
    limits.COLUMNS.enforce(max(map(len, top), default=0), place)
    first_row = 2 if declared else 1

    def read(row: int, width: int, wanted: Sequence[int]) -> list[Column]:
        columns = text.columns(starts[row], first_row + row, width)
        return [columns[index] for index in wanted]

    names = {mark: f"{name}s" for name, mark in DELIMITERS.items()}
    return Table(
        place,
        top,
        read,
        form=f"text in {encoding}, separated by {names.get(delimiter, quoted(delimiter))}",
        label=label,
        is_laid_out=True,
        first_row_number=first_row,
        point_is_usual=delimiter == ",",
    )


def _sniffed(lines: list[bytes]) -> str:
    """The delimiter that cuts the most lines into equally many cells."""

    head = [line.decode(errors="replace")[:100_000] for line in lines[:TOP_ROWS]]

    @cache
    def agreement(delimiter: str) -> tuple[int, int]:
        texts = (text for text in head if delimiter in text)
        rows = (
            next(csv.reader([text], delimiter=delimiter, skipinitialspace=True)) for text in texts
        )
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return widths.total(), max(widths.values(), default=0)

    best = max("\t;|,", key=agreement)
    if agreement(best)[0] > 1 or agreement(" ")[1] < max(2, 0.8 * len(lines[:TOP_ROWS])):
        return best if agreement(best)[0] else ","
    return " "


@dataclass
class _Text:
    data: bytes
    place: str
    delimiter: str
    is_padded: bool  # with spaces that Arrow's reader would take for part of the cell
    findings: Findings

    def reader(self, lines: Iterator[str]) -> "Reader":
        if self.delimiter == " ":
            lines = (line.strip() for line in lines)
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=self.is_padded)

    def columns(self, start: int, row_number: int, width: int) -> list[Column]:
        if width > _NARROW:  # short rows are padded, so a small file could fill the memory
            absent = width * self._line_count(start, len(self.data)) - len(self.data)
            limits.ABSENT_CELLS.enforce(absent, self.place)
        end = self._end_of_rows(start)
        columns = None if self.is_padded else self._regular(start, end, width)
        may_be_long = columns is None or self._has_long_line()
        if columns is None:
            columns = columns_of(self._batches(start, row_number, width), range(width))
        elif end < len(self.data):
            footer = self._batches(end, row_number + len(columns[0].cells), width)
            pairs = zip(columns, columns_of(footer, range(width)), strict=True)
            columns = [Column.stacked(pair) for pair in pairs]
        self.data = b""  # a large file's text would otherwise stay until all is summed
        for column in columns if may_be_long else ():
            self._enforce_cell_length(column, row_number)
        return columns

    def _has_long_line(self) -> bool:
        step = limits.CELL_LENGTH.most // 2
        starts = range(0, len(self.data) - step, step)
        return any(self.data.find(b"\n", start, start + step) < 0 for start in starts)

    def _end_of_rows(self, start: int) -> int:
        """Where the lines without a delimiter begin, such as '(60 rows)'."""
        last = self.data.rfind(self.delimiter.encode(), start)
        line = _LINE.match(self.data, max(last, start))
        return line.end() if line and b'"' not in self.data[line.end() :] else len(self.data)

    def _regular(self, start: int, end: int, width: int) -> list[Column] | None:
        has_quotes = self.data.find(b'"', start, end) >= 0
        names = [str(index) for index in range(width)]
        try:
            table = arrow_csv.read_csv(
                pa.BufferReader(pa.py_buffer(self.data).slice(start, end - start)),
                arrow_csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES),
                arrow_csv.ParseOptions(
                    delimiter=self.delimiter,
                    newlines_in_values=has_quotes,
                    ignore_empty_lines=False,
                ),
                arrow_csv.ConvertOptions(
                    check_utf8=False,
                    column_types=dict.fromkeys(names, pa.string()),
                    null_values=[""],
                    strings_can_be_null=True,
                ),
            )
        except (pa.ArrowInvalid, ValueError):
            return None
        # Arrow lets a quote that is never closed swallow the rows after it.
        if has_quotes and table.num_rows != self._line_count(start, end):
            return None
        return [Column(cells) for cells in table.columns]

    def _line_count(self, start: int, end: int) -> int:
        ends = self.data.count(b"\n", start, end)
        if returns := self.data.count(b"\r", start, end):
            ends += returns - self.data.count(b"\r\n", start, end)
        return ends + (self.data[end - 1 : end] not in b"\r\n")

    def _batches(self, start: int, row_number: int, width: int) -> Iterator[list[list[str]]]:
        rows = self._rows(start, row_number, width)
        while batch := list(islice(rows, _BATCH_CELLS // width + 100)):
            yield batch

    def _rows(self, start: int, row_number: int, width: int) -> Iterator[list[str]]:
        stream = io.BytesIO(self.data)
        stream.seek(start)
        reader = self.reader(io.TextIOWrapper(stream, "utf-8", newline=""))
        short_rows, lines_read, number = [], 0, row_number - 1
        try:
            for number, row in enumerate(reader, row_number):
                if reader.line_num > lines_read + 1:
                    self._refuse_swallowed_rows(row, number, width)
                lines_read = reader.line_num
                if len(row) > width and "".join(row[width:]).strip():
                    raise InputError(
                        f"{self.place}, row {number} has {len(row)} cells under a header of "
                        f"{width}: {quoted(self.delimiter.join(row))}. Put quotes around cells "
                        f"that hold {quoted(self.delimiter)}, or give --delimiter."
                    )
                if 1 < len(row) < width:
                    short_rows.append(number)
                yield row + [""] * (width - len(row))
        except csv.Error:
            limits.CELL_LENGTH.enforce(csv.field_size_limit(), f"{self.place}, row {number + 1}")
            raise
        if short_rows:
            self.findings.notice(
                f"{self.place} has {counted(len(short_rows), 'row')} shorter than its header, "
                f"first row {short_rows[0]}. The last cells were taken as blank."
            )

    def _refuse_swallowed_rows(self, row: list[str], number: int, width: int) -> None:
        for cell in row:
            lines = cell.splitlines()
            # What follows a stray quote has as many delimiters as any row, or one row's in all.
            is_row = any(line.count(self.delimiter) == width - 1 for line in lines[1:-1])
            ends_as_row = len(lines) > 1 and lines[-1].count(self.delimiter) == width - 1
            is_seam = len(lines) == 2 and cell.count(self.delimiter) == width - 1
            is_seam = is_seam and f"{self.delimiter} " not in cell
            if is_row or is_seam or (ends_as_row and f"{self.delimiter} " not in lines[-1]):
                raise InputError(
                    f"{self.place}, row {number}: the quote before {quoted(lines[0])} is never "
                    "closed, so the rows after it would be lost. Close it or remove it."
                )

    def _enforce_cell_length(self, column: Column, row_number: int) -> None:
        if (pc.max(pc.binary_length(column.cells)).as_py() or 0) > limits.CELL_LENGTH.most:
            lengths = pc.utf8_length(column.cells)
            longest = pc.max(lengths)
            row = row_number + pc.index(lengths, longest).as_py()
            limits.CELL_LENGTH.enforce(longest.as_py(), f"{self.place}, row {row}")
