"""Tables whose columns have names and types: Parquet, Arrow, pandas and Polars."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from ...errors import InputError
from .. import limits
from ..table import TOP_ROWS, Column, Table, cell_text


def table_of_columns(
    names: list[str], columns: list[Column], place: str, form: str, label: str = ""
) -> Table:
    def read(_row: int, _width: int, wanted: Sequence[int]) -> list[Column]:
        return [columns[index] for index in wanted]

    return Table(place, _top(names, columns, place), read, form, label)


def frame_table(frame: Any, place: str) -> Table:
    if type(frame).__module__.partition(".")[0] == "pandas" and hasattr(frame, "columns"):
        return table_of_columns(*_from_pandas(frame), place, "a pandas frame")
    try:
        table = pa.table(frame.collect() if hasattr(frame, "collect") else frame)
    except (TypeError, ValueError, AttributeError):
        raise InputError(
            f"{place} is a {type(frame).__name__} that is no table. Pass an Arrow table, or a "
            "pandas or Polars frame."
        ) from None
    return table_of_columns(table.column_names, arrow_columns(table), place, "an Arrow table")


def parquet_table(source: Any, place: str, label: str) -> Table:
    from pyarrow import parquet

    def unreadable(error: Exception) -> InputError:
        return InputError(f"{place} is not readable as Parquet ({error}). Export it again.")

    try:
        file = parquet.ParquetFile(source)
        limits.ROWS.enforce(file.metadata.num_rows, place)
        limits.COLUMNS.enforce(file.metadata.num_columns, place)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        limits.TEXT_BYTES.enforce(sum(group.total_byte_size for group in groups), place)
        first = pa.Table.from_batches(_first(file.iter_batches(TOP_ROWS)), file.schema_arrow)
    except (pa.ArrowException, OSError) as error:
        raise unreadable(error) from None
    names = first.column_names

    def read(_row: int, _width: int, wanted: Sequence[int]) -> list[Column]:
        try:
            with file:
                return arrow_columns(file.read([names[index] for index in wanted]))
        except (pa.ArrowException, OSError) as error:
            raise unreadable(error) from None

    return Table(place, _top(names, arrow_columns(first), place), read, "Parquet", label)


def arrow_columns(table: pa.Table) -> list[Column]:
    return [_column(cells) for cells in table.columns]


def _first(batches: Any) -> list[pa.RecordBatch]:
    return [batch] if (batch := next(batches, None)) is not None else []


def _column(cells: pa.ChunkedArray) -> Column:
    if pa.types.is_dictionary(cells.type):
        chunks = [
            chunk.dictionary.cast(_plain(chunk.dictionary.type)).take(chunk.indices)
            for chunk in cells.chunks
        ]
        return Column(pa.chunked_array(chunks, _plain(cells.type.value_type)))
    return Column(cells.cast(_plain(cells.type)) if _plain(cells.type) != cells.type else cells)


def _plain(kind: pa.DataType) -> pa.DataType:
    is_text = pa.types.is_large_string(kind) or pa.types.is_string_view(kind)
    return pa.string() if is_text or pa.types.is_null(kind) else kind


def _top(names: list[str], columns: list[Column], place: str) -> list[list[str]]:
    limits.COLUMNS.enforce(len(names), place)
    firsts = (Column(column.cells.slice(0, TOP_ROWS)).text().to_pylist() for column in columns)
    return [names, *([cell or "" for cell in row] for row in zip(*firsts, strict=True))]


def _from_pandas(frame: Any) -> tuple[list[str], list[Column]]:
    index = frame.index
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    # An unnamed index of whole numbers only counts the rows.
    named = [(level.name, level) for level in levels if level.name or level.dtype.kind != "i"]
    named = [(name, level) for name, level in named if name is None or name not in frame.columns]
    named += [(name, frame.iloc[:, at]) for at, name in enumerate(frame.columns)]
    names = [cell_text(name[-1] if isinstance(name, tuple) else name) for name, _ in named]
    return names, [_from_series(series) for _, series in named]


def _from_series(series: Any) -> Column:
    if str(series.dtype).startswith("period["):
        is_weekly = str(series.dtype).startswith("period[W")
        series = series.array.start_time if is_weekly else series.astype(str)
    try:
        cells = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        return Column.of_values(series.astype(object).where(series.notna(), None).tolist())
    return _column(cells if isinstance(cells, pa.ChunkedArray) else pa.chunked_array([cells]))
