from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pytest
from support.days import day_number

from shelfrank.flows.analysis.periods import plan_upcoming
from shelfrank.flows.base.errors import InputError
from shelfrank.flows.runners.shards import on_threads
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_days

ASCENSION = [date(2022, 5, 26), date(2023, 5, 18), date(2024, 5, 9), date(2025, 5, 29)]
CORPUS_CHRISTI = [day + timedelta(21) for day in ASCENSION]  # in Bavaria, but not in Berlin
SPRING_BANK_HOLIDAY = [date(2022, 6, 2), date(2023, 5, 29), date(2024, 5, 27)]


def read(holidays, events=None):
    """Three times the sales on two German holidays, and closed on a British one."""
    days = [date(2022, 1, 1) + timedelta(day) for day in range(1240)]
    days = [day for day in days if day not in SPRING_BANK_HOLIDAY]
    means = [300 if day in ASCENSION + CORPUS_CHRISTI else 100 for day in days]
    sales = np.random.default_rng(0).poisson(means)
    demand = pa.table({"product_id": ["Bun"] * len(days), "date": days, "quantity": sales})
    catalog = pa.table({"product_id": ["Bun"], "price": [3], "cost": [1.5]})
    return read_days(Settings(holidays=holidays, selling_period="day"), demand, catalog, events)


@pytest.mark.parametrize(
    ("code", "expected"),
    [("de-by", [100, 300, 300]), ("DE-BE", [100, 300, 100]), ("GB-ENG", [0, 100, 100])],
)
def test_moving_holidays_raise_the_order_or_close_the_shop(code, expected):
    orders = plan_upcoming(read(code), 28, on_threads).orders
    by_day = dict(zip(orders.day, orders.quantity, strict=True))
    found = [by_day[day_number(day)] for day in ("2025-05-26", "2025-05-29", "2025-06-19")]
    assert found == pytest.approx(expected, rel=0.12)


def test_holidays_join_the_listed_events_and_an_observed_one_keeps_its_name():
    names = read("US", pa.table({"date": ["2024-07-01"], "event": ["fair"]})).events.names
    assert {"fair", "Christmas Day"} <= {*names}
    assert not any("observed" in name for name in names)


@pytest.mark.parametrize(("code", "fix"), [("France", "such as FR"), ("DE-XX", "DE-BY, DE-HB")])
def test_an_unknown_code_is_refused_with_the_fix(code, fix):
    with pytest.raises(InputError, match=f"holidays.*{fix}"):
        Settings(holidays=code)
