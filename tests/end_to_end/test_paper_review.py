"""`review --method paper` and the `lookup` commands, on a real store."""

import numpy as np
import pytest
from paper_published import INPUTS
from support.paper_cases import as_options, refusal, run, run_json, write_inputs
from support.prefect_api import configured

from shelfrank.core.estimate import unbiasing_factor
from shelfrank.core.paper.critical_value import p_value
from shelfrank.core.paper.statistic import Pair, statistic
from shelfrank.flows import review
from shelfrank.flows.analysis.pairs.paper_warning import far_from_min_index
from shelfrank.flows.settings import Settings
from shelfrank.sql import Store


@pytest.fixture
def mixed(tmp_path):
    """Settings for 45 products of mixed costs and histories, in groups of 40, 4 and 1."""
    random = np.random.default_rng(6)
    demand = random.normal(random.uniform(100, 160, (45, 1)), 10, (45, 36))
    demand[::5, :20] = np.nan
    shortage_cost = random.uniform(0.5, 3, 45).round(3) * (np.arange(45) % 7 > 0)
    group = ["x"] * 20 + ["y"] * 4 + ["x"] * 20 + ["z"]
    inputs = write_inputs(tmp_path, demand, shortage_cost=shortage_cost, group=group)
    return inputs | {"store": tmp_path / "store", "method": "paper", "group_by": "aisle"}


def significant(store):
    rows = Store(store).query("select product_a, product_b from comparisons where is_significant")
    return {tuple(row.values()) for row in rows.to_pylist()}


def test_the_magazines_need_only_the_shipped_grid(tmp_path):
    summary = review(**INPUTS, store=tmp_path, method="paper").summary
    assert significant(tmp_path) == {("II", "I"), ("III", "I")}
    assert (summary["grid_hits"], summary["grid_misses"]) == (6, 0)
    (warning,) = [notice for notice in summary["notices"] if "--min-index" in notice]
    assert "2 of 3 products" in warning
    assert "not 1.7%" in warning


def test_decisions_equal_a_plain_restatement_by_p_values(mixed):
    record = review(**mixed, delta=0.2)
    products = [
        ranking | {"omega": np.inf if fit["omega"] is None else fit["omega"]}
        for ranking, fit in zip(
            *(
                record.table(name).sort_by("product_id").to_pylist()
                for name in ("rankings", "fits")
            ),
            strict=True,
        )
    ]
    pairs = [
        (a, b)
        for a in products
        for b in products
        if a is not b and a["peer_group"] == b["peer_group"]
    ]

    def column(side, name):
        return np.array([pair[side][name] for pair in pairs])

    n, omega = ([column(side, name) for side in (0, 1)] for name in ("months", "omega"))
    index = [
        unbiasing_factor(n[side] - 1)
        * (column(side, "mean_demand") - 100)
        / column(side, "sd_demand")
        for side in (0, 1)
    ]
    p = p_value(statistic(*index, *omega), Pair.of(*n, *omega), min_index=2, delta=0.2)
    tests = np.where(column(0, "peer_group") == "x", 40 * 39 / 2, 4 * 3 / 2)
    expected = {
        (a["product_id"], b["product_id"])
        for (a, b), wins in zip(pairs, p <= 0.05 / tests, strict=True)
        if wins
    }

    assert len(expected) > 100
    assert significant(mixed["store"]) == expected
    assert record.table("paper_comparisons").num_rows == len(pairs)
    for product in products:
        counts = [sum(pair[side] == product["product_id"] for pair in expected) for side in (0, 1)]
        assert [product["beats"], product["beaten_by"]] == counts
        assert product["rank_low"] <= product["rank"] <= product["rank_high"]


def test_a_second_review_misses_nothing_until_the_grid_is_damaged(mixed):
    first, second = (review(**mixed).summary for _ in range(2))
    store = Store(mixed["store"])
    assert first["grid_misses"] > 0
    assert (second["grid_hits"], second["grid_misses"]) == (first["grid_misses"], 0)

    (built,) = store.lookup_folder.glob("*built*")
    built.write_bytes(built.read_bytes()[:500])
    verified = run("lookup", "verify", "--store", store.path)
    assert (verified.exit_code, "damaged" in verified.stdout) == (1, True)

    third = review(**mixed).summary
    assert third["grid_misses"] == first["grid_misses"]
    assert any("damaged" in notice for notice in third["notices"])
    assert run("lookup", "verify", "--store", store.path).exit_code == 0
    stored = store.query("select count(*) as n from critical_values")["n"][0].as_py()
    assert stored == 5184 + first["grid_misses"]


def test_lookup_build_leaves_a_review_nothing_to_compute(mixed):
    assert run("lookup", "build", *as_options(mixed), "--runner", "direct").exit_code == 0
    unlimited = "select count(*) as n from critical_values where omega_a is null"
    assert Store(mixed["store"]).query(unlimited)["n"][0].as_py() > 0
    summary = review(**mixed).summary
    assert summary["grid_misses"] == 0
    described = run_json("lookup", "info", "--store", mixed["store"])
    assert [row["values"] for row in described if "built" in row["file"]] == [summary["grid_hits"]]


def test_lookup_build_from_a_catalog_alone_as_a_prefect_flow(tmp_path, prefect_server):
    build = ["lookup", "build", "--catalog", INPUTS["catalog"], "--store", tmp_path]
    assert "--window" in refusal(*build, "--runner", "direct")
    with configured(prefect_server):
        assert "Computed 6 critical values" in run(*build, "--window", 45).stdout
    assert review(**INPUTS, store=tmp_path, method="paper", window=45).summary["grid_misses"] == 0


def test_the_deployed_flow_builds_the_grid_of_the_reviews_method(
    mixed, prefect_server, monkeypatch
):
    from shelfrank.flows.serving.served import build_grids

    for name, value in mixed.items():
        monkeypatch.setenv(f"SHELFRANK_{name.upper()}", str(value))
    with configured(prefect_server):
        assert build_grids(return_state=True).message.startswith("Computed")
    assert review().summary["grid_misses"] == 0


def test_more_than_a_thousand_in_a_group_is_refused(tmp_path):
    inputs = write_inputs(tmp_path, np.random.default_rng(7).normal(120, 10, (1001, 6)))
    message = refusal("review", *as_options(inputs), "--method=paper", "--store", tmp_path / "s")
    assert "1,001" in message
    assert "--method calibrated" in message
    assert not (tmp_path / "s").exists()


def test_one_product_has_no_pairs(tmp_path):
    inputs = write_inputs(tmp_path, np.random.default_rng(7).normal(120, 10, (1, 12)))
    record = review(**inputs, method="paper", store=tmp_path / "store")
    assert record.table("paper_comparisons").num_rows == 0
    assert record.table("rankings")["beats"].to_pylist() == [0]


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        ([1.8, 2.0, 2.3], None),
        # A seeded simulation of 20 equal products at 3.5 over 36 months gives 57%.
        ([3.5] * 20, "among 20 equal products there is 57."),
        ([0.0] * 50 + [30.0] * 2, "index of 30.0"),
        ([0.0] * 3, "misses real differences"),
        ([-1000.0, 2.0, 1000.0], "above 99.9%"),
    ],
)
def test_the_warning_gives_the_true_error_rate(index, expected):
    months, group = np.full(len(index), 36.0), np.zeros(len(index), dtype=int)
    notices = far_from_min_index(np.array(index), months, group, Settings())
    assert [expected in notice for notice in notices] == ([] if expected is None else [True])
