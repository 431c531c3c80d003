import numpy as np
import pytest
from support import exports
from support.exports import catalog_of, histories, notices, read

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_catalog


def catalog(tmp_path, content, **options):
    return read_catalog(
        Settings(catalog=exports.save(tmp_path / "catalog.csv", content), **options)
    )


def one_month(*ids):
    return exports.text([[each, "2024-01", 1] for each in ids])


def test_a_catalog_as_saved_by_a_continental_spreadsheet(tmp_path):
    content = (
        "Preisliste 2024\n\n"
        "SKU;Description;Unit Price;COGS;Salvage value;Shortage cost;Target;Category\n"
        ";;(EUR);(EUR);;;;\n"
        "B;Crème;1.200,50 €;300,00 €;10;;1.500;Dairy\n"
        "A;;4,00 €;1,25 €;;0,5;;\n"
        "Total;;1.204,50 €;301,25 €;;;;\n\n"
        "Prices include tax\n"
    )
    found = catalog(tmp_path, content.encode("cp1252"), group_by="category")
    assert found.product_id.to_pylist() == ["A", "B"]
    assert found.name.to_pylist() == [None, "Crème"]
    assert found.peer_group.to_pylist() == [None, "Dairy"]
    amounts = [found.price, found.cost, found.disposal_cost, found.shortage_cost]
    np.testing.assert_equal(amounts, [[4, 1200.5], [1.25, 300], [0, -10], [0.5, 0]])
    np.testing.assert_equal(found.target_profit, [np.nan, 1500])


def test_a_blank_price_is_left_for_the_review_to_skip(tmp_path):
    found = catalog(tmp_path, "product_id,price,cost\nA,,1\nB,4,1\nC,,\n")
    np.testing.assert_equal(found.price, [np.nan, 4, np.nan])


def test_a_product_without_a_price_below_a_blank_row_is_still_a_product(tmp_path):
    assert len(catalog(tmp_path, "product_id,price,cost\nA,4,1\n\nB,,\n#7,,\n").price) == 3


def test_documented_names_win_over_any_other_column(tmp_path):
    found = catalog(tmp_path, "sku,product_id,unit price,price,cost\nx,A,9,4,1\n")
    assert (found.product_id.to_pylist(), found.price.tolist()) == (["A"], [4])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (catalog_of("A") + "A ,5,1\n", "row 3: duplicate id 'A', also in row 2"),
        (catalog_of("1.029E+14", "1.029E+14"), "rounded long ids"),
        (catalog_of("A", "", ""), "row 3: .* no product id"),
        (catalog_of(), "a header but no products"),
        ("product_id,price\nA,4\n", "no column for the cost.* --cost-column"),
        ("thing,other,price,cost\nA,B,4,1\n", "no column for the product id.* --catalog-id-column"),
        (
            "product_id,price,cost\nA,4,1\nB,free,1\nC,ask,1\n",
            "row 3: 'free' in 'price' is not a number",
        ),
        ("product_id,price,cost\nA,free,none yet\n", "row 2: 'free' in 'price'"),
        ("sku,unit price,retail price,cost\nA,4,5,1\n", "could be any of .* --price-column"),
        ("product_id,price,price,cost\nA,4,5,1\n", "Rename all but one"),
    ],
)
def test_a_bad_catalog_names_the_place_and_the_fix(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        catalog(tmp_path, content)


def test_an_unknown_group_column(tmp_path):
    with pytest.raises(InputError, match="no column 'aisle', which --group-by names"):
        catalog(tmp_path, catalog_of("A"), group_by="aisle")


def test_a_late_id_with_leading_zeros_is_another_product(tmp_path):
    inputs = read(tmp_path, one_month(*["123"] * 50_000, "00123"), catalog_of("123", "00123"))
    assert histories(inputs) == {"123": [50_000], "00123": [1]}


def test_ids_are_text(tmp_path):
    ids = ["00123", "123", "1E5", "100000", "NA", "null", "a", "A", "1.0", "1.1", "1.10", "sum"]
    inputs = read(tmp_path, one_month(*ids), catalog_of(*ids))
    assert histories(inputs) == {each: [1] for each in ids}


@pytest.mark.parametrize("saved", ["102900005115168.00", "1.02900005115168E+14"])
def test_an_id_saved_as_a_number_is_the_same_product(tmp_path, saved):
    whole = "102900005115168"
    for demand_id, catalog_id in ((whole, saved), (saved, whole)):
        inputs = read(tmp_path, one_month(demand_id), catalog_of(catalog_id))
        assert histories(inputs) == {whole: [1]}
        assert repr(saved) in notices(inputs)


def test_two_catalog_ids_are_never_merged(tmp_path):
    inputs = read(
        tmp_path, one_month("7", "7.00", "7.00", "8"), catalog_of("7", "7.00", "8.0", "8.00")
    )
    assert histories(inputs) == {"7": [1], "7.00": [2], "8.0": [None], "8.00": [None]}


def test_demand_outside_the_catalog_is_counted(tmp_path):
    inputs = read(tmp_path, one_month("A", "X", "X", "123"), catalog_of("A", "00123"))
    assert histories(inputs) == {"00123": [None], "A": [1]}
    assert "2 ids not in the catalog (3 rows): 'X' and '123'" in notices(inputs)
    assert "'123' is not the catalog's '00123'" in notices(inputs)


def test_no_id_in_common_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"None of the demand's ids .* like 'A'; .* 'X'"):
        read(tmp_path, one_month("X"), catalog_of("A"))


def test_a_dash_is_no_cost_of_zero(tmp_path):
    found = catalog(tmp_path, "product_id,price,cost,disposal_cost\nA,4,-,-\n")
    np.testing.assert_equal([found.cost, found.disposal_cost], [[np.nan], [0]])


def test_a_mistyped_amount_column_is_named(tmp_path):
    inputs = read(tmp_path, one_month("A"), "product_id,price,cost,dispsal_cost\nA,4,1,2\n")
    assert "Not used: 'dispsal_cost'" in notices(inputs)
