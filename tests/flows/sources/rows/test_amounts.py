"""Columns of returns, units of measure, stock and money."""

import numpy as np
import pytest
from support.exports import catalog_of, notices, read, save
from support.tills import CATALOG, CLEAN, SALES, export, sold

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs


def table(header, line):
    """`line` gives what follows each sale's product and month."""
    return "\n".join([f"sku,month,{header}", *(f"{p},{m},{line(q)}" for p, m, q in SALES)])


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Sold,Returned", lambda q: f"{q + 2},2"),
        ("Menge,Retourenmenge", lambda q: f"{q + 1},-1"),
        (
            "Items Sold,Items Refunded,Refunds,Units Sold,Units Refunded",
            lambda q: f"9,0,-$4,{q + 1},-1",
        ),
        ("Net quantity,Returned quantity", lambda q: f"{q},2"),
        ("Quantity,Quantity (- Refund),Refund qty", lambda q: f"{q + 2},{q},2"),
        ("Delivered,Returns,Sold", lambda q: f"{q + 2},2,{q}"),
        ("Qty Ordered,Qty Refunded,Qty Canceled", lambda q: f"{q + 3},1,2"),
        ("Qty,Returns", lambda q: f"{q},-$2.00"),
        ("Qty,Gross sales,Returns", lambda q: f"{q},{q * 4}.00,-2.00"),
        ("Qty,Returned quantity", lambda q: f"{q},"),
    ],
)
def test_returns_are_taken_off_once_and_only_if_they_are_units(tmp_path, header, line):
    assert sold(tmp_path, table(header, line)) == CLEAN


def test_the_reading_of_returns_can_be_overruled(tmp_path):
    assert sold(tmp_path, table("qty,Back", lambda q: f"{q + 2},2"), returns_column="Back") == CLEAN
    assert (
        sold(tmp_path, table("qty,Returns", lambda q: f"{q},2"), ignore_column="returns") == CLEAN
    )


def test_a_one_under_returned_may_be_a_yes(tmp_path):
    demand = export("Returned", "0", "A,2024-01,3,1")
    with pytest.raises(InputError, match="one unit or the whole row"):
        sold(tmp_path, demand)
    assert sold(tmp_path, demand, where="Returned!=1") == CLEAN
    assert sold(tmp_path, demand, returns_column="Returned")["A"] == [7, 7]


@pytest.mark.parametrize("paid_back", ["-8.00", "($8.00)"])
def test_a_line_that_pays_the_price_back_is_a_return(tmp_path, paid_back):
    demand = table("qty,Receipt,Amount", lambda q: f"{q},{q},{4 * q}")
    assert sold(tmp_path, f"{demand}\nA,2024-02,2,99,{paid_back}")["A"] == [5, 5]


@pytest.mark.parametrize(
    ("column", "usual", "other", "expected"),
    [
        ("UOM", "kg", "500,g", 7.5),
        ("Einheit", "Liter", "250,ml", 7.25),
        ("Base UoM", "kg", "500,gr", 7.5),
        ("Unit", "lb", "8,oz", 7.5),
        ("Unit of Measure", "Units", "2,Dozens", 31),
        ("unit", "pcs", "2,Box of 6", 19),
        ("UOM", "ea", "2,12-pack", 31),
        ("UOM", "Each", "2,pcs.", 9),
        ("Unit", "North", "2,South", 9),
    ],
)
def test_a_products_units_are_converted_to_one(tmp_path, column, usual, other, expected):
    assert sold(tmp_path, export(column, usual, f"A,2024-02,{other}")) == CLEAN | {
        "A": [5, expected]
    }


def test_units_that_differ_between_products_or_files(tmp_path):
    save(tmp_path / "all/1.csv", "sku,month,qty,uom\nA,2024-01,5000,g\nB,2024-01,3,box\n")
    save(tmp_path / "all/2.csv", "sku,month,qty,uom\nA,2024-02,7,KG\nB,2024-02,4,Boxes\n")
    assert sold(tmp_path, tmp_path / "all") == CLEAN


@pytest.mark.parametrize(("usual", "other"), [("pcs", "box"), ("kg", "Stück"), ("Nos", "Gebinde")])
def test_units_that_do_not_convert_need_a_factor(tmp_path, usual, other):
    with pytest.raises(InputError, match=f"'UOM' gives 'A' in .*'{other}'.*conversion factor"):
        sold(tmp_path, export("UOM", usual, f"A,2024-02,2,{other}"))
    demand = export("UOM,Conversion Factor", f"{usual},1", f"A,2024-02,2,{other},10")
    assert sold(tmp_path, demand)["A"] == [5, 27]


@pytest.mark.parametrize(
    ("column", "yes", "no"),
    [
        ("sold_out", "TRUE", "false"),
        ("Stockout", "1", "0"),
        ("Ausverkauft", "ja", ""),
        ("Sold out at", "14:30", "-"),
        ("stock", "7", "9"),
        ("Opening stock", "7", "20"),
        ("Closing stock", "0", "2"),
        ("On hand", "0", "1"),
        ("Ending inventory units", "-1", "3"),
        ("Inventory", "0", "2"),
        ("Inventory", "7", "9"),
        ("In stock", "no", "yes"),
    ],
)
def test_what_tells_that_a_product_sold_out(tmp_path, column, yes, no):
    inputs = read(
        tmp_path, table(f"qty,{column}", lambda q: f"{q},{yes if q == 7 else no}"), CATALOG
    )
    assert inputs.panel.sold_out.tolist() == [[False, True], [False, False]]
    assert not inputs.catalog.is_faulty.any()


def test_deliveries_add_to_an_opening_stock(tmp_path):
    inputs = read(tmp_path, table("qty,Opening stock,Received", lambda q: f"{q},1,6"), CATALOG)
    assert inputs.panel.sold_out.tolist() == [[False, True], [False, False]]


def test_todays_stock_on_every_row_says_nothing_of_the_past(tmp_path):
    lines = [f"{p},2024-0{month},3,{left}" for p, left in ("A0", "B8") for month in (1, 2, 3)]
    assert (
        read(tmp_path, "\n".join(["sku,month,qty,On hand", *lines]), CATALOG).panel.sold_out is None
    )


def test_a_sold_out_flag_that_is_neither_yes_nor_no(tmp_path):
    with pytest.raises(InputError, match="row 2: 'maybe' in 'Gone' is neither yes nor no"):
        sold(tmp_path, export("Gone", "maybe"), sold_out_column="Gone")


def from_one_file(folder, demand, **options):
    return read_inputs(Settings(demand=save(folder / "sales.csv", demand), **options))


@pytest.mark.parametrize(
    ("header", "line", "currency"),
    [
        ("qty,Unit price,Unit cost", lambda q: f"{q},2.5,1", None),
        ("qty,Net Sales,Tax,COGS", lambda q: f"{q},${2.5 * q},$1,${q}", "$"),
        ("qty,Revenue (EUR),Cost", lambda q: f"{q},{2.5 * q},1", "EUR"),
        ("qty,Price,Total cost,Currency", lambda q: f"{q},{2.5 * q},{q},gbp", "GBP"),
        ("qty,Total,Lineitem price,Cost price", lambda q: f"{q},99,2.5,1", None),
        ("qty,Amount,Cost", lambda q: f"{q},2.5,1", None),
        ("qty,Item Cost,Cost of goods", lambda q: f"{q},2.5,{q}", None),
        ("qty,Returned qty,Gross Sales,Unit cost", lambda q: f"{q + 1},1,{2.5 * (q + 1)},1", None),
        ("qty,Returned qty,Net Sales,Unit cost", lambda q: f"{q + 1},1,{2.5 * q},1", None),
    ],
)
def test_prices_and_costs_come_from_the_lines(tmp_path, header, line, currency):
    catalog = from_one_file(tmp_path, table(header, line)).catalog
    np.testing.assert_allclose([catalog.price, catalog.cost], [[2.5, 2.5], [1, 1]])
    assert catalog.currency == currency


def test_only_lines_that_count_describe_a_product(tmp_path):
    demand = (
        "sku,month,qty,Item name,Aisle,Price,Status\nA,2024-02,7,Rye loaf,Bread,€3,Paid\n"
        "A,2024-01,5,Rye,Old,€3,Paid\nB,2024-01,3,Bun,,€1,Paid\nB,2024-02,4,,,€1,Paid\n"
        "A,2024-02,9,Test,Test,$900,Void\nC,2024-02,9,Test,Test,$900,Void\n"
    )
    catalog = from_one_file(tmp_path, demand, margin="50%", group_by="aisle").catalog
    assert catalog.name.to_pylist() == ["Rye loaf", "Bun"]
    assert catalog.peer_group.to_pylist() == ["Bread", None]
    assert (catalog.price.tolist(), catalog.currency) == ([3, 1], "€")


def test_revenue_in_place_of_a_quantity(tmp_path):
    demand = table("y,unit_price", lambda q: f"{q * 1.15:.2f},1.15")
    assert "looks like revenue" in notices(read(tmp_path, demand, CATALOG, quantity_column="y"))
    assert sold(tmp_path, demand) == sold(tmp_path, demand, revenue_column="y") == CLEAN
    inputs = from_one_file(tmp_path, demand, revenue_column="y", margin=0.5)
    np.testing.assert_allclose(inputs.catalog.price, 1.15)
    with pytest.raises(InputError, match="not whole multiples of its price"):
        sold(tmp_path, table("Takings", str), revenue_column="Takings")


def test_money_is_not_read_beside_a_catalog(tmp_path):
    inputs = read(tmp_path, export("Price,Currency", '"1,234",XXX'), catalog_of("A", "B"))
    assert "Not used: 'Price' and 'Currency'" in notices(inputs)
