"""ranking.xlsx. Text is always written as text, so that no name can become a formula."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from . import phrases
from .glossary import glossary
from .querying import Database, Row, select

MOST_ROWS = 10_000
# A sheet that has to be cut is an excerpt either way, and a short one is quick to write.
CUT_ROWS = 1_000

_TEXT = {"num_format": "@"}
_PARAGRAPH = {**_TEXT, "text_wrap": True, "valign": "top"}
_COUNT = {"num_format": "#,##0"}
_AMOUNT = {"num_format": "#,##0.00"}
_INDEX = {"num_format": "0.00"}
_SHARE = {"num_format": "0.0%"}
_CHANCE = {"num_format": '[>0.999]"above 99.9%";[<0.001]"below 0.1%";0.0%'}
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#14333D", "text_wrap": True}
_ADVICE_TINTS = {"keep": "#E0F1EA", "watch": "#FCF0D2", "curtail": "#FBE5DF"}


@dataclass(frozen=True)
class _Column:
    name: str
    header: str
    style: dict[str, Any]
    width: int = 13


_PRODUCT = [
    _Column("product_id", "Product id", _TEXT, 18),
    _Column("name", "Name", _TEXT, 28),
    _Column("peer_group", "Group", _TEXT, 16),
]
_RANKING = [
    *_PRODUCT,
    _Column("rank", "Rank", _COUNT, 9),
    _Column("rank_low", "Could be, at best", _COUNT, 11),
    _Column("rank_high", "Could be, at worst", _COUNT, 11),
    _Column("advice", "Advice", _TEXT, 10),
    _Column("profitability", "Chance", _CHANCE),
    _Column("profitability_low", "Likely range, from", _CHANCE),
    _Column("profitability_high", "Likely range, to", _CHANCE),
    _Column("year_round_profitability", "Chance over a year", _CHANCE),
    _Column("order_quantity", "Order for target", _AMOUNT),
    _Column("expected_profit_order_quantity", "Order for average", _AMOUNT),
    _Column("mean_demand", "Expected demand", _AMOUNT),
    _Column("target_profit", "Target profit", _AMOUNT),
    _Column("beats", "Beats", _COUNT, 9),
    _Column("beaten_by", "Beaten by", _COUNT, 10),
    _Column("capacity_index", "Index", _INDEX, 9),
    _Column("months", "Months", _COUNT, 10),
    _Column("observed_hit_rate", "Months on target", _SHARE),
    _Column("warnings", "Warnings", _TEXT, 80),
]
_SKIPPED = [
    *_PRODUCT,
    _Column("months", "Months", _COUNT, 10),
    _Column("reason", "Reason", _TEXT, 80),
]
_LEFT_OUT_WHEN_EMPTY = {"name", "peer_group", "year_round_profitability"}


def write_workbook(database: Database, summary: Row, path: Path) -> None:
    ranking, skipped = (
        select(database, query, most=CUT_ROWS if summary[count] > MOST_ROWS else MOST_ROWS)
        for query, count in (("both_ends", "ranked_count"), ("skipped", "skipped_count"))
    )
    try:
        with Workbook(path, {"in_memory": True}) as book:
            _add_pairs(book, "Summary", ("Review", summary["month"]), _summary_pairs(summary))
            _add_table(book, "Ranking", _RANKING, ranking, summary["ranked_count"])
            _add_table(book, "Skipped", _SKIPPED, skipped, summary["skipped_count"])
            _add_pairs(book, "Glossary", ("Term", "Meaning"), list(glossary(summary).items()))
    except FileCreateError as error:
        raise OSError(f"Cannot write the workbook: {error}") from None


def _summary_pairs(summary: Row) -> list[tuple[str, str | int]]:
    limit = f"A sheet holds at most {MOST_ROWS:,} products."
    cuts = []
    if summary["ranked_count"] > MOST_ROWS:
        cuts.append(
            f"The Ranking sheet is cut: it has {CUT_ROWS:,} of the {summary['ranked_count']:,} "
            "ranked, from the top and the bottom. ranking.csv has them all."
        )
    if summary["skipped_count"] > MOST_ROWS:
        cuts.append(
            f"The Skipped sheet is cut to {CUT_ROWS:,}. `shelfrank sql data-quality` has them all."
        )
    months = (phrases.month_name(summary[end]) for end in ("first_month", "month"))
    return [
        ("Ranking for", phrases.month_name(summary["month"], later=1)),
        ("Demand used", " to ".join(months)),
        ("Conclusion", summary["conclusion"]),
        *((word.title(), summary[f"{word}_count"]) for word in (*_ADVICE_TINTS, "skipped")),
        ("Row limit", " ".join([limit, *(cuts or ["Nothing is left out here."])])),
        ("Demand model", summary["model_reason"]),
        *(("Notice", phrases.in_page_terms(notice)) for notice in summary["notices"]),
    ]


def _add_pairs(
    book: Workbook, name: str, headers: Sequence[str], pairs: Sequence[tuple[str, str | int]]
) -> None:
    sheet = _add_sheet(book, name, headers)
    label_style = book.add_format({"bold": True, "valign": "top"})
    text_style = book.add_format(_PARAGRAPH)
    count_style = book.add_format({**_COUNT, "align": "left"})
    sheet.set_column(0, 0, 20)
    sheet.set_column(1, 1, 110)
    for row, (label, value) in enumerate(pairs, start=1):
        sheet.write_string(row, 0, label, label_style)
        if isinstance(value, str):
            _write_text(sheet, row, 1, value, text_style)
        else:
            sheet.write_number(row, 1, value, count_style)


def _add_table(
    book: Workbook, name: str, columns: list[_Column], table: pa.Table, total: int
) -> None:
    columns = [
        column
        for column in columns
        if column.name not in _LEFT_OUT_WHEN_EMPTY or table[column.name].null_count < len(table)
    ]
    sheet = _add_sheet(book, name, [column.header for column in columns], frozen_columns=1)
    sheet.set_row(0, 32)
    if len(table) < total:
        cut = f"Cut: {len(table):,} of {total:,} products. See the Summary sheet."
        sheet.write_string(len(table) + 2, 0, cut, book.add_format({"bold": True}))
    sheet.autofilter(0, 0, len(table), len(columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": f"A1:C{len(table) + 1}"})
    for place, column in enumerate(columns):
        style = book.add_format(column.style)
        sheet.set_column(place, place, column.width)
        values = table[column.name].to_pylist()
        if column.name == "warnings":
            values = [text and phrases.in_page_terms(text) for text in values]
        for row, value in enumerate(values, start=1):
            if isinstance(value, str):
                _write_text(sheet, row, place, value, style)
            elif value is not None:
                sheet.write_number(row, place, value, style)
            elif column.style is _AMOUNT:
                sheet.write_string(row, place, phrases.order(None))
        if column.name == "advice":
            for advice, tint in _ADVICE_TINTS.items():
                rule = {"type": "cell", "criteria": "==", "value": f'"{advice}"'}
                tinted = book.add_format({"bg_color": tint})
                sheet.conditional_format(1, place, len(table), place, rule | {"format": tinted})


def _add_sheet(book: Workbook, name: str, headers: Sequence[str], frozen_columns: int = 0) -> Any:
    sheet = book.add_worksheet(name)
    style = book.add_format(_HEADER)
    for place, header in enumerate(headers):
        sheet.write_string(0, place, header, style)
    sheet.freeze_panes(1, frozen_columns)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    return sheet


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own rich-text XML and write it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
