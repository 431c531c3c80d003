"""What the values show of a table's columns. All the sales here are synthetic."""

import pickle
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest
from support.exports import histories, notices, proposal_in, save

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_catalog, read_inputs
from shelfrank.flows.sources.columns.detection import detect, read_sheets
from shelfrank.flows.sources.findings import Findings

PRICES = {"Bun": 1.25, "Pie": 4.4, "Tart": 2.95}
UNITS = np.random.default_rng(3).integers(1, 12, (60, 3))
LINES = [
    {"day": date(2024, 1, 1) + timedelta(day), "item": item, "code": 201 + at, "p": price}
    | {"q": int(UNITS[day, at]), "n": 3 * day + at}
    for day in range(60)
    for at, (item, price) in enumerate(PRICES.items())
]
CLEAN = {item: [UNITS[:31, at].sum(), UNITS[31:, at].sum()] for at, item in enumerate(PRICES)}


def table(header, cells, lines=LINES):
    def text(value):
        return f"{value:.2f}" if isinstance(value, float) else str(value)

    rows = (",".join(map(text, cells(**line))) for line in lines)
    return "\n".join([header, *rows]).lstrip("\n") + "\n"


def settings(folder, demand, catalog=None, **options):
    demand = save(folder / "sales.csv", demand) if isinstance(demand, str) else demand
    catalog = catalog and save(folder / "catalog.csv", catalog)
    return Settings(demand=demand, catalog=catalog, margin=0.5, **options)


def read(*inputs, **options):
    return read_inputs(settings(*inputs, **options))


def assert_is_clean(inputs):
    assert list(histories(inputs).values()) == list(CLEAN.values())
    np.testing.assert_allclose(inputs.catalog.price, list(PRICES.values()), atol=0.005)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Milloin,Nimike,Lkm,Á", lambda day, item, q, p, **_: (day, item, q, p)),
        ("a,b,c,d", lambda day, item, q, p, **_: (q * p, q, item, day)),
        ("", lambda day, item, q, p, **_: (item, p, day, q, q * p)),
        (
            "when,Name,coffee,cups,Price",
            lambda day, item, q, p, n, **_: (day, f"C{n % 7}", item, q, p),
        ),
        ("id,Date,Dish,Qty,Rate", lambda day, item, q, p, n, **_: (n, day, item, q, p)),
        ("Date,Item,Umsatz,Preis", lambda day, item, q, p, **_: (day, item, q * p, p)),
        ("Date,Item,Sales,Lkm", lambda day, item, q, p, **_: (day, item, q * p, q)),
        (
            "TransDate,ShipDate,Item,Qty,Price",
            lambda day, item, q, p, **_: (day, day + timedelta(9), item, q, p),
        ),
        (
            "Date,Sale date,Item,Qty,Price",
            lambda day, item, q, p, **_: (day, f"{day:%d.%m.%Y}", item, q, p),
        ),
        ("x,Item,Qty,Price", lambda day, item, q, p, **_: (f"{day:%Y%m%d}", item, q, p)),
        (
            "DATE,ITEM,QTY,GROSSAMOUNT,NETAMOUNT",
            lambda day, item, q, p, **_: (day, item, q, p * 1.1, p),
        ),
        ("T[Date],T[Name],T[Qty],T[Price]", lambda day, item, q, p, **_: (day, item, q, p)),
        (
            "Date,Item,Units,Sales,ingresos_eur",
            lambda day, item, q, p, **_: (day, item, q, 1 + q // 3, q * p),
        ),
        (
            "Date,Name,Cake,Qty,Price",
            lambda day, item, q, p, n, **_: (day, f"C{n % 149}", item, q, f"Rp{p}"),
        ),
        (
            "TransDate,Prcd Date,Item,Qty,Price",
            lambda day, item, q, p, n, **_: (day, day - timedelta(n % 2), item, q, p),
        ),
        ("Date,Article,Qté,Prix TTC,TVA", lambda day, item, q, p, **_: (day, item, q, p * 1.2, 20)),
        ("Date,Item,Qty,Price,VAT %", lambda day, item, q, p, **_: (day, item, q, p, 20)),
        (
            "when,coffee,cups,money",
            lambda day, item, q, p, n, **_: (f"{day} 1{n % 3}:00", item, q, q * p),
        ),
        (
            "Date,Order,Item,Qty,Price,Rounding amount",
            lambda day, item, q, p, n, **_: (day, n, item, q, p, (n % 5 - 2) / 100),
        ),
        ("Date,Item,Qty,price_cents", lambda day, item, q, p, **_: (day, item, q, round(p * 100))),
        (
            "Date,Item,Menge,Brutto,Netto",
            lambda day, item, q, p, **_: (day, item, q, q * p * 1.07, q * p),
        ),
        (
            "Date,Item,Qty,Total,VAT",
            lambda day, item, q, p, **_: (day, item, q, q * p * 1.2, q * p * 0.2),
        ),
        (
            "Date,Item,Qty,Total,Tax",
            lambda day, item, q, p, **_: (day, item, q, q * p, q * p * 0.2),
        ),
        ("Date,Item,Qty,Price,Discount %", lambda day, item, q, p, **_: (day, item, q, p * 2, 50)),
        ("Date,Item,Qty,Price,Discount", lambda day, item, q, p, **_: (day, item, q, p * 2, 0.5)),
        ("Date,Item,Qty,Price,Discount", lambda day, item, q, p, **_: (day, item, q, p * 2, q * p)),
        (
            "Date,Item,Qty,Price,Discount,Total",
            lambda day, item, q, p, **_: (day, item, q, p * 2, q * p, q * p),
        ),
        (
            "Date,Item,Qty,List price,Price paid",
            lambda day, item, q, p, **_: (day, item, q, p * 1.5, p),
        ),
        (
            "Date,Item,Qty,Price,Supplier price,Profit",
            lambda day, item, q, p, **_: (day, item, q, p, p * 0.6, q * p * 0.4),
        ),
        (
            "Date,Item,Qty,Price,Promo",
            lambda day, item, q, p, n, **_: (
                day,
                item,
                q,
                p / (1 + (n % 7 == 0)),
                "ny"[n % 7 == 0],
            ),
        ),
    ],
)
def test_the_columns_are_told_by_their_values(tmp_path, header, cells):
    assert_is_clean(read(tmp_path, table(header, cells)))


@pytest.mark.parametrize(
    ("header", "cells", "catalog"),
    [
        (
            "day,item_id,qty",
            lambda day, code, q, **_: (day, code, q),
            "menu_item_id,item_name,price",
        ),
        ("day,Item,qty", lambda day, item, q, **_: (day, item, q), "SKU,Label,Unit Price EUR"),
        ("a,b,c", lambda day, code, q, **_: (day, q, code), "nro,nimi,price"),
    ],
)
def test_the_two_keys_are_the_columns_that_share_their_values(tmp_path, header, cells, catalog):
    catalog = table(catalog, lambda code, item, p, **_: (code, item, p), LINES[:3])
    chosen = settings(tmp_path, table(header, cells), catalog)
    inputs = read_inputs(chosen)
    assert_is_clean(inputs)
    assert read_catalog(chosen).product_id.equals(inputs.catalog.product_id)


def test_an_orders_total_is_known_without_its_number(tmp_path):
    """On even days the three lines are one order."""
    totals = UNITS @ list(PRICES.values())

    def cells(day, item, q, p, n, **_):
        return day, item, q, q * p if n // 3 % 2 else float(totals[n // 3])

    assert_is_clean(read(tmp_path, table("Date,Item,Qty,Total", cells)))


def test_a_tills_number_is_no_lines_id(tmp_path):
    """Each unit of the first day is scanned by itself."""
    lines = [line | {"q": 1} for line in LINES[:3] for _ in range(line["q"])] + LINES[3:]
    demand = table(
        "Date,Receipt,POS ID,Item,Qty,Price",
        lambda day, item, q, p, n, **_: (day, n // 3, n // 3 % 2, item, q, p),
        lines,
    )
    assert_is_clean(read(tmp_path, demand))


def test_takings_under_a_quantitys_heading_are_questioned(tmp_path):
    demand = table("Date,Item,Demand,Price", lambda day, item, q, p, **_: (day, item, q * p, p))
    with pytest.raises(InputError, match="seems to hold takings") as error:
        read(tmp_path, demand)
    assert_is_clean(read(tmp_path, demand, **proposal_in(error.value)))


def test_one_product_after_another_is_no_table_of_products_across(tmp_path):
    by_item = sorted(LINES, key=lambda line: line["item"])
    assert_is_clean(
        read(tmp_path, table("a,b,c,d", lambda day, item, q, p, **_: (day, item, q, p), by_item))
    )


@pytest.mark.parametrize("as_workbook", [False, True])
def test_orders_lines_and_products_are_joined(tmp_path, as_workbook):
    tables = {
        "orders": table(
            "id,placed,customer_id", lambda n, day, **_: (n // 3, day, n % 5), LINES[::3]
        ),
        "lines": table("id,order_id,product_id,qty", lambda n, code, q, **_: (n, n // 3, code, q)),
        "products": table("id,name,price", lambda code, item, p, **_: (code, item, p), LINES[:3]),
        "customers": "id,name,joined\n" + "".join(f"{n},C{n},2020-01-0{n + 1}\n" for n in range(5)),
    }
    book = openpyxl.Workbook()
    for name, text in tables.items():
        save(tmp_path / "all" / f"{name}.csv", text)
        sheet = book.create_sheet(name)
        for row in text.splitlines():
            sheet.append(row.split(","))
    book.save(tmp_path / "all.xlsx")
    inputs = read(tmp_path, tmp_path / ("all.xlsx" if as_workbook else "all"))
    assert_is_clean(inputs)
    assert inputs.catalog.name.to_pylist() == list(PRICES)


def test_all_the_questions_come_at_once_and_their_settings_answer_them(tmp_path):
    def cells(day, item, q, p, n, **_):
        return day, day + timedelta(3), item, q, q + n % 3, p

    demand = table("Order date,Invoice date,Item,Qty,Units,Price", cells)
    with pytest.raises(InputError, match=r"(?s)2 questions.*'Bun', 'Pie', 'Tart'") as error:
        read(tmp_path, demand)
    assert proposal_in(error.value) == {"date_column": "Order date", "quantity_column": "Qty"}
    assert_is_clean(read(tmp_path, demand, **proposal_in(error.value)))


def test_a_row_for_each_unit_can_be_vouched_for(tmp_path):
    units = [line for line in LINES for _ in range(line["q"])]
    demand = table(
        "Date,Item,Price,zq", lambda day, item, p, n, **_: (day, item, p, 20 + n * 7 % 45), units
    )
    with pytest.raises(InputError, match="each row seems to be one unit") as error:
        read(tmp_path, demand)
    assert_is_clean(read(tmp_path, demand, **proposal_in(error.value)))


def test_sizes_beside_a_catalog(tmp_path):
    lines = [line | {"size": size} for line in LINES for size in (1, 3)]
    demand = table(
        "Date,Item,Size,Qty,Price",
        lambda day, item, q, p, size, **_: (day, item, f"x{size}", q, p * size),
        lines,
    )
    assert "list them as 'Bun / x1'" in notices(read(tmp_path, demand, "sku,price\nBun,1\n"))
    apart = read(tmp_path, demand, "sku,price\nBun / x1,1\nBun / x3,3\n")
    assert list(histories(apart).values()) == [CLEAN["Bun"]] * 2


@pytest.mark.parametrize(
    ("name", "is_goods"),
    [
        *((each, False) for each in ("Gift Card $25", "Liefergebühr", "Frais de port", "TIP")),
        *((each, True) for each in ("Asparagus tips", "Toffee", "Coffee", "Porto cake")),
    ],
)
def test_what_nobody_stocks_is_left_out_unless_it_is_listed(tmp_path, name, is_goods):
    demand = table(
        "Date,Item,Qty,Price", lambda day, item, q, p, **_: (day, item.replace("Pie", name), q, p)
    )
    assert (name in histories(read(tmp_path, demand))) == is_goods
    assert name in histories(read(tmp_path, demand, f"sku,price\n{name},2\n", unlisted="keep"))


@pytest.mark.parametrize(
    ("heading", "shops"), [("Filiale", "NS"), ("store_id", "12"), ("zq", ["Shop A", "Shop B"])]
)
def test_locations_are_named_and_kept_in_a_mapping_that_can_be_pickled(tmp_path, heading, shops):
    demand = table(
        f"Date,Item,Qty,Price,{heading}",
        lambda day, item, q, p, n, **_: (day, item, q, p, shops[n % 2]),
    )
    chosen = settings(tmp_path, demand)
    assert f"--location-column '{heading}'" in notices(read_inputs(chosen))
    sheets = read_sheets(chosen, None, Findings())
    (found,) = detect(sheets, None, chosen, Findings(), describes=True)
    assert f"locations from '{heading}'" in str(pickle.loads(pickle.dumps(found.mapping)))


@pytest.mark.parametrize(
    ("header", "late"),
    [
        ("Date", lambda day: f"{day + timedelta(1)} 01:30"),
        ("Date", lambda day: f"{day + timedelta(1):%d %b %Y} 12:10 AM"),
        ("Date,Time", lambda day: f"{day + timedelta(1)},03:59:59"),
        ("Date,Time", lambda day: f"{day},04:00"),
    ],
)
def test_the_shops_day_may_start_after_midnight(tmp_path, header, late):
    demand = table(f"{header},Item,Qty,Price", lambda day, item, q, p, **_: (late(day), item, q, p))
    assert_is_clean(read(tmp_path, demand, day_starts="4"))


def test_a_discount_on_one_unit_is_no_part_of_a_unit(tmp_path):
    lines = [line for line in LINES for _ in range(line["q"])]
    lines += [line | {"p": 40.5 + line["n"] % 2 * 30, "item": "Cake"} for line in LINES[:60]]

    def cells(day, item, p, n, **_):
        return f"{day} 10:{n % 60:02}", item, p * (1 - (n % 10 == 0) / 5), p

    demand = table("Date,Item,price_sold,base_price", cells, lines)
    found = histories(read(tmp_path, demand))
    assert {item: found[item] for item in CLEAN} == CLEAN


def test_the_start_of_a_day_needs_times(tmp_path):
    demand = table("Date,Item,Qty,Price", lambda day, item, q, p, **_: (day, item, q, p))
    with pytest.raises(InputError, match="gives no times of day"):
        read(tmp_path, demand, day_starts="04:00")


def test_a_large_table_is_judged_on_rows_from_all_of_it(tmp_path):
    """Its discount begins only far below the first rows."""
    lines = [line | {"late": line["n"] > 90} for line in LINES for _ in range(200)]

    def cells(day, item, q, p, late, **_):
        return day, item, q, p * (1 + late), q * p

    inputs = read(tmp_path, table("Date,Item,Qty,Price,Total", cells, lines))
    np.testing.assert_allclose(inputs.catalog.price, list(PRICES.values()))
