"""Which months are due, and the settings that say when."""

from datetime import datetime

import pytest
from support.shop import months_ago
from support.stored import review_tables

from shelfrank.flows import InputError
from shelfrank.flows.serving.schedule import (
    last_month_due,
    month_just_ended,
    months_reviewed,
    months_to_review,
)
from shelfrank.flows.settings.serving import ServingSettings
from shelfrank.sql import Store


@pytest.mark.parametrize(
    ("moment", "zone", "month"),
    [
        ("2025-01-01T06:00Z", "UTC", "2024-12"),
        ("2024-12-31T17:00Z", "Pacific/Auckland", "2024-12"),
        ("2025-01-01T06:00Z", "America/Los_Angeles", "2024-11"),
    ],
)
def test_a_month_ends_in_the_schedules_time_zone(moment, zone, month):
    assert month_just_ended(datetime.fromisoformat(moment), zone) == month


@pytest.mark.parametrize(
    ("now", "cron", "zone", "month"),
    [
        ("2025-03-01T05:59Z", "0 6 1 * *", "UTC", "2025-01"),
        ("2025-03-01T06:00Z", "0 6 1 * *", "UTC", "2025-02"),
        ("2025-03-01T05:30Z", "0 6 1 * *", "Europe/Oslo", "2025-02"),
        ("2025-03-04T12:00Z", "0 6 5 * *", "UTC", "2025-01"),
        ("2025-03-30T12:00Z", "0 6 L * *", "UTC", "2025-01"),
        ("2025-03-30T12:00Z", "0 6 1 */6 *", "UTC", "2024-12"),
        ("2027-03-30T12:00Z", "0 6 29 2 *", "UTC", "2024-01"),
        ("2025-02-28T11:00Z", "@monthly", "Pacific/Auckland", "2025-02"),
    ],
)
def test_a_month_is_not_due_before_its_run(now, cron, zone, month):
    serving = ServingSettings(cron=cron, timezone=zone)
    assert last_month_due(datetime.fromisoformat(now), serving) == month


def test_without_prefects_dates_a_schedule_is_checked_and_no_month_is_due_early(monkeypatch):
    monkeypatch.setattr("shelfrank.flows.settings.serving.internal", lambda name: None)
    serving = ServingSettings(cron="0 6 L * *")
    assert last_month_due(datetime.fromisoformat("2025-03-30T12:00Z"), serving) == "2025-01"
    with pytest.raises(InputError, match="--cron is"):
        ServingSettings(cron="monthly")


@pytest.mark.parametrize(
    ("reviewed", "months"),
    [
        ([], ["2025-01"]),
        (["2024-12"], ["2025-01"]),
        (["2024-06", "2024-10"], ["2024-11", "2024-12", "2025-01"]),
        (["2024-12", "2025-02"], ["2025-01"]),
    ],
)
def test_missed_months_come_before_the_one_due(reviewed, months):
    assert months_to_review(reviewed, "2025-01") == months


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("cron", "monthly"),
        ("cron", "0 6 30 2 *"),
        # Other dialects of cron take these three.
        ("cron", "0 6 1W * *"),
        ("cron", "R 6 1 * *"),
        ("cron", "H/5 6 1 * *"),
        ("timezone", "Oslo"),
        ("timezone", "posix/Europe/Oslo"),
        ("port", "70000"),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(InputError, match=f"--{name} is"):
        ServingSettings(**{name: value})


def test_a_review_made_before_its_month_ended_does_not_count(tmp_path):
    store = Store(tmp_path)
    for month in (months_ago(1), months_ago(0)):
        store.publish_review(review_tables(month))
    assert months_reviewed(store, "UTC") == [months_ago(1)]
