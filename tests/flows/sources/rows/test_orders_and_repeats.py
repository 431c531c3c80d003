"""An order's further lines, and rows that were pasted twice."""

import random

import pytest
from support.exports import notices, read
from support.tills import CATALOG, CLEAN, sold

from shelfrank.flows import InputError

ORDERS = [
    ("1", "2024-01", "paid", [("A", 5), ("B", 3)]),
    ("2", "2024-01", "cancelled", [("B", 50), ("A", 60)]),
    ("3", "2024-02", "paid", [("B", 4), ("A", 7)]),
]


def lines(repeated):
    """Of an order's number, date and status, only the `repeated` stand on its further lines."""
    for *fields, items in ORDERS:
        for position, item in enumerate(items):
            own = [f if not position or at in repeated else "" for at, f in enumerate(fields)]
            yield ",".join([own[0] and f"#100{own[0]}", *own[1:], *map(str, item)])


@pytest.mark.parametrize(
    ("header", "repeated"),
    [
        ("Name,Created at,Financial Status,Lineitem sku,Lineitem quantity", {0, 1}),
        ("Order ID,Date,Status,SKU,Qty", {0}),
        ("Belegnr,Datum,Status,Artikel,Menge", {0, 2}),
        ("Order Reference,Order Date,Status,Order Lines/Product,Order Lines/Quantity", set()),
    ],
)
def test_further_lines_take_the_date_and_status_of_the_first(tmp_path, header, repeated):
    assert sold(tmp_path, "\n".join([header, *lines(repeated)])) == CLEAN


def test_further_lines_without_any_order_number(tmp_path):
    body = [line.partition(",")[2] for line in lines(set())]
    assert sold(tmp_path, "\n".join(["Date,Status,SKU,Qty", *body])) == CLEAN


def test_orders_that_were_sorted_by_product(tmp_path):
    body = sorted(lines({0}), key=lambda line: line.split(",")[3])
    assert sold(tmp_path, "\n".join(["Order,Date,Status,SKU,Qty", *body])) == CLEAN


def test_a_cancellation_date_on_the_first_line_counts_for_the_order(tmp_path):
    body = [
        line.replace("cancelled", "paid") + ("," + "2024-01-09" * ("cancelled" in line))
        for line in lines({0, 1})
    ]
    header = "Name,Created at,Financial Status,Lineitem sku,Lineitem quantity,Cancelled at"
    assert sold(tmp_path, "\n".join([header, *body])) == CLEAN


@pytest.mark.parametrize(("column", "mark"), [("Status", "Void"), ("Voided", "Y")])
def test_one_void_line_does_not_void_its_receipt(tmp_path, column, mark):
    demand = (
        f"Receipt,Date,SKU,Qty,{column}\n1,2024-01,B,9,{mark}\n1,2024-01,A,5,\n2,2024-01,B,3,\n"
        "3,2024-02,A,7,\n3,2024-02,B,4,\n"
    )
    assert sold(tmp_path, demand) == CLEAN


def test_a_receipts_own_line_and_its_payment_are_no_products(tmp_path):
    demand = ["Date,Receipt Number,Line Type,Quantity,Sku,Status"]
    for number, month, status, items in ORDERS:
        demand.append(f"{month},{number},Sale,{sum(units for _, units in items)},,{status}")
        demand += [f"{month},{number},Sale Line,{units},{product}," for product, units in items]
        demand.append(f"{month},{number},Payment,,,")
    assert sold(tmp_path, "\n".join(demand)) == CLEAN


RECEIPTS = [f"2024-0{1 + n // 10},R{n},{'AB'[n % 2]},1" for n in range(20)]
ONCE = {"A": [5, 5], "B": [5, 5]}


@pytest.mark.parametrize("header", ["Date,Transaction ID,SKU,Qty", "Monat,Bonnummer,Artikel,Menge"])
@pytest.mark.parametrize(
    "body",
    [
        RECEIPTS + RECEIPTS[4:9],
        RECEIPTS[:9] + RECEIPTS[4:],
        RECEIPTS * 3,
        RECEIPTS + RECEIPTS[4:5],
        sorted(RECEIPTS + RECEIPTS[4:9], key=RECEIPTS.index),
    ],
)
def test_a_block_pasted_twice_counts_once(tmp_path, header, body):
    inputs = read(tmp_path, "\n".join([header, *body]), CATALOG)
    assert inputs.panel.quantity.tolist() == list(ONCE.values())
    assert inputs.row_account.left_out == {"pasted twice": len(body) - 20}
    assert "--overlap sum" in notices(inputs)


def test_a_line_with_an_id_of_its_own_counts_once_wherever_it_recurs(tmp_path):
    assert sold(tmp_path, "\n".join(["Date,Line ID,SKU,Qty", RECEIPTS[0], *RECEIPTS])) == ONCE


def test_two_like_sales_are_two(tmp_path):
    header = "Date,Receipt,SKU,Qty"
    scanned_twice = [*RECEIPTS[:5], RECEIPTS[4], *RECEIPTS[5:]]
    assert sold(tmp_path, "\n".join([header, *scanned_twice]))["A"] == [6, 5]
    pasted = "\n".join([header, *RECEIPTS * 2])
    assert sold(tmp_path, pasted, overlap="sum")["A"] == [10, 10]
    assert sold(tmp_path, pasted.replace("Receipt", "Clerk"))["A"] == [10, 10]
    two_tills = [f"{line},{till}" for till in "NS" for line in RECEIPTS]
    assert sold(tmp_path, "\n".join([f"{header},Till", *two_tills]))["A"] == [10, 10]


def test_units_of_one_receipt_count_in_any_order_but_not_when_pasted(tmp_path):
    rng = random.Random(1)
    units = [line[:-2] for line in RECEIPTS for _ in range(rng.randint(1, 3))]
    expected = {p: [sum(u[-1] == p and u[6] == m for u in units) for m in "12"] for p in "AB"}
    for body in (units, rng.sample(units, len(units)), units + units[5:25]):
        assert sold(tmp_path, "\n".join(["Date,Receipt,Item", *body])) == expected


def test_sorted_copies_among_true_twins_are_refused(tmp_path):
    body = sorted(RECEIPTS + RECEIPTS[8:16] + RECEIPTS[1:2], key=RECEIPTS.index)
    with pytest.raises(InputError, match=r"pasted twice and sorted.* --overlap sum"):
        sold(tmp_path, "\n".join(["Date,Receipt,SKU,Qty", *body]))
