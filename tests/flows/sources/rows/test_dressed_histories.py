"""A clean history, dressed in any mixture of faults, reads as before or is refused by name."""

import csv
import io
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support.exports import catalog_of, histories, nonsense, read, with_proposal

from shelfrank.flows import InputError

IDS = ["00417", "RYE-1", "Crème", "5012341234567"]
DAYS = [date(2024, 1, 1) + timedelta(step) for step in range(91)]
FIELDS = ["order", "day", "status", "type", "id", "name", "qty", "unit", "returned", "kind"]
# For each language the headings of FIELDS, then the words for what the rows are.
LANGUAGES = [
    (
        "Order ID,Date,Status,Transaction Type,SKU,Item name,Qty,UOM,Returned qty,Type",
        {"paid": "Paid", "out": ["Voided", "Draft", "Failed"], "sale": "Sale", "back": "Refund"}
        | {"in": "Purchase Receipt", "total": "Total", "odd": "Held"},
    ),
    (
        "Belegnr,Datum,Belegstatus,Belegart,Artikelnr,Bezeichnung,Menge,Einheit,Retouren,Art",
        {"paid": "gebucht", "out": ["Storniert", "Entwurf"], "sale": "Rechnung"}
        | {"back": "Gutschrift", "in": "Wareneingang", "total": "Summe", "odd": "Klärung"},
    ),
]
MENDED = [
    *("voids", "refund rows", "returns column", "ledger", "grams", "spellings", "blank ids"),
    *("further lines", "pasted", "total", "product type"),
]
# Those that cannot be mended, and what their refusal has to name.
REFUSED = {"unknown status": "--where", "boxes": "conversion factor", "rounded ids": "rounded"}


def clean_orders(rng):
    """Each day an order of all four products, and sometimes a second that is just like it."""
    orders = []
    for day in DAYS:
        lines = [{"id": id_, "qty": int(rng.integers(5, 30))} for id_ in rng.permutation(IDS)]
        orders += [
            (day, "paid", "sale", [dict(line) for line in lines]) for _ in range(rng.integers(1, 3))
        ]
    return orders


def monthly(orders):
    sums = {id_: [0, 0, 0] for id_ in IDS}
    for day, _, _, lines in orders:
        for line in lines:
            sums[line["id"]][day.month - 1] += line["qty"]
    return sums


def with_other_orders(orders, faults, rng):
    for day, status, kind, lines in orders:
        yield day, status, kind, lines
        others = [{"id": id_, "qty": int(rng.integers(1, 90))} for id_ in rng.choice(IDS, 2, False)]
        if "voids" in faults and rng.random() < 0.2:
            yield day, "out", "sale", others
        elif "ledger" in faults and rng.random() < 0.3:
            yield day, "paid", "in", others
        elif "refund rows" in faults and rng.random() < 0.2:
            yield day, "paid", "sale", [dict(line) for line in others]
            yield day, "paid", "back", others
    if "unknown status" in faults:
        yield DAYS[-1], "odd", "sale", [{"id": IDS[0], "qty": 500}]


def dressed_line(line, kind, faults, rng):
    id_ = str(line["id"])
    cells = {"id": id_, "name": f"Product {IDS.index(id_)}", "qty": line["qty"], "unit": "kg"}
    cells |= {"kind": ["Draft", "Bread"][IDS.index(id_) % 2], "returned": 0}
    if "returns column" in faults and kind == "sale" and rng.random() < 0.2:
        cells |= {"qty": cells["qty"] + 2, "returned": 2}
    if "grams" in faults and rng.random() < 0.2:
        cells |= {"qty": cells["qty"] * 1000, "returned": cells["returned"] * 1000, "unit": "g"}
    if "boxes" in faults and rng.random() < 0.2:
        cells["unit"] = "box"
    if "ledger" in faults and kind == "sale":
        cells["qty"] *= -1
    if "spellings" in faults and rng.random() < 0.3:
        cells["id"] = rng.choice([f"'{id_}", id_.lower(), f"{id_} "])
    if "rounded ids" in faults and id_ == IDS[3]:
        cells["id"] = "5.01234E+12"
    if "blank ids" in faults and rng.random() < 0.2:
        cells["id"] = ""
    return cells


def dressed(orders, faults, language, rng, *, is_nonsense=False):
    headings, words = language
    headings = ",".join(nonsense(len(FIELDS), rng)) if is_nonsense else headings
    rows = []
    for number, (day, status, kind, lines) in enumerate(with_other_orders(orders, faults, rng)):
        status = rng.choice(words["out"]) if status == "out" else words[status]
        order = {"order": f"N{number}", "day": day, "status": status, "type": words[kind]}
        for line in lines:
            rows.append(order | dressed_line(line, kind, faults, rng))
            if "further lines" in faults:
                order = {"order": order["order"]}
    if "pasted" in faults:
        start = rng.integers(len(rows) - 60)
        rows += rows[start : start + rng.integers(20, 60)]
    if "total" in faults:
        rows.append({"day": words["total"], "qty": sum(row["qty"] for row in rows)})
    needs = {"unit": {"grams", "boxes"}, "returned": {"returns column"}, "kind": {"product type"}}
    fields = [field for field in FIELDS if field not in needs or needs[field] & faults]
    text = io.StringIO()
    writer = csv.DictWriter(text, fields, extrasaction="ignore", delimiter=rng.choice([",", ";"]))
    writer.writerows([dict(zip(FIELDS, headings.split(","), strict=True)), *rows])
    return text.getvalue(), len(rows)


@settings(max_examples=60, derandomize=True, deadline=None, phases=[Phase.generate])
@given(
    mended=st.sets(st.sampled_from(MENDED)),
    refused=st.sampled_from([None] * 9 + list(REFUSED)),
    language=st.sampled_from(LANGUAGES),
    seed=st.integers(0, 2**32),
)
def test_any_mixture_of_faults(tmp_path_factory, mended, refused, language, seed):
    rng = np.random.default_rng(seed)
    orders = clean_orders(rng)
    demand, rows = dressed(orders, mended | {refused}, language, rng)
    folder = tmp_path_factory.mktemp("dressed")
    if refused:
        with pytest.raises(InputError, match=REFUSED[refused]):
            read(folder, demand, catalog_of(*IDS))
        return
    inputs = read(folder, demand, catalog_of(*IDS))
    assert histories(inputs) == {id_: pytest.approx(sums) for id_, sums in monthly(orders).items()}
    account = inputs.row_account
    assert (
        rows
        == account.read
        == account.counted + account.subtracted + sum(account.left_out.values())
    )


@settings(max_examples=30, derandomize=True, deadline=None, phases=[Phase.generate])
@given(
    mended=st.sets(st.sampled_from(MENDED)),
    language=st.sampled_from(LANGUAGES),
    seed=st.integers(0, 2**32),
)
def test_the_same_under_headings_that_say_nothing(tmp_path_factory, mended, language, seed):
    rng = np.random.default_rng(seed)
    orders = clean_orders(rng)
    demand, _ = dressed(orders, mended, language, rng, is_nonsense=True)
    folder = tmp_path_factory.mktemp("dressed")
    inputs = with_proposal(lambda **given: read(folder, demand, catalog_of(*IDS), **given))
    assert histories(inputs) == {id_: pytest.approx(sums) for id_, sums in monthly(orders).items()}
