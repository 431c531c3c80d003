import pytest
from click.testing import CliRunner

from shelfrank.flows.cli.examples.bakery import write_bakery
from shelfrank.flows.cli.main import main
from shelfrank.sql import Store


@pytest.fixture(scope="module")
def bakery(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bakery")
    arguments = ["demo", "--example", "bakery", "--runner", "direct", "--store", str(folder)]
    assert CliRunner().invoke(main, arguments, catch_exceptions=False).exit_code == 0
    return Store(folder)


def test_the_bakery_is_the_same_on_every_run(tmp_path):
    first, second = ([path.read_bytes() for path in write_bakery(tmp_path / name)] for name in "ab")
    assert first == second


def test_the_bakery_demo_is_labelled_and_has_history(bakery):
    summary = bakery.review().summary
    assert bakery.months() == ["2025-06", "2025-07", "2025-08", "2025-09"]
    assert (summary["product_count"], summary["group_count"]) == (40, 4)
    assert any("synthetic" in notice for notice in summary["notices"])


def test_the_bakery_is_daily_with_a_closed_weekday_and_sell_outs(bakery):
    record = bakery.review()
    daily = [row for row in record.table("orders").to_pylist() if row["selling_period"] == "day"]
    assert {row["date"].weekday() for row in daily if row["quantity"]} == set(range(1, 7))
    hidden = [row["name"] for row in record.table("rankings").to_pylist() if row["hidden_demand"]]
    assert "Almond croissant" in hidden
    assert "Baguette" not in hidden
