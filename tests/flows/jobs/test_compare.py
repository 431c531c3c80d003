"""`compare`, from files and from the store."""

import csv
import io

import numpy as np
import pytest
from paper_published import INPUTS
from support.paper_cases import MAGAZINE_FILES, as_options, refusal, run, run_json, write_inputs

from shelfrank.core.paper.independence import residual_correlation
from shelfrank.flows import InputError, compare, power, review
from shelfrank.sql import Store


@pytest.fixture(scope="module")
def trending(tmp_path_factory):
    """A stored review under the trend model. p0 and p1 are substitutes; p4 is too new."""
    folder, random = tmp_path_factory.mktemp("trending"), np.random.default_rng(8)
    noise = random.normal(0, 5, (5, 48))
    noise[1] = 0.5 * noise[1] - noise[0]
    demand = np.array([[90], [70], [130], [60], [120]]) + noise
    demand += np.array([[0.5], [1.0], [-0.5], [1.5], [0]]) * np.arange(48)
    demand[4, :-3] = np.nan
    names = ["Rye", "Bun", "Bun", "Sourdough", ""]
    inputs = write_inputs(folder, demand, name=names, shortage_cost=[0, 1, 2, 0, 0])
    review(**inputs, store=folder / "store", alpha=0.1)
    return inputs, folder / "store"


def test_example_1(tmp_path):
    store = tmp_path / "store"
    result = run_json("compare", "II", "I", *MAGAZINE_FILES, "--no-adjust", "--store", store)
    paper = result["paper"]
    found = paper["converted_index"], paper["statistic"], paper["critical_value"]
    assert found == pytest.approx((3.4803, 1.0604, 0.4078), abs=5e-5)
    assert 0.60 < paper["largest_delta"] < 0.61
    assert result["calibrated"]["p_value"] == pytest.approx(0.00066, abs=5e-6)
    assert (result["winner"], paper["more_months"], result["warnings"]) == ("II", None, [])
    assert not store.exists()


@pytest.mark.parametrize(("delta", "winner"), [(0.60, "II"), (0.61, None)])
def test_table_4(delta, winner):
    assert compare("II", "I", **INPUTS, method="paper", delta=delta).winner == winner


def test_the_table_ends_in_one_sentence_whichever_product_comes_first():
    for pair in (("II", "I"), ("I", "II")):
        printed = run("compare", *pair, *MAGAZINE_FILES, "--method", "paper").stdout
        assert "1.0604" in printed
        assert printed.splitlines()[-1] == (
            "II beats I with 95% confidence by the paper's test, by at least 0.60 in the index."
        )


def test_the_report_holds_the_conclusion(tmp_path):
    page = tmp_path / "new folder" / "pair.html"
    result = run_json("compare", "II", "III", *MAGAZINE_FILES, "--report", page)
    assert result["conclusion"] in page.read_text(encoding="utf-8")


def test_csv_has_a_row_a_test():
    printed = run("compare", "II", "I", *MAGAZINE_FILES, "--format", "csv").stdout
    assert [row["method"] for row in csv.DictReader(io.StringIO(printed))] == [
        "calibrated",
        "paper",
    ]


def test_an_undecided_pair_is_given_the_fewest_months_that_reach_the_power():
    result = compare("III", "II", **INPUTS, adjust=False, power=0.3)
    test = result.reverse_calibrated
    planned = power(
        n=[99 + test.more_months, 100 + test.more_months],
        min_index=result.a.capacity_index,
        better_index=test.converted_index,
        costs_a="15,3,4,5",
        costs_b="20,5,5,10",
        products=2,
    )
    assert planned.values[0] < 0.3 <= planned.values[1]
    assert result.calibrated.more_months is None
    assert "cannot be told apart" in result.conclusion
    assert f"{test.more_months:,} more months" in result.conclusion
    for curve in result.power_curves:
        assert (curve.leader, curve.more_months[0]) == ("II", 0)
        assert (np.diff(curve.power) > 0).all()


def test_the_store_and_the_files_agree_on_the_reviews_own_fit(trending):
    inputs, store = trending
    stored = compare("p0", "p2", store=store)
    assert stored == compare("p0", "p2", **inputs, alpha=0.1)
    assert stored.a.model == "trend"
    # p0 has risen past p2, which the paper's averages do not see.
    assert stored.calibrated.statistic > 0 > stored.paper.statistic


def test_the_statistic_and_the_decision_are_the_reviews(tmp_path):
    demand = np.random.default_rng(9).standard_t(5, (2, 30)) * 8 + [[140], [110]]
    review(**write_inputs(tmp_path, demand), store=tmp_path / "store", delta=0.1)
    rows = Store(tmp_path / "store").query("select * from comparisons where product_a = 'p0'")
    (row,), test = rows.to_pylist(), compare("p0", "p1", store=tmp_path / "store").calibrated
    for name in ("statistic", "critical_value", "is_significant"):
        assert getattr(test, name) == pytest.approx(row[name])


def test_substitutes_are_warned_of_but_opposite_trends_are_not(trending):
    def is_warned(a, b):
        return any("substitutes" in each for each in compare(a, b, store=trending[1]).warnings)

    assert is_warned("p0", "p1")
    assert not is_warned("p2", "p3")


def test_persistent_but_unrelated_residuals_seldom_look_like_substitutes():
    series = np.random.default_rng(10).normal(size=(1000, 2, 48))
    for month in range(1, 48):
        series[..., month] += 0.6 * series[..., month - 1]
    assert np.mean([residual_correlation(*pair).is_clearly_negative for pair in series]) < 0.025


def test_a_sure_correlation_is_warned_of_only_if_it_matters():
    a, noise = np.random.default_rng(12).normal(size=(2, 1200))
    found = [residual_correlation(a, noise - share * a) for share in (0.12, 0.4)]
    assert [each.is_clearly_negative for each in found] == [False, True]


def test_too_few_shared_months_give_no_correlation():
    a, b = np.random.default_rng(11).normal(size=(2, 20))
    a[:10], b[15:] = np.nan, np.nan
    assert residual_correlation(a, b) is None


@pytest.mark.parametrize(("model", "winner"), [("trend", "p0"), ("steady", "p1")])
def test_tests_that_disagree_over_a_trend_say_why(tmp_path, model, winner):
    wave = np.resize([5.0, -5.0, -5.0, 5.0], 40)
    demand = np.array([np.linspace(80, 160, 40), np.full(40, 125)]) + wave
    result = compare("p0", "p1", **write_inputs(tmp_path, demand), model=model, adjust=False)
    assert (result.winner, result.reverse_paper.is_significant) == (winner, True)
    assert any("disagree" in warning for warning in result.warnings) == (model == "trend")


def test_a_win_that_the_review_does_not_claim_says_so(tmp_path):
    wave = np.resize([10.0, -10.0, -10.0, 10.0], 40)
    demand = np.array([[130]] + [[117]] * 59) + wave
    result = compare("p0", "p1", **write_inputs(tmp_path, demand), model="steady", adjust=False)
    assert result.winner == "p0"
    assert any("all 60 products" in warning for warning in result.warnings)


@pytest.mark.parametrize("method", ["calibrated", "paper"])
def test_extreme_and_identical_products(tmp_path, method):
    noise = np.random.default_rng(12).normal(size=12) * 0.05
    demand = np.array([[150], [50], [50]]) + noise
    inputs = write_inputs(tmp_path, demand, shortage_cost=[5, 0, 0])
    assert compare("p1", "p0", **inputs, method=method).winner == "p0"
    twins = compare("p1", "p2", **inputs, method=method)
    assert twins.winner is None
    assert "more months will not change that" in twins.conclusion


def test_a_name_stands_for_its_product(trending):
    assert compare("Rye", "p3", store=trending[1]).a.product_id == "p0"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["p0", "sourdouhg"], "Did you mean 'p3' (Sourdough)?"),
        (["p0", "P1"], "Did you mean 'p1'"),
        (["p0", "'; drop table x"], "Its products are"),
        (["p0", "Bun"], "'p1' and 'p2'"),
        (["p0", "p0"], "itself"),
        (["p0", "Rye"], "itself"),
        (["p0", "p4"], "fewer than 6 months"),
        (["p0", "p1", "--alpha", "1"], "--alpha"),
        (["p0", "p1", "--power", "0"], "--power"),
        (["p0", "p1", "--window", "12"], "--demand and --catalog"),
        (["p0", "p1", "--month", "2011-01"], "no review of 2011-01"),
    ],
)
def test_bad_input(trending, arguments, cause):
    assert cause in refusal("compare", *arguments, "--store", trending[1])


def test_the_settings_files_inputs_serve_when_the_store_cannot(trending, tmp_path):
    inputs, store = trending
    config = tmp_path / "shelfrank.toml"
    config.write_text("\n".join(f"{name} = '{path}'" for name, path in inputs.items()))
    options = as_options({"config": config, "store": store})
    assert run_json("compare", "p0", "p1", *options)["alpha"] == 0.1
    assert run_json("compare", "p0", "p1", *options, "--window", 12)["a"]["months"] == 12
    with pytest.raises(InputError, match="itself"):
        compare("p0", "p0", config=config, store=tmp_path / "none")
