"""Tables whose columns have names and types: Parquet, Arrow, pandas and Polars."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from ...base.arrow import from_numpy, from_texts, to_flags, to_ints
from ...base.errors import InputError
from .. import limits
from ..table import PIECE_ROWS, TOP_ROWS, RawColumn, RawTable, cell_text


def table_of_columns(
    names: list[str], columns: list[RawColumn], place: str, form: str, label: str = ""
) -> RawTable:
    def read(_row: int, _width: int, wanted: Sequence[int]) -> list[RawColumn]:
        return [columns[index] for index in wanted]

    return RawTable(place, _top(names, columns, place), read, form, label)


def frame_table(frame: Any, place: str) -> RawTable:
    library = type(frame).__module__.partition(".")[0]
    if library == "pandas" and hasattr(frame, "to_frame"):
        frame = frame.to_frame()  # a series, as grouping and summing gives
    if library == "pandas" and hasattr(frame, "columns"):
        return table_of_columns(*_from_pandas(frame), place, "a pandas frame")
    try:
        table = pa.table(frame.collect() if hasattr(frame, "collect") else frame)
    except pa.ArrowException as error:
        raise InputError(
            f"{place} has a column that Arrow cannot take ({error}). Cast it to text, a date or "
            "a 64-bit number, or drop it."
        ) from None
    except (TypeError, ValueError, AttributeError):
        raise InputError(
            f"{place} is a {type(frame).__name__} that is no table. Pass an Arrow table, or a "
            "pandas or Polars frame."
        ) from None
    return table_of_columns(table.column_names, arrow_columns(table), place, "an Arrow table")


def parquet_table(source: Any, place: str, label: str) -> RawTable:
    from pyarrow import parquet

    def unreadable(error: Exception) -> InputError:
        return InputError(f"{place} is not readable as Parquet ({error}). Export it again.")

    try:
        file = parquet.ParquetFile(source)
        limits.COLUMNS.enforce(file.metadata.num_columns, place)
        sizes = [file.metadata.row_group(at).total_byte_size for at in range(file.num_row_groups)]
        limits.TEXT_BYTES.enforce(max(sizes, default=0), place)
        first = pa.Table.from_batches(_first(file.iter_batches(TOP_ROWS)), file.schema_arrow)
    except (pa.ArrowException, OSError) as error:
        raise unreadable(error) from None
    names = first.column_names

    def read(_row: int, _width: int, wanted: Sequence[int]) -> list[RawColumn]:
        limits.ROWS.enforce(file.metadata.num_rows, place)
        limits.TEXT_BYTES.enforce(sum(sizes), place)
        try:
            with file:
                return arrow_columns(file.read([names[index] for index in wanted]))
        except (pa.ArrowException, OSError) as error:
            raise unreadable(error) from None

    def stream(_row: int, _width: int, wanted: Sequence[int]) -> Iterator[list[RawColumn]]:
        chosen = [names[index] for index in wanted]
        try:
            with file:
                if not file.metadata.num_rows:
                    yield arrow_columns(first.select(chosen))
                for group in range(file.num_row_groups):  # Arrow would buffer all that it is given
                    for batch in file.iter_batches(PIECE_ROWS, [group], chosen):
                        yield arrow_columns(pa.Table.from_batches([batch]))
        except (pa.ArrowException, OSError) as error:
            raise unreadable(error) from None

    top = _top(names, arrow_columns(first), place)
    return RawTable(place, top, read, "Parquet", label, stream=stream)


def arrow_columns(table: pa.Table) -> list[RawColumn]:
    pairs = zip(table.schema, table.columns, strict=True)
    return [_column(_without_periods(field, cells)) for field, cells in pairs]


def _without_periods(field: pa.Field, cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """pandas saves a period as a count from 1970, which would pass for an Excel serial."""
    if getattr(field.type, "extension_name", None) == "pandas.period":  # if pandas is loaded
        frequency = field.type.freq
        cells = pa.chunked_array([chunk.storage for chunk in cells.chunks], pa.int64())
    elif (field.metadata or {}).get(b"ARROW:extension:name") == b"pandas.period":
        frequency = json.loads(field.metadata[b"ARROW:extension:metadata"])["freq"]
    else:
        return cells
    counts = cells.combine_chunks()
    if frequency in ("M", "D"):
        days = to_ints(counts).astype(f"datetime64[{frequency}]").astype("datetime64[D]")
    elif frequency == "W-SUN":
        days = np.datetime64("1969-12-22") + 7 * to_ints(counts)
    else:
        return pa.chunked_array([from_texts([f"a period of {frequency}"] * len(cells))])
    starts = from_numpy(days.astype(np.int32), present=to_flags(counts.is_valid()))
    return pa.chunked_array([starts.cast(pa.date32())])


def _first(batches: Any) -> list[pa.RecordBatch]:
    return [batch] if (batch := next(batches, None)) is not None else []


def _column(cells: pa.ChunkedArray) -> RawColumn:
    if pa.types.is_dictionary(cells.type):
        chunks = [
            chunk.dictionary.cast(_plain(chunk.dictionary.type)).take(chunk.indices)
            for chunk in cells.chunks
        ]
        return RawColumn(pa.chunked_array(chunks, _plain(cells.type.value_type)))
    return RawColumn(cells.cast(_plain(cells.type)) if _plain(cells.type) != cells.type else cells)


def _plain(kind: pa.DataType) -> pa.DataType:
    is_text = pa.types.is_large_string(kind) or pa.types.is_string_view(kind)
    return pa.string() if is_text or pa.types.is_null(kind) else kind


def _top(names: list[str], columns: list[RawColumn], place: str) -> list[list[str]]:
    limits.COLUMNS.enforce(len(names), place)
    firsts = (RawColumn(column.cells.slice(0, TOP_ROWS)).text().to_pylist() for column in columns)
    return [names, *([cell or "" for cell in row] for row in zip(*firsts, strict=True))]


def _from_pandas(frame: Any) -> tuple[list[str], list[RawColumn]]:
    index = frame.index
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    # An unnamed index of whole numbers only counts the rows.
    named = [(level.name, level) for level in levels if level.name or level.dtype.kind != "i"]
    named = [(name, level) for name, level in named if name is None or name not in frame.columns]
    named += [(name, frame.iloc[:, at]) for at, name in enumerate(frame.columns)]
    return [_name(name) for name, _ in named], [_from_series(series) for _, series in named]


def _name(name: Any) -> str:
    """Of several levels the last that says something: ('quantity', 'sum') is the quantity."""
    levels = map(cell_text, reversed(name) if isinstance(name, tuple) else [name])
    return next((level for level in levels if level not in ("", "sum")), cell_text(name))


def _from_series(series: Any) -> RawColumn:
    if str(series.dtype).startswith("period["):
        is_weekly = str(series.dtype).startswith("period[W")
        series = series.array.start_time if is_weekly else series.astype(str)
    try:
        cells = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        return RawColumn.of_values(series.astype(object).where(series.notna(), None).tolist())
    return _column(cells if isinstance(cells, pa.ChunkedArray) else pa.chunked_array([cells]))
