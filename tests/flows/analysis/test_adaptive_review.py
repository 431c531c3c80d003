"""Whole reviews of demand that needs the adaptive model."""

import numpy as np
import pytest
from support.catalogs import by_id

from shelfrank.core.calibrated import margins, pair_level
from shelfrank.core.costs import Costs
from shelfrank.core.demand.target import chance_of_target
from shelfrank.flows.analysis.tables.fits import stored_evidence, stored_forecast

MONTH = np.arange(36)


def untidy_catalog():
    random = np.random.default_rng(0)
    level = np.linspace(3.5, 6, 30)[:, None] + random.normal(0, 0.08, (30, 36)).cumsum(axis=1)
    demand = random.poisson(np.exp(level + random.normal(0, 0.2, (30, 36))))
    demand[::3] *= random.random((10, 36)) > 0.2
    histories = {f"P{row:02d}": history for row, history in enumerate(demand)}
    return histories, {"shortage_cost": random.choice([0, 1, 9], 30)}


def column(table, name):
    return table[name].to_numpy()


@pytest.mark.parametrize("delta", [0, 0.5])
def test_the_stored_rows_give_back_the_reviews_chances_and_margins(reviewed, delta):
    record = reviewed(*untidy_catalog(), delta=delta)
    rankings, fits = (record.table(name).sort_by("product_id") for name in ("rankings", "fits"))
    assert record.summary["model"] == "adaptive"

    costs = Costs(*(column(fits, name) for name in Costs.__annotations__))
    aimed = column(fits, "target_demand"), column(rankings, "order_quantity")
    chance = chance_of_target(stored_forecast(rankings, fits), costs, *aimed)
    assert chance == pytest.approx(column(rankings, "profitability"))
    assert (column(rankings, "profitability_low") <= chance + 1e-9).all()
    assert (column(rankings, "profitability_high") >= chance - 1e-9).all()

    found = margins(stored_evidence(rankings, fits), level=pair_level(0.05, 30), delta=delta)
    for name, values in vars(found).items():
        assert values == pytest.approx(column(fits, name), rel=2e-3, abs=1e-4)
    assert (found.defender_score > found.score).all() == bool(delta)


def test_products_that_stop_are_named_and_leave_the_others_alone(reviewed):
    noise = np.random.default_rng(1).normal(0, 5, (8, 36))
    sound = {f"S{row}": 100 + noise[row] for row in range(5)}
    stopped = {
        "gone": (100 + noise[5]) * (MONTH < 26),
        "summer": (100 + noise[6]) * (MONTH % 12 // 4 == 1),
        "weak summer": (30 + noise[7]) * (MONTH % 12 // 4 == 1),
    }
    alone, rows = by_id(reviewed(sound)), by_id(reviewed(sound | stopped))
    for product in sound:
        for name in ("model", "profitability", "profitability_low"):
            assert rows[product][name] == alone[product][name]
    assert [(rows[each]["advice"], rows[each]["warning_codes"][0]) for each in stopped] == [
        ("curtail", "discontinued"),
        ("watch", "out_of_season"),
        ("curtail", "out_of_season"),
    ]
    assert all(rows[each]["profitability"] < 0.1 and rows[each]["is_reliable"] for each in stopped)
    assert rows["summer"]["year_round_profitability"] == pytest.approx(1 / 3, abs=0.03)
