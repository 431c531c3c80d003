import numpy as np
import pytest
from support.catalogs import by_id

from shelfrank.flows import InputError

SOUND = np.random.default_rng(4).normal(100, 5, 24)
NOTHING = np.full(24, np.nan)


@pytest.mark.parametrize(
    ("history", "columns", "reason"),
    [
        (SOUND, {"price": [10, 4]}, "price is at or under cost"),
        (SOUND, {"price": [10, None]}, "no price"),
        (SOUND, {"disposal_cost": [0, -5]}, "salvage value is above cost"),
        (SOUND, {"shortage_cost": [0, -1]}, "shortage cost is negative"),
        (SOUND, {"target_profit": [480, 0]}, "target profit is not above 0"),
        (SOUND, {"target_profit": [480, None]}, "no target profit"),
        (SOUND, {"shortage_cost": [0, 1e12], "disposal_cost": [0, 1e12]}, "out of all proportion"),
        (np.full(24, 0.1 + 0.2), {}, "demand is constant"),
        (np.where(np.arange(24) > 18, SOUND, np.nan), {}, "fewer than 6 months"),
        (NOTHING, {}, "no demand"),
        (0 * SOUND, {}, "no demand"),
    ],
)
def test_one_products_trouble_skips_it_and_the_review_goes_on(reviewed, history, columns, reason):
    record = reviewed({"A": SOUND, "B": history}, columns)
    assert list(by_id(record)) == ["A"]
    assert reason in by_id(record, "skipped")["B"]["reason"]
    assert by_id(record)["A"]["rank_high"] == 1


def test_a_failed_check_is_a_warning_or_a_skip(reviewed):
    histories = {"A": SOUND, "B": np.where(np.arange(24) % 2, SOUND, 0)}
    assert "intermittent" in by_id(reviewed(histories, model="steady"))["B"]["warnings"]
    record = reviewed(histories, model="steady", failed_checks="skip")
    assert "intermittent demand" in by_id(record, "skipped")["B"]["reason"]
    assert (list(by_id(record)), list(by_id(record, "checks"))) == (["A"], ["A", "B"])


def test_the_catalogs_target_wins_over_the_setting(reviewed):
    record = reviewed({"A": SOUND, "B": SOUND}, {"target_profit": [480, None]}, target_profit=500)
    assert [row["target_profit"] for row in by_id(record).values()] == [480, 500]


@pytest.mark.parametrize(
    ("columns", "settings", "message"),
    [
        ({"price": 3}, {}, r"No product is left to rank.*at or under cost \(1 product: 'A'\)"),
        ({}, {"month": "2022-01"}, "last complete month of demand is 2021-12"),
        ({}, {"month": "2019-12"}, "runs from 2020-01 to 2021-12"),
        ({}, {"model": "season", "window": 12}, "needs 18 months.*has 12 months"),
        ({}, {"from_month": "2023-01"}, "--from is 2023-01, after"),
    ],
)
def test_what_stops_a_review_names_the_fix_and_writes_nothing(
    reviewed, tmp_path, columns, settings, message
):
    with pytest.raises(InputError, match=message):
        reviewed({"A": SOUND}, columns, store=tmp_path / "store", **settings)
    assert not (tmp_path / "store").exists()


def test_the_window_and_the_month_choose_the_months_used(reviewed):
    row = by_id(reviewed({"A": SOUND}, month="2021-06", window=10, model="steady"))["A"]
    assert (row["month"], row["months"]) == ("2021-06", 10)
    assert row["mean_demand"] == pytest.approx(SOUND[8:18].mean())
