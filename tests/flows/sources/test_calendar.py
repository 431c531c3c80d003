"""Stray dates, closed days and days without data, from the file to the review and the orders."""

import logging
from datetime import date, timedelta
from functools import partial

import numpy as np
import pyarrow as pa
import pytest
from support import chains, exports
from support.days import daily_rows, daily_text
from support.exports import catalog_of, histories, notices

from shelfrank.flows import backtest, check, compare, introduce, orders

CATALOG = catalog_of(*"ABC")
WEEK = [10, 10, 10, 10, 20, 40, None]


def half_year(missing=()):
    sales = [None if at in missing else WEEK[at % 7] for at in range(182)]
    return daily_rows(dict.fromkeys("ABC", sales))


def months_of_a(folder, rows, **options):
    inputs = exports.read(folder, daily_text(rows), CATALOG, **options)
    return histories(inputs)["A"], notices(inputs)


@pytest.mark.parametrize("stray", ["1900-01-01", "2023-10-05", "2024-09-01", "2052-03-01"])
@pytest.mark.parametrize("step", [1, 7, None], ids=["days", "weeks", "months"])
def test_a_stray_date_changes_nothing_but_the_notices(tmp_path, step, stray):
    dates = [date(2024, month, 1) for month in range(1, 7)]
    if step:
        dates = [date(2024, 1, 1) + timedelta(at) for at in range(0, 182, step)]
    rows = [[product, day, 7] for product in "ABC" for day in dates]
    period = "week" if step else "month"
    clean, given = (
        exports.read(tmp_path, daily_text(each), CATALOG, selling_period=period)
        for each in (rows, [*rows, ["B", stray, 7]])
    )
    assert given.demand_fingerprint == clean.demand_fingerprint
    (notice,) = {*given.notices} - {*clean.notices}
    assert f"demand.csv: left out 1 row dated {stray} ('B')" in notice


@pytest.mark.parametrize("step", [1, 7, None], ids=["days", "weeks", "months"])
def test_stray_dates_within_a_gap_make_no_months_of_zeros(tmp_path, step):
    dates = np.arange("2022-01", "2025-01", dtype="datetime64[M]").astype("datetime64[D]")
    dates = np.arange(dates[0], dates[-1], step) if step else dates
    rows = [[product, day, 7] for product in "ABC" for day in dates.tolist() if day.year != 2023]
    strays = [["A", "2023-03-04", 7], ["B", "2023-07-01", 7], ["A", "2023-10-07", 7]]
    (clean, _), (months, said) = (months_of_a(tmp_path, each) for each in (rows, rows + strays))
    assert months == clean
    assert "left out 3 rows dated 2023-03-04 ('A'), " in said and "alone in a gap" in said


def test_orders_and_check_leave_a_stray_date_out_too(tmp_path):
    demand = exports.save(
        tmp_path / "demand.csv", daily_text([*half_year(), ["B", "2052-03-01", 7]])
    )
    catalog = exports.save(tmp_path / "catalog.csv", CATALOG)
    plan, checked = orders(demand, catalog), check(demand, catalog)
    assert plan.first_date == date(2024, 6, 30)
    assert checked.figures["last_month"] == "2024-06"
    assert "2052-03-01" in "".join(checked.notices)


@pytest.mark.parametrize(
    "job", [partial(backtest, months=1), partial(compare, "bap", "rye"), partial(introduce, "tin")]
)
def test_jobs_at_one_location_name_its_stray_date(tmp_path, caplog, job):
    sales = chains.sales({"north": 100, "south": 50})
    stray = pa.Table.from_pylist([sales.to_pylist()[0] | {"date": "2052-03"}], sales.schema)
    options = {"location_column": "shop", "location": "north", "model": "steady", "store": tmp_path}
    with caplog.at_level(logging.INFO, "shelfrank"):
        job(demand=pa.concat_tables([sales, stray]), catalog=chains.CATALOG, **options)
    assert "left out 1 row dated 2052-03" in caplog.text


def test_a_gap_is_made_up_by_its_weekdays_usual_sales(tmp_path):
    whole, _ = months_of_a(tmp_path, half_year())
    months, said = months_of_a(tmp_path, half_year(range(39, 48)))
    assert months == whole
    assert "no sales from 2024-02-09 to 2024-02-17" in said and "2024-02 was scaled up" in said


def test_a_month_that_is_mostly_a_gap_is_left_out(tmp_path):
    whole, _ = months_of_a(tmp_path, half_year())
    months, said = months_of_a(tmp_path, half_year(range(36, 57)))
    assert months == [whole[0], None, *whole[2:]]
    assert "2024-02 was left out" in said and "No product has a row" not in said


def test_closed_days_count_as_zero(tmp_path):
    february = months_of_a(tmp_path, half_year())[0][1]
    assert months_of_a(tmp_path, half_year([39]))[0][1] == february - 20
    events = exports.save(tmp_path / "events.csv", "event,start,end\nclosed,2024-02-05,2024-02-10")
    for options in ({"events": events}, {"thin_months": "keep"}):
        assert months_of_a(tmp_path, half_year(range(35, 41)), **options)[0][1] == february - 100


def test_a_missing_week_is_no_zero(tmp_path):
    mondays = [date(2024, 1, 1) + timedelta(7 * week) for week in range(14) if week != 6]
    months, _ = months_of_a(tmp_path, [[each, day, 70] for each in "ABC" for day in mondays])
    assert months == pytest.approx([310, 290, 310])


def test_days_say_which_were_closed(tmp_path):
    text = daily_text(half_year(range(39, 44)))
    days = exports.read(tmp_path, text, CATALOG, selling_period="day").days
    assert np.flatnonzero(days.is_closed).tolist() == [*range(6, 181, 7)]
    assert np.flatnonzero(~days.is_closed & ~days.is_open).tolist() == [39, 40, 42, 43]
    assert days.until(days.first_day + 9).is_closed.size == 10
