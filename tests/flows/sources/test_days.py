"""Sales by day and by week, for goods that do not keep for a month."""

from collections import Counter
from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import exports
from support.days import daily_rows, daily_text, day_number
from support.exports import catalog_of, notices, read

from shelfrank.flows import InputError
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_days

NAN = np.nan
MIXED = "product_id,price,cost,selling_period\nA,4,1,day\nB,4,1,\nC,4,1,week\n"
THREE = {"A": [3] * 70, "B": [5] * 70, "C": [7] * 70}


def days_of(tmp_path, demand, catalog, *, assume_period=False, **options):
    places = {"demand": demand, "catalog": catalog}
    places = {name: exports.save(tmp_path / f"{name}.csv", text) for name, text in places.items()}
    return read_days(Settings(**places, **options), assume_period=assume_period)


def test_days_run_to_the_last_one_and_hold_only_what_perishes_sooner_than_a_month(tmp_path):
    inputs = read(tmp_path, daily_text(daily_rows(THREE)), MIXED)
    days = inputs.days
    assert exports.span(inputs) == ("2024-01", "2024-02")
    assert (days.first_day, days.last_day) == (day_number("2024-01-01"), day_number("2024-03-10"))
    assert (days.step, days.rows.tolist(), days.sold_out) == (1, [0, 2], None)
    assert days.quantity.tolist() == [THREE["A"], THREE["C"]]
    assert days.until(day_number("2024-01-31")).quantity.shape == (2, 31)
    assert "--selling-period" not in notices(inputs)


def test_what_a_missing_blank_or_negative_day_means(tmp_path):
    sales = {"A": [2, None, 4, None, 1, "", -3], "B": [None, None, 9, None, None, 9, 9]}
    text = daily_text(daily_rows(sales | {"stranger": [None, 1]}))
    inputs = days_of(tmp_path, text, catalog_of("A", "B"), selling_period="day")
    assert inputs.days.is_open.tolist() == [True, True, True, False, True, True, True]
    expected = [[2, 0, 4, NAN, 1, NAN, 0], [NAN, NAN, 9, NAN, 0, 9, 9]]
    np.testing.assert_equal(inputs.days.quantity, expected)
    assert "on 1 day (2024-01-04): taken for closures" in notices(inputs)
    skipping = days_of(tmp_path, text, catalog_of("A", "B"), selling_period="day", missing="skip")
    np.testing.assert_equal(skipping.days.quantity[0], [2, NAN, 4, NAN, 1, NAN, 0])


def test_weekly_days_off_need_no_notice(tmp_path):
    text = daily_text(daily_rows({"A": [8, 9, 7, 8, 9, 12, None] * 4}))
    inputs = days_of(tmp_path, text, catalog_of("A"), selling_period="day")
    assert (~inputs.days.is_open).sum() == 3 and inputs.notices == ()


def test_a_day_of_zeros_is_a_closure_unless_little_ever_sells(tmp_path):
    def is_open(sales, **options):
        text, catalog = daily_text(daily_rows(sales)), catalog_of(*sales)
        return days_of(tmp_path, text, catalog, selling_period="day", **options).days.is_open

    busy = {name: [8, 9, 7, 8, 9, 12, 0] * 4 for name in "ABC"}
    assert is_open(busy).tolist() == ([True] * 6 + [False]) * 4
    assert is_open(busy, thin_months="keep").all()
    slow = np.random.default_rng(0).poisson(0.4, (3, 60))
    assert not slow.sum(axis=0).all()
    assert is_open(dict(zip("ABC", slow.tolist(), strict=True))).all()


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.sampled_from("ABC"), st.integers(0, 20), st.integers(1, 9))))
def test_invoice_lines_in_any_order_sum_to_their_days(lines):
    lines = [*lines, *(("A", day, 1) for day in (0, 1, 2, 3, 20))]
    product, day, quantity = zip(*lines, strict=True)
    stamps = [f"2024-02-{each + 1:02d} {9 + at % 9:02d}:15" for at, each in enumerate(day)]
    demand = pa.table({"product_id": product, "date": stamps, "quantity": quantity})
    catalog = pa.table({"product_id": list("ABC"), "price": [4] * 3, "cost": [1] * 3})
    days = read_days(Settings(selling_period="day", thin_months="keep"), demand, catalog).days
    sums = Counter()
    for name, when, units in lines:
        sums[name, when] += units
    for name, history in zip("ABC", days.quantity, strict=True):
        launch = min((when for each, when in sums if each == name), default=99)
        expected = [
            sums[name, when] if when in day and when >= launch else NAN for when in range(21)
        ]
        np.testing.assert_equal(history, expected)


@pytest.mark.parametrize(
    ("heading", "spell"),
    [
        ("week", lambda monday: f"{monday:%G-W%V}"),
        ("week ending", lambda monday: monday + timedelta(6)),
        ("date", lambda monday: monday),
    ],
)
def test_weekly_rows_give_a_column_a_week(tmp_path, heading, spell):
    rows = [["C", spell(date(2024, 1, 1) + timedelta(7 * week)), week + 1] for week in range(10)]
    del rows[4]
    inputs = read(tmp_path, exports.text(rows, ("sku", heading, "qty")), MIXED)
    days = inputs.days
    assert (days.first_day, days.step, days.rows.tolist()) == (day_number("2024-01-01"), 7, [2])
    np.testing.assert_equal(days.quantity, [[1, 2, 3, 4, NAN, 6, 7, 8, 9, 10]])
    assert days.until(day_number("2024-01-31")).is_open.size == 4
    assert inputs.catalog.is_faulty.tolist() == [True, False, False]


def test_daily_rows_summed_into_months_say_what_that_assumes(tmp_path):
    inputs = read(tmp_path, daily_text(daily_rows(THREE)), catalog_of(*THREE))
    assert inputs.days is None
    assert sum("--selling-period day or week" in notice for notice in inputs.notices) == 1


@pytest.mark.parametrize("period", ["day", "week"])
def test_a_short_period_on_monthly_rows(tmp_path, period):
    with pytest.raises(
        InputError, match=f"period is a {period}, but the demand's rows are monthly"
    ):
        read(tmp_path, exports.text(), selling_period=period)
    catalog = f"product_id,price,cost,selling_period\n00123,4,1,\nBagel,4,1,{period}\n"
    ((reason, applies),) = read(tmp_path, exports.text(), catalog).catalog.faults.items()
    assert "selling period is shorter" in reason and applies.tolist() == [False, True]


def test_orders_assume_the_period_of_the_rows_unless_the_catalog_says(tmp_path):
    text = daily_text(daily_rows({name: sales[:20] for name, sales in THREE.items()}))
    assumed = days_of(tmp_path, text, catalog_of(*THREE), assume_period=True)
    assert assumed.days.rows.tolist() == [0, 1, 2] and "keep for a day" in notices(assumed)
    assert days_of(tmp_path, text, MIXED, assume_period=True).days.rows.tolist() == [0, 2]
    with pytest.raises(InputError, match="Every product keeps for a month"):
        days_of(tmp_path, text, catalog_of(*THREE))
    with pytest.raises(InputError, match="rows are monthly"):
        days_of(tmp_path, exports.text(), exports.CATALOG, assume_period=True)


def test_fingerprints_follow_the_days_of_complete_months_and_the_selling_period(tmp_path):
    def fingerprints(sales, catalog=MIXED):
        inputs = read(tmp_path, daily_text(daily_rows(THREE | {"A": sales})), catalog)
        return inputs.catalog_fingerprint, inputs.demand_fingerprint

    catalog, demand = fingerprints([3] * 70)
    assert fingerprints([3] * 69 + [4]) == (catalog, demand)
    assert fingerprints([2, 4] + [3] * 68)[1] != demand
    assert fingerprints([3] * 70, MIXED.replace("week", "day"))[0] != catalog


def test_fingerprints_of_plain_inputs_are_those_of_the_first_release(tmp_path):
    inputs = read(tmp_path, exports.text())
    assert (inputs.catalog_fingerprint, inputs.demand_fingerprint) == (
        "6536950c7f237484",
        "27a587d3753a09e7",
    )
