"""A table as it was saved, before anything is known about what its cells mean."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from ...core.arrays import Floats, Ints
from ..base.arrow import (
    from_numpy,
    from_texts,
    looked_up,
    take,
    to_codes,
    to_floats,
)
from .coded import Coded
from .zones import timestamp_texts

TOP_ROWS = 100
PIECE_ROWS = 1 << 20
CODED_TEXT = pa.dictionary(pa.int32(), pa.string())
UNIX_ZERO = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class RawColumn:
    """Cells of any Arrow type. Where kinds are mixed, as in a sheet, `cells` is their text.

    Text that repeats may be held as a dictionary and its codes.
    """

    cells: pa.ChunkedArray
    stored_numbers: Floats | None = None  # of mixed cells; NaN where the cell is not a number
    as_labels: "RawColumn | None" = None  # with each merged cell repeated down the rows it spans

    @classmethod
    def of_values(cls, values: Sequence[Any]) -> "RawColumn":
        kinds = set(map(type, values))
        if kinds <= {str}:
            return cls(pa.chunked_array([from_texts(values)]))
        if kinds == {float} or (kinds == {int} and max(map(abs, values)) < 2**63):
            return cls(pa.chunked_array([from_numpy(np.array(values))]))
        if kinds == {date}:
            days = np.array([value.toordinal() - UNIX_ZERO for value in values], dtype=np.int32)
            return cls(pa.chunked_array([from_numpy(days).cast(pa.date32())]))
        numbers = np.array([_as_number(value) for value in values], dtype=float)
        return cls(pa.chunked_array([from_texts([cell_text(v) for v in values])]), numbers)

    @classmethod
    def stacked(cls, parts: Sequence["RawColumn"]) -> "RawColumn":
        """The cells of all the parts, one part after another."""
        if not parts:
            return cls.of_values([])
        if any(part.is_coded for part in parts) and all(part.is_text for part in parts):
            chunks = [chunk.dictionary_encode() for part in parts for chunk in part.cells.chunks]
            if len(chunks) == 1 and chunks[0].type == CODED_TEXT and not chunks[0].null_count:
                return cls(pa.chunked_array(chunks))
            whole = Coded.of_chunks(chunks)
            cells = pa.DictionaryArray.from_arrays(from_numpy(whole.codes), whole.texts, safe=False)
            return cls(pa.chunked_array([cells]))
        if len({part.cells.type for part in parts}) > 1:
            parts = [RawColumn(part.text(), part.numbers()) for part in parts]
        chunks = [chunk for part in parts for chunk in part.cells.chunks]
        cells = pa.chunked_array(chunks, parts[0].cells.type)
        if all(part.stored_numbers is None for part in parts):
            return cls(cells)
        return cls(cells, np.concatenate([part.numbers() for part in parts]))

    def __len__(self) -> int:
        return len(self.cells)

    def part(self, start: int, count: int) -> "RawColumn":
        """Some of the cells, as they would be without the rest."""
        numbers = None if self.stored_numbers is None else self.stored_numbers[start:][:count]
        cells = self.cells.slice(start, count)
        return RawColumn(cells.cast(pa.string()) if self.is_coded else cells, numbers)

    def at_rows(self, rows: Ints) -> "RawColumn":
        """The cells of those rows, and a blank for -1."""
        cells = self.text() if self.is_text else self.cells
        numbers = self.stored_numbers
        numbers = None if numbers is None else np.append(numbers, np.nan)[rows]
        return RawColumn(cells.take(from_numpy(rows, present=rows >= 0)), numbers)

    @property
    def is_text(self) -> bool:
        return self.is_coded or bool(pa.types.is_string(self.cells.type))

    @property
    def is_coded(self) -> bool:
        return bool(pa.types.is_dictionary(self.cells.type))

    @property
    def is_numeric(self) -> bool:
        kind = self.cells.type
        return bool(
            pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
        )

    def numbers(self) -> Floats:
        """The cells that were saved as numbers, and NaN for the others."""
        if self.is_numeric:
            return floats_of(self.cells)
        if self.stored_numbers is None:
            return np.full(len(self.cells), np.nan)
        return self.stored_numbers

    def coded(self) -> Coded:
        if self.as_labels is not None:
            return self.as_labels.coded()
        if self.is_coded:
            (whole,) = RawColumn.stacked([self]).cells.chunks
            return Coded(whole.dictionary, to_codes(whole.indices))
        if self.is_text:
            return Coded.of(self.cells)
        cells = self.cells.combine_chunks()
        if pa.types.is_timestamp(cells.type):
            distinct = cells.dictionary_encode(null_encoding="encode")
            texts = timestamp_texts(distinct.dictionary)
        elif pa.types.is_integer(cells.type) or pa.types.is_temporal(cells.type):
            distinct = cells.dictionary_encode(null_encoding="encode")
            texts = distinct.dictionary.cast(pa.string())
        elif self.is_numeric:
            distinct = cells.dictionary_encode(null_encoding="encode")
            texts = from_texts([cell_text(value) for value in distinct.dictionary.to_pylist()])
        else:
            return RawColumn.of_values(cells.to_pylist()).coded()
        merged = Coded.of(texts)
        return Coded(merged.texts, looked_up(merged.codes, to_codes(distinct.indices)))

    def text(self) -> pa.ChunkedArray:
        if pa.types.is_string(self.cells.type):
            return self.cells
        coded = self.coded()
        return pa.chunked_array([take(coded.texts, coded.codes)])


@dataclass(frozen=True)
class RawTable:
    place: str  # what messages call it; never holds a password
    top: list[list[str]]  # the first rows as text, titles and header included
    # Takes the index of the first row wanted, the header's width and the columns wanted.
    read: Callable[[int, int, Sequence[int]], list[RawColumn]]
    form: str  # "CSV, UTF-8, separated by commas"
    label: str = ""  # the path or sheet name, which may say what month the table is for
    is_laid_out: bool = False  # made for people, so that titles and totals are to be expected
    first_row_number: int = 0  # what its user calls top[0]
    point_is_usual: bool = True  # whether 1.234 is a fraction unless something says otherwise
    counts_from_1904: bool = False  # a date saved as a number, as in workbooks from old Macs
    hidden_rows: tuple[int, ...] = ()  # those with cells, as the user numbers them
    sheet: tuple[str, str] | None = None  # the workbook and its own name, if it is one of several
    # Like `read`, but some rows at a time. None where the format has to be read whole.
    stream: Callable[[int, int, Sequence[int]], Iterator[list[RawColumn]]] | None = None

    def closed(self) -> "RawTable":
        """Without its source, so that it can be pickled."""
        return replace(self, read=_read_no_more, stream=None)


def _read_no_more(_row: int, _width: int, _wanted: Sequence[int]) -> list[RawColumn]:
    raise ValueError("The table is closed")


def cell_text(value: object) -> str:
    """A cell as its user would type it: 123 for 123.0, and nothing for a blank."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        # From 2**53 on a float has lost digits, and its exponent shows that.
        if value.is_integer():
            return str(int(value)) if abs(value) < 2**53 else f"{value:.14E}"
    elif isinstance(value, Decimal) and value.is_finite() and value == value.to_integral_value():
        return f"{value.to_integral_value():f}"
    elif isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    elif isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value)


def columns_of(
    batches: Iterable[Sequence[Sequence[Any]]], wanted: Sequence[int]
) -> list[RawColumn]:
    """Batches of rows of Python values, as columns. Only one batch is held at a time."""
    parts: list[list[RawColumn]] = [[] for _ in wanted]
    for rows in batches:
        for pieces, index in zip(parts, wanted, strict=True):
            pieces.append(RawColumn.of_values([row[index] for row in rows]))
    return [RawColumn.stacked(pieces) for pieces in parts]


def in_parallel(*jobs: Callable[[], Any]) -> list[Any]:
    """Arrow releases the interpreter lock, so that columns can be converted side by side."""
    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(lambda job: job(), jobs))


def floats_of(cells: pa.ChunkedArray) -> Floats:
    return np.concatenate([np.empty(0), *map(to_floats, cells.chunks)])


def _as_number(value: Any) -> float:
    if type(value) is float:
        return value
    return float(Decimal(value)) if type(value) in (int, Decimal) else math.nan
