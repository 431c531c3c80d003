"""How products keep and are ordered, their currency, and faults in single rows."""

import numpy as np
import pytest
from support import exports
from support.exports import notices, read

from shelfrank.flows import InputError
from shelfrank.flows.base.inputs import SELLING_PERIODS
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import check_inputs, read_catalog

NAN = np.nan


def catalog(tmp_path, content, **options):
    path = exports.save(tmp_path / "catalog.csv", content)
    return read_catalog(Settings(catalog=path, **options))


def with_column(heading, *cells):
    rows = [[product, 4, 1, cell] for product, cell in zip(exports.SALES, cells, strict=True)]
    return exports.text(rows, ("product_id", "price", "cost", heading))


def skipped(found):
    ids = np.array(found.product_id.to_pylist())
    return {reason: ids[applies].tolist() for reason, applies in found.faults.items()}


@pytest.mark.parametrize(
    "cells",
    [
        ("selling_period", "day", "month"),
        ("Keeps for", " 1 Day", "Monthly"),
        ("Verkaufszeitraum", "täglich", "Monat"),
    ],
)
def test_selling_periods_override_the_setting(tmp_path, cells):
    found = catalog(tmp_path, with_column(*cells, ""), selling_period="week")
    assert [SELLING_PERIODS[at] for at in found.selling_period] == ["day", "month", "week"]


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("pack_size", ("pack_size", 6, 12)),
        ("pack_size", ("Case Qty", "6-pack", "case of 12")),
        ("pack_size", ("VPE", "6 Stk", "12er")),
        ("min_order", ("min_order", 6, 12)),
        ("min_order", ("MOQ", "6 pcs", "12.0")),
    ],
)
def test_ordering_rules(tmp_path, name, cells):
    found = catalog(tmp_path, with_column(*cells, ""))
    np.testing.assert_equal(getattr(found, name), [6, 12, NAN])
    assert not found.faults


@pytest.mark.parametrize(
    "cells", [("Pack size", "500g", "1.5 L", "12"), ("Sales period", "Summer", "Easter", "")]
)
def test_a_column_that_only_sounds_like_a_rule_is_not_used(tmp_path, cells):
    inputs = read(tmp_path, exports.text(), with_column(*cells))
    assert not inputs.catalog.faults and np.isnan(inputs.catalog.pack_size).all()
    assert f"Not used: {cells[0]!r}" in notices(inputs)


@pytest.mark.parametrize(
    ("heading", "good", "bad", "reason"),
    [
        ("pack_size", 6, 0, "pack size is not a number above 0"),
        ("pack_size", 6, -6, "pack size is not a number above 0"),
        ("pack_size", 6, "a few", "pack size is not a number above 0"),
        ("min_order", 0, -1, "minimum order is not a number"),
        ("selling_period", "month", "fortnight", "selling period is not month, week or day"),
        ("target_profit", 50, "#REF!", "target profit in the catalog is not a number"),
    ],
)
def test_a_bad_cell_skips_its_product_and_says_where(tmp_path, heading, good, bad, reason):
    inputs = read(tmp_path, exports.text(), with_column(heading, good, bad, ""))
    ((said, products),) = skipped(inputs.catalog).items()
    assert reason in said and products == ["Bagel"]
    assert f"catalog.csv, row 3: '{bad}' in '{heading}'" in notices(inputs)
    with pytest.raises(InputError, match=f"row 2: '{bad}' in '{heading}'"):
        read(tmp_path, exports.text(), with_column(heading, bad, bad, good))


def test_only_what_is_weighed_may_come_in_fractional_packs(tmp_path):
    inputs = read(tmp_path, exports.text(), with_column("pack_size", 2.5, 2.5, 2))
    assert list(skipped(inputs.catalog).values()) == [["00123"]]


@pytest.mark.parametrize("price", ["variable", "Preis auf Anfrage"])
def test_a_price_in_words_skips_the_product(tmp_path, price):
    inputs = read(tmp_path, exports.text(), exports.CATALOG.replace("2.5", price))
    assert skipped(inputs.catalog) == {"the price in the catalog is not a number": ["Bagel"]}
    assert f"row 3: {price!r} in 'price' is not a number" in notices(inputs)


@pytest.mark.parametrize("row", [",9,1\n", " ,variable,0.5\n"])
def test_a_row_without_an_id_is_skipped(tmp_path, row):
    inputs = read(tmp_path, exports.text(), exports.CATALOG.replace("Bagel", row + "Bagel"))
    exports.assert_is_the_shop(inputs)
    assert "skipped row 3, with amounts but no product id" in notices(inputs)


@pytest.mark.parametrize("row", ["Bagel,3,1.25\n", "Bagel ,2.5,\nBagel,2.5,1.25\n"])
def test_rows_that_share_an_id_and_differ_skip_that_product(tmp_path, row):
    inputs = read(tmp_path, exports.text(), exports.CATALOG + row)
    assert list(skipped(inputs.catalog).values()) == [["Bagel"]]
    assert "row 5: duplicate id 'Bagel', also in row 3" in notices(inputs)


def test_a_row_that_only_repeats_another_costs_no_product(tmp_path):
    inputs = read(tmp_path, exports.text(), exports.CATALOG + "Bagel,2.50,1.25\n")
    assert not inputs.catalog.faults and "row 5: duplicate id 'Bagel'" in notices(inputs)


def test_a_check_names_every_skipped_row(tmp_path):
    content = exports.catalog_of(*"ABCD") + "E,ask,1\nF,free,1\n"
    result = check_inputs(Settings(catalog=exports.save(tmp_path / "catalog.csv", content)))
    assert not result.problems
    assert ["row 6" in result.notices[0], "row 7" in result.notices[1]] == [True, True]


@pytest.mark.parametrize(
    "rows",
    [
        "A,4,1,30\nB,5,2,20\nBread subtotal,,,50\nColgate Total,3,1,9\nTotal Care\nSub-total\n",
        "Brot Summe,9,3,\nA,4,1,\nB,5,2,\nColgate Total,3,1,\nTotal Care,,,\n",
    ],
)
def test_subtotals_are_no_products_but_a_product_may_be_called_total(tmp_path, rows):
    found = catalog(tmp_path, "product_id,price,cost,target_profit\n" + rows)
    assert found.product_id.to_pylist() == ["A", "B", "Colgate Total", "Total Care"]


@pytest.mark.parametrize(
    ("content", "currency"),
    [
        ("sku,price,cost\nA,4,1\n", None),
        ("sku;price;cost\nA;4,50 €;1 €\n", "€"),
        ("sku,price,cost\nA,$4.50,USD 1\n", "USD"),
        ("sku,Price (CHF),cost\nA,4,1\n", "CHF"),
        ("sku,price_gbp,cost_gbp\nA,£4,1\n", "GBP"),
        ("sku,price,cost,Currency\nA,4 kr,1,sek\nB,4,1,\n", "SEK"),
        ("sku,price,cost,Währung\nA,4,1,KES\n", "KES"),
    ],
)
def test_the_currency_is_the_one_that_is_named(tmp_path, content, currency):
    assert catalog(tmp_path, content).currency == currency


@pytest.mark.parametrize(
    "content",
    [
        "sku,price,cost\nA,$4,$1\nB,€4,€1\n",
        "sku,Price (EUR),Cost (USD)\nA,4,1\n",
        "sku,price,cost,currency\nA,$4,1,USD\nB,$4,1,CAD\n",
    ],
)
def test_different_currencies_are_refused(tmp_path, content):
    with pytest.raises(InputError, match="cannot be added up"):
        catalog(tmp_path, content)
