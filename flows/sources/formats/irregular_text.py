"""Delimited text through Python's reader: slow, but it pads a short row and names a broken one."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

from ...base.errors import InputError
from ...base.wording import counted
from .. import limits
from ..findings import Findings, quoted
from ..table import RawColumn, columns_of

if TYPE_CHECKING:
    from _csv import Reader

_BATCH_CELLS = 200_000


@dataclass(frozen=True)
class RowReader:
    place: str
    delimiter: str
    is_padded: bool  # with spaces that Arrow's reader would take for part of the cell
    findings: Findings

    def reader(self, lines: Iterator[str]) -> "Reader":
        if self.delimiter == " ":
            lines = (line.strip() for line in lines)
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=self.is_padded)

    def columns(self, data: bytes, row_number: int, width: int) -> list[RawColumn]:
        rows = self._rows(data, row_number, width)
        batches = iter(lambda: list(islice(rows, _BATCH_CELLS // width + 100)), [])
        return columns_of(batches, range(width))

    def _rows(self, data: bytes, row_number: int, width: int) -> Iterator[list[str]]:
        reader = self.reader(io.TextIOWrapper(io.BytesIO(data), "utf-8", newline=""))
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
