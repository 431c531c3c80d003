import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter
from support.catalogs import by_id, mixed_catalog

NOISE = np.random.default_rng(4).normal(0, 5, 48)
TIME = np.arange(48)


def test_advice_follows_the_products_own_interval(reviewed):
    rows = by_id(reviewed(*mixed_catalog(60), min_profitability=0.7)).values()
    for row in rows:
        low, high = row["profitability_low"], row["profitability_high"]
        assert low <= row["profitability"] <= high
        assert row["advice"] == ("keep" if low >= 0.7 else "curtail" if high < 0.7 else "watch")
    assert {row["advice"] for row in rows} == {"keep", "watch", "curtail"}


def test_the_observed_hit_rate_counts_months_whose_profit_reached_the_target(reviewed):
    history = (85 + NOISE).round()
    row = by_id(reviewed({"A": history}, {"disposal_cost": 1, "shortage_cost": 9}))["A"]
    order = row["order_quantity"]
    sold = np.minimum(history, order)
    profit = 10 * sold - 4 * order - (order - sold) - 9 * (history - sold)
    assert 0 < row["observed_hit_rate"] == np.mean(profit >= 480) < 1


def test_a_low_season_alone_never_curtails(reviewed):
    season = -30 * np.cos(TIME * np.pi / 6)  # the coming month is the trough
    rows = by_id(reviewed({"sound": 100 + season + NOISE, "weak": 60 + season + NOISE}))
    assert rows["sound"]["profitability_high"] < 0.8
    assert (rows["sound"]["advice"], rows["weak"]["advice"]) == ("watch", "curtail")
    assert "low season" in rows["sound"]["warnings"]
    true_mean_chance = stats.norm.cdf((100 + season[:12] - 80) / 5).mean()
    assert rows["sound"]["year_round_profitability"] == pytest.approx(true_mean_chance, abs=0.03)


def test_without_a_seasonal_model_there_is_no_year_round_figure(reviewed):
    rising = np.random.default_rng(0).normal(50 + 2 * TIME, 5)
    record = reviewed({"A": rising, "new": np.where(TIME > 40, 90 + NOISE, np.nan)})
    rows = by_id(record)
    assert (rows["A"]["model"], rows["new"]["model"]) == ("trend", "steady")
    assert rows["A"]["year_round_profitability"] is None
    assert rows["A"]["mean_demand"] == pytest.approx(50 + 2 * 48, abs=3)
    assert "less squared error" in record.summary["model_reason"]
    assert "simpler model serves 1 product" in record.summary["model_reason"]


def test_an_unreliable_estimate_gives_watch_unless_the_hit_rate_agrees(reviewed):
    histories = {
        "spiky": np.where(TIME % 12 == 5, 3000, 100 + NOISE),  # yet always over the 80 needed
        "rare": np.where(TIME % 7 == 0, 90, 0),
    }
    rows = by_id(reviewed(histories, model="steady", adjust=False))
    assert rows["spiky"]["profitability_high"] < 0.8
    assert (rows["spiky"]["advice"], rows["rare"]["advice"]) == ("watch", "curtail")
    for row in rows.values():
        assert not row["is_reliable"]
        assert "unreliable: go by observed_hit_rate" in row["warnings"]


def test_adjustment_widens_the_limits_and_leaves_the_estimate(reviewed):
    shocks = np.random.default_rng(0).normal(0, 4, (12, 48))
    histories = dict(zip("ABCDEFGHIJKL", 90 + lfilter([1], [1, -0.6], shocks), strict=True))
    plain, adjusted = (
        by_id(reviewed(histories, model="steady", adjust=on)) for on in (False, True)
    )
    for before, after in zip(plain.values(), adjusted.values(), strict=True):
        assert after["capacity_index"] == before["capacity_index"]
        assert (
            after["index_low"] < before["index_low"] < before["index_high"] <= after["index_high"]
        )
    assert any("serially correlated" in (row["warnings"] or "") for row in plain.values())
    assert not any("serially correlated" in (row["warnings"] or "") for row in adjusted.values())


def test_a_product_that_stopped_selling_is_pointed_out(reviewed):
    histories = {"A": 100 + NOISE, "gone": np.where(TIME < 44, 100 + NOISE, np.nan)}
    assert "no sales lately" in by_id(reviewed(histories, model="steady"))["gone"]["warnings"]
    rows = by_id(reviewed(histories))
    assert rows["gone"]["warning_codes"] == ["discontinued"]
    assert rows["A"]["warnings"] is None


def test_zeros_that_look_like_months_before_a_launch_are_pointed_out(reviewed):
    histories = {"late": np.where(TIME < 20, 0, 100 + NOISE), "rare": np.where(TIME % 7 == 6, 9, 0)}
    rows = by_id(reviewed(histories))
    assert "not on sale yet" in rows["late"]["warnings"]
    assert "zeros_before_launch" not in rows["rare"]["warning_codes"]
