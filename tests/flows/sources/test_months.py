from collections import defaultdict
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import exports
from support.exports import histories, notices, span

from shelfrank.flows.base.errors import MonthNotArrivedError


def read(folder, body, header=("product_id", "date", "quantity"), **options):
    catalog = exports.catalog_of(*sorted({row[0] for row in body}))
    return exports.read(folder, exports.text(body, header), catalog, **options)


def days(first, last, step=1):
    first, last = date.fromisoformat(first), date.fromisoformat(last)
    return [first + timedelta(each) for each in range(0, (last - first).days + 1, step)]


STEADY = [["B", f"2024-0{month}", 5] for month in (1, 2, 3)]


@pytest.mark.parametrize(("missing", "mean"), [("zero", 20 / 3), ("skip", 10)])
def test_a_missing_row_while_others_sold(tmp_path, missing, mean):
    inputs = read(tmp_path, [["A", "2024-01", 10], ["A", "2024-03", 10], *STEADY], missing=missing)
    assert np.nanmean(inputs.panel.quantity[0]) == pytest.approx(mean)
    assert "1 missing month of 1 product" in notices(inputs)


def test_a_month_without_any_row_is_a_gap(tmp_path):
    inputs = read(tmp_path, [STEADY[0], STEADY[2]])
    assert histories(inputs) == {"B": [5, None, 5]}
    assert "No product has a row in 2024-02" in notices(inputs)


def test_months_before_the_first_row_are_not_zeros(tmp_path):
    assert histories(read(tmp_path, [["A", "2024-03", 7], *STEADY]))["A"] == [None, None, 7]


def test_a_negative_month_counts_as_zero(tmp_path):
    inputs = read(tmp_path, [*STEADY, ["B", "2024-01", -2], ["B", "2024-02", -9]])
    assert histories(inputs) == {"B": [3, 0, 5]}
    assert inputs.panel.was_negative.tolist() == [[False, True, False]]
    assert "a negative month counts as 0" in notices(inputs)


def test_sales_that_reach_stock_are_flagged(tmp_path):
    body = [[*row, stock] for row, stock in zip(STEADY, [9, 5, ""], strict=True)]
    inputs = read(tmp_path, body, ("sku", "month", "sold", "stock"))
    assert inputs.panel.sold_out.tolist() == [[False, True, False]]


def test_days_that_begin_and_end_mid_month(tmp_path):
    inputs = read(tmp_path, [["A", day, 1] for day in days("2024-01-04", "2024-04-28")])
    assert histories(inputs) == {"A": [29, 31]}
    assert "2024-01 is incomplete" in notices(inputs) and "2024-04 is incomplete" in notices(inputs)


@pytest.mark.parametrize(
    ("first", "last", "is_open"),
    [
        ("2024-01-02", "2024-03-30", lambda day: True),
        ("2024-06-04", "2024-08-30", lambda day: day.weekday() < 5),  # shut Saturday to Monday
        ("2023-01-05", "2024-12-23", lambda day: (1, 4) < (day.month, day.day) < (12, 24)),
        ("2024-01-04", "2024-06-27", lambda day: day.weekday() in (1, 3)),
    ],
    ids=["the 1st and the 31st", "weekends and a holiday", "every Christmas", "market days"],
)
def test_a_closed_shop_loses_no_month(tmp_path, first, last, is_open):
    inputs = read(tmp_path, [["A", day, 1] for day in days(first, last) if is_open(day)])
    assert span(inputs) == (first[:7], last[:7])


@pytest.mark.parametrize("day", [1, 15, 28])
def test_monthly_rows_are_never_partial(tmp_path, day):
    body = [["A", date(2024, month, day), 5] for month in range(1, 7)]
    assert span(read(tmp_path, body)) == ("2024-01", "2024-06")
    correction = ["A", "2024-03-20", -1]
    assert histories(read(tmp_path, [*body, correction])) == {"A": [5, 5, 4, 5, 5, 5]}


def test_monthly_rows_counted_on_different_days_are_never_partial(tmp_path):
    body = [[f"P{day}", date(2024, month, day), 5] for month in (1, 2, 3) for day in range(10, 20)]
    assert span(read(tmp_path, body)) == ("2024-01", "2024-03")


def test_one_day_of_invoice_lines_is_too_short(tmp_path):
    body = [["A", f"2024-01-01 08:{minute}:00", 1] for minute in range(10, 20)]
    with pytest.raises(MonthNotArrivedError, match="no complete month"):
        read(tmp_path, body)


@pytest.mark.parametrize(
    ("header", "spelled", "options"),
    [
        ("date", str, {}),
        ("week", lambda monday: f"{monday:%G-W%V}", {}),
        ("week ending", lambda monday: monday + timedelta(6), {}),
        ("week", lambda monday: f"{monday:%G%V}", {}),
        ("date", lambda monday: monday + timedelta(6), {"week_date": "end"}),
    ],
)
def test_weeks_are_spread_by_days(tmp_path, header, spelled, options):
    mondays = days("2023-12-25", "2024-05-06", 7)
    sold = {monday: 70 + 7 * number for number, monday in enumerate(mondays)}
    by_month = defaultdict(float)
    for monday, quantity in sold.items():
        for weekday in range(7):
            by_month[(monday + timedelta(weekday)).month] += quantity / 7
    body = [["A", spelled(monday), quantity] for monday, quantity in sold.items()]
    inputs = read(tmp_path, body, ("sku", header, "qty"), **options)
    assert span(inputs) == ("2024-01", "2024-04")
    assert histories(inputs)["A"] == pytest.approx([by_month[month] for month in (1, 2, 3, 4)])


def test_year_and_week_in_two_columns(tmp_path):
    body = [["A", 2024, week, 7] for week in range(1, 14)]
    inputs = read(tmp_path, body, ("sku", "year", "week", "qty"))
    assert histories(inputs)["A"] == pytest.approx([31, 29, 31])


def test_weeks_that_start_on_each_product_s_own_day(tmp_path):
    body = [["A", day, 7] for day in days("2023-12-25", "2024-04-08", 7)]
    body += [["B", day, 7] for day in days("2023-12-28", "2024-04-08", 7)]
    assert read(tmp_path, body).panel.quantity == pytest.approx(np.array([[31, 29, 31]] * 2))


@given(
    st.lists(st.tuples(st.sampled_from("ABC"), st.integers(1, 6), st.integers(-5, 50)), min_size=1),
    st.sampled_from(["zero", "skip"]),
)
def test_the_panel_equals_a_plain_restatement(tmp_path_factory, entries, missing):
    sums = defaultdict(int)
    for product, month, quantity in entries:
        sums[product, month] += quantity
    months = {month for _, month in sums}

    def expected(product, month):
        if (product, month) in sums:
            return max(sums[product, month], 0)
        is_launched = any((product, earlier) in sums for earlier in range(month))
        return 0 if is_launched and month in months and missing == "zero" else None

    body = [[product, f"2024-{month}", quantity] for product, month, quantity in entries]
    inputs = read(tmp_path_factory.mktemp("panel"), body, missing=missing, thin_months="keep")
    assert histories(inputs) == {
        product: [expected(product, month) for month in range(min(months), max(months) + 1)]
        for product, _ in sums
    }


@pytest.mark.parametrize("step", [1, 7])
def test_the_month_of_a_launch_is_left_out_for_that_product(tmp_path, step):
    body = [["old", day, step] for day in days("2024-01-01", "2024-04-30", step)]
    body += [["new", day, step] for day in days("2024-02-12", "2024-04-30", step)]
    inputs = read(tmp_path, body)
    assert histories(inputs)["new"] == [None, None, pytest.approx(31), pytest.approx(30)]
    assert histories(inputs)["old"] == pytest.approx([31, 29, 31, 30])
    assert "1 product began to sell mid-month" in notices(inputs)


def test_a_slow_seller_keeps_the_month_of_its_first_sale(tmp_path):
    body = [["old", day, 1] for day in days("2024-01-01", "2024-03-31")]
    body += [["slow", day, 1] for day in days("2024-02-20", "2024-03-31", 9)] * 20
    assert histories(read(tmp_path, body))["slow"] == [None, 40, 60]
