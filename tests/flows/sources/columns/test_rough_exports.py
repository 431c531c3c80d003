"""Synthetic exports of the kinds that a first sight of real ones showed to be misread."""

import csv
import io
from collections import Counter
from datetime import date, timedelta

import numpy as np
import pytest
from support.exports import proposal_in, save

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources.columns.detection import read_sheets
from shelfrank.flows.sources.columns.headings import Topic, topics_of
from shelfrank.flows.sources.demand import load_demand
from shelfrank.flows.sources.findings import Findings
from shelfrank.flows.sources.values.date_spellings import meanings, month_in_name

PRICES = {"Rye loaf": 3.2, "Bun": 1.25, "Apple pie": 4.4, "Tart": 2.95}
_RNG = np.random.default_rng(5)
LINES = [
    {"n": n, "day": date(2024, 1, 13) + timedelta(n // 2), "item": item, "p": PRICES[item], "q": q}
    for n, item, q in zip(
        range(40),
        _RNG.choice(list(PRICES), 40).tolist(),
        _RNG.integers(1, 9, 40).tolist(),
        strict=True,
    )
]


def table(header, cells, lines=LINES):
    text = io.StringIO()
    csv.writer(text).writerows([header.split(","), *(cells(**line) for line in lines)])
    return text.getvalue()


def read(folder, text, name="sales.csv", **given):
    settings, findings = Settings(demand=save(folder / name, text), **given), Findings()
    sheets = read_sheets(settings, None, findings)
    return load_demand(settings, sheets, None, findings, describes=True)


def answered(folder, text, question):
    with pytest.raises(InputError, match=question) as error:
        read(folder, text)
    return read(folder, text, **proposal_in(error.value))


def units(demand):
    (part,) = demand.parts
    sums = np.bincount(part.product, np.nan_to_num(part.quantity), len(demand.ids))
    return {name: n for name, n in zip(demand.ids.to_pylist(), sums.tolist(), strict=True) if n}


def sold(keeps=lambda n: True):
    return Counter(e["item"] for e in LINES if keeps(e["n"]) for _ in range(e["q"]))


def assert_prices(demand):
    (part,) = demand.parts
    is_priced, true = part.revenue > 0, np.array([PRICES[each] for each in demand.ids.to_pylist()])
    assert is_priced.any()
    each = (part.revenue / part.quantity)[is_priced]
    np.testing.assert_allclose(each, true[part.product[is_priced]], atol=0.01)


@pytest.mark.parametrize(
    ("heading", "topics"),
    [
        ("nombreproducto", Topic.NAME | Topic.PRODUCT),
        ("NETAMOUNT", Topic.NET | Topic.AMOUNT),
        ("Q.tà", Topic.QUANTITY),
        ("SoLuong", Topic.QUANTITY),
        ("Stok Kodu", Topic.PRODUCT | Topic.IDENTIFIER),
        ("Quantidade", Topic.QUANTITY),
        ("Sales Person", Topic.PERSON),
        ("Verkaufspreis", Topic.SALE | Topic.PRICE),
        ("N05B", Topic.NONE),
        ("carpets", Topic.STRANGE),
    ],
)
def test_a_heading_is_read_by_its_words_however_they_are_joined(heading, topics):
    assert topics_of(heading) == topics


@pytest.mark.parametrize(
    "item",
    [
        "{q} x {item}",
        "{q}x{item}",
        "{item} x{q}",
        "{item} ({q})",
        "{q} {item}",
        "{item} - {q}",
        "Producto: {item}, cantidad: {q}, precio: 2",
        "{item} x {q} ($2.50)",
        '{{"name": "{item}", "price": 2, "qty": {q}}}',
    ],
)
def test_a_receipts_products_in_one_cell_become_rows(tmp_path, item):
    def cells(n, day, **_):
        own = LINES[n : n + 1 + n // 4 % 2] if n % 2 == 0 else LINES[n : n + 1]
        total = round(sum(each["p"] * each["q"] for each in own), 2)
        return n, day, ", ".join(item.format(**each) for each in own), len(own), total

    receipts = [each for each in LINES if each["n"] % 2 == 0 or each["n"] // 4 % 2 == 0]
    text = table("Order,Date,Items,Qty,Total", cells, receipts)
    demand = read(tmp_path, text)
    assert units(demand) == sold()
    assert_prices(demand)
    assert units(read(tmp_path, text, **demand.mappings[0].settings())) == sold()


def test_a_list_without_counts_has_one_of_each_unless_a_count_disagrees(tmp_path):
    def cells(n, day, q, **_):
        return day, ", ".join(each["item"] for each in LINES[n : n + 2]), q

    text = table("Date,Products,Qty", cells, LINES[::2])
    with pytest.raises(InputError, match="lists products without counts"):
        read(tmp_path, text)
    assert units(read(tmp_path, text, ignore_column="Qty")) == Counter(e["item"] for e in LINES)


@pytest.mark.parametrize("name", ["{item}, sliced", "6 x {item}", "{item} (6)", "{item}, 2 x 80 g"])
def test_a_name_with_a_comma_or_a_number_is_no_list(tmp_path, name):
    text = table("Date,Item,Qty", lambda day, q, **line: (day, name.format(**line), q))
    assert units(read(tmp_path, text)) == {name.format(item=k): n for k, n in sold().items()}


def test_months_without_a_year(tmp_path):
    months = ["March", "April", "May", "June"]
    text = table("Month,Item,Qty", lambda n, item, q, **_: (months[n // 10], item, q))
    assert units(answered(tmp_path, text, "names no year")) == sold()
    for demand in (read(tmp_path, text, year_column="2021"), read(tmp_path, text, "s-2021.csv")):
        assert str(demand.parts[0].day.min().astype("datetime64[D]")) == "2021-03-01"
    across = read(tmp_path, "Item,Jan,Feb,Mar\nBun,1,2,3\n", year_column="2021")
    assert str(across.parts[0].day.max().astype("datetime64[D]")) == "2021-03-01"
    months = ["November", "December", "January", "February"]
    text = table("Month,Item,Qty", lambda n, item, q, **_: (months[n // 10], item, q))
    with pytest.raises(InputError, match="names no year"):
        read(tmp_path, text, year_column="2021")


@pytest.mark.parametrize(
    ("heading", "usual", "other", "question", "counts"),
    [
        ("Status", "Paid", "Pending", "not known whether", True),
        ("Status", "Paid", "Shipped - returned to seller", "not known whether", False),
        ("Durum", "Tamamlandı", "Sipariş iptal", "not known whether", False),
        ("Arus", "Keluar", "Masuk", "not known whether", False),
        ("Status", "Selesai", "Retur", "taken back", False),
        ("Devolución", "No", "Sí", "taken back", False),
        ("Returned", "0", "1", "one unit or the whole row", False),
        ("Return status", "Not returned", "Returned", None, False),
        ("Estado del pago", "Pagado", "Anulado", None, False),
        ("Order status", "Selesai", "Retur", None, False),
        ("Estado", "Entregado", "Cancelada por el comprador", None, False),
    ],
)
def test_what_became_of_an_order(tmp_path, heading, usual, other, question, counts):
    def cells(n, day, item, q, **_):
        return 100 + n, day, item, q, usual if n % 9 else other

    text = table(f"id_venta,Date,Item,Qty,{heading}", cells)
    demand = answered(tmp_path, text, question) if question else read(tmp_path, text)
    assert units(demand) == sold(lambda n: counts or n % 9)


@pytest.mark.parametrize("form", ["{0.day}-{0:%b}", "{0:%b %d}", "{0.month}/{0.day}"])
def test_days_without_a_year_are_not_months(tmp_path, form):
    text = table("Date,Item,Qty", lambda day, item, q, **_: (form.format(day), item, q))
    days = answered(tmp_path, text, "names no year").parts[0].day
    assert days.max() - days.min() == 19


def test_a_second_pair_of_item_and_count_is_not_proposed_away(tmp_path):
    text = table(
        "Date,Item 1,Qty 1,Item 2,Qty 2",
        lambda day, item, q, n, **_: (day, item, q, "ABC"[n % 3], 1),
    )
    with pytest.raises(InputError, match="the product id could be"):
        answered(tmp_path, text, "the product id could be")


def test_a_return_under_its_sales_number_is_subtracted(tmp_path):
    text = table(
        "Order,Date,Item,Qty,Status", lambda n, day, item, q, **_: (n, day, item, q, "Paid")
    )
    text += "{n},{day},{item},{q},Return".format(**LINES[0])
    assert units(read(tmp_path, text)) == sold(lambda n: n)


def test_a_few_cells_without_a_figure_can_be_left_out_at_once(tmp_path):
    def cells(n, day, item, q, **_):
        return "UNKNOWN" if n == 3 else day, item, "ERROR" if n == 8 else q

    demand = answered(tmp_path, table("Date,Item,Qty", cells), "(?s)row 5.*row 10")
    assert units(demand) == sold(lambda n: n not in (3, 8))
    with pytest.raises(InputError, match="not a number") as error:
        read(tmp_path, table("Date,Item,Qty", cells).replace("ERROR", "1..5"))
    assert proposal_in(error.value) == {"where": ["Date!=UNKNOWN"]}


def test_names_in_another_case_are_one_and_those_struck_off_are_none(tmp_path):
    def cells(n, day, item, q, **_):
        return day, f"{item} (Voided)" if n == 30 else item.lower() if n > 33 else item, q

    assert units(read(tmp_path, table("Date,Item,Qty", cells))) == sold(lambda n: n != 30)


def test_a_months_total_that_a_join_repeated(tmp_path):
    rows = [f"{item},2024-0{m},{7 * m + len(item)}" for item in PRICES for m in (1, 2, 3)]
    once = read(tmp_path, "\n".join(["Item,Month,Qty", *rows]))
    twice = answered(tmp_path, "\n".join(["Item,Month,Qty", *rows, *rows]), "as if a join")
    assert units(twice) == units(once)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Date,Fruit,Weight,Price,Total", lambda day, item, q, p, **_: (day, item, q, p, q * p)),
        (
            "날짜,품목,입고수량,판매수량,단가",
            lambda n, day, item, q, p, **_: (day, item, 20 + n, q, p),
        ),
        ("Date,Item,SalesU,SalesD", lambda day, item, q, p, **_: (day, item, q, round(q * p, 2))),
        (
            "Date,zqa,zqb,Qty,Price",
            lambda n, day, item, q, p, **_: (day, f"{day:%A}", item, q, p),
        ),
        (
            "Date,Item,Units Ordered,Units Sold,Price",
            lambda n, day, item, q, p, **_: (day, item, 20 + n, q, p),
        ),
        (
            "Date,Item,Qty,Base price,Discount,Sale price",
            lambda n, day, item, q, p, **_: (day, item, q, p / (1 - n % 2 / 5), n % 2 / 5, p),
        ),
        (
            "zq date,zr date,Item,Qty,Price",
            lambda n, day, item, q, p, **_: (day + timedelta(1 + n % 5), day, item, q, p),
        ),
    ],
)
def test_the_figures_outweigh_their_headings(tmp_path, header, cells):
    demand = read(tmp_path, table(header, cells))
    assert units(demand) == sold()
    assert str(demand.parts[0].day.min().astype("datetime64[D]")) == "2024-01-13"
    assert_prices(demand)


def test_a_total_below_the_price_is_a_count(tmp_path):
    text = table("Date,Item,Total,Price", lambda day, item, q, p, **_: (day, item, q, 100 * p))
    assert units(read(tmp_path, text)) == sold()


def test_a_number_that_goes_with_any_date_may_count(tmp_path):
    text = table("Date,Item,#,Price", lambda day, item, q, p, **_: (day, item, q, p))
    assert units(answered(tmp_path, text, "seems to be in '#'")) == sold()


def test_an_item_that_counts_an_orders_lines_is_no_product(tmp_path):
    header = "Date,Item,Description,Qty"
    text = table(header, lambda n, day, item, q, **_: (day, 1 + n % 3, item, q))
    assert units(read(tmp_path, text)) == sold()


def test_goods_are_known_by_their_names(tmp_path):
    text = table("Date,zqa,zqb,Qty", lambda n, day, item, q, **_: (day, "ABCDE"[n % 5], item, q))
    assert units(read(tmp_path, text)) == sold()


def test_a_total_on_an_orders_first_line_is_no_lines_amount(tmp_path):
    def cells(n, day, item, q, p, **_):
        total = {0: q * p + LINES[1]["q"] * LINES[1]["p"], 1: ""}.get(n, q * p * (1 - n % 2 / 5))
        return f"#{max(n, 1)}", day, total, item, q, p

    (mapping,) = read(tmp_path, table("Name,Date,Subtotal,Item,Qty,Price", cells)).mappings
    assert mapping.headings[mapping.price.at] == "Price"


def test_two_sizes_of_one_product_among_many(tmp_path):
    def cells(n, day, item, q, p, **_):
        size = "SL"[n % 2] if item == "Tart" else ""
        return day, item, size, q, p * (1 + (size == "L") / 4)

    found = units(read(tmp_path, table("Date,Item,Variations,Qty,Price", cells)))
    assert found["Tart / S"] + found["Tart / L"] == sold()["Tart"]


@pytest.mark.parametrize(
    ("header", "cells", "products"),
    [
        ("Rye (pcs),Rye (€),Bun (pcs),Bun (€)", lambda a, b: (a, 3 * a, b, 2 * b), 2),
        ("litres_rye,revenue_rye,litres_bun,revenue_bun", lambda a, b: (a, 3 * a, b, 2 * b), 2),
        ("Q-P1,Q-P2,S-P1,S-P2", lambda a, b: (a, b, 3.17 * a, 2.05 * b), 2),
        ("Rye made,Rye sold,Bun made,Bun sold", lambda a, b: (a + 3, a, b + 2, b), 2),
        ("Rye,Bun,Pie,Yhteensä", lambda a, b: (a, b, 0, a + b), 3),
        ("Rye,Dia,Pie,Hour", lambda a, b: (a + b - (a == 2), 1 if a == 2 else "", 0, 9), 3),
    ],
)
def test_products_across_among_other_figures(tmp_path, header, cells, products):
    text = table(f"Date,{header}", lambda day, q, n, **_: (day, *cells(q, n)), LINES[::2])
    demand = read(tmp_path, text)
    assert len(demand.ids) == products
    assert sum(units(demand).values()) == sum(each["q"] + each["n"] for each in LINES[::2])


@pytest.mark.parametrize(
    "text",
    [
        *("Senin, 15 Januari 2024", "15 Ocak 2024", "15/01/2567", "2024/01/15(月)"),
        *("2024. 1. 15. 오후 3:00", "10:30 15/01/2024", "15/01/2024 às 10h30", "1/15/2024 10 AM"),
    ],
)
def test_more_spellings_of_a_day(text):
    assert {each.start for each in meanings(text).values()} == {date(2024, 1, 15)}


def sold_and_returned(day, item, p, q, n):
    return day, item, q + 2, n % 3, round((q + 2 - n % 3) * p, 2)


NET_UNITS = sum(each["q"] + 2 - each["n"] % 3 for each in LINES)


@pytest.mark.parametrize("heading", ["Devueltos", "Zwroty", "返品数量", "Qté retournée", "Resi"])
def test_returns_are_known_by_their_topic(tmp_path, heading):
    text = table(f"Date,Product,Sold,{heading},Net sales", sold_and_returned)
    assert sum(units(read(tmp_path, text)).values()) == NET_UNITS


def test_units_that_the_amount_leaves_out_are_asked_about(tmp_path):
    text = table("Date,Product,Sold,Xq7z,Net sales", sold_and_returned)
    assert sum(units(answered(tmp_path, text, "returned units")).values()) == NET_UNITS


@pytest.mark.parametrize(
    "name", ["#N/D", "#Н/Д", "#SAKNAS!", "Freier Betrag", "Montant libre", "Napiwek", "送料"]
)
def test_what_is_no_product_in_other_languages(tmp_path, name):
    text = table("Date,Product,Qty", lambda day, item, q, n, **_: (day, item if n else name, q))
    assert units(read(tmp_path, text)).keys() == PRICES.keys()


@pytest.mark.parametrize("pair", ["Cena s DPH,Cena bez DPH", "単価(税込),単価(税抜)"])
def test_the_price_without_tax_in_other_languages(tmp_path, pair):
    text = table(
        f"Date,Product,Qty,{pair}", lambda day, item, q, p, **_: (day, item, q, 1.1 * p, p)
    )
    assert read(tmp_path, text).mappings[0].price.at == 4


@pytest.mark.parametrize("name", ["商品別売上_2024年10月.xlsx", "2024년 10월 매출.csv"])
def test_a_month_in_an_asian_name(name):
    assert month_in_name(name) == "2024-10"
