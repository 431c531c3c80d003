import json
import subprocess
import sys

import pytest
from click.testing import CliRunner
from support import exports

from shelfrank.flows import review
from shelfrank.flows.cli.main import main


@pytest.fixture(autouse=True)
def in_a_folder_with_the_shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exports.save(
        tmp_path / "demand.csv", exports.text(header=("SKU", "Period", "Qty"), delimiter=";")
    )
    exports.save(tmp_path / "catalog.csv", exports.CATALOG)


BOTH = ["--demand", "demand.csv", "--catalog", "catalog.csv"]


def check(*arguments, **options):
    return CliRunner().invoke(main, ["check", *arguments], **options)


def test_it_says_how_the_inputs_were_understood_and_writes_nothing(tmp_path):
    result = check(*BOTH)
    assert result.exit_code == 0
    assert "separated by semicolons): product ids from 'SKU', dates from 'Period'" in result.stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == ["catalog.csv", "demand.csv"]


def test_either_input_can_be_checked_alone():
    piped = check("--demand", "-", "--format", "json", input=exports.text().encode())
    figures = json.loads(piped.stdout)["figures"]
    assert figures["quantity_used"] == sum(map(sum, exports.SALES.values()))
    assert (figures["demand_products"], figures["months"]) == (3, 14)
    assert (
        "figure,catalog_products,,3" in check("--catalog", "catalog.csv", "--format", "csv").stdout
    )
    assert check().exit_code == 2


def test_it_lists_every_problem_by_file_and_row(tmp_path):
    demand = "Sales\n\n" + exports.text().replace("987", "x").replace("Bagel,2024-01", "Bagel,soon")
    exports.save(tmp_path / "demand.csv", demand.replace("1024", "y"))
    exports.save(tmp_path / "catalog.csv", exports.CATALOG + "Bagel,3,z\n")
    result = check(*BOTH, "--format", "json")
    found = json.loads(result.stdout)
    places = sorted((each["place"], each["row"]) for each in found["problems"])
    assert result.exit_code == 2
    assert places == [("demand.csv", row) for row in (5, 6, 20)]
    assert any("catalog.csv, row 5" in notice for notice in found["notices"])
    assert found["row_account"]["left_out"] == {"with a problem": 3}


def test_cells_cannot_steer_the_terminal(tmp_path):
    exports.save(tmp_path / "demand.csv", exports.text().replace("987", "\x1b[2J"))
    result = check(*BOTH, color=True)
    assert "[2J" in result.output and "\x1b" not in result.output


def test_reading_text_imports_no_heavy_library():
    script = (
        "import sys; from shelfrank.flows import check; check('demand.csv', 'catalog.csv');"
        "print(*{'pandas', 'sqlalchemy', 'prefect', 'python_calamine'} & set(sys.modules))"
    )
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (finished.returncode, finished.stdout) == (0, "\n")


def test_awkward_histories_reach_the_ranking_with_their_warnings(tmp_path):
    twin = [20, 23, 19, 22, 21, 18, 24]
    sales = {"rare": [0, 0, 0, 0, 2, 0, 0], "twin b": twin, "twin a": twin}
    sales |= {"returned": [*twin[:6], -3], "short": [40, 45, 50, 42, 50, 47, 50]}
    body = [
        [product, f"2024-{month}", quantity, 50]
        for product, history in sales.items()
        for month, quantity in enumerate(history, start=1)
    ]
    exports.save(tmp_path / "demand.csv", exports.text(body, ("sku", "month", "qty", "stock")))
    exports.save(tmp_path / "catalog.csv", exports.catalog_of(*sales))
    record = review("demand.csv", "catalog.csv", target_profit=40, runner="direct")
    ranked = {row["product_id"]: row for row in record.table("rankings").to_pylist()}
    assert "too few sales" in ranked["rare"]["warnings"]
    assert "sold out" in ranked["short"]["warnings"]
    assert "returns" in ranked["returned"]["warnings"].lower()
    first, second = ranked["twin a"], ranked["twin b"]
    assert first["rank"] + 1 == second["rank"]
    assert (first["beats"], first["beaten_by"]) == (second["beats"], second["beaten_by"])
