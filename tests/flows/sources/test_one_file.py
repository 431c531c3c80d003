"""Prices and costs from the sales lines, and --margin."""

import numpy as np
import pytest
from support import exports
from support.days import daily_rows, daily_text
from support.exports import notices

from shelfrank.flows import InputError, review
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import check_inputs, read_catalog, read_inputs

PRICED = daily_text(daily_rows({"B": [(3, 2.5)] * 31, "A": [(2, 4)] * 31}), "unit_price")


def settings(tmp_path, demand, catalog=None, margin="65%", **options):
    if catalog:
        options["catalog"] = exports.save(tmp_path / "catalog.csv", catalog)
    return Settings(demand=exports.save(tmp_path / "sales.csv", demand), margin=margin, **options)


def test_one_file_and_a_margin_are_enough(tmp_path):
    chosen = settings(tmp_path, PRICED)
    inputs = read_inputs(chosen)
    assert exports.histories(inputs) == {"A": [62], "B": [93]}
    for catalog in (inputs.catalog, read_catalog(chosen)):
        assert (catalog.price.tolist(), catalog.cost.tolist()) == ([4, 2.5], [1.4, 0.875])
    assert "assumed to be 35% of the price (--margin 65%)" in notices(inputs)
    assert not check_inputs(chosen).problems


def test_names_groups_costs_and_the_currency_come_from_the_lines(tmp_path):
    sales = {
        "A": [(3, "Roll", "Bread", "€9.90", "€3.30")] * 20
        + [(3, "Rye roll", "Bread", "€9.90", "€3.30")] * 11,
        "B": [(2, "Tart", "Cake", "€8.00", "€0.00")] * 31,
    }
    text = daily_text(daily_rows(sales), "Item Name", "Category", "Net Sales", "Total Cost")
    catalog = read_catalog(settings(tmp_path, text, margin=0.5, group_by="category"))
    assert catalog.name.to_pylist() == ["Rye roll", "Tart"]
    assert catalog.peer_group.to_pylist() == ["Bread", "Cake"]
    assert (catalog.price.tolist(), catalog.cost.tolist()) == ([3.3, 4], [1.1, 2])
    assert catalog.currency == "€"
    without_margin = read_catalog(settings(tmp_path, text, margin=None))
    assert without_margin.is_faulty.tolist() == [False, True]


def test_the_price_is_the_recent_one_despite_discounts_gifts_refunds_and_slips(tmp_path):
    last_week = [(40, 40), (2, 0), (-1, -9), (0, 0), (1, 250), (2, 3), (2, 0)]
    sales = {
        "dearer": [(2, 4)] * 200 + [(2, 5)] * 25 + last_week,
        "cheaper": [(2, 8)] * 200 + [(2, 5)] * 25 + last_week,
        "stopped": [(2, 5)] * 40,
        "given away": [(2, 0)] * 40,
    }
    catalog = read_catalog(settings(tmp_path, daily_text(daily_rows(sales), "revenue")))
    np.testing.assert_equal(catalog.price, [2.5, 2.5, np.nan, 2.5])
    assert catalog.faults["no price on its sales lines"].tolist() == [False, False, True, False]


@pytest.mark.parametrize(
    ("prices", "expected"),
    [([2, 2, 2, 2.2], 2.2), ([2, 2, 2, 1.5], 2), ([2, 2, 1.5, 1.5], 1.5), ([2, 2, 2, 200], 2)],
)
def test_one_monthly_row_shows_a_rise_but_not_a_fall(tmp_path, prices, expected):
    rows = [["A", f"2024-0{month}", 10, price] for month, price in enumerate(prices, 1)]
    assert read_catalog(settings(tmp_path, daily_text(rows, "price"))).price == [expected]


@pytest.mark.parametrize(
    ("catalog", "price", "cost"),
    [
        ("sku,price,cost\nA,10,1\nB,10,\n", [10, 10], [1, 3.5]),
        ("sku,price\nA,10\nB,\n", [10, np.nan], [3.5, np.nan]),
        ("sku,name,cost\nA,Roll,1\nB,Tart,\n", [4, 2.5], [1, 0.875]),
    ],
)
def test_with_a_catalog_only_its_gaps_are_filled(tmp_path, catalog, price, cost):
    found = read_inputs(settings(tmp_path, PRICED, catalog)).catalog
    np.testing.assert_equal([found.price, found.cost], [price, cost])


@pytest.mark.parametrize(
    ("catalog", "price", "cost"),
    [
        ("sku,price,cost\nB,10,1\n", [4, 10], [1.4, 1]),
        ("sku,cost\nB,1\n", [4, 2.5], [1.4, 1]),
        ("sku,price,cost\nC,9,2\n", [4, 2.5, 9], [1.4, 0.875, 2]),
    ],
)
def test_a_catalog_of_exceptions_keeps_the_other_products(tmp_path, catalog, price, cost):
    chosen = settings(tmp_path, PRICED, catalog, unlisted="keep")
    inputs = read_inputs(chosen)
    assert inputs.panel.quantity[:2].tolist() == [[62], [93]]
    assert not inputs.row_account.left_out
    for found in (inputs.catalog, read_catalog(chosen)):
        np.testing.assert_equal([found.price, found.cost], [price, cost])


def test_the_currency_can_be_named_but_not_changed(tmp_path):
    assert read_inputs(settings(tmp_path, PRICED, currency="eur")).catalog.currency == "EUR"
    in_dollars = PRICED.replace(",4\n", ",$4\n")
    assert read_catalog(settings(tmp_path, in_dollars, currency="CAD")).currency == "CAD"
    with pytest.raises(InputError, match="nothing is converted"):
        read_inputs(settings(tmp_path, in_dollars, currency="€"))


@pytest.mark.parametrize(
    ("demand", "options", "message"),
    [
        (exports.text(), {}, "no price anywhere: .*sales.csv"),
        (exports.text(), {"catalog": "sku,name\nBagel,Plain\n"}, "no price anywhere"),
        (PRICED, {"margin": None}, "No catalog is given.* --margin 65%"),
        (PRICED, {"margin": None, "catalog": "sku,price\nA,4\n"}, "the cost.* --margin 65%"),
        (PRICED.replace(",2.5", ",£2.5").replace(",4\n", ",$4\n"), {}, "cannot be added up"),
    ],
    ids=["no price", "nor in the catalog", "no margin", "no cost", "two currencies"],
)
def test_what_is_missing_gets_one_message(tmp_path, demand, options, message):
    with pytest.raises(InputError, match=message):
        read_inputs(settings(tmp_path, demand, **options))


def test_a_review_ranks_what_has_a_price_and_names_the_rest(tmp_path):
    rows = [[*row, 0 if row[0] == "Bagel" else "£4"] for row in exports.rows()]
    sales = exports.save(tmp_path / "sales.csv", daily_text(rows, "unit price"))
    record = review(sales, margin="65%", store=tmp_path / "store", runner="direct")
    assert sorted(record.table("rankings")["product_id"].to_pylist()) == ["00123", "Crème"]
    (skipped,) = record.table("skipped").to_pylist()
    assert (skipped["product_id"], skipped["reason"]) == ("Bagel", "no price on its sales lines")
    assert record.summary["currency"] == "£"
