"""Synthetic sales beside columns that look like theirs, in few rows or many: never a misreading."""

import csv
import io
from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import pytest
from support.exports import nonsense, proposal_in, save

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources.catalog.from_sales import listed_in_sales, priced_by_sales
from shelfrank.flows.sources.columns.detection import read_sheets
from shelfrank.flows.sources.demand import load_demand
from shelfrank.flows.sources.findings import Findings

# A ? stands for a word in a language that is not known.
NEEDED = {
    "item": "Product|Item name|Cake|pizza_name|Description|Название товара|상품명|?|?",
    "day": "Date|Order date|TransDate|Data da venda|판매일자|?",
    "qty": "Qty|Quantity|Cups sold|Stückzahl|jumlah|?",
}
MONEY = {"price": "Price|Unit price|harga|?", "amount": "Total|Revenue|Сумма|?"}
DECOYS = {
    "customer": "Name|Customer|Client name|?",
    "seller": "Salesperson|Agent name|Served by|?",
    "category": "Item type|Product category|Категория товара|Range|?",
    "colour": "Material|Product colour|?",
    "receipt": "Order ID|Receipt|?",
    "row": "ID|No|?",
    "shipped": "Ship date|Due date|Paid at|?",
    "born": "Birth date|Member since|Created",
    "stock": "Units in stock|Stock quantity|?",
    "pack": "Units per case|Bottle volume|?",
    "guests": "Guest count|Covers|?",
    "rating": "Rating|Stars|?",
    "line": "Line|Item #|?",
    "cost": "Unit cost|Purchase price|Base price",
    "list": "List price|MRP|Regular price",
}


def word(rng):
    return "".join(rng.choice(["ba", "lo", "mi", "ku", "zet", "ran"], 4)).capitalize()


def sales(rows, rng):
    names = sorted({word(rng) for _ in range(rng.choice([4, 12, 30]))})
    prices = rng.integers(150, 2000, len(names)) / 100
    people, start = [f"{word(rng)} {word(rng)}" for _ in range(rows)], datetime(2024, 3, 10)
    receipt = line = 0
    for row in range(rows):
        if row == 0 or rng.random() < 0.6:
            receipt, line, who = receipt + 1, 0, int(rng.integers(rows // 2))
            day, guests = start + timedelta(row * 30 // rows), rng.integers(1, 6)
        at, qty, line = int(rng.integers(len(names))), int(rng.geometric(0.5)), line + 1
        yield {
            **{"item": names[at], "day": day.date(), "qty": qty, "price": prices[at]},
            **{"amount": qty * prices[at], "cost": 0.55 * prices[at], "list": 1.25 * prices[at]},
            **{"customer": people[who], "seller": people[-1 - receipt % 3], "row": row + 1},
            **{"category": f"Kind {'ABC'[at % 3]}", "colour": rng.choice(["Oak", "Ash", "Elm"])},
            **{"receipt": f"R{1000 + receipt}", "line": line, "guests": guests},
            "shipped": (day + timedelta(2 + receipt % 4)).date(),
            "born": (start - timedelta(400 + 37 * who)).date(),
            **{
                "stock": rng.integers(20, 300),
                "pack": 6 * (1 + at % 4),
                "rating": rng.integers(1, 6),
            },
        }


def export(seed):
    rng = np.random.default_rng(seed)
    lines = list(sales(int(rng.choice([40, 40, 300])), rng))
    money = [["price"], ["amount"], ["price", "amount"], []][rng.integers(4)]
    decoys = [each for each in DECOYS if rng.random() < 0.2]
    decoys = [each for each in decoys if "price" in money or each not in ("cost", "list")]
    fields = rng.permutation([*NEEDED, *money, *decoys]).tolist()
    fields.sort(key=lambda each: each == "shipped")  # as exports have it: after the sale's date
    strange = iter(nonsense(len(fields), rng))
    names = [str(rng.choice((NEEDED | MONEY | DECOYS)[each].split("|"))) for each in fields]
    text = io.StringIO()
    csv.writer(text).writerow([next(strange) if name == "?" else name for name in names])
    for line in lines:
        cells = (line[each] for each in fields)
        csv.writer(text).writerow(f"{c:.2f}" if isinstance(c, float) else c for c in cells)
    return text.getvalue(), lines, fields


def outcome(folder, seed):
    """'read', 'asked' if its settings then give the sales, or 'refused' if it has none to offer."""
    text, lines, fields = export(seed)
    try:
        result, demand = "read", demand_in(folder, text)
    except InputError as error:
        try:
            result, demand = "asked", demand_in(folder, text, **proposal_in(error))
        except InputError:
            return "refused"
    (mapping,), (part,) = demand.mappings, demand.parts
    used = [fields[at] for at in mapping.essentials]
    assert used == ["item", "day", "qty"], (result, used, text[:300])
    assert part.quantity.sum() == sum(line["qty"] for line in lines)
    if mapping.price:
        rows = np.argsort(np.argsort(demand.ids.to_pylist())).astype(np.int32)
        catalog = priced_by_sales(listed_in_sales(demand, Findings()), demand, rows, Findings())
        prices = dict(sorted((line["item"], line["price"]) for line in lines))
        is_right = np.allclose(catalog.price, list(prices.values()), atol=0.01)
        assert is_right, (result, str(mapping), text[:300])
    return result


def test_a_decoy_is_never_taken_and_seldom_asked_about(tmp_path):
    outcomes = Counter(outcome(tmp_path, seed) for seed in range(50))
    assert outcomes["read"] >= 33 and outcomes["refused"] <= 2


def demand_in(folder, text, **given):
    settings, findings = Settings(demand=save(folder / "sales.csv", text), **given), Findings()
    sheets = read_sheets(settings, None, findings)
    return load_demand(settings, sheets, None, findings, describes=True)


def table(header, row):
    lines = sales(40, np.random.default_rng(1))
    return "\n".join([header, *(row.format(**each) for each in lines)])


@pytest.mark.parametrize(
    ("header", "row", "proposal"),
    [
        ("Date,Item,item_cnt_day", "{day},{item},{qty}", {"quantity_column": "item_cnt_day"}),
        ("Date,zqa,zqb,Qty", "{day},{seller},{item},{qty}", {}),
        ("Date,Order,Item,Total", "{day},{receipt},{item},{amount:.2f}", {}),
        ("Date,Order,Items", "{day},{receipt},{qty} x {item}", {}),
        ("Date,Item,Qty,MRP,zq", "{day},{item},{qty},{list:.2f},{price}", {"price_column": "zq"}),
        ("Date,Item,Qty,Price", '{day},{item},{qty},"{pack},000"', {"decimal": "point"}),
        ("Date,Item,Units", "1/{line}/2024,{item},{qty}", {"date_format": "month-first"}),
        (
            "Date,Order,Item,Qty,Type",
            "{day},{receipt},{item},{qty},{seller}",
            {"ignore_column": ["Type"]},
        ),
    ],
)
def test_what_is_open_is_asked_and_only_the_likeliest_is_proposed(tmp_path, header, row, proposal):
    with pytest.raises(InputError) as error:
        demand_in(tmp_path, table(header, row))
    assert proposal_in(error.value) == proposal


@pytest.mark.parametrize("date", ["0{line}.06.2024", "6/{line}/2024 10:{row:02}"])
def test_a_few_days_are_not_taken_for_months(tmp_path, date):
    (part,) = demand_in(tmp_path, table("Date,Item,Qty", date + ",{item},{qty}")).parts
    assert set(part.day.astype("datetime64[D]").astype("datetime64[M]").astype(str)) == {"2024-06"}


def test_a_discount_that_stands_twice_is_taken_off_once(tmp_path):
    text = table("Date,Item,Qty,Price,Discount %,Discount amount", "{day},{item},1,8.00,25,2.00")
    assert set(demand_in(tmp_path, text).parts[0].revenue) == {6.0}


def test_a_row_a_date_beside_names_is_no_table_of_products_across(tmp_path):
    text = table("zqa,zqb,zqc,zqd,zqe", "20{row:02}-01-15,{item},{qty},{price},{row}")
    with pytest.raises(InputError) as error:
        demand_in(tmp_path, text)
    assert proposal_in(error.value)["quantity_column"] == "zqc"


def test_a_count_is_noticed_though_no_product_recurs(tmp_path):
    with pytest.raises(InputError) as error:
        demand_in(tmp_path, table("Date,Order,Item,zq", "{day},{receipt},{item} {row},{qty}"))
    assert proposal_in(error.value) == {"quantity_column": "zq"}


def test_an_id_that_counts_off_the_rows_gives_way_to_a_name(tmp_path):
    text = table("Product ID,Description,Qty,Date", "P{row:04},{category},{qty},{day}")
    assert demand_in(tmp_path, text).mappings[0].product == (1,)


def test_takings_among_products_across_are_asked_about(tmp_path):
    text = table("Date,Rye,Bun,revenue_rye", "20{row:02}-01-01,{qty},{guests},{amount:.2f}")
    with pytest.raises(InputError) as error:
        demand_in(tmp_path, text)
    assert proposal_in(error.value) == {"ignore_column": ["revenue_rye"]}


def test_the_parts_of_a_date_under_compound_headings(tmp_path):
    text = table("Item,Qty,DIAVENTA,MESVENTA,ANIOVENTA", "{item},{qty},{day.day},{day.month},2024")
    assert demand_in(tmp_path, text).mappings[0].date == (4, 3, 2)


def test_sales_with_cents_are_money_and_finer_ones_a_measure(tmp_path):
    with pytest.raises(InputError, match="no column for the quantity"):
        demand_in(tmp_path, table("Date,Item,Sales", "{day},{item},{stock}.99"))
    litres = demand_in(tmp_path, table("Date,Item,Sales", "{day},{item},{stock}.0125"))
    assert litres.mappings[0].quantity == (2,)


def summary(dates, figure):
    rng = np.random.default_rng(0)
    rows = (f"{item},{date},{figure(rng):.2f}" for item in ("Kale", "Leek") for date in dates)
    return "\n".join(["Item,Date,Sales", *rows])


@pytest.mark.parametrize("date", ["01/{:02}/2024", "{}/1/2024"])
def test_a_years_firsts_of_the_month_are_months_and_their_sales_may_be_kilos(tmp_path, date):
    dates = [date.format(month) for month in range(1, 13)]
    (part,) = demand_in(tmp_path, summary(dates, lambda rng: rng.uniform(40, 60))).parts
    assert len(set(part.day.astype("datetime64[D]").astype("datetime64[M]"))) == 12
    assert part.quantity.mean() == pytest.approx(50, rel=0.1)
    with pytest.raises(InputError, match="quantity"):
        demand_in(tmp_path, summary(dates, lambda rng: 2.99 * rng.integers(40, 60)))


def mapping_of(folder, header, row):
    (mapping,) = demand_in(folder, table(header, row)).mappings
    roles = {"product": mapping.product, "quantity": mapping.quantity}
    roles["price"] = [mapping.price.at] if mapping.price else []
    return {role: [mapping.headings[at] for at in own] for role, own in roles.items()}


def test_a_column_of_nulls_is_empty_and_a_plural_is_its_word(tmp_path):
    found = mapping_of(tmp_path, "Date,Barcode,Dishes,Counts", "{day},NA,{item},{qty}")
    assert (found["product"], found["quantity"]) == (["Dishes"], ["Counts"])


def test_what_was_shipped_was_sold(tmp_path):
    found = mapping_of(tmp_path, "Date,Item,Amount,Boxes Shipped", "{day},{item},{stock},{qty}")
    assert found["quantity"] == ["Boxes Shipped"]


def test_a_discount_is_no_price_for_being_called_retail(tmp_path):
    lines = list(sales(40, np.random.default_rng(1)))
    rows = (
        f"{each['day']},{each['item']},{each['qty']},{each['amount']:.2f},{0.3 * (row % 2)}"
        for row, each in enumerate(lines)
    )
    text = "\n".join(["date,item,qty,sales_value,retail_disc", *rows])
    (mapping,) = demand_in(tmp_path, text).mappings
    assert mapping.headings[mapping.price.at] == "sales_value"


def test_numbers_that_run_on_are_not_proposed_as_prices(tmp_path):
    row = "{day},{item},{qty},304{pack:02}"
    assert mapping_of(tmp_path, "Date,Item,Qty,Zzq", row)["price"] == []


def test_a_count_that_is_mostly_blank_gives_way_to_a_full_one(tmp_path):
    lines = list(sales(40, np.random.default_rng(1)))
    rows = (
        f"{each['day']},{each['item']},{each['qty'] if row < 9 else ''},{each['qty']}"
        for row, each in enumerate(lines)
    )
    (part,) = demand_in(tmp_path, "\n".join(["Data,Produto,P1 Qtd,Total Qtd", *rows])).parts
    assert part.quantity.tolist() == [each["qty"] for each in lines]


def test_a_weight_that_became_thousands_is_asked_about(tmp_path):
    text = "Date;Item;Qty\n2024-01-01;Ham;0,184\n2024-01-02;Ham;0,25\n2024-01-02;Pie;1.756\n"
    text += "2024-01-03;Ham;0,5\n2024-01-03;Pie;2"
    with pytest.raises(InputError, match=r"'1\.756' would be 1756"):
        demand_in(tmp_path, text)
    assert demand_in(tmp_path, text, decimal="comma").parts[0].quantity.max() == 1756


def test_takings_are_not_divided_by_a_figure_that_is_merely_steady(tmp_path):
    text = table("Date,Item,Zza,Zzb,Zzc", "{day},{item},{qty}.5,{stock}.17,{cost:.2f}")
    with pytest.raises(InputError, match="the quantity"):
        demand_in(tmp_path, text, revenue_column="Zzb")


def test_a_total_above_the_rows_is_no_heading(tmp_path):
    header, *rows = table("Maker,Data,Produto Nome,Qtd", "77,{day},{item},{qty}").splitlines()
    units = sum(int(row.rpartition(",")[2]) for row in rows)
    found = demand_in(tmp_path, "\n".join([header, f"TOTAL GERAL,,,{units}", *rows]))
    assert (found.mappings[0].product, found.parts[0].quantity.sum()) == ((2,), units)


def test_thousands_among_weights_are_believed_beside_hundreds(tmp_path):
    text = "Date;Item;Qty\n2024-01-01;Ham;0,184\n2024-01-02;Ham;0,25\n2024-01-02;Pie;1.756\n"
    text += "2024-01-03;Ham;0,5\n2024-01-03;Pie;850"
    assert demand_in(tmp_path, text).parts[0].quantity.max() == 1756


def test_sales_in_tenths_may_be_kilos_too(tmp_path):
    dates = [f"2024-{month:02}" for month in range(1, 13)]
    text = summary(dates, lambda rng: round(rng.uniform(40, 60), 1))
    assert demand_in(tmp_path, text).parts[0].quantity.mean() == pytest.approx(50, rel=0.1)
