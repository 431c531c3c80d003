import csv
import json
from datetime import date

import numpy as np
import pyarrow as pa
import pytest
from click.testing import CliRunner
from support.prefect_api import Api, configured

from shelfrank.flows import InputError
from shelfrank.flows.cli.main import main
from shelfrank.flows.jobs.orders import orders

CATALOG = {"product_id": ["bun", "rye"], "price": [1.0, 4.0], "cost": [0.4, 1.6]}


def sales(days=28, step=1):
    """To Wednesday 17 July 2024: 20 rye and 50 buns a day, 80 on Saturdays, closed on Mondays."""
    dates = (np.datetime64("2024-07-17") - step * np.arange(days)).tolist()
    return pa.Table.from_pylist(
        [
            {"product_id": name, "date": day, "quantity": quantity, "unit_price": price}
            for day in dates[::-1]
            for name, quantity, price in (
                ("bun", 80 if day.weekday() == 5 else 50, 1),
                ("rye", 20, 4),
            )
            if day.weekday() != 0
        ]
    )


def catalog(**columns):
    return pa.table(CATALOG | columns)


@pytest.fixture
def command(tmp_path):
    with (tmp_path / "sales.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, sales().column_names)
        writer.writeheader()
        writer.writerows(sales().to_pylist())
    start = ["orders", "--demand", str(tmp_path / "sales.csv"), "--margin", "60%"]
    return lambda *more: CliRunner().invoke(main, [*start, *more], catch_exceptions=False)


def test_four_weeks_give_a_plan_from_the_middle_of_a_month(tmp_path):
    plan = orders(sales(), catalog(), store=tmp_path / "store")
    assert (plan.first_date, plan.last_date) == (date(2024, 7, 18), date(2024, 7, 24))
    expected = [50, 50, 80, 50, 0, 50, 50, 20, 20, 20, 20, 0, 20, 20]
    assert plan.table["quantity"].to_pylist() == pytest.approx(expected, rel=0.1)
    assert plan.expected_profit == pytest.approx(0.6 * 330 + 2.4 * 120, rel=0.07)
    assert not (tmp_path / "store").exists()


def test_weekly_rows_give_the_next_week_unasked():
    rows = orders(sales(8, step=7), catalog(), week_date="start", days=1).table.to_pylist()
    assert [(row["selling_period"], row["date"]) for row in rows] == [
        ("week", date(2024, 7, 24))
    ] * 2


def test_a_mixed_catalog_says_what_it_leaves_out():
    plan = orders(sales(), catalog(selling_period=["week", "month"]))
    assert plan.table["date"].to_pylist() == [date(2024, 7, 22)]
    assert plan.table["quantity"][0].as_py() == pytest.approx(330, rel=0.05)
    assert list(plan.skipped.values()) == [["rye"]]


@pytest.mark.parametrize(
    ("demand", "products", "options", "message"),
    [
        (sales(3), catalog(), {}, "cover 2 days"),
        (sales(), catalog(), {"days": 0}, "--days"),
        (sales(), catalog(), {"days": 400}, "at most 366"),
        (sales(), catalog(), {"selling_period": "month"}, "--selling-period"),
        (sales(), catalog(cost=[5.0, 5.0]), {}, "price is at or under cost"),
    ],
)
def test_bad_input_is_named(demand, products, options, message):
    with pytest.raises(InputError, match=message):
        orders(demand, products, **options)


def test_the_table_is_a_sheet_for_each_week(command):
    lines = [line.split() for line in command("--days", "9").stdout.splitlines()]
    assert ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed", "Likely"] in lines
    first, second = (line for line in lines if line[:1] == ["rye"])
    assert (first[5], int(first[8])) == ("0", sum(map(int, first[1:8])))
    assert len(second) == 5


def test_csv_and_json_hold_the_same_rows(command):
    rows = json.loads(command("--format", "json").stdout)
    lines = list(csv.DictReader(command("--format", "csv").stdout.splitlines()))
    assert len(rows) == 14
    assert [(row["date"], row["quantity"]) for row in rows] == [
        (line["date"], float(line["quantity"])) for line in lines
    ]


def test_it_runs_as_a_prefect_flow(prefect_server):
    with configured(prefect_server):
        plan = orders(sales(), catalog(), runner="prefect")
    assert plan.table == orders(sales(), catalog(), runner="direct").table
    assert Api(prefect_server).every("flow_runs", flows={"name": {"any_": ["orders"]}})


def test_takings_in_the_place_of_quantities_give_the_orders_of_their_units(tmp_path):
    lines = [
        f"{row['product_id']},{row['date']},{row['quantity'] * 1.13:.2f},1.13"
        for row in sales().to_pylist()
    ]
    (tmp_path / "till.csv").write_text("\n".join(["unique_id,ds,y,unit_price", *lines]))
    command = ["orders", "--demand", str(tmp_path / "till.csv"), "--margin", "60%"]
    found, told = (
        CliRunner().invoke(main, command + more) for more in ([], ["--revenue-column=y"])
    )
    assert (found.exit_code, found.stdout) == (0, told.stdout)
