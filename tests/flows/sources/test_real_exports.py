"""Tables as shop systems, reports and data frames write them."""

import subprocess
import sys
from datetime import date, timedelta

import openpyxl
import pandas as pd
import pytest
from support import exports
from support.exports import assert_is_the_shop, catalog_of, histories, notices, read, span

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs

AB = catalog_of("A", "B")


@pytest.mark.parametrize(
    ("names", "values"),
    [
        (["qty", "Quantity", "demand"], [1, 2, 3]),
        (["order date", "period"], ["2020-01-01", "2020-02"]),
        (["on hand", "in stock"], [1, 2]),
        (["Product_ID", "sku"], ["x", "y"]),
    ],
)
def test_no_column_rivals_the_standard_headers(tmp_path, names, values):
    body = [[*row, *values] for row in exports.rows()]
    demand = exports.text(body, ["product_id", "month", "quantity", *names])
    assert_is_the_shop(read(tmp_path, demand))


def test_a_product_may_be_called_as_its_column_is(tmp_path):
    demand = "product_id,month,quantity\nproduct_id,2024-01,3\n"
    assert histories(read(tmp_path, demand, catalog_of("product_id"))) == {"product_id": [3]}


def test_words_under_a_synonym_are_no_amount(tmp_path):
    catalog = "product_id,price,cost,target,disposal\nBagel,4,1,families,compost\n"
    assert read(tmp_path, exports.text(), catalog).catalog.disposal_cost.tolist() == [0]
    with pytest.raises(InputError, match="'compost' in 'disposal_cost'"):
        read(tmp_path, exports.text(), catalog.replace("disposal", "disposal_cost"))


def test_a_dash_for_no_cents_is_no_minus(tmp_path):
    catalog = "sku;price;cost\nA;10,-;4,--\nB;12,50;5,-\n"
    inputs = read(tmp_path, "sku;month;qty\nA;2024-01;7,-\nB;2024-01;9\nB;2024-01;2-\n", catalog)
    assert inputs.catalog.price.tolist() == [10, 12.5]
    assert inputs.catalog.cost.tolist() == [4, 5]
    assert histories(inputs) == {"A": [7], "B": [7]}


@pytest.mark.parametrize(
    "pattern",
    ["%a %b %d 00:00:00 CET %Y", "%a %b %d 09:30:00 %Y", "%d-%b-%y 12.00.00.000000 AM"],
)
def test_times_as_java_unix_and_oracle_write_them(tmp_path, pattern):
    body = exports.rows(lambda year, month: date(year, month, 1).strftime(pattern))
    assert_is_the_shop(read(tmp_path, exports.text(body)))


def test_a_week_before_its_year_is_no_month(tmp_path):
    demand = "sku;KW;qty\n" + "".join(f"A;{week:02d}/2024;7\n" for week in range(1, 11))
    assert histories(read(tmp_path, demand, catalog_of("A"))) == {"A": [31, 29]}


@pytest.mark.parametrize(
    "header",
    [
        ("Lineitem sku", "Created at", "Lineitem quantity"),
        ("Product variant SKU", "Month", "Net items sold"),
        ("sku", "purchase-date", "quantity-purchased"),
        ("Product/Service", "Date", "Qty"),
        ("Material", "Buchungsdatum", "Menge"),
        ("sku", "month", "SUM(s.qty)"),
    ],
)
def test_headers_of_shop_systems(tmp_path, header):
    assert_is_the_shop(read(tmp_path, exports.text(header=header)))


def test_a_sale_price_does_not_hide_the_regular_one(tmp_path):
    with pytest.raises(InputError, match="'Sale price' and 'Regular price'"):
        read(tmp_path, exports.text(), "SKU,Sale price,Regular price,Cost\nBagel,,4,1\n")


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ("sku,Jan-24,Feb-24\nA,1,2\n\nsku,Jan-25,Feb-25\nA,3,4\n", "row 4: a second .*'Jan-25'"),
        (",Jan-24,Feb-24\nA,1,2\n,Jan-25,Feb-25\nA,3,4\n", "row 3: a second table"),
        ("month,A,B\n2024-01,1,2\nmonth,B,A\n2024-02,3,4\n", "row 3: a second table"),
        ("sku,month,qty,price\nA,2024-01,1,9\nsku,month,price,qty\nA,2024-02,9,2\n", "row 3: a s"),
        ("sku,Jan-24,Feb-24\nA,1,2\nRevenue\nsku,Jan-24,Feb-24\nA,4,8\n", "overlap and disagree"),
        ("Printed May 2025\nsku,Jan,Feb,Mar\nA,1,2,3\n", "names no year"),
        (
            "sku,month,shop,qty\nA,Jan-24,N,1\n,,S,1\n,Feb-24,N,2\n,,S,1\n,Mar-24,N,2\n",
            "row 4: this row has a quantity but no product id",
        ),
        ("sku,month,Sales\nA,2024-01,$12.50\n", "no column for the quantity"),
        ("sku,month,qty\nA,2024-01,-3\nA,2024-02,-4\nB,2024-01,-1\n", "no positive one"),
    ],
)
def test_figures_that_are_not_units_sold_in_that_month_are_refused(tmp_path, demand, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, demand, AB)


@pytest.mark.parametrize(
    "demand",
    [
        "sku,Measure,Jan-24,Feb-24\nA,Units,1,2\nA,Revenue,4,8\nA,Margin %,75%,75%\n",
        "sku,month,Version,qty\nA,2024-01,Actual,1\nA,2024-02,Actual,2\nA,2024-03,Budget,9\n",
        "sku,Kind,Jan-24,Feb-24\nZ,Pieces,5,5\nA,Stock,1,2\n",
        "sku,month,qty\nA,Jan-24,1\nsku,month,Quantity\nA,Feb-24,2\n",
        "sku,Range,Jan-24,Feb-24\nA,Value,1,1\nA,Premium,0,1\n",
        "sku,Store,Jan-24,Feb-24\nA,N,1,1\nA,S,0,1\nA,All stores,1,2\n",
        "sku,Jan-24 Qty,Jan-24 Value,Feb-24 Qty,Feb-24 Value\nA,1,4,2,8\n",
        "sku,Jan-24,Feb-24*,Mar-24 Forecast\nA,1,2,9\n",
        "Sales 2024\nPrinted 5 May 2025\nsku,Jan,Feb,Mar\nA,1,2,\n",
        "sku,Jan-24,Feb-24\nA,1,2\nsku,Jan-24,Feb-24\nZ,3,4\n",
    ],
)
def test_the_units_sold_are_found_in_a_report(tmp_path, demand):
    inputs = read(tmp_path, demand, catalog_of("A"))
    assert (span(inputs), histories(inputs)) == (("2024-01", "2024-02"), {"A": [1, 2]})


@pytest.mark.parametrize(
    "demand",
    [
        "sku,month,qty\nA,Jan-24,1\n,Feb-24,2\nA Total,,3\nB,Jan-24,3\n,Feb-24,4\nB Total,,7\n",
        "sku,month,qty\nA,,\n,Jan-24,1\n,Feb-24,2\nB,,\n,Jan-24,3\n,Feb-24,4\n",
        "month,sku,qty\nJan-24,A,1\n,B,3\nFeb-24,A,2\n,B,4\nGrand Total,,10\n",
        "Year,Month,A,B\n2024,Jan,1,3\n,Feb,2,4\n,Mar,,\n",
    ],
)
def test_labels_that_a_pivot_table_writes_once(tmp_path, demand):
    inputs = read(tmp_path, demand, AB)
    assert histories(inputs) == {"A": [1, 2], "B": [3, 4]}
    assert "taken for the label above" in notices(inputs)


def test_blank_ids_among_repeated_ones_are_no_outline(tmp_path):
    with pytest.raises(InputError, match="row 4: this row has a quantity but no product id"):
        read(tmp_path, "sku,month,qty\nA,2024-01,1\nA,2024-02,1\n,2024-01,5\n,2024-02,7\n", AB)


def test_sheets_named_for_years_are_read_together(tmp_path):
    book = openpyxl.Workbook()
    for year in ("2023", "2024"):
        sheet = book.create_sheet(year)
        for row in [
            ["sku", "month", "qty"],
            *(r for r in exports.rows(number=float) if r[1][:4] == year),
        ]:
            sheet.append(row)
    book.save(tmp_path / "sales.xlsx")
    assert_is_the_shop(read(tmp_path, tmp_path / "sales.xlsx"))


@pytest.mark.parametrize(("frequency", "step"), [("D", 1), ("W", 7), ("M", 31)])
def test_pandas_periods_in_parquet(tmp_path, frequency, step):
    days = pd.to_datetime([date(2024, 1, 1) + timedelta(n) for n in range(0, 62, step)])
    quantity = [31, 29] if frequency == "M" else step
    frame = pd.DataFrame({"sku": "A", "date": days.to_period(frequency), "qty": quantity})
    frame.to_parquet(path := tmp_path / "sales.parquet")
    inputs = read(tmp_path, path, catalog_of("A"))
    assert (span(inputs), histories(inputs)) == (("2024-01", "2024-02"), {"A": [31, 29]})
    # Without pandas loaded, Arrow sees only whole numbers and a note on the field.
    script = f"from shelfrank.flows import check; print(check({str(path)!r}).figures)"
    assert "2024-02" in subprocess.check_output([sys.executable, "-c", script], text=True)


@pytest.mark.parametrize("total", [lambda g: g["qty"].sum(), lambda g: g.agg({"qty": ["sum"]})])
def test_what_grouping_in_pandas_gives(total):
    frame = pd.DataFrame(exports.rows(number=float), columns=["sku", "month", "qty"])
    catalog = pd.DataFrame({"price": 4, "cost": 1}, index=list(exports.SALES))
    assert_is_the_shop(read_inputs(Settings(), total(frame.groupby(["sku", "month"])), catalog))
