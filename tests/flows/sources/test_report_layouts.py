"""Layouts that reports and tills have beside the plain long and wide ones."""

import pytest
from support.exports import catalog_of, notices, read, save, span
from support.tills import CATALOG, CLEAN, SALES, sold

from shelfrank.flows import InputError, check


@pytest.mark.parametrize(
    "demand",
    [
        ",Date,Type,Qty\nA\n,2024-01,Invoice,5\n,2024-02,Invoice,9\n,2024-02,Credit Memo,2\n"
        "Total for A,,,12\nB\n,2024-01,Invoice,3\n,2024-02,Invoice,4\nTotal for B,,,7\n",
        ",,Date,Name,Qty\nBread,,,,\n,A,,,\n,,2024-01,Ann,5\n,,2024-02,Bob,7\n,Total A,,,12\n"
        ",B,,,\n,,2024-01,Ann,3\n,,2024-02,Ann,4\n,Total B,,,7\nTotal Bread,,,,19\n",
        "Datum,Menge\nA,\n2024-01,5\n2024-02,7\nSumme,12\n\nB,\n2024-01,3\n2024-02,4\n",
        "Group,Date,Qty\nItem: A,,\n,2024-01,5\n,2024-02,7\nItem: B,,\n,2024-01,3\n,2024-02,4\n",
        ",Date,Qty\nA (2),,12\n,2024-01,5\n,2024-02,7\nB - Bun,,7\n,2024-01,3\n,2024-02,4\n",
        "Date,Item,Qty\n,A,12\n2024-01,,5\n2024-02,,7\n,B,7\n2024-01,,3\n2024-02,,4\n",
    ],
)
def test_products_as_headings_over_their_rows(tmp_path, demand):
    assert sold(tmp_path, demand) == CLEAN


def test_headings_that_are_customers_are_no_products(tmp_path):
    lines = [f",{month},{product},{units}" for product, month, units in SALES]
    demand = "\n".join([",Date,Product/Service,Qty", "Ann", *lines[:2], "Bob", *lines[2:]])
    assert sold(tmp_path, demand) == CLEAN


@pytest.mark.parametrize(
    "demand",
    [
        ",Jan 2024,,Feb 2024,,\n,Qty,Amount,Qty,Amount,Qty\nA,5,20,7,28,12\nB,3,12,4,16,7\n",
        "SKU,Name,2024-01,2024-01,2024-02,2024-02\n,,Umsatz,Menge,Umsatz,Menge\n"
        "A,Rye,20,5,28,7\nB,Bun,12,3,16,4\n",
        ",Jan-24,,Feb-24,,Total,\nProduct,Units,Sales,Units,Sales,Units,Sales\n"
        "A,5,20,7,28,12,48\nB,3,12,4,16,7,28\n",
        ",revenue,revenue,quantity,quantity\nmonth,2024-01,2024-02,2024-01,2024-02\nsku,,,,\n"
        "A,20,28,5,7\nB,12,16,3,4\n",
        ",Sum of Qty,,Sum of Revenue,\nRow Labels,Jan-24,Feb-24,Jan-24,Feb-24\n"
        "A,5,7,20,28\nB,3,4,12,16\n",
        ",2024,,,\n,Jan,,Feb,\nsku,Qty,Sales,Qty,Sales\nA,5,20,7,28\nB,3,12,4,16\n",
        ",Jan-24,,Feb-24,\nsku,Qty,Returns,Qty,Returns\nA,6,1,9,2\nB,3,,4,0\n",
        "sku,Jan-24 Qty,Jan-24 Returns,Feb-24 Qty,Feb-24 Returns\nA,6,1,9,2\nB,3,,4,0\n",
        ",A,,B,\nMonth,Qty,Amount,Qty,Amount\n2024-01,5,20,3,12\n2024-02,7,28,4,16\n",
        ",Total,,,\n,January 2024,,February 2024,\n,Qty Ordered,Total,Qty Ordered,Total\n"
        "Total,8,32,11,44\n     Bread,8,32,11,44\n          [A] Rye,5,20,7,28\n"
        "          [B] Bun,3,12,4,16\n",
    ],
)
def test_a_pivot_table_with_two_rows_of_headings(tmp_path, demand):
    inputs = read(tmp_path, demand, CATALOG)
    assert inputs.panel.quantity.tolist() == list(CLEAN.values())
    assert "not in the catalog" not in notices(inputs)


@pytest.mark.parametrize(
    "demand",
    [
        "Aisle,sku,Jan-24,Feb-24\nBread,A,5,7\nBread Total,,5,7\nCake,B,3,4\nCake Total,,3,4\n",
        "Aisle,sku,Jan-24,Feb-24\nBread,A,5,7\nBread,,5,7\nCake,B,3,4\nCake,,3,4\n",
        "Shop,sku,Jan-24,Feb-24\nN,A,5,1\nS,A,0,6\nSubtotal A,A,5,7\nN,B,3,4\nSubtotal B,B,3,4\n",
    ],
)
def test_subtotals_that_the_id_does_not_call_so(tmp_path, demand):
    assert sold(tmp_path, demand) == CLEAN


@pytest.mark.parametrize("line", ["{0},{1},{2}", "{1};{0};{2}", "{1}-01\t{2}\t{0}"])
def test_no_header(tmp_path, line):
    assert sold(tmp_path, "\n".join(line.format(*sale) for sale in SALES)) == CLEAN


def test_no_header_with_ids_that_are_numbers(tmp_path):
    assert sold(tmp_path, "17,2024-01,5\n17,2024-02,7\n", catalog_of(17)) == {"17": [5, 7]}


def test_no_header_and_a_price(tmp_path):
    demand = "\n".join(f"{product},{month},2.5,{units}" for product, month, units in SALES)
    assert sold(tmp_path, demand) == CLEAN
    assert sold(tmp_path, demand, id_column="column 1", quantity_column="column 4") == CLEAN


@pytest.mark.parametrize(
    "names",
    [
        ("items-2024-01-01-2024-01-31", "items-2024-02-01-2024-02-29"),
        ("sales_20240101_20240201", "sales_20240201_20240301"),
        ("Umsatz 01.01.2024 - 31.01.2024", "Umsatz 01.02.2024 - 29.02.2024"),
        ("Sales 01-01-2024 to 01-31-2024", "Sales 02-01-2024 to 02-29-2024"),
        ("Jan 1, 2024 - Jan 31, 2024", "Feb 1, 2024 - Feb 29, 2024"),
    ],
)
def test_the_month_as_its_first_and_last_day_in_each_files_name(tmp_path, names):
    for month, name in enumerate(names):
        save(tmp_path / f"all/{name}.csv", f"sku,qty\nA,{CLEAN['A'][month]}\nB,{CLEAN['B'][month]}")
    assert sold(tmp_path, tmp_path / "all") == CLEAN
    save(tmp_path / "all/items-2024-03-01-2024-03-12.csv", "sku,qty\nA,1\n")
    with pytest.raises(InputError, match="2024-03-01 to 2024-03-12, which is not one whole month"):
        sold(tmp_path, tmp_path / "all")


def test_the_month_in_a_reports_title(tmp_path):
    inputs = read(tmp_path, "Item sales\n01/02/2024 - 29/02/2024\n\nsku,qty\nA,7\nB,4\n", CATALOG)
    assert span(inputs) == ("2024-02", "2024-02")


@pytest.mark.parametrize(
    "header", ["unique_id,ds,y", "item_id,timestamp,target", "series_id,date,value"]
)
def test_the_headings_of_forecasting_libraries(tmp_path, header):
    assert sold(tmp_path, "\n".join([header, *(",".join(map(str, s)) for s in SALES)])) == CLEAN


@pytest.mark.parametrize("last", ["target", "value"])
def test_elsewhere_those_headings_are_no_quantities(tmp_path, last):
    with pytest.raises(InputError, match=r"the quantity.* --quantity-column"):
        sold(tmp_path, f"sku,month,{last}\nA,2024-01,5\nA,2024-02,7\n")


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Date,Ticket,Item", "{month},{number},{product}"),
        ("Datum,Artikel,Preis", "{month},{product},2.50"),
        ("Month,Product", "{month},{product}"),
    ],
)
def test_one_row_for_each_unit(tmp_path, header, line):
    lines = [
        line.format(product=product, month=month, number=number)
        for number, (product, month, units) in enumerate(SALES)
        for _ in range(units)
    ]
    assert sold(tmp_path, "\n".join([header, *lines])) == CLEAN


@pytest.mark.parametrize("column", ["Mge", "Amount"])
def test_rows_are_not_units_if_a_column_could_say_otherwise(tmp_path, column):
    lines = [f"{month},{units},{product},{units}" for product, month, units in SALES]
    with pytest.raises(InputError, match=f"--quantity-column {column}"):
        sold(tmp_path, "\n".join([f"Date,Ticket,Item,{column}", *lines, "2024-02,9,A,2"]))


@pytest.mark.parametrize("columns", ["Year,Hour", "Quarter,Weekday"])
def test_the_calendar_is_no_product(tmp_path, columns):
    demand = save(
        tmp_path / "wide.csv", f"Date,{columns},A,B\n2024-01,2024,9,5,3\n2024-02,2024,9,7,4"
    )
    assert check(demand).figures["demand_products"] == 2


def test_products_across_by_the_hour(tmp_path):
    demand = "Date,Hour,A,B\n2024-01,9,2,3\n2024-01,10,3,0\n2024-02,9,7,1\n2024-02,10,0,3\n"
    assert sold(tmp_path, demand) == CLEAN
