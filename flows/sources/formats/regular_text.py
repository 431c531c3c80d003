"""Delimited text with one line a row and no cell missing, through Arrow's reader.

It is read in blocks, side by side. Cells that repeat are coded at once, so that neither the text
nor its cells are ever all in memory.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from ..files import Text
from ..table import CODED_TEXT, Column

_BLOCK_BYTES = 1 << 22
_SAMPLE_BYTES = 1 << 18
_LINE_BYTES = 1 << 16
_REPEATING_SHARE = 0.5  # of distinct cells. Above it, coding costs more than it saves


class _IrregularError(Exception):
    pass


def regular_columns(
    data: Text, start: int, end: int, delimiter: str, width: int
) -> list[Column] | None:
    """The columns of those bytes, or None if they are not regular."""

    def parsed(span: tuple[int, int], kinds: list[pa.DataType]) -> list[pa.ChunkedArray]:
        return list(map(_narrowed, _parsed(data[span[0] : span[1]], delimiter, kinds)))

    with suppress(_IrregularError):
        sample = start, _line_end(data, start + _SAMPLE_BYTES, end)
        cells = parsed(sample, [pa.string()] * width)
        if sample[1] == end:
            return [Column(each) for each in cells]
        repeats = (len(each.unique()) < _REPEATING_SHARE * len(each) for each in cells)
        kinds = [CODED_TEXT if flag else pa.string() for flag in repeats]
        with ThreadPoolExecutor(pa.cpu_count()) as pool:
            blocks = list(pool.map(lambda span: parsed(span, kinds), spans(data, start, end)))
        # Each column's blocks are let go as soon as it is whole.
        return [Column.stacked([Column(block.pop(0)) for block in blocks]) for _ in kinds]
    return None


def spans(data: Text, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Where each block of whole lines begins and ends."""
    cuts = [start]
    while cuts[-1] < end:
        cuts.append(_line_end(data, cuts[-1] + _BLOCK_BYTES, end))
    return pairwise(cuts)


def line_count(block: bytes) -> int:
    characters = np.frombuffer(block, np.uint8)
    is_feed = characters == ord("\n")
    ends = np.count_nonzero(is_feed)
    if b"\r" in block:
        ends += np.count_nonzero((characters == ord("\r")) & ~np.append(is_feed[1:], False))
    return int(ends) + (block[-1:] not in b"\r\n")


def _narrowed(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """A block has few distinct texts, and all the blocks are held until the last is read."""
    if cells.type != CODED_TEXT:
        return cells
    most = max((len(chunk.dictionary) for chunk in cells.chunks), default=0)
    codes = pa.int8() if most < 2**7 else pa.int16() if most < 2**15 else pa.int32()
    return cells.cast(pa.dictionary(codes, pa.string()))


def _line_end(data: Text, position: int, end: int) -> int:
    for start in range(position, end, _LINE_BYTES):
        if (found := data[start : min(start + _LINE_BYTES, end)].find(b"\n")) >= 0:
            return start + found + 1
    return end


def _parsed(block: bytes, delimiter: str, kinds: list[pa.DataType]) -> list[pa.ChunkedArray]:
    # Arrow lets a quote that is never closed swallow the rows after it. A blank row put at the
    # end shows one in the last row too.
    has_quotes = b'"' in block
    if has_quotes:
        block += (
            b"\n" * (not block.endswith(b"\n")) + (delimiter * (len(kinds) - 1) + "\n").encode()
        )
    names = [str(index) for index in range(len(kinds))]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(block),
            arrow_csv.ReadOptions(
                column_names=names, use_threads=False, block_size=2 * _BLOCK_BYTES
            ),
            arrow_csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=has_quotes, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(
                check_utf8=False,
                column_types=dict(zip(names, kinds, strict=True)),
                null_values=[""],
                strings_can_be_null=True,
            ),
        )
    except (pa.ArrowInvalid, ValueError):
        raise _IrregularError from None
    if has_quotes and table.num_rows != line_count(block):
        raise _IrregularError
    return list(table.slice(0, table.num_rows - has_quotes).columns)
