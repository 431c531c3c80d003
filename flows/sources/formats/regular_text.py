"""Delimited text with one line a row and no cell missing, through Arrow's reader.

It is read in blocks, side by side. Cells that repeat are coded at once, so that neither the text
nor its cells are ever all in memory.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from ...base.arrow import from_numpy, to_codes, to_numpy
from ..files import Text
from ..table import RawColumn

_BLOCK_BYTES = 1 << 22
_SAMPLE_BYTES = 1 << 18
_LINE_BYTES = 1 << 16
_REPEATING_SHARE = 0.5  # of distinct cells. Above it, coding costs more than it saves
_RUNS_SHARE = 0.2  # of cells that differ from the one above


class _IrregularError(Exception):
    pass


def regular_columns(
    data: Text, start: int, end: int, delimiter: str, width: int
) -> list[RawColumn] | None:
    """The columns of those bytes, or None if they are not regular."""

    def parsed(span: tuple[int, int]) -> list[pa.ChunkedArray]:
        return _parsed(data[span[0] : span[1]], delimiter, width)

    def coded(span: tuple[int, int]) -> list[RawColumn]:
        return [RawColumn(code(cells)) for code, cells in zip(codings, parsed(span), strict=True)]

    with suppress(_IrregularError):
        sample = start, _line_end(data, start + _SAMPLE_BYTES, end)
        cells = parsed(sample)
        if sample[1] == end:
            return [RawColumn(each) for each in cells]
        codings = [_coding_for(each.combine_chunks()) for each in cells]
        with ThreadPoolExecutor(pa.cpu_count()) as pool:
            columns = [*map(list, zip(*pool.map(coded, spans(data, start, end)), strict=True))]
        return [_stacked(blocks) for blocks in columns]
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


def _coding_for(sample: pa.Array) -> Callable[[pa.ChunkedArray], pa.ChunkedArray]:
    if len(sample.unique()) >= _REPEATING_SHARE * len(sample):
        return lambda cells: cells
    has_runs = len(pc.run_end_encode(sample).values) < _RUNS_SHARE * len(sample)
    code = _coded_by_runs if has_runs else _coded
    return lambda cells: pa.chunked_array([code(cells.combine_chunks())])


def _coded(cells: pa.Array) -> pa.DictionaryArray:
    """In narrow codes, since all the blocks are held until the last is read."""
    coded = cells.dictionary_encode()
    most = len(coded.dictionary)
    kind = pa.int8() if most < 2**7 else pa.int16() if most < 2**15 else pa.int32()
    codes = coded.indices.cast(kind, safe=False)
    return pa.DictionaryArray.from_arrays(codes, coded.dictionary, safe=False)


def _coded_by_runs(cells: pa.Array) -> pa.DictionaryArray:
    """For the column that a file is sorted by: comparing neighbours is quicker than hashing."""
    runs = pc.run_end_encode(cells)
    coded = _coded(runs.values)
    lengths = np.diff(to_codes(runs.run_ends), prepend=0)
    own = to_numpy(coded.indices, np.dtype(str(coded.indices.type)).type, -1)
    codes = np.repeat(own, lengths)
    indices = from_numpy(codes, codes >= 0 if coded.null_count else None)
    return pa.DictionaryArray.from_arrays(indices, coded.dictionary, safe=False)


def _stacked(blocks: list[RawColumn]) -> RawColumn:
    """The blocks are let go as soon as their column is whole, and the next takes their memory."""
    pa.default_memory_pool().release_unused()
    whole = RawColumn.stacked(blocks)
    blocks.clear()
    return whole


def _line_end(data: Text, position: int, end: int) -> int:
    for start in range(position, end, _LINE_BYTES):
        if (found := data[start : min(start + _LINE_BYTES, end)].find(b"\n")) >= 0:
            return start + found + 1
    return end


def _parsed(block: bytes, delimiter: str, width: int) -> list[pa.ChunkedArray]:
    # Arrow lets a quote that is never closed swallow the rows after it. A blank row put at the
    # end shows one in the last row too.
    has_quotes = b'"' in block
    if has_quotes:
        block += b"\n" * (not block.endswith(b"\n")) + (delimiter * (width - 1) + "\n").encode()
    names = [str(index) for index in range(width)]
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
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
            ),
        )
    except (pa.ArrowInvalid, ValueError):
        raise _IrregularError from None
    if has_quotes and table.num_rows != line_count(block):
        raise _IrregularError
    return list(table.slice(0, table.num_rows - has_quotes).columns)
