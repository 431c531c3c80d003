"""`critical-value`, `power` and `sample-size`."""

import numpy as np
import pytest
from paper_published import TABLE_2, TABLE_3
from support.paper_cases import refusal, run, run_json

from shelfrank.flows import critical_value, power, sample_size

COSTS = ["--costs-a", "15,3,4,5", "--costs-b", "12,2,3,3"]
PAPER = [*COSTS, "--method", "paper"]


def test_single_values_of_example_1():
    c0 = run_json("critical-value", "--n-a", 100, "--n-b", 100, *PAPER)["critical_value"]
    found = run_json("power", "--better-index", 2.6, "--n-a", 100, *PAPER)["power"]
    assert (c0, found) == pytest.approx((0.4078, 0.7576), abs=5e-5)
    assert run_json("sample-size", "--better-index", 2.6, "--power", 0.95, *PAPER)["months"] == 202
    assert run("critical-value", "--n", 100, *COSTS).stdout.endswith(": 0.4078\n")


def test_ranges_give_table_2():
    ranges = ["--min-index", "2:2.6:0.2", "--n", "30(10)200", "--delta", "0:0.5:0.1"]
    rows = run_json("critical-value", *ranges, *COSTS)
    assert [row["delta"] for row in rows] == list(TABLE_2["delta"])
    np.testing.assert_allclose([row["critical_value"] for row in rows], TABLE_2["exact"], atol=1e-5)
    lines = [line.split() for line in run("critical-value", *ranges, *COSTS).stdout.splitlines()]
    assert lines[4] == ["2", "30", "0.7643", "0.8807", "0.9976", "1.1148", "1.2324", "1.3504"]
    assert len(lines) == 4 + 72


def test_lists_give_table_3():
    lists = ["--min-index=2:2.6:0.2", "--difference=0.5:1:0.1", "--power=0.9,0.95,0.975,0.99"]
    rows = run_json("sample-size", *lists, *PAPER)
    found = {(row["min_index"], row["better_index"], row["power"]): row["months"] for row in rows}
    assert found == {(e, better, wanted): exact for e, better, wanted, _, exact in TABLE_3.tolist()}


@pytest.mark.parametrize("method", ["calibrated", "paper"])
@pytest.mark.parametrize("fixed", [{}, {"n_b": 300}, {"n_a": 300}])
def test_the_months_are_the_fewest_that_give_the_power(method, fixed):
    case = {"method": method, "better_index": 3, "delta": 0.2, "costs_a": (15, 3, 4, 5)}
    case |= {"costs_b": (12, 2), "products": 5, **fixed}
    (months,) = sample_size(power=0.9, **case).values
    free = ({"n_a", "n_b"} - fixed.keys()).pop() if fixed else "n"
    fewer, enough = power(**{free: [months - 1, months]}, **case).values
    assert fewer < 0.9 <= enough


def test_products_divides_alpha_by_each_methods_own_count():
    assert critical_value(n=36, products=3).values == critical_value(n=36, alpha=0.05 / 3).values
    divided, given = (
        power(n=36, better_index=3, **x) for x in ({"products": 3}, {"alpha": 0.05 / 6})
    )
    assert divided.values == pytest.approx(given.values)


def test_an_unreachable_cell_does_not_spoil_a_table():
    arguments = ["sample-size", "--better-index", 2.6, "--n-b", "12,200"]
    assert [row["months"] is None for row in run_json(*arguments)] == [True, False]
    assert "never" in run(*arguments).stdout


def test_crossed_lists_keep_only_better_indices():
    plan = power(n=30, min_index="2,3", better_index="2.5,3.5")
    pairs = [(row["min_index"], row["better_index"]) for row in plan.rows()]
    assert pairs == [(2, 2.5), (2, 3.5), (3, 3.5)]


def test_settings_give_the_defaults_and_options_win(monkeypatch):
    monkeypatch.setenv("SHELFRANK_METHOD", "paper")
    monkeypatch.setenv("SHELFRANK_ALPHA", "0.01")
    row = run_json("power", "--n", 30, "--better-index", 3, "--alpha", 0.1)
    assert (row["method"], row["alpha"]) == ("paper", 0.1)
    assert run_json("critical-value", "--n", 30)["alpha"] == 0.01


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("critical-value --n 30 --alpha 0", "between 0 and 1"),
        ("critical-value --n 30 --alpha 0.05,5", "--alpha is '5'"),
        ("critical-value --n 30 --alpha 1e-20", "1e-14"),
        ("critical-value --n 30 --products 1e9", "fewer products"),
        ("critical-value --n-a 3 --n-b 30", "--n-a is '3'"),
        ("critical-value --n 30.5", "whole number"),
        ("critical-value --n 30,", "--n is ''"),
        ("critical-value --n 30 --delta -1", "--delta"),
        ("critical-value --n 30 --min-index nan", "--min-index"),
        ("critical-value", "--n-a"),
        ("critical-value --n 30 --n-a 30", "once"),
        ("critical-value --n 200:30:10", "FIRST:LAST:STEP"),
        ("critical-value --n 30:200:0", "FIRST:LAST:STEP"),
        ("critical-value --n 4:inf", "FIRST:LAST:STEP"),
        ("critical-value --n-a 4:500 --n-b 4:500", "combinations"),
        ("critical-value --n 30 --costs-a 5", "price,cost,disposal,shortage"),
        ("critical-value --n 30 --costs-b 5,6,0,0", "price is at or under cost"),
        ("critical-value --n 30 --costs-b 5,2,1e30,1e30", "proportion"),
        ("critical-value --n 30 --method calibrated", "compare"),
        ("power --n 30", "--better-index"),
        ("power --n 30 --better-index 2", "not above the reference"),
        ("power --n 30 --better-index 3 --method best", "calibrated, paper"),
        ("sample-size --better-index 1.9", "not above the reference"),
        ("sample-size --better-index 3 --power 1", "--power"),
        ("sample-size --better-index 3 --n-a 9 --n-b 9", "no months left"),
        ("sample-size --better-index 2.3 --delta 0.3", "cannot be reached"),
        ("sample-size --better-index 2.00001", "cannot be reached"),
        ("sample-size --better-index 2.5 --n-b 6 --method paper", "cannot be reached"),
    ],
)
def test_bad_input(command, cause):
    assert cause in refusal(*command.split())
