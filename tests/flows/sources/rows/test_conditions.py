"""--where, and the account of the rows."""

import json

import pytest
from click.testing import CliRunner
from support.exports import notices, read, save
from support.tills import CATALOG, CLEAN, export, sold

from shelfrank.flows import InputError
from shelfrank.flows.base.inputs import RowAccount
from shelfrank.flows.cli.main import main

MIXED = export(
    "Shop,Status",
    "North,Paid",
    "A,2024-01,10,South,Paid",
    "A,2024-01,100,North,Held",
    "A,2024-01,1000,North,Void",
)


@pytest.mark.parametrize(
    ("where", "january"),
    [
        (["Status=Paid"], 15),
        (["status = PAID", "shop=north"], 5),
        (["Status=Paid", "Status=Held"], 115),
        (["Status!=Held"], 15),
        (["Status!=Held", "Shop!=South"], 5),
        (["Status!=Void"], 115),
        (["Status=Paid", "Status=Void"], 1015),
    ],
)
def test_values_of_one_column_are_alternatives_and_overrule_the_words(tmp_path, where, january):
    assert sold(tmp_path, MIXED, where=where)["A"] == [january, 7]


def test_a_chosen_return_is_still_subtracted(tmp_path):
    demand = export("Type", "Sale", "A,2024-01,2,Refund", "A,2024-01,9,Staff")
    assert sold(tmp_path, demand, where=["Type=Sale", "Type=Refund"])["A"] == [3, 7]


def test_a_blank_can_be_named(tmp_path):
    demand = export("Note", "", ",2024-01,2,tip", "A,2024-01,9,staff")
    assert sold(tmp_path, demand, where="Note=") == CLEAN
    assert sold(tmp_path, demand, where="sku!=")["A"] == [14, 7]


def test_a_mistyped_condition_is_named(tmp_path):
    with pytest.raises(InputError, match="no column 'Stats', which --where names"):
        sold(tmp_path, MIXED, where="Stats=Paid")
    with pytest.raises(InputError, match=r"names 'payed', .* 'Paid' \(5\), 'Held' \(1\)"):
        sold(tmp_path, MIXED, where="Status=Payed")
    inputs = read(tmp_path, MIXED, CATALOG, where=["Status=Paid", "Shop!=Suoth"])
    assert "--where names 'suoth'" in notices(inputs)


EVERYTHING = export(
    "Shop,Type",
    "North,Sale",
    "A,2024-01,1,North,Refund",
    "A,2024-01,9,North,Void",
    "A,2024-01,9,South,Sale",
    "Z,2024-01,9,North,Sale",
    "Total,,47,,",
)
LEFT_OUT = {
    "totals, headings or notes": 1,
    "not chosen by --where": 1,
    "void or cancelled": 1,
    "not in the catalog": 1,
}


def test_a_review_accounts_for_every_row(tmp_path):
    inputs = read(tmp_path, EVERYTHING, CATALOG, where="Shop=North")
    assert inputs.row_account == RowAccount(9, 4, 1, LEFT_OUT)
    assert "Of the 9 rows of demand, 4 counted, 1 subtracted as returns and 4 left" in notices(
        inputs
    )


def test_check_accounts_for_every_row(tmp_path):
    demand, catalog = save(tmp_path / "d.csv", EVERYTHING), save(tmp_path / "c.csv", CATALOG)
    command = ["check", f"--demand={demand}", f"--catalog={catalog}", "--where", "Shop=North"]
    table, as_json, as_csv = (
        CliRunner().invoke(main, [*command, "--format", form]).stdout
        for form in ("table", "json", "csv")
    )
    assert "9 read" in table and "1 left out: void or cancelled" in table
    assert json.loads(as_json)["row_account"]["left_out"] == LEFT_OUT
    assert "rows,subtracted,,1" in as_csv


def test_a_folder_does_not_repeat_a_notice_for_every_file(tmp_path):
    for month in range(1, 13):
        lines = "sku,qty,Status\nA,5,Paid\nA,9,Void\n"
        save(tmp_path / f"all/sales-2024-{month:02d}.csv", lines)
    inputs = read(tmp_path, tmp_path / "all", CATALOG)
    assert notices(inputs).count("left out the rows") == 3
    assert inputs.row_account.left_out == {"void or cancelled": 12}
