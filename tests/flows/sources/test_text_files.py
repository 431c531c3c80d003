import gzip
import io
import unicodedata

import pytest
from support import exports
from support.exports import assert_is_the_shop, histories, notices, read

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs

CLEAN = exports.text()
HEADER, _, BODY = CLEAN.partition("\n")

SAVINGS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "cp1252": CLEAN.encode("cp1252"),
    "mac roman": CLEAN.encode("mac_roman"),
    "one stray byte": CLEAN.encode().replace("è".encode(), b"\xe8", 1),
    "accents apart": unicodedata.normalize("NFD", CLEAN),
    "gzip": gzip.compress(CLEAN.encode()),
    **{
        f"delimiter {mark!r}": exports.text(delimiter=mark)
        for mark in (";", "\t", "|", ", ", "   ")
    },
    **{
        f"line end {end!r}": exports.text(end=end)
        for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n\n")
    },
    "no last line end": CLEAN.rstrip(),
    "sep line": "sep=~\n" + exports.text(delimiter="~"),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "quoted after a space": "".join(
        '"' + line.replace(",", '", "') + '"\n' for line in CLEAN.splitlines()
    ),
    "titles": "Sales, by month\nExported:,2025-01-03\nProduct:,all\n\n" + CLEAN,
    "title with commas over semicolons": "Sales, 2024, all\n\n" + exports.text(delimiter=";"),
    "group names": "Keys,,Measures\n" + CLEAN,
    "units": f"{HEADER}\n,(yyyy-mm),pcs\n{BODY}",
    "rules": f"{HEADER}\n-----,-----,-----\n{BODY}\n(42 rows affected)\n",
    "total": CLEAN + "Total,,207723.25\n",
    "total without a label": CLEAN + ",,207723.25\n",
    "subtotal": CLEAN + "Bagel Total,,300\nBagel,Total,300\n",
    "total by month": CLEAN + "Total,2023-11,12970.5\n",
    "total by month without a label": CLEAN + ",2023-11,12970.5\n",
    "footer": CLEAN + "\nPrinted by the till, 3 January\n,,\n   \n",
    "header repeated": CLEAN.replace("Bagel", f"{HEADER}\nBagel", 1),
    "ids kept as text by a formula": CLEAN.replace("00123", '="00123"'),
    "spaces around ids": CLEAN.replace("Bagel", "\xa0Bagel ", 3),
    "line break in a note": CLEAN.replace("\n", ',"one,\ntwo"\n').replace('"one,\ntwo"', "note", 1),
    "notes on some rows only": CLEAN.replace("\n", ",note\n", 2),
}


@pytest.mark.parametrize("form", SAVINGS)
def test_a_saving_reads_as_the_clean_file(tmp_path, form):
    assert_is_the_shop(read(tmp_path, SAVINGS[form]))


def test_a_clean_file_needs_no_notice(tmp_path):
    assert read(tmp_path, CLEAN).notices == ()


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1250", ["Bułka żytnia", "Pączek", "Chleb słodki"]),
        ("cp1251", ["Хлеб ржаной", "Молоко свежее", "Сметана домашняя"]),
        ("gbk", ["牛首生菜", "四川红香椿", "本地小毛白菜"]),
        ("cp932", ["食パン", "メロンパン", "あんぱん"]),
        ("cp949", ["식빵 한 봉지", "우유 한 병", "김치 찌개"]),
        ("gbk", ["面包", "牛奶"]),
        ("gbk", ["豆腐"]),
        ("cp949", ["식빵", "두부"]),
        ("cp932", ["緑茶", "弁当", "納豆"]),
        ("cp1251", ["Хлеб", "Кофе"]),
        ("cp1252", ["Smørbrød", "Größe süß", "Pão de açúcar"]),
    ],
)
def test_a_code_page_is_found_and_named(tmp_path, page, names):
    demand = exports.text([[name, "2024-01", 5] for name in names]).encode(page)
    inputs = read(tmp_path, demand, exports.catalog_of(*names))
    assert histories(inputs) == {name: [5] for name in names}
    assert "--encoding" in notices(inputs)


def test_the_encoding_option_leaves_a_utf8_catalog_alone(tmp_path):
    demand = exports.text([["Хлеб", "2024-01", 5]]).encode("koi8-r")
    inputs = read(tmp_path, demand, exports.catalog_of("Хлеб"), encoding="koi8-r")
    assert histories(inputs) == {"Хлеб": [5]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "demand.csv is empty"),
        (HEADER, "a header but no quantities"),
        (CLEAN.replace("20.5", "20,5", 1), "row 16 has 4 cells under a header of 3"),
        (CLEAN.replace("Bagel", '"Bagel', 1), "row 16: the quote before .* is never closed"),
        (CLEAN.replace("Bagel", '"Bagel', 2), "row 16: the quote before .* is never closed"),
        (
            CLEAN.replace("\n", ",x\n").replace("20.5,x", '20.5,"6 inch', 1),
            "row 16: the quote before '6 inch' is never closed",
        ),
        (gzip.compress(CLEAN.encode())[:-20], "damaged or cut short"),
        (CLEAN.encode("utf-16")[:-1], "not utf-16 text"),
        ("<html><table></table></html>", "a web page"),
        (b"PK\x03\x04 cut short", "not readable as a workbook"),
        (b"PAR1 cut short", "not readable as Parquet"),
        (bytes(range(256)) * 9, "demand.csv"),
    ],
    ids=range(12),
)
def test_a_broken_file_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_a_missing_file_names_its_option(tmp_path):
    with pytest.raises(InputError, match=r"no file .*nowhere\.csv\. Correct --demand"):
        read(tmp_path, tmp_path / "nowhere.csv")


def test_standard_input_can_be_read_again_for_a_retry(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    settings = Settings(demand="-", catalog=exports.save(tmp_path / "catalog.csv", exports.CATALOG))
    for _attempt in range(2):
        assert_is_the_shop(read_inputs(settings))


def test_fingerprints_follow_the_data_and_not_its_form(tmp_path):
    clean = read(tmp_path, CLEAN)
    resaved = read(tmp_path, exports.text(exports.rows()[::-1], delimiter=";"))
    changed = read(tmp_path, CLEAN.replace("950", "951"), exports.CATALOG.replace("2.5", "2.6"))
    assert resaved.demand_fingerprint == clean.demand_fingerprint != changed.demand_fingerprint
    assert resaved.catalog_fingerprint == clean.catalog_fingerprint != changed.catalog_fingerprint
