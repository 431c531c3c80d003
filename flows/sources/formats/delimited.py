"""CSV, TSV and other delimited text: its delimiter, its first rows, and which reader it needs."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice

import pyarrow.compute as pc

from ...settings.inputs import DELIMITERS
from .. import limits
from ..files import Text
from ..findings import Findings, quoted
from ..table import TOP_ROWS, RawColumn, RawTable
from .irregular_text import RowReader
from .regular_text import line_count, regular_columns, spans

_HEAD_BYTES = 1 << 21
_NARROW = 8
_PIECE_BLOCKS = 8
_LINE = re.compile(rb"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_SEP_LINE = re.compile(rb'"?sep=([^\r\n])"?[^\w\r\n]*(?:\r\n|\r|\n)', re.IGNORECASE)


def delimited_table(
    data: Text, place: str, label: str, encoding: str, delimiter: str | None, findings: Findings
) -> RawTable:
    """`data` is UTF-8, and was saved as `encoding`."""
    if b"\r\r\n" in data[:_HEAD_BYTES]:  # Windows line ends, translated twice
        data = data[:].replace(b"\r\r\n", b"\r\n")
    head = data[:_HEAD_BYTES]
    declared = _SEP_LINE.match(head)
    start = declared.end() if declared else 0
    lines = [line[0] for line in islice(_LINE.finditer(head, start), 4 * TOP_ROWS)]
    if delimiter:
        delimiter = DELIMITERS[delimiter]
    else:
        delimiter = declared[1].decode("latin-1") if declared else _sniffed(lines)
    is_padded = delimiter == " " or any(f'{delimiter} "'.encode() in line for line in lines)
    rows = RowReader(place, delimiter, is_padded, findings)
    reader = rows.reader(line.decode(errors="replace") for line in lines)
    top, starts = [], [start]
    try:
        for row in islice(reader, TOP_ROWS):
            top.append(row)
            starts.append(start + sum(map(len, lines[: reader.line_num])))
    except csv.Error:
        limits.CELL_LENGTH.enforce(csv.field_size_limit(), f"{place}, row {len(top) + 1}")
    limits.COLUMNS.enforce(max(map(len, top), default=0), place)
    first_row = 2 if declared else 1

    def read(row: int, width: int, wanted: Sequence[int]) -> list[RawColumn]:
        nonlocal data
        columns = _columns(data, starts[row], first_row + row, width, rows)
        data = b""  # it would otherwise stay until all is summed
        return [columns[index] for index in wanted]

    def stream(row: int, width: int, wanted: Sequence[int]) -> Iterator[list[RawColumn]]:
        """Regular rows some blocks at a time, and the rest, from the first that is not, at once."""
        start, number = starts[row], first_row + row
        cuts = [cut for cut, _ in spans(data, start, len(data))][_PIECE_BLOCKS:-1:_PIECE_BLOCKS]
        for cut in () if is_padded else cuts:
            if (columns := regular_columns(data, start, cut, rows.delimiter, width)) is None:
                break
            for column in columns:
                _enforce_cell_length(column, place, number)
            yield [columns[index] for index in wanted]
            start, number = cut, number + len(columns[0])
        columns = _columns(data, start, number, width, rows)
        yield [columns[index] for index in wanted]

    names = {mark: f"{name}s" for name, mark in DELIMITERS.items()}
    return RawTable(
        place,
        top,
        read,
        form=f"text in {encoding}, separated by {names.get(delimiter, quoted(delimiter))}",
        label=label,
        is_laid_out=True,
        first_row_number=first_row,
        point_is_usual=delimiter == ",",
        stream=stream,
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


def _columns(
    data: Text, start: int, row_number: int, width: int, rows: RowReader
) -> list[RawColumn]:
    if width > _NARROW:  # short rows are padded, so a small file could fill the memory
        lines = sum(line_count(data[a:b]) for a, b in spans(data, start, len(data)))
        limits.ABSENT_CELLS.enforce(width * lines - len(data), rows.place)
    end = _end_of_rows(data, start, rows.delimiter)
    columns = None if rows.is_padded else regular_columns(data, start, end, rows.delimiter, width)
    if columns is None:
        columns = rows.columns(data[start:], row_number, width)
    elif end < len(data):
        footer = rows.columns(data[end:], row_number + len(columns[0]), width)
        columns = [RawColumn.stacked(pair) for pair in zip(columns, footer, strict=True)]
    for column in columns:
        _enforce_cell_length(column, rows.place, row_number)
    return columns


def _end_of_rows(data: Text, start: int, delimiter: str) -> int:
    """Where the lines without a delimiter begin, such as '(60 rows)'."""
    start = max(start, len(data) - _HEAD_BYTES)
    tail = data[start:]
    line = _LINE.match(tail, max(tail.rfind(delimiter.encode()), 0))
    return start + line.end() if line and b'"' not in tail[line.end() :] else len(data)


def _enforce_cell_length(column: RawColumn, place: str, row_number: int) -> None:
    texts = column.coded().texts if column.is_coded else column.cells
    if (pc.max(pc.binary_length(texts)).as_py() or 0) > limits.CELL_LENGTH.most:
        lengths = pc.utf8_length(column.text())
        longest = pc.max(lengths)
        row = row_number + pc.index(lengths, longest).as_py()
        limits.CELL_LENGTH.enforce(longest.as_py(), f"{place}, row {row}")
