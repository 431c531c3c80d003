"""A till's clean lines, with no catalog, in any mixture of the ways in which exports differ."""

import csv
from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support.exports import histories, nonsense, with_proposal

from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs

PRICES = {"Rye": 3.2, "Éclair": 1.85, "Tart": 5.4, "Torte": 12.5}
SIZES = {"S": 1, "XL": 3}
FIELDS = "order,line,day,moment,item,size,kind,qty,back,price,list,off,taxed,amount,total,tender"
HEADINGS = [
    "Receipt,Line ID,Date,Timestamp,Item,Size,Item Type,Qty,Refunded Qty,Unit Price,Price,Discount,"
    "Price incl. VAT,Net Sales,Order Total,Payment",
    "TicketNo,SaleLineRef,TransDate,TransTime,cake_name,cake_size,Class,SoldQty,Returned units,"
    "PriceEach,ListPrice,DiscAmt,PriceWithTax,NetAmt,Total,TenderType",
    "N° commande,ID ligne,Date de vente,Horodatage,Nom produit,Taille,Famille,Qté vendue,"
    "Qté retournée,Prix HT,Prix catalogue,Remise,Prix TTC,Montant net,Total commande,Paiement",
]
# The columns in which the money stands.
MONEY = [
    {"price"},
    {"amount"},
    {"price", "amount"},
    {"list", "off", "amount"},
    {"taxed", "price"},
    {"total"},
]
FAULTS = [
    *("sizes", "not goods", "placeholders", "payments", "refunds twice", "barcode"),
    *("twin dates", "past midnight", "two tables", "cents"),
]


def clean_lines(faults, rng):
    number = 0
    for day in range(91):
        for _ in range(6):
            number += 1
            late = 9 * ("past midnight" in faults)
            moment = datetime(2024, 1, 1) + timedelta(
                day, minutes=int(rng.integers(9 + late, 18 + late) * 60 + 5)
            )
            for item in rng.choice(list(PRICES), rng.integers(1, 4), replace=False).tolist():
                size = str(rng.choice(list(SIZES))) if "sizes" in faults else "S"
                yield {
                    **{"order": f"R{number:04d}", "moment": moment, "item": item, "size": size},
                    **{"day": (moment - timedelta(hours=4)).date(), "kind": "Cake", "back": 0},
                    **{
                        "qty": int(rng.geometric(0.5)),
                        "price": round(PRICES[item] * SIZES[size], 2),
                    },
                }


def with_other_rows(lines, faults, rng):
    for number, line in enumerate(lines):
        if "refunds twice" in faults and rng.random() < 0.05:
            yield line | {"qty": line["qty"] + 2, "back": 2}
            yield line | {"qty": -2, "order": f"C{number:04d}"}
        else:
            yield line
        other = line | {"order": f"X{number:04d}", "qty": 1}
        if "not goods" in faults and rng.random() < 0.05:
            item, kind = [("Tip", "Tip"), ("Treat a friend", "Gift card")][number % 2]
            yield other | {"item": item, "kind": kind, "price": 10.0}
        elif "placeholders" in faults and rng.random() < 0.03:
            yield other | {"item": rng.choice(["NULL", "#N/A"])}
        elif "barcode" in faults and number == 500:
            yield other | {"qty": 4006381333931}


def dressed(lines, faults):
    rows = [dict(row, line=70_000 + n, tender="Card") for n, row in enumerate(lines)]
    totals = Counter()
    for row in rows:
        totals[row["order"]] += row["price"] * row["qty"]
    for row in rows:
        price, units = row["price"], row["qty"]
        money = {
            "price": price,
            "list": price * 1.25,
            "off": price * units / 4,
            "taxed": price * 1.2,
        }
        money |= {"amount": price * units, "total": totals[row["order"]]}
        scale = 100 if "cents" in faults else 1
        row |= {name: f"{value * scale:.{2 * (scale == 1)}f}" for name, value in money.items()}
        yield row
        if "payments" in faults and row["order"].endswith("7"):
            yield row | {"tender": "Cash"}


def saved(folder, rows, money, faults, headings):
    needs = {"size": "sizes", "kind": "not goods", "back": "refunds twice", "line": "payments"}
    needs |= {"tender": "payments"}
    fields = {"order", "day", "item", "qty", *money} | {k for k, v in needs.items() if v in faults}
    if "past midnight" in faults:
        fields = fields - {"day"} | {"moment"}
    elif "twin dates" in faults:
        fields.add("moment")
    names = dict(zip(FIELDS.split(","), headings, strict=True))
    names |= {each: f"{names[each]} (cents)" for each in money if "cents" in faults}
    tables = {"lines": (fields, rows)}
    if "two tables" in faults:
        dates = fields & {"day", "moment"}
        orders = {row["order"]: row for row in rows}.values()
        tables = {"lines": (fields - dates, rows), "orders": (dates | {"order"}, orders)}
    for name, (own, body) in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, [f for f in names if f in own], extrasaction="ignore")
            writer.writerows([names, *body])


@settings(max_examples=80, derandomize=True, deadline=None, phases=[Phase.generate])
@given(
    faults=st.sets(st.sampled_from(FAULTS)),
    money=st.sampled_from(MONEY),
    language=st.sampled_from([*HEADINGS, None, None]),
    seed=st.integers(0, 2**32),
)
def test_any_mixture_gives_the_clean_result(tmp_path_factory, faults, money, language, seed):
    """Only a barcode, or headings that say nothing, may take one refusal and its settings."""
    rng = np.random.default_rng(seed)
    if language is None:
        faults -= {"cents"}  # which only a heading can tell
    lines = list(clean_lines(faults, rng))
    folder = tmp_path_factory.mktemp("till")
    rows = list(dressed(with_other_rows(lines, faults, rng), faults))
    saved(folder, rows, money, faults, language.split(",") if language else nonsense(16, rng))
    given = {"day_starts": "04:00"} if "past midnight" in faults else {}

    def reading(**proposed):
        return read_inputs(Settings(demand=folder, margin=0.5, **given, **proposed))

    inputs = reading() if language and "barcode" not in faults else with_proposal(reading)
    sums, prices = {}, {}
    for line in lines:
        product = f"{line['item']} / {line['size']}" if "sizes" in faults else line["item"]
        sums.setdefault(product, [0, 0, 0])[line["day"].month - 1] += line["qty"]
        prices[product] = line["price"]
    assert histories(inputs) == sums
    found = dict(zip(inputs.catalog.product_id.to_pylist(), inputs.catalog.price, strict=True))
    assert found == pytest.approx(prices, abs=0.005)
