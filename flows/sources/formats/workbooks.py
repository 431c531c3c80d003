"""Workbooks: xlsx, xlsb, xls and ods."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ...base.errors import InputError
from .. import limits
from ..findings import quoted, quoted_list
from ..table import TOP_ROWS, RawColumn, RawTable, cell_text, columns_of
from .workbook_scan import Package

_Range = tuple[tuple[int, int], tuple[int, int]]  # top left and bottom right


def sheets(
    data: bytes, place: str, wanted: str | None, flag: str
) -> dict[str, Callable[[], RawTable]]:
    """The wanted sheet, or all the visible ones. Each is loaded when it is called for."""
    with _reading(place):
        package = Package(data, place)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    found = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = [each.name for each in found if wanted or each.visible == SheetVisibleEnum.Visible]
    if wanted:
        named = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        if not named:
            raise InputError(
                f"{place} has no sheet {quoted(wanted)}. Give {flag} one of "
                f"{quoted_list(names, most=12)}."
            )
        names = [wanted] if wanted in named else named[:1]
    return {name: partial(_sheet, workbook, package, place, name) for name in names}


def _sheet(workbook: CalamineWorkbook, package: Package, file: str, name: str) -> RawTable:
    place = f"{file}, sheet {quoted(name)}"
    with _reading(place):
        faults = package.faulty_cells(name, place)
        sheet = workbook.get_sheet_by_name(name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        limits.SHEET_CELLS.enforce(height * width, place)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        merged = sheet.merged_cell_ranges or []
    for (row_index, column), text in faults.items():
        if row_index < height and column < width:
            rows[row_index][column] = text
    hidden = sorted(at for at in package.hidden_rows[name] if at < height)

    def read(row: int, _width: int, wanted: Sequence[int]) -> list[RawColumn]:
        columns = columns_of([rows[row:]], wanted)
        return [
            _with_merges(each, at, row, rows, merged)
            for each, at in zip(columns, wanted, strict=True)
        ]

    return RawTable(
        place,
        [[cell_text(cell) for cell in row] for row in rows[:TOP_ROWS]],
        read,
        form="a workbook",
        label=f"{file}/{name}",
        is_laid_out=True,
        first_row_number=1,
        point_is_usual=False,
        counts_from_1904=package.counts_from_1904,
        hidden_rows=tuple(at + 1 for at in hidden if any(cell != "" for cell in rows[at])),
    )


def _with_merges(
    column: RawColumn, at: int, first_row: int, rows: list[list[Any]], merged: Sequence[_Range]
) -> RawColumn:
    spans = [
        (top, bottom) for (top, left), (bottom, _) in merged if left == at and top >= first_row
    ]
    if not spans:
        return column
    labels = [row[at] for row in rows]
    for top, bottom in spans:
        labels[top : bottom + 1] = labels[top : top + 1] * len(labels[top : bottom + 1])
    return replace(column, as_labels=RawColumn.of_values(labels[first_row:]))


@contextmanager
def _reading(place: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError(f"{place} has a password. Save a copy without one.") from None
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(
            f"{place} is not readable as a workbook ({error}). Unpack it if it is an archive; "
            "otherwise save it again as .xlsx or CSV."
        ) from None
