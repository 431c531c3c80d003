"""The workbook, the CSV and `shelfrank report`."""

import csv
import json
import shutil
import subprocess
import sys
from itertools import pairwise

import openpyxl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape
from support.given import ladder
from support.report_page import TRICKY_NAMES, page_of
from support.shop import shop_of

from shelfrank.flows import review
from shelfrank.flows.reports import workbook, write_reports
from shelfrank.flows.reports.book import TEXT, Book, SheetColumn
from shelfrank.flows.reports.drafts import replacing


def csv_rows(page, name="ranking.csv"):
    with page.with_name(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def book_of(page):
    return openpyxl.load_workbook(page.with_name("ranking.xlsx"))


def cells(sheet):
    header, *rows = sheet.iter_rows()
    return [{name.value: cell for name, cell in zip(header, row, strict=True)} for row in rows]


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("ranking.csv", "from rankings order by peer_group, rank"),
        ("orders.csv", "from orders order by date, peer_group, rowid"),
    ],
)
def test_csv_is_its_table_exactly(deli, name, query):
    expected = deli.query(query).to_pylist()
    for row, product in zip(csv_rows(page_of(deli), name), expected, strict=True):
        assert list(row) == list(product)
        for column, value in product.items():
            if isinstance(value, int | float):
                assert json.loads(row[column]) == value
            else:
                assert row[column] == ("" if value is None else str(value).replace("'", ""))


def test_csv_opens_as_utf_8_in_excel_and_runs_no_formula(store, publish):
    formulas = ["=1+1", "+1", "-1", "@SUM(1)", "\t=1", "\r=1", "  =1"]
    plain = ["牛首生菜", 'O\'Brien, "Jr"', "two\nlines", "a=b", "00123"]
    products = [
        product | {"product_id": text, "name": text, "peer_group": "=g", "capacity_index": -1.5}
        for product, text in zip(ladder(12), formulas + plain, strict=True)
    ]
    page = write_reports(store, publish(products))
    assert page.with_name("ranking.csv").read_bytes().startswith(b"\xef\xbb\xbfmonth,")
    rows = csv_rows(page)
    for column in ("product_id", "name"):
        assert {row[column] for row in csv_rows(page, "orders.csv")} == {
            row[column] for row in rows
        }
        assert [row[column] for row in rows] == [f"'{text}" for text in formulas] + plain
    assert {(row["peer_group"], row["capacity_index"]) for row in rows} == {("'=g", "-1.5")}
    assert store.query("from rankings order by rank")["name"].to_pylist() == formulas + plain


def test_workbook_has_the_stores_numbers_ready_to_filter(deli):
    book = book_of(page_of(deli))
    assert book.sheetnames == [
        *("Summary", "Orders", "Ranking", "Groups", "Last month", "Skipped", "Glossary")
    ]
    sheet = book["Ranking"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", sheet.dimensions)
    assert [cell.value for cell in sheet["D1:E1"][0]] == ["Verdict", "Rank"]
    expected = deli.query("from rankings order by peer_group, rank").to_pylist()
    for row, product in zip(cells(sheet), expected, strict=True):
        for header, column in {
            "Product id": "product_id",
            "Order": "recommended_order",
            "Chance with the order": "recommended_chance",
            "Expected profit (€)": "expected_profit",
            "Waste (€)": "expected_waste_cost",
            "Class": "abc_class",
            "Rank": "rank",
            "Verdict": "verdict",
            "Past year's margin (€)": "past_year_margin",
            "Best chance": "profitability",
            "Order for target": "order_quantity",
        }.items():
            assert row[header].value == product[column]
        assert "above 99.9%" in row["Best chance"].number_format
    profits = deli.query("select peer_group, sum(expected_profit) from verdicts group by all")
    assert {
        row["Group"].value: row["Expected profit (€)"].value for row in cells(book["Groups"])
    } == pytest.approx(dict(zip(*profits.to_pydict().values(), strict=True)))
    assert [row["Name"].value for row in cells(book["Skipped"])] == ["Lasagne"]
    summary = dict(book["Summary"].values)
    assert summary["Conclusion"] == deli.review().summary["conclusion"]
    assert "Row limit" not in summary


def test_orders_sheet_has_every_order_and_a_page_for_each_week(deli):
    sheet = book_of(page_of(deli))["Orders"]
    header, *rows = sheet.values
    written = {
        (row[0], day): order
        for row in rows
        for day, order in zip(header, row, strict=True)
        if day.endswith("Oct") and order is not None
    }
    assert written == {
        (row["product_id"], f"{row['date']:%a}\n{row['date'].day} Oct"): row["quantity"]
        for row in deli.query("from orders").to_pylist()
    }
    ends = [0, *(each.id for each in sheet.col_breaks.brk), len(header)]
    pages = [header[start:end] for start, end in pairwise(ends)]
    assert [page[0] for page in pages[1:]] == [f"Mon\n{day} Oct" for day in (6, 13, 20, 27)]
    assert {page[-1] for page in pages} == {"Total"}
    assert rows[0][ends[2] - 1] == sum(rows[0][ends[1] : ends[2] - 1]) > 0
    assert (sheet.print_title_cols, sheet.print_title_rows) == ("$A:$D", "$1:$1")


def test_monthly_orders_are_a_list_without_what_is_not_ordered(store, publish):
    products = ladder(3)
    products[0]["recommended_order"], products[2]["recommended_order"] = 0.0, 12.5
    sheet = book_of(write_reports(store, publish(products)))["Orders"]
    assert list(sheet.values) == [
        ("Product id", "Order", "Expected demand", "Expected leftover"),
        ("P3", 12.5, 12, 0.75),
        ("P2", 11, 12, 0.75),
    ]


@settings(max_examples=25)
@given(st.lists(st.text() | st.sampled_from(["_x0041_", "_x005F_x0041_", "\r\n"]), min_size=1))
def test_another_reader_gets_any_text_back(tmp_path_factory, texts):
    path, book = tmp_path_factory.getbasetemp() / "texts.xlsx", Book()
    texts = [f"[{text}]" for text in texts]
    book.add_table("Texts", [SheetColumn("Text", pa.array(texts), TEXT)], len(texts))
    book.save(path)
    # Excel undoes its spelling of characters in one pass, which openpyxl leaves to its caller.
    read = [unescape(text) for (text,) in openpyxl.load_workbook(path)["Texts"].values]
    assert read[1:] == texts


def test_any_shops_name_gets_a_sheet_of_its_own(tmp_path):
    names, book = ["a", "A", "'a/b'", "[?]", "History", "\0", "x" * 40, "x" * 41, "R&D"], Book()
    for name in names:
        book.add_table(name, [SheetColumn("Shop", pa.array([ascii(name)]), TEXT)], 1)
    book.save(tmp_path / "shops.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "shops.xlsx")
    assert [sheet["A2"].value for sheet in sheets] == list(map(ascii, names))
    assert sheets.sheetnames[:3] == ["a", "A (2)", "a b"]


def test_workbook_keeps_ids_and_names_as_text(store, publish):
    texts = [
        *TRICKY_NAMES,
        "00123",
        "1E5",
        "102900005115168",
        "http://example.org",
        "{=1}",
        " a\nb ",
    ]
    products = [
        product | {"product_id": text, "name": text}
        for product, text in zip(ladder(len(texts)), texts, strict=True)
    ]
    rows = cells(book_of(write_reports(store, publish(products)))["Ranking"])
    for column in ("Product id", "Name"):
        assert [row[column].value for row in rows] == texts
        kinds = {(row[column].data_type, row[column].number_format) for row in rows}
        assert kinds == {("s", "@")}


def test_a_cut_workbook_says_so_while_the_csv_is_whole(store, publish):
    count, half = workbook.MOST_ROWS + 1, workbook.CUT_ROWS // 2
    page = write_reports(store, publish(ladder(count)))
    book = book_of(page)
    *ids, _, note = (cell.value for cell in book["Ranking"]["A"][1:])
    assert ids == [f"P{rank}" for rank in range(1, count + 1) if not half < rank <= count - half]
    assert note.startswith("Cut: 1,000 of 10,001")
    assert "Ranking sheet is cut" in dict(book["Summary"].values)["Row limit"]
    assert [int(row["rank"]) for row in csv_rows(page)] == list(range(1, count + 1))


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "reports" / "ranking.csv"
    with replacing(path) as draft:
        draft.write_text("old")
    with pytest.raises(OSError, match="full"), replacing(path) as draft:
        draft.write_text("half")
        raise OSError("the disk is full")
    assert [(each.name, each.read_text()) for each in path.parent.iterdir()] == [(path.name, "old")]


def test_one_blocked_file_does_not_stop_the_others(store, publish):
    record, folder = publish(ladder(2)), store.reports_folder("2024-06")
    (folder / "ranking.xlsx").mkdir(parents=True)
    with pytest.raises(OSError, match=r"ranking\.xlsx"):
        write_reports(store, record)
    assert {path.name for path in folder.iterdir() if path.is_file()} == {
        "report.html",
        "ranking.csv",
        "orders.csv",
    }


def test_a_superseded_review_does_not_overwrite_its_successors_files(store, publish):
    superseded = publish(ladder(2))
    publish(ladder(3))
    assert len(csv_rows(write_reports(store, superseded))) == 3


def test_report_remakes_a_past_month_from_a_moved_store(shelfrank, deli, tmp_path, monkeypatch):
    moved = shutil.copytree(deli.path, tmp_path / "moved")
    shutil.rmtree(moved / "reports")
    opened = []
    monkeypatch.setattr("webbrowser.open", lambda url: not opened.append(url))
    result = shelfrank("report", "--store", moved, "--month", "2025-08", "--open")
    remade, original = moved / "reports" / "2025-08" / "report.html", page_of(deli, "2025-08")
    assert result.stdout.splitlines()[0] == str(remade)
    assert opened == [remade.as_uri()]
    assert remade.read_bytes() == original.read_bytes()
    assert csv_rows(remade) == csv_rows(original)


def test_report_names_the_months_it_has(shelfrank, deli):
    result = shelfrank("report", "--store", deli.path, "--month", "2020-01")
    assert result.exit_code == 2
    assert "2025-08 to 2025-09" in result.stderr


def test_reports_import_no_slow_library(store, publish):
    publish(ladder(3), month="2024-05")
    publish(ladder(4))
    script = """
import sys
from itertools import pairwise
from shelfrank.flows.cli.main import main
main(["report", "--store", sys.argv[1]], standalone_mode=False)
print({"pandas", "prefect", "scipy.stats", "scipy.optimize"} & set(sys.modules))
"""
    output = subprocess.check_output([sys.executable, "-c", script, store.path], text=True)
    assert output.splitlines()[-1] == "set()"


def test_a_review_that_cannot_be_published_leaves_the_reports_as_they_were(tmp_path, monkeypatch):
    def refuse(*arguments):
        raise OSError("the disk is gone")

    def reports():
        paths = (shop.store.path / "reports").glob("*-*/*")
        return [*(shop.store.path / "reports").iterdir()], {at: at.read_bytes() for at in paths}

    shop = shop_of(tmp_path, 3)
    inputs = {"demand": shop.demand, "catalog": shop.catalog, "store": shop.store.path}
    review(**inputs)
    before = reports()
    monkeypatch.setattr("shelfrank.sql.store.publish", refuse)
    for change in ({"min_profitability": 0.5}, {"month": "2024-10"}):
        with pytest.raises(OSError, match="gone"):
            review(**inputs, **change)
        assert reports() == before
