"""Statuses and types: what is left out, what is subtracted, and what is never guessed."""

import pyarrow as pa
import pytest
from support.exports import notices, read, save
from support.tills import CATALOG, CLEAN, SALES, export, sold

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs


@pytest.mark.parametrize(
    ("column", "usual", "other"),
    [
        ("Status", "Completed", "VOIDED"),
        ("Order Status", "wc-completed", "wc-failed"),
        ("order_status", "Processing", "Pending payment"),
        ("Financial Status", "partially_refunded", "refunded"),
        ("State", "Sales Order", "Quotation"),
        ("Belegstatus", "Gebucht", "Storniert"),
        ("Statut", "Payée", "Brouillon"),
        ("Estado", "Pagado", "Anulado"),
        ("订单状态", "已完成", "已取消"),
        ("Status", "Paid", "Cancelled by customer"),
        ("Status", "", "Void"),
        ("Status", "Active", "Cancelled"),
        ("Outcome", "Paid", "Declined"),
        ("Etat", "OK", "Annulé"),
        ("Void reason", "", "Entry error"),
        ("Completed", "true", "false"),
        ("docstatus", "1", "2"),
        ("Voided", "false", "TRUE"),
        ("is_cancelled", "0", "1"),
        ("Storno", "", "x"),
        ("Refunded", "No", "Yes"),
        ("Cancelled at", "", "2024-02-03 10:00:00 -0500"),
        ("Transaction Type", "Invoice", "Estimate"),
        ("Type", "Sale", "Purchase"),
        ("Bewegungsart", "Verkauf", "Schwund"),
    ],
)
def test_rows_that_are_no_sales_are_left_out(tmp_path, column, usual, other):
    inputs = read(tmp_path, export(column, usual, f"B,2024-02,90,{other}"), CATALOG)
    assert inputs.panel.quantity.tolist() == list(CLEAN.values())
    assert (inputs.row_account.counted, sum(inputs.row_account.left_out.values())) == (4, 1)
    assert f"left out the rows where {column!r}" in notices(inputs)


@pytest.mark.parametrize("returned", [2, -2])
@pytest.mark.parametrize(
    ("column", "usual", "other"),
    [
        ("Event Type", "Payment", "Refund"),
        ("Transaction Type", "Sales Receipt", "Credit Memo"),
        ("move_type", "out_invoice", "out_refund"),
        ("Belegart", "Rechnung", "Gutschrift"),
        ("Type de facture", "Facture standard", "Facture avoir"),
        ("Type", "Purchase", "Returned"),
        ("Sale kind", "order", "return"),
        ("Status", "Paid", "Return"),
        ("Is Return", "0", "1"),
    ],
)
def test_returns_are_subtracted_whatever_their_sign(tmp_path, column, usual, other, returned):
    inputs = read(tmp_path, export(column, usual, f"A,2024-02,{returned},{other}"), CATALOG)
    assert inputs.panel.quantity.tolist() == [[5, 5], [3, 4]]
    assert inputs.row_account.subtracted == 1


@pytest.mark.parametrize(
    ("columns", "usual", "further"),
    [
        ("Status", "Paid", ["A,2024-02,2,Refunded", "A,2024-02,-2,Refunded"]),
        ("Type,Status", "Sale,Paid", ["A,2024-02,2,Sale,Refunded", "A,2024-02,2,Refund,Paid"]),
        ("Type,Status", "Sale,Paid", ["A,2024-02,-2,Refund,Voided"]),
        ("Type", "Sale", ["A,2024-02,2,Sale", "A,2024-02,-2,Void"]),
        ("Status", "Closed", ["A,2024-02,2,Closed", "A,2024-02,-2,Storno"]),
        ("Status", "Closed", ["A,2024-02,2,Voided", "A,2024-02,-2,Voided"]),
        ("Status", "Closed", ["A,2024-02,-2,Cancelled"]),
        ("Status", "Closed", ["A,never,lots,Draft", ",2024-02,9,Voided"]),
    ],
)
def test_what_was_undone_is_taken_off_exactly_once(tmp_path, columns, usual, further):
    assert sold(tmp_path, export(columns, usual, *further)) == CLEAN


@pytest.mark.parametrize(
    ("column", "sale", "receipt", "other"),
    [
        ("Voucher Type", "Delivery Note", "Purchase Receipt", "Stock Entry"),
        ("Entry Type", "Sale", "Purchase", "Negative Adjmt."),
        ("Movement", "OUT", "IN", "Waste"),
        ("Buchungsart", "Warenausgang", "Wareneingang", "Inventur"),
        ("Type", "Sale", "Delivery", "Return"),
    ],
)
def test_a_stock_ledger_gives_its_sales(tmp_path, column, sale, receipt, other):
    lines = [f"{product},{month},{-units},{sale}" for product, month, units in SALES]
    lines += [f"A,2024-01,40,{receipt}", f"B,2024-02,-6,{other}"]
    lines += [f"A,2024-02,-1,{sale}", f"A,2024-02,1,{sale}"]  # sold, and brought back
    assert sold(tmp_path, "\n".join([f"sku,month,qty,{column}", *lines])) == CLEAN


@pytest.mark.parametrize("sign", ["", "-"])
@pytest.mark.parametrize("types", [True, False])
def test_a_ledger_with_a_column_for_each_direction(tmp_path, sign, types):
    lines = [f"{product},{month},0,{sign}{units},Sales Invoice" for product, month, units in SALES]
    lines = ["Item,Date,In Qty,Out Qty,Voucher Type", *lines, "A,2024-01,40,0,Purchase Receipt"]
    demand = "\n".join(line if types else line.rpartition(",")[0] for line in lines)
    assert sold(tmp_path, demand) == CLEAN


def test_a_ledger_that_does_not_say_which_rows_are_sales(tmp_path):
    lines = [f"{product},{month},{-units / 2},VK" for product, month, units in SALES] * 2
    demand = "\n".join(["sku,month,qty,Code BA", *lines, "A,2024-01,22,WE"])
    with pytest.raises(InputError, match=r"as in a stock ledger.* --where"):
        sold(tmp_path, demand)
    assert sold(tmp_path, demand, where="Code BA=VK") == CLEAN


def test_a_file_of_nothing_but_purchases_among_files_of_sales(tmp_path):
    save(tmp_path / "all/sales.csv", export("Type", "Sale"))
    save(tmp_path / "all/stock.csv", "sku,month,qty,Type\nA,2024-03,50,Purchase\n")
    assert sold(tmp_path, tmp_path / "all") == CLEAN


@pytest.mark.parametrize(
    ("column", "usual", "other"),
    [
        ("Status", "Completed", "On hold"),
        ("Tila", "Paid", "Void,\nB,2024-02,0,Kesken"),
        ("Status", "7", "9"),
        ("Transaction Type", "S", "X"),
        ("Type", "Sale", "Receipt"),
        ("Type", "S", "R"),
        ("Type", "Sale", "Sale (reversed)"),
        ("Document Type", "Invoice", "Delivery Note"),
    ],
)
def test_an_unknown_value_is_listed_and_never_guessed(tmp_path, column, usual, other):
    demand = export(column, usual, f"B,2024-02,90,{other}".replace(",\n", "\n"))
    with pytest.raises(InputError, match=rf"where '{column}' says .*\(1\).* --where") as error:
        sold(tmp_path, demand)
    assert f"'{usual}' (4)" in str(error.value)
    assert sold(tmp_path, demand, where=f"{column}={usual}") == CLEAN
    assert sold(tmp_path, demand, ignore_column=column)["B"] == [3, 94]


def test_a_void_far_down_a_column_of_any_name(tmp_path):
    demand = export("Remark", "", *["A,2024-01,0,"] * 200, "A,2024-01,9,VOID")
    assert sold(tmp_path, demand) == CLEAN


def test_a_blank_among_statuses_that_matter_is_unknown(tmp_path):
    with pytest.raises(InputError, match=r"says blank \(1\)"):
        sold(tmp_path, export("Status", "Paid", "B,2024-02,90,Void", "B,2024-02,1,"))


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("Type", ["Bread", "Cake", "Bread", "Cake"]),
        ("Type", ["Draft", "Bottle", "Draft", "Bottle"]),
        ("Type", ["Sale", "Regular", "Regular", "Clearance"]),
        ("Type", ["Cash", "Transfer", "Credit", "Card"]),
        ("type", ["organic", "organic", "conventional", "conventional"]),
        ("Order Type", ["Dine in", "Delivery", "Delivery", "Takeaway"]),
        ("Status", ["Active", "Draft", "Active", "Draft"]),
        ("Status", ["Core", "Trial", "Core", "Trial"]),
        ("Status", ["New", "Active", "Active", "Discontinued"]),
        ("Status", ["Zugestellt"] * 4),
        ("State", ["OK", "IN", "PA", "OK"]),
        ("Event", ["Sale", "", "Easter", "Sale"]),
        ("Payment method", ["Invoice", "Transfer", "Transfer", "Invoice"]),
        ("Fulfillment Status", ["fulfilled", "pending", "unfulfilled", "fulfilled"]),
        ("Cancelled", ["0", "2", "1", "0"]),
        ("Customer status", ["Active", "Active", "Cancelled", "Active"]),
        ("Deleted", ["0", "1", "0", "1"]),
    ],
)
def test_a_column_about_something_else_changes_nothing(tmp_path, column, values):
    lines = [
        f"{','.join(map(str, sale))},{value}" for sale, value in zip(SALES, values, strict=True)
    ]
    assert sold(tmp_path, "\n".join([f"product_id,month,quantity,{column}", *lines])) == CLEAN


def test_types_that_may_matter_are_listed_though_all_count(tmp_path):
    inputs = read(tmp_path, export("Order type", "K1", "A,2024-02,0,K2"), CATALOG)
    assert "whatever 'Order type' says: 'K1' (4) and 'K2' (1)" in notices(inputs)
    assert "--where" in notices(inputs)


def test_a_table_in_memory_is_sifted_too():
    columns = dict(
        zip(["sku", "month", "qty"], zip(*SALES, ("B", "2024-02", 90), strict=True), strict=True)
    )
    demand = pa.table(columns | {"voided": [False, None, False, False, True]})
    catalog = pa.table({"sku": ["A", "B"], "price": [4, 4], "cost": [1, 1]})
    assert read_inputs(Settings(), demand, catalog).panel.quantity.tolist() == [[5, 7], [3, 4]]


def test_rows_of_returns_in_a_wide_report(tmp_path):
    demand = "sku,Measure,Jan-24,Feb-24\nA,Units,6,9\nA,Returns,1,2\nA,Revenue,20,28\nB,Units,3,4\n"
    assert sold(tmp_path, demand) == CLEAN


def test_nothing_but_voids(tmp_path):
    with pytest.raises(InputError, match=r"no sale that counts.*void or cancelled: 4"):
        sold(tmp_path, export("Status", "Voided"))
