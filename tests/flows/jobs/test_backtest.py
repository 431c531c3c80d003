import json

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pytest
from support.catalogs import by_id, catalog_table, demand_table, mixed_catalog, run

from shelfrank.core.scoring import Tally
from shelfrank.flows import InputError, backtest, review
from shelfrank.sql import Store


def tables(histories, columns):
    return demand_table(histories), catalog_table(histories, **columns)


def with_later_months_changed(histories, first):
    later = np.arange(36) >= first
    return {id_: np.where(later, np.arange(36) ** 2, each) for id_, each in histories.items()}


def test_later_months_cannot_change_an_earlier_review(reviewed):
    histories, columns = mixed_catalog(20)
    expected = reviewed({id_: each[:26] for id_, each in histories.items()}, columns)
    found = reviewed(with_later_months_changed(histories, 26), columns, month="2022-02")
    for table in ("rankings", "fits", "checks", "skipped"):
        assert by_id(found, table) == by_id(expected, table)


def test_later_months_cannot_change_an_earlier_backtest():
    histories, columns = mixed_catalog(20)
    changed = with_later_months_changed(histories, 26)
    expected = backtest(*tables(histories, columns), month="2022-02", months=3)
    assert backtest(*tables(changed, columns), month="2022-02", months=3) == expected
    assert backtest(*tables(changed, columns), month="2022-03", months=3) != expected


@pytest.mark.parametrize("settings", [{"model": "trend"}, {"method": "paper"}])
def test_scores_equal_those_worked_out_from_published_reviews(reviewed, tmp_path, settings):
    random = np.random.default_rng(0)
    start = random.uniform(70, 100, 6)
    level = np.where(np.arange(25) < 15, start[:, None], start[::-1, None])  # fortunes turn
    histories = dict(zip("ABCDEF", random.normal(level, 3), strict=True))
    errors, hits, claims = [], dict.fromkeys(histories, 0), None
    for month in range(12, 24):
        label = f"{2020 + month // 12}-{month % 12 + 1:02d}"
        rows = by_id(reviewed(histories, month=label, store=tmp_path, **settings))
        claims = claims or Store(tmp_path).query("from comparisons where is_significant")
        for id_, row in rows.items():
            order, demand = row["order_quantity"], histories[id_][month + 1]
            has_reached = 10 * min(order, demand) - 4 * order >= 480
            errors.append(row["profitability"] - has_reached)
            hits[id_] += has_reached
    contradicted = sum(
        hits[row["product_b"]] > hits[row["product_a"]] for row in claims.to_pylist()
    )

    result = backtest(*tables(histories, {}), months=12, **settings)
    [score] = [each for each in result.models if each.model == settings.get("model", "steady")]
    assert score.brier_score == pytest.approx(np.mean(np.square(errors)))
    assert score.mean_bias == pytest.approx(np.mean(errors))
    assert (score.forecasts, score.claims, score.contradicted) == (72, len(claims), contradicted)
    assert contradicted > 0
    assert sum(band.forecasts for band in result.calibration if band.model == score.model) == 72


def test_auto_forecasts_trending_demand_better_than_steady():
    random = np.random.default_rng(0)
    level = 80 + random.uniform(-1, 1, (40, 1)) * np.arange(-28, 8)
    histories = {str(id_): each for id_, each in enumerate(random.normal(level, 5))}
    scores = {each.model: each for each in backtest(*tables(histories, {}), months=6).models}
    assert scores["auto"].brier_score < 0.8 * scores["steady"].brier_score
    assert abs(scores["auto"].mean_bias) < 0.05


def test_the_orders_earnings_equal_those_worked_out_from_published_reviews(reviewed):
    histories, columns = mixed_catalog(6)
    expected = profit = leftover = 0
    for month in ("10", "11"):
        for id_, row in by_id(reviewed(histories, columns, month=f"2022-{month}")).items():
            at, order, demand = (
                int(id_[1:]),
                row["recommended_order"],
                histories[id_][24 + int(month)],
            )
            price, disposal, shortage = (
                columns[name][at] for name in ("price", "disposal_cost", "shortage_cost")
            )
            left, short = max(order - demand, 0), max(demand - order, 0)
            profit += price * (order - left) - 4 * order - disposal * left - shortage * short
            expected, leftover = expected + row["expected_profit"], leftover + left
    [found] = backtest(*tables(histories, columns), months=2).orders
    assert (found.selling_period, found.rule, found.product_months) == ("month", "recommended", 12)
    assert [found.expected_profit, found.profit, found.leftover] == pytest.approx(
        [expected, profit, leftover]
    )


def test_daily_orders_are_followed_through_the_days_beside_the_weekday_rule(tmp_path):
    days = np.arange("2023-01-01", "2023-10-01", dtype="datetime64[D]")
    sales = np.random.default_rng(0).poisson([[30], [60]], (2, len(days)))
    demand = pa.table(
        {
            "product_id": np.repeat(["A", "B"], len(days)),
            "date": np.tile(days, 2),
            "quantity": sales.ravel(),
        }
    )
    inputs = demand, catalog_table("AB", target_profit=[4_800.0, 9_000.0])
    record = review(*inputs, selling_period="day", month="2023-08", store=tmp_path)
    orders = record.table("orders").sort_by([("product_id", "ascending"), ("date", "ascending")])
    planned = orders["quantity"].to_numpy().reshape(2, 30)
    profit = (10 * np.minimum(planned, sales[:, -30:]) - 4 * planned).sum(axis=1)
    rows = [by_id(record)[name] for name in "AB"]
    errors = [
        row["profitability"] - (each >= row["target_profit"])
        for row, each in zip(rows, profit, strict=True)
    ]

    result = backtest(*inputs, selling_period="day", months=1)
    ours, rule = result.orders
    assert ours.profit == pytest.approx(profit.sum())
    assert ours.best_profit == rule.best_profit == 6 * sales[:, -30:].sum()
    assert (rule.rule, rule.expected_profit) == ("weekday rule", None)
    assert 0.8 * rule.best_profit < rule.profit < rule.best_profit
    assert result.models[0].brier_score == pytest.approx(np.mean(np.square(errors)))

    early = backtest(*inputs, selling_period="day", month="2023-03")
    assert (early.models, early.orders[0].product_months) == ((), 4)
    assert "no product could be ranked yet. The daily orders" in early.conclusion


def test_points_off_is_the_gap_in_each_tenth_weighted_by_its_count():
    chance, has_reached = np.array([0.05, 0.05, 0.55, 1.0]), np.array([True, False, False, True])
    assert Tally.of(chance, has_reached).points_off == pytest.approx(100 * (0.45 * 2 + 0.55) / 4)


def test_too_little_history_says_how_much_is_needed():
    with pytest.raises(InputError, match=r"needs at least 13 months.*has 12"):
        backtest(*tables(*mixed_catalog(3, months=12)))


def test_the_command_prints_every_format_and_writes_no_store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, table in zip(("d.csv", "c.csv"), tables(*mixed_catalog(5)), strict=True):
        pyarrow.csv.write_csv(table, name)
    command = ("backtest", "--demand", "d.csv", "--catalog", "c.csv", "--months", 2)
    result = json.loads(run(*command, "--format", "json").stdout)
    assert [each["model"] for each in result["models"]][:2] == ["auto", "steady"]
    assert run(*command).stdout.strip().endswith(result["conclusion"])
    assert run(*command, "--format", "csv").stdout.startswith("model,forecasts,brier_score")
    assert run(*command, "--format", "csv", "--calibration").stdout.startswith("model,chance_from")
    assert run(*command, "--format", "csv", "--orders").stdout.startswith("selling_period,rule")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["c.csv", "d.csv"]
