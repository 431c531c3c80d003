"""Which product a row is about, however its id was saved."""

import pytest
from support.exports import catalog_of, histories, notices, read, save
from support.tills import CLEAN, sold

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs


def months(*ids):
    return "sku,month,qty\n" + "".join(f"{each},2024-0{n},{n}\n" for n, each in enumerate(ids, 1))


def alone(folder, demand):
    """Without a catalog."""
    header, *lines = demand.splitlines()
    priced = "\n".join([f"{header},Unit price", *(f"{line},2" for line in lines)])
    return read_inputs(Settings(demand=save(folder / "sales.csv", priced), margin=0.5))


@pytest.mark.parametrize(
    ("listed", "other"),
    [
        ("0042", "'0042"),
        ("'0042", "0042"),
        ("RYE-1", "rye-1"),
        ("Crème", "’CRÈME"),
        ("RYE", "[RYE] Rye loaf"),
        ("Rye loaf", "[RYE] Rye loaf"),
    ],
)
def test_spellings_of_one_catalog_id_are_one_product(tmp_path, listed, other):
    assert sold(tmp_path, months(listed, other), catalog_of(listed)) == {listed: [1, 2]}


def test_spellings_are_not_joined_where_the_catalog_leaves_a_doubt(tmp_path):
    inputs = read(tmp_path, months("ab", "Ab", "AB"), catalog_of("ab", "AB"))
    assert histories(inputs) == {"AB": [None, None, 3], "ab": [1, 0, 0]}
    assert inputs.row_account.left_out == {"not in the catalog": 1}


def test_without_a_catalog_only_an_apostrophe_before_a_number_goes(tmp_path):
    inputs = alone(tmp_path, months("007", "'007", "'Nduja", "'nduja"))
    assert inputs.catalog.product_id.to_pylist() == ["'Nduja", "'nduja", "007"]
    assert "differ only in the letters' case" in notices(inputs)


@pytest.mark.parametrize("saved", ["5.01234E+12", '"5,01234E+12"', "5.01E+12", "5012340000000"])
def test_rounded_barcodes_are_refused(tmp_path, saved):
    demand = months("77", saved).replace("sku", "EAN")
    with pytest.raises(InputError, match="rounded long ids in 'EAN'"):
        sold(tmp_path, demand, catalog_of("77", "5012341234567"))
    assert sold(tmp_path, demand, catalog_of("77", "9912341234567"))["77"] == [1, 0]


def test_rounded_barcodes_are_refused_without_a_catalog(tmp_path):
    with pytest.raises(InputError, match="rounded long ids"):
        alone(tmp_path, months("1E5", "5.01234E+12"))


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("SKU,Item", [",A", ",B", ",A", ",B"]),
        ("Lineitem sku,Lineitem name", [",A", ",B", ",A", ",B"]),
        ("Artikelnummer,Bezeichnung", ["A,Rye", ",B", ",Rye", ",B"]),
        ("SKU,Product name", ["7,A", "8,B", "7,A", ",B"]),
        ("Product Id,Product ref.,Product label", None),
    ],
)
def test_the_name_stands_in_for_an_id_that_is_blank_or_not_the_catalogs(tmp_path, header, rows):
    rows = rows or ["1,A,Rye", "2,B,Bun"] * 2
    figures = ["2024-01,5", "2024-01,3", "2024-02,7", "2024-02,4"]
    lines = [f"{row},{figure}" for row, figure in zip(rows, figures, strict=True)]
    assert sold(tmp_path, "\n".join([f"{header},month,qty", *lines])) == CLEAN


@pytest.mark.parametrize("label", ["Bread subtotal", "Total Bread", "Zwischensumme Brot"])
def test_subtotals_are_no_products_even_without_a_catalog(tmp_path, label):
    demand = f"sku,month,qty\nA,2024-01,5\nB,2024-01,3\n{label},2024-01,8\n"
    demand += f"A,2024-02,7\nB,2024-02,4\n{label},2024-02,11\n"
    assert histories(alone(tmp_path, demand)) == CLEAN
