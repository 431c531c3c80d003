"""`shelfrank init --demand`."""

import shlex
import tomllib

import pytest
from click.testing import CliRunner
from support.days import daily_rows, daily_text
from support.exports import histories, save

from shelfrank.flows.cli.main import main
from shelfrank.flows.settings import load_settings
from shelfrank.flows.sources import read_inputs

ROWS = daily_rows({"Crème": [(3, "€7.50")] * 31, "=Bun": [(2, "€8.00")] * 31})
SALES = "pie_name,SaleDt,SoldQty,Takings\n" + daily_text(ROWS, "").partition("\n")[2]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def init(*arguments):
    return CliRunner().invoke(main, ["init", *arguments])


def test_it_writes_the_mapping_and_a_catalog_that_a_review_reads(tmp_path):
    save(tmp_path / "sales.csv", SALES)
    assert init("shop", "--demand", "sales.csv", "--margin", "50%").exit_code == 0
    assert tomllib.loads((tmp_path / "shop/shelfrank.toml").read_text("utf-8")) == {
        **{"demand": "../sales.csv", "catalog": "catalog.csv", "margin": "50%", "currency": "€"},
        **{"id_column": "pie_name", "date_column": "SaleDt", "quantity_column": "SoldQty"},
    }
    catalog = (tmp_path / "shop/catalog.csv").read_text("utf-8-sig").splitlines()
    assert catalog == ["product_id,name,price,cost", "'=Bun,,4,", "Crème,,2.5,"]
    inputs = read_inputs(load_settings("shop/shelfrank.toml"))
    assert list(histories(inputs).values()) == [[62], [93]]
    assert inputs.catalog.cost.tolist() == [2, 1.25]


def test_a_question_writes_nothing_and_its_options_settle_it(tmp_path):
    save(tmp_path / "sales.csv", "sku,month,qty,units sold\nA,2024-01,5,1\nA,2024-02,7,2\n")
    refused = init("--demand", "sales.csv")
    assert (refused.exit_code, len(list(tmp_path.iterdir()))) == (2, 1)
    assert (
        init("--demand", "sales.csv", *shlex.split(refused.output.splitlines()[-1])).exit_code == 0
    )
    assert load_settings().quantity_column == "qty"


def test_a_catalog_is_never_overwritten(tmp_path):
    save(tmp_path / "sales.csv", SALES)
    save(tmp_path / "catalog.csv", "mine")
    assert init("--demand", "sales.csv").exit_code == 2
    assert (tmp_path / "catalog.csv").read_text() == "mine"
