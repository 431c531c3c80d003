import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from support import exports
from support.exports import SALES, assert_is_the_shop, catalog_of, histories, notices, read

from shelfrank.flows import InputError

LONG = [["SKU", "Month", "Qty"], *exports.rows(lambda year, month: date(year, month, 1), float)]
WIDE = [
    ["SKU", *(date(*month, 1) for month in exports.MONTHS)],
    *([k, *v] for k, v in SALES.items()),
]
PRICES = [["SKU", "Price", "Cost"], *([product, 4, 1.234] for product in SALES)]


def workbook(path, edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(path)
    return path


def ods(path, rows_xml):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Sales">{rows_xml}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_row(row):
    kinds = {date: 'date" office:date-value', str: 'string" office:string-value'}
    cells = (
        f'<table:table-cell office:value-type="{kinds.get(type(cell), number)}="{cell}"/>'
        for cell in row
        for number in ['float" office:value']
    )
    return f"<table:table-row>{''.join(cells)}</table:table-row>"


@pytest.mark.parametrize("rows", [LONG, WIDE], ids=["long", "wide"])
def test_a_sheet_with_a_title_and_a_margin(tmp_path, rows):
    laid_out = [["Sales"], [], *([None, *row] for row in rows)]
    assert_is_the_shop(read(tmp_path, workbook(tmp_path / "a.xlsx", Sales=laid_out)))


def test_ods_with_its_padding_of_empty_rows(tmp_path):
    padding = (
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    assert_is_the_shop(
        read(tmp_path, ods(tmp_path / "a.ods", "".join(map(ods_row, WIDE)) + padding))
    )


def test_xls(tmp_path):
    assert_is_the_shop(read(tmp_path, Path(__file__).with_name("synthetic_shop.xls")))


def test_each_input_finds_its_own_sheet(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Notes=[["Read me"]], Prices=PRICES, Sales=WIDE, Empty=[])
    inputs = read(tmp_path, path, path)
    assert_is_the_shop(inputs)
    assert inputs.catalog.cost.tolist() == [1.234] * 3


@pytest.mark.parametrize("has_header", [True, False])
def test_an_export_runs_on_over_sheets_even_within_a_month(tmp_path, has_header):
    header, rows = ["Item", "Date", "Qty"], exports.rows(number=float)
    half = [*rows[20][:2], rows[20][2] / 2]
    rest = [header] * has_header + [half, *rows[21:]]
    path = workbook(
        tmp_path / "a.xlsx", One=[header, *rows[:20], half], Two=rest, Budget=[header, *rows[:3]]
    )
    assert_is_the_shop(read(tmp_path, path))


def test_two_sheets_that_fit_need_the_option(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Old=[WIDE[0], ["Bagel", 1]], Actual=WIDE)
    with pytest.raises(InputError, match=r"could be on 'Old' and 'Actual'\. Name one with --sheet"):
        read(tmp_path, path)
    with pytest.raises(InputError, match=r"no sheet 'Sales'\. Give --sheet one of 'Old'"):
        read(tmp_path, path, sheet="Sales")
    assert_is_the_shop(read(tmp_path, path, sheet="actual"))


def test_a_sheet_for_each_month(tmp_path):
    sheets = {
        f"{date(*month, 1):%b %Y}": [["SKU", "Qty"], *([k, v[step]] for k, v in SALES.items())]
        for step, month in enumerate(exports.MONTHS)
    }
    assert_is_the_shop(read(tmp_path, workbook(tmp_path / "a.xlsx", **sheets)))


def test_numeric_cells_as_ids(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Prices=[PRICES[0], [102900005115168, 4, 1], ["A", 4, 1]])
    inputs = read(tmp_path, exports.text([["102900005115168", "2024-01", 3]]), path)
    assert histories(inputs) == {"102900005115168": [3], "A": [None]}
    assert "1 id saved as a number" in notices(inputs)


def test_numbers_beside_typed_text_keep_their_value(tmp_path):
    rows = [["SKU", "2024-01", "2024-02", "2024-03"], ["A", 1.234, "2,5", None], ["B", 1, 1, 1]]
    inputs = read(tmp_path, workbook(tmp_path / "a.xlsx", Sales=rows), catalog_of("A"))
    assert histories(inputs) == {"A": [1.234, 2.5, 0]}


@pytest.mark.parametrize("product", ["A", 123])
def test_an_id_merged_down_its_rows(tmp_path, product):
    rows = [LONG[0], [product, "2024-01", 1], [None, "2024-02", 2]]
    path = workbook(tmp_path / "a.xlsx", lambda book: book["S"].merge_cells("A2:A3"), S=rows)
    assert histories(read(tmp_path, path, catalog_of(product))) == {str(product): [1, 2]}


def test_a_quantity_merged_down_is_not_doubled(tmp_path):
    rows = [LONG[0], ["A", "2024-01", "7"], ["B", "2024-01", None], ["B", "2024-02", 1]]
    path = workbook(tmp_path / "a.xlsx", lambda book: book["S"].merge_cells("C2:C3"), S=rows)
    assert histories(read(tmp_path, path, catalog_of("A", "B"))) == {"A": [7, 0], "B": [None, 1]}


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1", True, date(2024, 1, 1)])
def test_a_cell_without_a_number_is_never_a_silent_zero(tmp_path, cell):
    path = workbook(tmp_path / "a.xlsx", Sales=[["SKU", "2024-01", "2024-02"], ["A", 1, cell]])
    with pytest.raises(InputError, match=r"a\.xlsx, sheet 'Sales', row 2: .* in '2024-02' is"):
        read(tmp_path, path, catalog_of("A"))


def test_a_stray_far_cell_is_refused_before_the_sheet_is_loaded(tmp_path):
    far = workbook(tmp_path / "a.xlsx", lambda book: book["S"].cell(1_048_576, 16_384, 1), S=WIDE)
    repeated = ods_row([1]).replace("-row>", '-row table:number-rows-repeated="1000000">', 1)
    repeated = repeated.replace("-cell ", '-cell table:number-columns-repeated="16000" ')
    for path in (far, ods(tmp_path / "a.ods", repeated)):
        with pytest.raises(InputError, match="limit of 30,000,000 cells in a sheet"):
            read(tmp_path, path)


def test_an_error_cell_in_ods(tmp_path):
    failed = ods_row(["A", 1, ""]).replace('value=""', 'value="" calcext:value-type="error"')
    path = ods(tmp_path / "a.ods", ods_row(["SKU", "2024-01", "2024-02"]) + failed)
    with pytest.raises(InputError, match="row 2: '#ERROR' in '2024-02'"):
        read(tmp_path, path, catalog_of("A"))


def test_unused_columns_of_numbers_and_dates(tmp_path):
    rows = [[*WIDE[0], "Total", "Checked"], *([*row, 1.5, date(2025, 1, 1)] for row in WIDE[1:])]
    assert_is_the_shop(read(tmp_path, workbook(tmp_path / "a.xlsx", Sales=rows)))


@pytest.mark.parametrize("is_wide", [False, True])
def test_plain_numbers_in_a_1904_workbook(tmp_path, is_wide):
    def serial(year, month):
        return (date(year, month, 1) - date(1904, 1, 1)).days

    def from_1904(book):
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904

    rows = [LONG[0], *exports.rows(serial, float)]
    if is_wide:
        rows = [["SKU", *(serial(*month) for month in exports.MONTHS)], *WIDE[1:]]
    for sales in (rows, WIDE if is_wide else LONG):
        assert_is_the_shop(read(tmp_path, workbook(tmp_path / "a.xlsx", from_1904, Sales=sales)))


def test_plain_numbers_and_a_hidden_row_in_a_1904_xls(tmp_path):
    inputs = read(tmp_path, Path(__file__).with_name("synthetic_1904.xls"), catalog_of("A"))
    assert exports.span(inputs) == ("2024-01", "2024-03")
    assert "has 1 hidden row (3)" in notices(inputs)


def test_hidden_rows_count_and_are_mentioned(tmp_path):
    def hide(book):
        for row in (3, 4, 90):
            book["Sales"].row_dimensions[row].hidden = True

    rows = list(map(ods_row, LONG))
    rows[2:4] = (row.replace("-row>", '-row table:visibility="filter">', 1) for row in rows[2:4])
    for path in (
        workbook(tmp_path / "a.xlsx", hide, Sales=LONG),
        ods(tmp_path / "a.ods", "".join(rows)),
    ):
        inputs = read(tmp_path, path)
        assert_is_the_shop(inputs)
        assert "has 2 hidden rows (3 and 4), read like the others" in notices(inputs)
