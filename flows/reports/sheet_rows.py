"""The rows of a worksheet as XML, a whole column at a time.

XlsxWriter lays out the workbook, but takes a Python call for each cell, which is seconds for a
large catalog. So a table's rows are built here with Arrow, and put into the file that it wrote.
"""

import re
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..base.arrow import from_numpy, from_texts, text_scalar
from .texts import bytes_of, joined

_ROWS_AT_ONCE = 2500
_LONGEST_TEXT = 32_767  # that Excel opens
# What XML cannot hold, and what would be read as the spelling of such a character.
_UNSAFE = "[\x00-\x08\x0b-\x1f\ufffe\uffff]|_x[0-9A-Fa-f]{4}"


@dataclass(frozen=True)
class StyledValues:
    values: pa.Array
    style: int  # the format's number in the workbook
    if_null: str = ""


def save_with_rows(
    book: IO[bytes], cells: Mapping[str, Sequence[StyledValues]], path: Path
) -> None:
    """Copy a workbook, with rows added under the heading of the sheets, named as in its zip."""
    with (
        ThreadPoolExecutor(1) as pool,  # the next rows are spelled while these are compressed
        ZipFile(book) as source,
        ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as target,
    ):
        rows = {
            name: [
                pool.submit(_rows_xml, columns, start)
                for start in range(0, len(columns[0].values), _ROWS_AT_ONCE)
            ]
            for name, columns in cells.items()
        }
        for name in source.namelist():
            content = source.read(name)
            with target.open(name, "w") as part:
                if name in rows:
                    heading, end, content = content.partition(b"</row>")
                    part.write(heading + end)
                    part.writelines(each.result() for each in rows[name])
                part.write(content)


def _rows_xml(columns: Sequence[StyledValues], start: int) -> pa.Buffer:
    """Text is written as text, so that no name can become a formula."""
    columns = [replace(each, values=each.values.slice(start, _ROWS_AT_ONCE)) for each in columns]
    numbers = from_numpy(np.arange(len(columns[0].values)) + start + 2).cast(pa.string())
    cells = (part for column in columns for part in _cell_parts(column))
    return bytes_of(joined('<row r="', numbers, '">', *cells, "</row>"))


def _cell_parts(column: StyledValues) -> tuple[str | pa.Array, ...]:
    start, values = f'<c s="{column.style}"', column.values
    before_text, after_text = f'{start} t="inlineStr"><is><t xml:space="preserve">', "</t></is></c>"
    if pa.types.is_string(values.type):
        parts = before_text, _escaped(values), after_text
    else:
        parts = f"{start}><v>", values.cast(pa.string()), "</v></c>"
    if not values.null_count:
        return parts
    blank = before_text + column.if_null + after_text if column.if_null else f"{start}/>"
    return (pc.coalesce(joined(*parts), text_scalar(blank)),)


def _escaped(texts: pa.Array) -> pa.Array:
    texts = pc.utf8_slice_codeunits(texts, 0, _LONGEST_TEXT)
    if pc.any(is_unsafe := pc.match_substring_regex(texts, _UNSAFE)).as_py():
        spelled = [
            re.sub(_UNSAFE, lambda found: f"_x{ord(found[0][0]):04X}_{found[0][1:]}", text)
            for text in texts.filter(is_unsafe).to_pylist()
        ]
        texts = pc.replace_with_mask(texts, is_unsafe, from_texts(spelled))
    for character, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;")):
        texts = pc.replace_substring(texts, character, entity)
    return texts
