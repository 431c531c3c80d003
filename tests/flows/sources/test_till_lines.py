"""Synthetic till lines, in which only the values show what a line or a column is."""

import json
from collections import Counter
from datetime import date, timedelta

import numpy as np
import pytest
from support.exports import proposal_in, save

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs

PRICES = {"Bun": 1.25, "Rye loaf": 3.2, "Tart": 2.95}
_RNG = np.random.default_rng(3)
# Two lines an order, and an order a day, for three whole months.
LINES = [
    (1000 + n // 2, date(2024, 1, 1) + timedelta(n // 2), item, int(_RNG.integers(1, 7)))
    for n, item in enumerate(_RNG.choice(list(PRICES), 182).tolist())
]


def read(folder, header, rows, **given):
    text = "\n".join(",".join(map(str, row)) for row in ([header], *rows))
    return read_inputs(Settings(demand=save(folder / "sales.csv", text), margin=0.5, **given))


def by_product(inputs, values):
    usable = ~inputs.catalog.is_faulty
    return dict(
        zip(inputs.catalog.product_id.filter(usable).to_pylist(), values[usable], strict=True)
    )


def units(inputs):
    return by_product(inputs, np.nansum(inputs.panel.quantity, axis=1))


def sold(lines=LINES):
    return sum((Counter({item: count}) for *_, item, count in lines), Counter())


def priced(lines=LINES):
    return [(day, item, count, PRICES[item]) for _, day, item, count in lines]


def test_a_key_for_any_amount_is_skipped_whatever_it_is_called(tmp_path):
    keyed = [(line[1], "Xyzzy", 1, [2, 9.5, 4, 25][n % 4]) for n, line in enumerate(LINES[::9])]
    inputs = read(tmp_path, "Date,Item,Qty,Price", priced() + keyed)
    assert units(inputs) == sold()
    assert any("Skipped 'Xyzzy'" in notice for notice in inputs.notices)


@pytest.mark.parametrize("prices", [[3] * 10 + [6] * 11, [3] * 10 + [300] + [3] * 10])
def test_single_units_keep_their_place_through_a_rise_or_a_slip(tmp_path, prices):
    cakes = [(line[1], "Cake", 1, price) for line, price in zip(LINES[::9], prices, strict=True)]
    assert "Cake" in units(read(tmp_path, "Date,Item,Qty,Price", priced() + cakes))


def test_where_all_prices_vary_none_stands_out(tmp_path):
    rows = [(day, item, 1, 1 + order % 9) for order, day, item, _ in LINES]
    assert units(read(tmp_path, "Date,Item,Qty,Price", rows)).keys() == PRICES.keys()


def test_an_items_type_may_be_called_the_orders(tmp_path):
    rows = [(*row, "line_item") for row in priced()]
    rows += [(line[1], "Local drop-off", 1, 6, "shipping") for line in LINES[::9]]
    assert units(read(tmp_path, "Date,Item,Qty,Price,order_item_type", rows)) == sold()


@pytest.mark.parametrize("is_whole_order", [True, False])
def test_a_mark_that_stands_only_on_first_lines_is_the_orders(tmp_path, is_whole_order):
    marked = range(20, 160, 14 if is_whole_order else 13)
    rows = [
        (*line, PRICES[line[2]], line[1] if n in marked else "") for n, line in enumerate(LINES)
    ]
    gone = {*marked, *(n + is_whole_order for n in marked)}
    inputs = read(tmp_path, "Order,Date,Item,Qty,Price,Cancelled at", rows)
    assert units(inputs) == sold([line for n, line in enumerate(LINES) if n not in gone])


@pytest.mark.parametrize("header", ["Price (p),Note", "unit_amount,currency"])
def test_prices_in_minor_units(tmp_path, header):
    rows = [(*row[:3], round(100 * row[3]), "gbp") for row in priced()]
    inputs = read(tmp_path, f"Date,Item,Qty,{header}", rows)
    assert by_product(inputs, inputs.catalog.price) == pytest.approx(PRICES)


@pytest.mark.parametrize("sizes", [["150g", "1kg"], [150, 1000]])
def test_weights_split_a_product_as_sizes_do(tmp_path, sizes):
    rows = [
        (day, item, sizes[n % 2], count, price * (1 + 4 * (n % 2)))
        for n, (day, item, count, price) in enumerate(priced())
    ]
    with pytest.raises(InputError, match="splits products") as error:
        read(tmp_path, "Date,Item,Weight,Qty,Price", rows)
    inputs = read(tmp_path, "Date,Item,Weight,Qty,Price", rows, **proposal_in(error.value))
    assert by_product(inputs, inputs.catalog.price)[f"Bun / {sizes[1]}"] == 6.25


@pytest.mark.parametrize("no_size", ["", "N/A"])
def test_a_product_without_sizes_keeps_its_name(tmp_path, no_size):
    rows = [(day, item, no_size, count, price) for day, item, count, price in priced()]
    rows += [(line[1], "Bun", "Dozen", 2, 12) for line in LINES[::5]]
    assert units(read(tmp_path, "Date,Item,Size,Qty,Price", rows)).keys() == {
        *PRICES,
        "Bun / Dozen",
    }


@pytest.mark.parametrize("heading", ["{item} ({rows})", "Product: {item}"])
def test_a_heading_over_rows_is_the_name_alone(tmp_path, heading):
    rows = []
    for item in PRICES:
        own = [(day, count, price) for day, name, count, price in priced() if name == item]
        rows += [(heading.format(item=item, rows=len(own)), "", ""), *own]
    assert units(read(tmp_path, "Date,Qty,Price", rows)) == sold()


def test_takings_go_by_the_catalogs_prices_only_if_those_were_paid(tmp_path):
    def catalog(rise):
        lines = (json.dumps({"product_id": k, "price": v + rise}) for k, v in PRICES.items())
        return save(tmp_path / "catalog.jsonl", "\n".join(lines))

    rows = [(day, item, round(count * price, 2)) for day, item, count, price in priced()]
    with pytest.raises(InputError, match="'Sales' holds takings, name it with --revenue-column"):
        read(tmp_path, "Date,Item,Sales", rows, catalog=catalog(0))
    inputs = read(tmp_path, "Date,Item,Sales", rows, catalog=catalog(0), revenue_column="Sales")
    assert units(inputs) == sold()
    with pytest.raises(InputError, match="not whole multiples"):
        read(tmp_path, "Date,Item,Sales", rows, catalog=catalog(0.1), revenue_column="Sales")


def test_codes_that_differ_in_case_are_one_only_under_one_name(tmp_path):
    codes = {"Bun": ["b1", "B1"], "Rye loaf": ["x7", "x7"], "Tart": ["X7", "X7"]}
    rows = [(codes[row[1]][n % 2], *row) for n, row in enumerate(priced())]
    found = units(read(tmp_path, "SKU,Date,Name,Qty,Price", rows))
    assert sorted(found.values()) == sorted(sold().values())


def test_a_count_with_a_few_weights_in_it_is_known_by_multiplication(tmp_path):
    counts = [1.15, *(count for *_, count in LINES[1:])]
    rows = [
        (day, f"{item} {n // 2}", count, price, round(count * price, 2))
        for n, ((day, item, _, price), count) in enumerate(zip(priced(), counts, strict=True))
    ]
    found = units(read(tmp_path, "Date,Item,Xq,Zw,Kv", rows))
    assert sum(found.values()) == pytest.approx(sum(counts))


def test_of_three_unnamed_prices_the_middle_one_is_kept(tmp_path):
    taxes = dict(zip(PRICES, (1.05, 1.08, 1.23), strict=True))
    rows = [(*row, round(row[3] * taxes[row[1]], 2), round(row[3] * 0.43, 2)) for row in priced()]
    with pytest.raises(InputError, match="could be money") as error:
        read(tmp_path, "Date,Item,Qty,Xq,Zw,Kv", rows)
    assert proposal_in(error.value) == {"price_column": "Xq", "cost_column": "Kv"}


def test_dated_lines_under_a_title_that_names_no_month(tmp_path):
    rows = [("Date,SKU,Item,Qty,Price",), *((day, "", *rest) for day, *rest in priced())]
    assert units(read(tmp_path, "Sales 2024-01-01 - 2024-03-31", rows)) == sold()


def test_a_second_row_at_another_price_is_asked_about_with_the_dates_across(tmp_path):
    header = "Item,Cut,Price,2024-01,2024-02"
    rows = [("Cake", "Slice", 3.5, 90, 80), ("Cake", "Whole", 28, 4, 5), ("Pie", "Slice", 3, 7, 8)]
    with pytest.raises(InputError, match="'Cut' splits products") as error:
        read(tmp_path, header, rows)
    found = units(read(tmp_path, header, rows, **proposal_in(error.value)))
    assert found == {"Cake / Slice": 170, "Cake / Whole": 9, "Pie / Slice": 15}


def test_a_tariff_is_no_size(tmp_path):
    rows = [(*row[:3], row[3] / (1 + n % 2), "AB"[n % 2]) for n, row in enumerate(priced())]
    assert units(read(tmp_path, "Date,Item,Qty,Unit price,Tarif", rows)) == sold()


def test_a_line_id_that_repeats_for_each_payment(tmp_path):
    rows = [
        (f"u{n}x", f"pay{n}{method}", *row, method)
        for n, row in enumerate(priced())
        for method in ["card", "cash"][: 1 + (n % 7 == 0)]
    ]
    assert units(read(tmp_path, "uid,payment_id,Date,Item,Qty,Price,method", rows)) == sold()


def test_a_barcode_keyed_as_a_return(tmp_path):
    rows = [*priced(), (date(2024, 2, 2), "Bun", -5012345678900, 1.25)]
    with pytest.raises(InputError, match="gives -5012345678900") as error:
        read(tmp_path, "Date,Item,Qty,Price", rows)
    assert units(read(tmp_path, "Date,Item,Qty,Price", rows, **proposal_in(error.value))) == sold()


def test_beside_a_list_price_the_lower_one_is_proposed_under_any_heading(tmp_path):
    rows = [(*row, round(1.3 * row[3], 2)) for row in priced()]
    with pytest.raises(InputError, match="the price could be") as error:
        read(tmp_path, "Date,Item,Qty,Sold at,RRP", rows)
    assert proposal_in(error.value)["price_column"] == "Sold at"


@pytest.mark.parametrize("are_takings", [True, False])
def test_products_across_may_hold_takings_or_weights(tmp_path, are_takings):
    lines = "".join(f"{item},{price}\n" for item, price in PRICES.items())
    catalog = save(tmp_path / "catalog.csv", f"product_id,price\n{lines}")
    each = list(PRICES.values()) if are_takings else [0.35] * 3
    rows = [(day, *(round(count * unit, 2) for unit in each)) for _, day, _, count in LINES[::2]]
    total = sum(count for *_, count in LINES[::2]) * (1 if are_takings else 0.35)
    found = units(read(tmp_path, f"Date,{','.join(PRICES)}", rows, catalog=catalog))
    assert found == pytest.approx(dict.fromkeys(PRICES, total))


def test_a_barcode_among_products_across_stops_the_review(tmp_path):
    rows = [(day, count, 5010044000701 if order == 1040 else 3) for order, day, _, count in LINES]
    with pytest.raises(InputError, match="gives 5010044000701 for 'Tart' on 2024-02-10"):
        read(tmp_path, "Date,Bun,Tart", rows[::2])


def test_months_across_may_hold_takings(tmp_path):
    months = ",".join(f"2024-{month:02}" for month in range(1, 13))
    rows = [(item, p, *(round(n * p, 2) for n in range(81, 93))) for item, p in PRICES.items()]
    found = units(read(tmp_path, f"Product,Price,{months}", rows))
    assert found == dict.fromkeys(PRICES, sum(range(81, 93)))


def test_a_number_of_something_unknown_is_not_passed_over(tmp_path):
    with pytest.raises(InputError, match="shifted"):
        read(tmp_path, "Date,Item,No. shifted,Price", priced())


@pytest.mark.parametrize("header", ["order_item_id,tag", "Nr xyzzy,Payment"])
def test_a_join_is_known_under_rarer_headings(tmp_path, header):
    rows = [
        (5000 + n, kind, *row)
        for n, row in enumerate(priced())
        for kind in ["one", "other"][: 1 + (n % 7 == 0)]
    ]
    assert units(read(tmp_path, f"{header},Date,Item,Qty,Price", rows)) == sold()


def test_one_sku_at_widely_different_prices_is_asked_about(tmp_path):
    rows = [
        (*row[:3], row[3] * (1 + 2 * (n % 2)), ["Jar", "Tub"][n % 2])
        for n, row in enumerate(priced())
    ]
    with pytest.raises(InputError, match="'Packed as' splits products"):
        read(tmp_path, "Date,SKU,Qty,Price,Packed as", rows)


def test_a_discount_that_the_list_price_shows_to_be_off_is_not_taken_again(tmp_path):
    rows = [(*row[:3], row[3] * 1.25, 20, row[3]) for row in priced()]
    inputs = read(tmp_path, "Date,Item,Qty,List price,Discount %,Applied price", rows)
    assert by_product(inputs, inputs.catalog.price) == pytest.approx(PRICES)
