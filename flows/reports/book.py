"""A workbook of tables and of labelled paragraphs, in the reports' style and ready to print."""

import io
import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from textwrap import wrap
from typing import Any, TypeAlias

import pyarrow as pa
from xlsxwriter import Workbook

from ..base.wording import clipped, printable
from .sheet_rows import StyledValues, save_with_rows

Style: TypeAlias = dict[str, Any]
Sheet: TypeAlias = Any

TEXT: Style = {"num_format": "@"}
COUNT: Style = {"num_format": "#,##0"}
_HEADER: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#14333D", "text_wrap": True}
_LINE_HEIGHT = 15
_TALLEST_ROW = 409
_LABEL_WIDTH = 28
_PARAGRAPH_WIDTH = 110
_LEGIBLE_WIDTH = 170  # characters across a printed page


@dataclass(frozen=True)
class SheetColumn:
    header: str
    values: pa.Array
    style: Style
    width: float = 13
    if_null: str = ""


class Book:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = Workbook(self._file, {"in_memory": True})
        self._formats: dict[frozenset[tuple[str, Any]], Any] = {}
        self._tables: dict[str, list[tuple[SheetColumn, Any]]] = {}

    def add_pairs(
        self, name: str, headers: Sequence[str], pairs: Sequence[tuple[str, str | float]]
    ) -> None:
        sheet = self._add_sheet(name, _LABEL_WIDTH + _PARAGRAPH_WIDTH)
        header, label_style, text_style, count_style = map(
            self._format,
            (
                _HEADER,
                {"bold": True, "valign": "top", "text_wrap": True},
                {**TEXT, "text_wrap": True, "valign": "top"},
                {**COUNT, "align": "left", "valign": "top"},
            ),
        )
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, 1, _PARAGRAPH_WIDTH)
        for place, text in enumerate(headers):
            sheet.write_string(0, place, text, header)
        for row, (label, value) in enumerate(pairs, start=1):
            # Not every program makes room for wrapped text by itself.
            lines = max(len(wrap(label, _LABEL_WIDTH)), len(wrap(str(value), _PARAGRAPH_WIDTH)), 1)
            sheet.set_row(row, min(lines * _LINE_HEIGHT + 3, _TALLEST_ROW))
            sheet.write_string(row, 0, label, label_style)
            if not isinstance(value, str):
                sheet.write_number(row, 1, value, count_style)
            elif value.startswith("<r>") and value.endswith("</r>"):
                # XlsxWriter would take this for its own rich-text XML and write it unescaped.
                sheet.write_rich_string(row, 1, value[0], value[1], value[2:], text_style)
            else:
                sheet.write_string(row, 1, value, text_style)

    def add_table(self, name: str, columns: Sequence[SheetColumn], total: int) -> Sheet:
        """`total` is the number of rows there would be, were the table not cut."""
        sheet = self._add_sheet(name, sum(column.width for column in columns))
        count = len(columns[0].values)
        sheet.freeze_panes(1, 1)
        sheet.set_row(0, 2 * _LINE_HEIGHT + 2)
        styled = [(column, self._format(column.style)) for column in columns]
        for place, (column, style) in enumerate(styled):
            side = "left" if pa.types.is_string(column.values.type) else "right"
            header = self._format(_HEADER | {"align": column.style.get("align", side)})
            sheet.write_string(0, place, column.header, header)
            sheet.set_column(place, place, column.width, style)
        sheet.dim_rowmax = count  # the sheet must state its size, though the rows come later
        if count < total:
            cut = f"Cut: {count:,} of {total:,} products. See the Summary sheet."
            sheet.write_string(count + 2, 0, cut, self._format({"bold": True}))
        sheet.ignore_errors({"number_stored_as_text": f"A1:C{count + 1}"})
        if count:
            self._tables[f"xl/worksheets/sheet{sheet.index + 1}.xml"] = styled
        return sheet

    def head_pages(self, sheet: Sheet, title: str) -> None:
        plain = (
            clipped(printable(title), 110).replace("&", "&&").replace("[", "(")
        )  # both are codes
        sheet.set_header(f"&L&B{plain}&RPage &P")

    def tint(self, sheet: Sheet, place: int, count: int, tints: dict[str, str]) -> None:
        """Colour a column's cells by their text."""
        for text, tint in tints.items():
            rule = {"type": "cell", "criteria": "==", "value": f'"{text}"'}
            tinted = self._book.add_format({"bg_color": tint})
            sheet.conditional_format(1, place, count, place, rule | {"format": tinted})

    def save(self, path: Path) -> None:
        self._book.close()  # which numbers the formats
        cells = {
            part: [
                StyledValues(each.values, style.xf_index, each.if_null) for each, style in columns
            ]
            for part, columns in self._tables.items()
        }
        save_with_rows(self._file, cells, path)

    def _format(self, style: Style) -> Any:
        """One for each style: of two alike, XlsxWriter would number only the first."""
        key = frozenset(style.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(style)
        return self._formats[key]

    def _add_sheet(self, name: str, width: float) -> Sheet:
        sheet = self._book.add_worksheet(self._free_name(name))
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.set_margins(left=0.4, right=0.4, bottom=0.4)
        sheet.fit_to_pages(math.ceil(width / _LEGIBLE_WIDTH), 0)
        sheet.repeat_rows(0)
        sheet.repeat_columns(0)
        self.head_pages(sheet, name)
        return sheet

    def _free_name(self, wanted: str) -> str:
        """As near as Excel allows: short, unlike any other whatever the case, and not History."""
        plain = re.sub(r"[][:*?/\\']", " ", printable(wanted)).strip() or "Sheet"
        taken = {"history", *(each.name.lower() for each in self._book.worksheets())}
        names = (clipped(f"{plain} ({n})" if n > 1 else plain, 31) for n in itertools.count(1))
        return next(name for name in names if name.lower() not in taken)
