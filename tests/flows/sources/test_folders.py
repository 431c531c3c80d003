import gzip
from datetime import date, timedelta

import pytest
from support import exports
from support.exports import assert_is_the_shop, catalog_of, histories, notices, read, save

from shelfrank.flows import InputError


def monthly_exports(**spellings):
    rows = exports.rows(**spellings)
    return {f"{y}-{m:02d}": rows[step::14] for step, (y, m) in enumerate(exports.MONTHS)}


def test_a_folder_of_monthly_exports_with_clutter_and_the_catalog(tmp_path):
    for month, rows in monthly_exports().items():
        save(
            tmp_path / f"{month}.CSV",
            exports.text(rows, delimiter=";" if month < "2024-05" else ","),
        )
    for clutter in (".DS_Store", "~$open.xlsx", "README.txt", "scan.pdf", "old/2020-01.csv"):
        save(tmp_path / clutter, "x")
    inputs = read(tmp_path, tmp_path)
    assert_is_the_shop(inputs)
    assert "passed over 'scan.pdf'" in notices(inputs)


def test_a_glob_whose_files_show_their_date_order_only_together(tmp_path):
    for month, rows in monthly_exports(date=lambda y, m: f"01/{m:02d}/{y}").items():
        save(tmp_path / f"sales {month}.csv.gz", gzip.compress(exports.text(rows).encode()))
    assert_is_the_shop(read(tmp_path, tmp_path / "sales*.gz"))


def test_one_file_settles_the_decimal_mark_of_another(tmp_path):
    for month, quantity in (("2024-01", "1,234"), ("2024-02", "0,5")):
        save(tmp_path / "in" / f"{month}.csv", exports.text([["A", month, quantity]]))
    assert histories(read(tmp_path, tmp_path / "in", catalog_of("A"))) == {"A": [1.234, 0.5]}


@pytest.mark.parametrize(
    "name", ["sales_{:%Y-%m}.csv", "{:%B %Y}.csv", "month={:%Y%m}/part.csv", "{:%Y/%m}.csv"]
)
def test_the_month_may_be_in_the_file_s_name(tmp_path, name):
    folder = tmp_path / "backup 2019-03" / "in"
    for month, rows in monthly_exports().items():
        path = folder / name.format(date.fromisoformat(f"{month}-01"))
        save(path, exports.text([row[::2] for row in rows], ("sku", "qty")))
    assert_is_the_shop(read(tmp_path, folder))


def test_the_same_export_twice_is_counted_once(tmp_path):
    save(tmp_path / "in" / "sales.csv", exports.text())
    save(tmp_path / "in" / "sales (1).csv", exports.text(exports.rows(lambda y, m: f"28.{m}.{y}")))
    inputs = read(tmp_path, tmp_path / "in")
    assert_is_the_shop(inputs)
    assert "42 figures stood in more than one" in notices(inputs)


def daily(first, count):
    days = [date.fromisoformat(first) + timedelta(step) for step in range(count)]
    return exports.text([["A", day, 1] for day in days for _line in range(2)])


def test_daily_exports_that_overlap_keep_their_equal_lines(tmp_path):
    save(tmp_path / "in" / "a.csv", daily("2024-01-01", 45))
    save(tmp_path / "in" / "b.csv", daily("2024-02-01", 60))
    assert histories(read(tmp_path, tmp_path / "in", catalog_of("A"))) == {"A": [62, 58, 62]}


def test_a_monthly_summary_beside_its_days_is_not_doubled(tmp_path):
    save(tmp_path / "in" / "days.csv", daily("2024-02-01", 70))
    save(tmp_path / "in" / "months.csv", exports.text([["A", "2024-01", 5], ["A", "2024-02", 58]]))
    assert histories(read(tmp_path, tmp_path / "in", catalog_of("A"))) == {"A": [5, 58, 62]}


def test_exports_that_disagree_are_refused_until_told_what_to_do(tmp_path):
    save(tmp_path / "in" / "a.csv", exports.text([["A", "2024-01", 5], ["A", "2024-02", 3]]))
    save(tmp_path / "in" / "b.csv", exports.text([["A", "2024-02", 7]]))
    with pytest.raises(InputError, match=r"a\.csv and .*b\.csv overlap .* 3 and 7 for 2024-02"):
        read(tmp_path, tmp_path / "in", catalog_of("A"))
    for overlap, february in (("last", 7), ("sum", 10)):
        inputs = read(tmp_path, tmp_path / "in", catalog_of("A"), overlap=overlap)
        assert histories(inputs) == {"A": [5, february]}


def test_exports_of_different_products_do_not_overlap(tmp_path):
    for number, product in enumerate(exports.SALES):
        rows = [row for row in exports.rows() if row[0] == product]
        save(tmp_path / "in" / f"{number}.csv", exports.text(rows))
    inputs = read(tmp_path, tmp_path / "in")
    assert_is_the_shop(inputs)
    assert inputs.notices == ()


def test_a_glob_that_matches_nothing(tmp_path):
    with pytest.raises(InputError, match="no file to read in"):
        read(tmp_path, tmp_path / "*.xlsx")


def test_one_export_pasted_under_itself_is_counted_once(tmp_path):
    assert_is_the_shop(read(tmp_path, exports.text() * 2))
    assert histories(read(tmp_path, daily("2024-01-01", 31) * 2, catalog_of("A"))) == {"A": [62]}
