import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats
from support.catalogs import by_id, catalog_table, demand_table, mixed_catalog

from shelfrank.flows import review
from shelfrank.sql import Store

seeds = st.integers(0, 10_000)
few_examples = settings(max_examples=8)
UNITLESS = ("rank", "rank_low", "rank_high", "beats", "beaten_by", "advice", "warnings", "model")
CHANCES = ("profitability", "profitability_low", "capacity_index", "observed_hit_rate")


def restated_scores(history, price, cost, disposal, shortage, target, level, delta):
    """Lower, centre, centre + δ and upper + δ on the test's scale, by SciPy and Eq. 4."""
    sample = history[~np.isnan(history)]
    n, margin, excess = len(sample), price - cost, cost + disposal
    t = math.sqrt(n) * (sample.mean() - target / margin) / sample.std(ddof=1)

    def limit(chance):
        def miss(noncentrality):  # P(T > t), over the quantiles of the sd
            return np.trapezoid(stats.norm.cdf(noncentrality - t * sds) * density, z) - chance

        return optimize.brentq(miss, -500, 500) / math.sqrt(n)

    def score(index):
        if shortage * excess == 0:
            return math.asinh(index / math.sqrt(2))
        omega = math.log(1 + margin * (margin + excess + shortage) / (shortage * excess))
        m = math.tanh(omega / 2) / 2
        g = m * index + math.sqrt((m * index) ** 2 + m * omega)
        miss = stats.norm.sf(g + omega / (2 * g)) + stats.norm.cdf(omega / (2 * g) - g)
        return math.asinh(stats.norm.isf(miss) / math.sqrt(2))

    z = np.linspace(-8, 8, 801)
    sds, density = stats.chi.ppf(stats.norm.cdf(z), n - 1) / math.sqrt(n - 1), stats.norm.pdf(z)
    centre = limit(0.5)
    return (
        score(limit(level)),
        score(centre),
        score(centre + delta),
        score(limit(1 - level) + delta),
    )


def wins_in(store):
    pairs = Store(store).query("select product_a, product_b from comparisons where is_significant")
    return {(row["product_a"], row["product_b"]) for row in pairs.to_pylist()}


def assert_counts_match(rows, wins):
    winners, losers = zip(*wins, strict=True)
    for product, row in rows.items():
        assert (row["beats"], row["beaten_by"]) == (winners.count(product), losers.count(product))


@pytest.mark.parametrize("delta", [0, 0.4])
def test_wins_equal_a_plain_restatement_and_the_comparisons_view(reviewed, tmp_path, delta):
    histories, columns = mixed_catalog(70)
    record = reviewed(histories, columns, store=tmp_path, model="steady", adjust=False, delta=delta)
    names = ("price", "cost", "disposal_cost", "shortage_cost", "target_profit")
    catalog = catalog_table(histories, **columns).to_pylist()
    scores = {
        row["product_id"]: restated_scores(
            histories[row["product_id"]], *(row[name] for name in names), 0.05 / 70 / 69, delta
        )
        for row in catalog
    }
    expected = {
        (a, b)
        for a, (lower, centre, _, _) in scores.items()
        for b, (_, _, defended, upper) in scores.items()
        if centre - defended >= math.hypot(centre - lower, upper - defended)
    }
    assert wins_in(tmp_path) == expected
    assert_counts_match(by_id(record), expected)


@few_examples
@given(seeds, st.sampled_from([None, "aisle"]), st.sampled_from([0.05, 0.9]))
def test_beats_is_transitive_and_ranks_lie_in_their_intervals(
    reviewed, tmp_path_factory, seed, group_by, alpha
):
    store = tmp_path_factory.mktemp("store")
    rows = by_id(reviewed(*mixed_catalog(40, seed), store=store, group_by=group_by, alpha=alpha))
    wins = wins_in(store)
    assert {(a, d) for a, b in wins for c, d in wins if b == c} <= wins
    assert all(rows[a]["peer_group"] == rows[b]["peer_group"] for a, b in wins)
    assert all(row["rank_low"] <= row["rank"] <= row["rank_high"] for row in rows.values())
    assert_counts_match(rows, wins)


def assert_same_result(expected, found):
    for one, other in zip(expected, found, strict=True):
        assert [one[name] for name in UNITLESS] == [other[name] for name in UNITLESS]
        assert [one[name] for name in CHANCES] == pytest.approx([other[name] for name in CHANCES])


@few_examples
@given(seeds)
def test_row_order_and_ids_leave_the_result_alone(reviewed, tmp_path_factory, seed):
    histories, columns = mixed_catalog(25, seed)
    random = np.random.default_rng(seed)
    renamed = dict(zip(map(str, random.permutation(25)), histories.values(), strict=True))
    tables = demand_table(renamed), catalog_table(renamed, **columns)
    shuffled = [table.take(random.permutation(len(table))) for table in tables]
    found = by_id(review(*shuffled, store=tmp_path_factory.mktemp("store")))
    expected = by_id(reviewed(histories, columns))
    assert_same_result(map(expected.get, histories), map(found.get, renamed))


@few_examples
@given(seeds, st.sampled_from([1e-3, 12, 1e6]), st.sampled_from([0.01, 1, 157.3]))
def test_units_and_currency_leave_the_result_alone(reviewed, seed, unit, rate):
    histories, columns = mixed_catalog(25, seed)
    per_unit = ("price", "cost", "disposal_cost", "shortage_cost")
    converted = {name: columns[name] * rate / unit for name in per_unit}
    converted["target_profit"] = columns["target_profit"] * rate
    found = reviewed({id_: history * unit for id_, history in histories.items()}, converted)
    assert_same_result(by_id(reviewed(histories, columns)).values(), by_id(found).values())


def test_identical_products_tie_by_id_and_neither_beats_the_other(reviewed):
    history = 100 + np.arange(30) + np.random.default_rng(0).normal(0, 5, 30)
    rows = by_id(reviewed(dict.fromkeys("EDCBA", history), model="trend-season"))
    assert [rows[id_]["rank"] for id_ in "ABCDE"] == [1, 2, 3, 4, 5]
    assert len({row["profitability"] for row in rows.values()}) == 1
    assert not any(row["beats"] for row in rows.values())


def test_products_whose_chances_round_to_zero_or_one_are_still_ranked(reviewed):
    noise = np.random.default_rng(0).normal(size=24)
    indices = {"A": -1000, "B": -100, "C": 100, "D": 1000}
    histories = {id_: 5000 + index + noise for id_, index in indices.items()}
    rows = by_id(reviewed(histories, {"target_profit": 30_000, "shortage_cost": 2}))
    assert [rows[id_]["rank"] for id_ in "DCBA"] == [1, 2, 3, 4]
    assert [rows[id_]["beats"] for id_ in "DCBA"] == [3, 2, 1, 0]


def test_results_do_not_depend_on_the_shards(reviewed, monkeypatch):
    whole = by_id(reviewed(*mixed_catalog(50), group_by="aisle"))
    for module in ("runners.shards", "analysis.steps.test"):
        monkeypatch.setattr(f"shelfrank.flows.{module}.SHARD_ROWS", 7)
    in_shards = by_id(reviewed(*mixed_catalog(50), group_by="aisle"))
    assert_same_result(whole.values(), in_shards.values())
