"""New products against incumbents, and what later reviews do with them."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import optimize, stats
from support.shop import MEAN, SD, Shop, shop_of

from shelfrank.core.looks import Looks
from shelfrank.core.paper.critical_value import critical_value
from shelfrank.core.paper.statistic import Pair
from shelfrank.flows import InputError, introduce, review
from shelfrank.flows.cli.main import main

PLAIN = {"model": "steady", "adjust": False}


def introduced(shop, *ids, **settings):
    rows = introduce(ids, **shop.settings, **PLAIN | settings).to_pylist()
    return rows[0] if len(rows) == 1 else {row["product_id"]: row for row in rows}


def scores(index, months, level):
    """The lower limit, centre and upper limit from SciPy. With no shortage cost, AC is Φ(I)."""
    root = np.sqrt(months)

    def limit(chance):
        def miss(noncentrality):
            return stats.nct.sf(index * root, months - 1, noncentrality) - chance

        return optimize.brentq(miss, root * (index - 1.8), root * (index + 1.8)) / root

    return [np.arcsinh(limit(chance) / np.sqrt(2)) for chance in (level, 0.5, 1 - level)]


def beats(a, b):
    return a[1] - b[1] >= np.hypot(a[1] - a[0], b[2] - b[1])


@pytest.fixture
def ladder(tmp_path):
    """So finely spaced that another level for the tests would change the counts."""
    shop = Shop(tmp_path)
    indices = {f"I{step:02d}": 0.04 * step for step in range(75)}
    for product_id, index in indices.items():
        shop.add(product_id, index, 60)
    shop.add("other aisle", 0, aisle="b").add("new", 1.41, 48)
    return shop.write(), indices


def test_the_tests_are_those_of_a_plain_restatement_within_the_group(ladder):
    shop, indices = ladder
    row = introduced(shop, "new", group_by="aisle")

    def restated(level):
        new = scores(1.41, 48, level)
        others = {name: scores(index, 60, level) for name, index in indices.items()}
        return (
            [name for name, other in others.items() if beats(new, other)],
            [name for name, other in others.items() if beats(other, new)][::-1],
        )

    # A first look at 48 months takes 32% of the nine tenths of α that are spent.
    level = 0.32 * 0.9 * 0.05 / (2 * 75)
    assert (row["look"], row["test_level"]) == (1, pytest.approx(level, rel=1e-3))
    beaten, beaters = restated(level)
    assert beaten and beaters and restated(2 * level) != (beaten, beaters)
    assert (row["beats_ids"], row["beaten_by_ids"]) == (beaten, beaters)
    assert (row["beats"], row["beaten_by"]) == (len(beaten), len(beaters))
    assert (row["status"], row["replaces"], row["months_needed"]) == ("accepted", "I00", 0)
    assert (row["incumbents"], row["rank"]) == (75, 40)


def test_the_papers_method_uses_the_papers_test_with_all_of_alpha(ladder):
    shop, indices = ladder
    row = introduced(shop, "new", group_by="aisle", method="paper")

    def unbiased(months):
        return 1 / (stats.chi(months - 1).expect(lambda x: 1 / x) * np.sqrt(months - 1))

    lead = 1.41 * unbiased(48) - np.array(list(indices.values())) * unbiased(60)
    c0 = critical_value(Pair.of([48, 60], [60, 48]), level=0.05 / 150, min_index=2.0)
    assert (row["beats"], row["beaten_by"]) == ((lead >= c0[0]).sum(), (-lead >= c0[1]).sum())
    assert row["beats"] > 0


def test_each_status(tmp_path):
    shop = Shop(tmp_path).add("weak", 1).add("strong", 3)
    shop.add("good", 5).add("bad", -2).add("close", 1.4).add("twin", 1)
    shop.add("young", 2, 4).add("unsold", 2, 0).add("loss", 2, 2, price=3)
    shop.add("alone", 2, aisle="b").write()
    rows = introduced(shop, *set(shop.rows) - {"weak", "strong"}, group_by="aisle")
    found = {name: (row["status"], row["is_open"], row["replaces"]) for name, row in rows.items()}
    assert found == {
        "good": ("accepted", False, "weak"),
        "bad": ("rejected", False, None),
        "close": ("undecided", True, None),
        "twin": ("undecided", True, None),
        "young": ("waiting_for_data", True, None),
        "unsold": ("waiting_for_data", True, None),
        "loss": ("not_ranked", True, None),
        "alone": ("no_incumbents", False, None),
    }
    assert [rows[name]["months_missing"] for name in ("young", "unsold")] == [2, 6]
    assert rows["twin"]["months_needed"] is None
    assert "price" in rows["loss"]["conclusion"]
    assert shop.select("select count(*) from introductions") == [(8,)]


@pytest.mark.parametrize("new_index", [1.9, 0.2])
def test_the_months_needed_give_a_decision_four_times_in_five(tmp_path, new_index):
    shop = Shop(tmp_path).add("old", 1, 24).add("new", new_index, 24).write()
    months = 24 + introduced(shop, "new")["months_needed"]
    level = Looks(0.025, 24, 24).level(months - 24)
    unbiased = 1 / (stats.chi(23).expect(lambda x: 1 / x) * np.sqrt(23))
    grid = np.linspace(-0.4, 2.8, 33)
    limits = np.array([scores(index, months, level) for index in grid])
    random = np.random.default_rng(1)

    def simulated(index):
        demand = random.normal(MEAN, SD, (4000, months))
        estimate = (demand.mean(1) - MEAN + SD * index * unbiased) / demand.std(1, ddof=1)
        return [np.interp(estimate, grid, column) for column in limits.T]

    power = beats(simulated(max(new_index, 1)), simulated(min(new_index, 1))).mean()
    assert power == pytest.approx(0.8, abs=0.03)


def test_reviews_follow_an_introduction_until_it_is_decided(tmp_path):
    shop = Shop(tmp_path).add("old", -2).add("new", 6, 9).add("dropped", 0, 6).write()
    introduced(shop, "new", "dropped", month="2024-07")
    del shop.rows["dropped"]
    review(**shop.write().settings, **PLAIN, from_month="2024-06")
    assert shop.select("select product_id, month, status from introductions order by all") == [
        ("dropped", "2024-07", "withdrawn"),
        ("new", "2024-07", "waiting_for_data"),
        ("new", "2024-08", "waiting_for_data"),
        ("new", "2024-09", "accepted"),
    ]
    assert "could replace old" in (
        shop.store.reports_folder("2024-09") / "introductions.html"
    ).read_text(encoding="utf-8")
    assert shop.store.verify() == []


def test_looks_share_alpha_and_a_repeated_month_spends_nothing(tmp_path):
    shop = Shop(tmp_path).add("old", 1, 36).add("new", 1, 12).write()
    introduced(shop, "new", month="2024-09")
    looks = "select look, test_level from introductions order by month"
    review(**shop.settings, **PLAIN, from_month="2024-11")
    found = shop.select(looks)
    levels = Looks(0.025, 9, 33).level(np.array([0, 2, 3]))
    assert found == list(zip((1, 3, 4), levels, strict=True))
    review(**shop.settings, **PLAIN)
    introduced(shop, "new")
    assert shop.select(looks) == found


def test_the_papers_method_takes_all_of_alpha_at_every_look(tmp_path):
    shop = Shop(tmp_path).add("old", 1, 36).add("new", 1, 12).write()
    rows = [introduced(shop, "new", method="paper", month=each) for each in ("2024-11", "2024-12")]
    assert [(row["look"], row["test_level"]) for row in rows] == [(1, 0.025), (2, 0.025)]


def test_an_open_introduction_without_a_look_number_carries_on(tmp_path):
    shop = Shop(tmp_path).add("old", 1, 36).add("new", 1, 12).write()
    rows = introduce("new", **shop.settings, method="paper", month="2024-10")
    shop.store.publish_introductions(rows.drop_columns("look"))
    review(**shop.settings, **PLAIN)
    assert shop.select("select look, test_level from introductions order by month") == [
        (None, 0.025),
        (3, Looks(0.025, 10, 34).level(2)),
    ]


def test_neither_the_order_of_requests_nor_a_repeat_changes_the_result(tmp_path):
    shop = shop_of(tmp_path, 4)
    review(**shop.settings)
    shop.add("A", 4).add("B", -3).write()
    together = introduced(shop, "A", "B")
    published = shop.store.database.stat().st_ino
    assert {name: introduced(shop, name) for name in "BA"} == together
    assert together["A"]["replaces"] == "P0"
    assert shop.store.database.stat().st_ino == published


def test_an_unknown_id_is_refused_before_anything_is_stored(tmp_path):
    shop = shop_of(tmp_path, 12)
    with pytest.raises(InputError, match=r"no product 'p11'.*nearest id is 'P11'"):
        introduce(["P1", "p11"], **shop.settings)
    assert not shop.store.path.exists()


def test_the_command_prints_each_format_and_its_report_keeps_ids_as_text(tmp_path):
    awkward = "../<b>=it's"
    shop = shop_of(tmp_path, 3).add(awkward, 5).write()

    def run(*options):
        result = CliRunner().invoke(main, ["introduce", awkward, *shop.options, *options])
        assert result.exit_code == 0, result.output
        return result.stdout

    assert f"{awkward} would rank 1 of 4" in run()
    assert json.loads(run("--format", "json"))[0]["replaces"] == "P0"
    assert run("--format", "csv").splitlines()[1].startswith(f"2024-12,{awkward},")
    (page,) = (path for path in (shop.store.path / "reports").rglob("*") if path.is_file())
    assert "&lt;b&gt;=it" in page.read_text(encoding="utf-8")
