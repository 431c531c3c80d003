"""Pages of unusual reviews, and of a comparison."""

import json
import re

import numpy as np
import openpyxl
import pytest
from support.given import ladder, review_tables
from support.report_page import (
    TRICKY_NAMES,
    number,
    open_product,
    page_of,
    ranked_names,
    ranking_rows,
    series,
)
from support.stored import table_of

from shelfrank.flows import compare, review
from shelfrank.flows.cli.examples import MAGAZINES_CATALOG, MAGAZINES_DEMAND
from shelfrank.flows.reports import write_reports
from shelfrank.flows.reports.comparison import write_comparison_report
from shelfrank.flows.reports.rendering import TextTable, render, save


def test_users_text_stays_text_everywhere(visit, store, publish):
    products = ladder(len(TRICKY_NAMES), advice="curtail", peer_group="<i>g</i>")
    for product, name in zip(products, TRICKY_NAMES, strict=True):
        product.update(product_id=name, name=name, warnings=name)
    publish(products[:5], month="2024-05")
    skipped = [{"product_id": "<b>s</b>", "reason": "<b>why</b>"}]
    record = publish(products, skipped=skipped, conclusion="<b>x</b>", notices=TRICKY_NAMES)
    page = visit(write_reports(store, record))

    assert ranked_names(page) == TRICKY_NAMES
    assert page.locator("#to-order th a").all_inner_texts() == TRICKY_NAMES
    assert page.locator("#verdicts th a").all_inner_texts() == TRICKY_NAMES[:4:-1]
    assert page.locator("#newcomers a").all_inner_texts() == TRICKY_NAMES[5:]
    assert page.locator("#notices li").all_inner_texts()[1:-1] == TRICKY_NAMES
    assert page.inner_text(".conclusion") == "<b>x</b>"
    for name in TRICKY_NAMES:
        page.locator("#to-order").get_by_role("link", name=name, exact=True).click()
        page.wait_for_function("name => document.activeElement.outerText === name", arg=name)
        assert page.inner_text("#product-warnings") == f"Warning. {name}"
    assert page.locator("b, r").count() == 0
    written = {path.name for path in store.reports_folder("2024-06").iterdir()}
    assert written == {"report.html", "ranking.xlsx", "ranking.csv", "orders.csv"}


def test_no_chance_reads_as_certain(visit, store, publish):
    products = ladder(4)
    for product, chance in zip(products, (1.0, 0.99996, 0.00004, 0.0), strict=True):
        product.update(profitability=chance, profitability_low=chance, profitability_high=chance)
    page = visit(write_reports(store, publish(products)))
    chances = [row["Best chance"][0] for row in ranking_rows(page)]
    assert chances == ["above 99.9%"] * 2 + ["below 0.1%"] * 2
    assert not re.search(r"(?<![\d.])(100|0)(\.0)?%", page.inner_text("body"))


def test_an_order_is_never_rounded_under_the_sales_needed(visit, store, publish):
    products = ladder(1, order_quantity=211.2, target_demand=211.2)
    page = visit(write_reports(store, publish(products, has_money=False)))
    assert ranking_rows(page)[0]["Order for target"] == ["212"]
    assert page.inner_text("#to-order .order") == "212"
    assert page.is_visible("#no-money")
    assert page.is_hidden("#product-figures")


def test_one_product_with_gaps_and_free_leftovers(visit, store, publish):
    products = ladder(
        1,
        quantity=[None, 0.5, None, 14.25, 12.0, 14.0],
        disposal_cost=-2.0,
        shortage_cost=1.0,
        order_quantity=None,
        expected_profit_order_quantity=None,
    )
    page = visit(write_reports(store, publish(products)))
    assert "Order for target\nno limit" in page.inner_text("#product-statistics")
    assert series(page, "history")["Sales"] == [0.5, None, 14.25, 12, 14]
    assert page.is_hidden("#matrix")
    assert page.is_hidden("#certainty")
    assert page.is_hidden("#no-clear-leader")


@pytest.mark.parametrize("is_tied", [True, False])
def test_leaders_are_doubted_when_nothing_is_beaten(visit, store, publish, is_tied):
    tie = {"beats": 0, "beaten_by": 0} if is_tied else {}
    page = visit(write_reports(store, publish([each | tie for each in ladder(3)])))
    assert page.is_visible("#no-clear-leader") == is_tied


def test_each_verdict_is_named_with_what_is_at_stake(visit, store, publish):
    products = ladder(4, recommended_order=0.0, expected_profit=0.0)
    products[0].update(verdict="curtail", recommended_order=11.0, expected_profit=19.0)
    products[0].update(warnings="Sold out.")
    for product, verdict in zip(
        products[1:], ("drop", "discontinued", "out_of_season"), strict=True
    ):
        product["verdict"] = verdict
    cheap = {"product_id": "S", "reason": "under cost", "verdict": "drop", "past_year_margin": -300}
    page = visit(write_reports(store, publish(products, skipped=[cheap], currency="$")))
    assert [" ".join(each.split()) for each in page.locator(".verdict").all_inner_texts()] == [
        "Curtail 1 product, earning $19 Earns Target Past year's margin P1 ! $19 $20 $240",
        "Drop 2 products Past year's margin S under cost −$300 P2 no order pays $240",
        "Out of season 1 product",
        "Discontinued 1 product",
    ]
    assert page.get_attribute("#verdict-curtail .flag", "title") == "Sold out."


def test_what_calls_for_action_and_which_rows_counted_are_in_view(visit, store, publish):
    keeps = "Stock is taken to keep a month: give --selling-period day."
    account = {"read": 1200, "counted": 1150, "subtracted": 20, "left_out": {"void": 30}}
    record = publish(
        ladder(1),
        notices=["It was shut on Sunday.", keeps],
        action_notices=[keeps],
        row_account=json.dumps(account),
    )
    path = write_reports(store, record)
    page = visit(path)
    assert page.locator("#cautions li").all_inner_texts() == [keeps]
    assert page.locator("#notices li").all_inner_texts()[1:] == ["It was shut on Sunday."]
    page.click("#rows summary")
    rows = [tuple(line.split("\t")) for line in page.locator("#rows tr").all_inner_texts()]
    assert [count for _, count in rows] == ["1,200", "1,150", "20", "30"]
    summary = list(openpyxl.load_workbook(path.with_name("ranking.xlsx"))["Summary"].values)
    assert [text for label, text in summary if label == "Before you act"] == [keeps]
    assert {(label, int(number(count))) for label, count in rows} <= set(summary)


@pytest.mark.parametrize(
    "spelling",
    ["{}_organic_wholemeal_500g", "store_0042_bakery_{}_wholemeal_500g", "0" * 40 + "{}"],
)
def test_long_ids_stay_apart_on_a_phone(visit, store, publish, spelling):
    ids = [spelling.format(number) for number in range(4)]
    products = [each | {"product_id": id} for each, id in zip(ladder(4), ids, strict=True)]
    page = visit(write_reports(store, publish(products)), width=360)
    is_cut = """name => {
        const cell = name.closest("th, td, p, li").getBoundingClientRect();
        return [...name.getClientRects()].some(line => line.right > Math.min(cell.right, 360) + 1);
    }"""
    assert page.eval_on_selector_all("bdi", f"names => names.filter({is_cut}).length") == 0
    labels = page.evaluate("Chart.getChart('intervals').scales.y.ticks.map(tick => tick.label)")
    assert len({label.partition("#")[0] for label in labels}) == len(ids)


def test_the_forecast_chart_shows_zeros_and_skew(visit, store, publish):
    tables = review_tables(ladder(1))
    lognormal = {
        "scale_power": 0.0,
        "scaled_centre": 1.5,
        "scaled_spread": 0.5,
        "spread_degrees": 1e6,
    }
    for name, value in (
        lognormal | {"sale_chance": 0.7, "is_whole": True, "unbiasing": 1.0}
    ).items():
        tables["fits"] = tables["fits"].drop_columns(name).append_column(name, [[value]])
    bars = series(visit(write_reports(store, store.publish_review(tables))), "forecast")["Chance"]
    random = np.random.default_rng(0)
    demand = np.maximum(random.lognormal(1.5, 0.5, 200_000).round(), 1) * (
        random.random(200_000) < 0.7
    )
    assert [bar["x"] for bar in bars] == pytest.approx(range(len(bars)), abs=1e-3)
    assert [bar["y"] for bar in bars] == pytest.approx(
        [np.mean(demand == k) for k in range(len(bars))], abs=0.003
    )


def test_changes_name_clear_moves_departures_and_introductions(visit, store, publish):
    publish(ladder(4), month="2024-04", model="trend")
    first, second = ladder(2)
    tables = review_tables(
        [first | {"product_id": "P2"}, second | {"product_id": "P1", "rank_low": 1}],
        skipped=[{"product_id": "P3", "reason": "price is at or under cost"}],
    )
    trial = table_of("introductions", 1, month="2024-06", conclusion="It needs two more months.")
    page = visit(write_reports(store, store.publish_review(tables | {"introductions": trial})))
    assert page.locator("#movers [data-label=Rank]").all_inner_texts() == ["1 → 2", "2 → 1 clear"]
    changes = page.inner_text("#changes")
    assert re.search(r"P3\s+Price is at or under cost.\s+P4\s+It has left the catalog", changes)
    assert "differ in the demand model" in changes
    assert "It needs two more months." in changes


def test_a_huge_catalog_shows_both_ends_and_says_so(visit, store, publish):
    products = ladder(3_001, advice="keep")
    for product in products[:200]:
        product["expected_profit"] = 30.0
    products[1_499]["expected_profit"] = 900.0
    page = visit(write_reports(store, publish(products)))
    assert "501 of the 3,001" in page.inner_text("#cut")
    assert page.get_attribute("#cut a", "href") == "ranking.csv"
    assert "ranks left out" in page.inner_text("#interval-caption")
    assert len(ranked_names(page)) == 25
    page.get_by_role("button", name="Show more").click()
    assert len(ranked_names(page)) == 75
    open_product(page, "P1")
    assert page.inner_text("#beats h4") == "Beats 3,000 products"
    page.get_by_role("button", name="Show all").click()
    assert ranked_names(page) == [
        f"P{rank}" for rank in [*range(1, 251), 1_500, *range(2_752, 3_002)]
    ]


def test_long_histories_and_names_stay_under_5_mb_and_inside_a_phone(visit, store, publish):
    history = np.random.default_rng(0).random(240).tolist()
    products = ladder(1_200, quantity=history, name="菜x" * 2_000, peer_group="g" * 300)
    path = write_reports(store, publish(products, first_month="2004-07"))
    assert 2e6 < path.stat().st_size < 5e6
    page = visit(path, width=390)
    assert "of the 1,200" in page.inner_text("#cut")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_wins_under_the_papers_method(visit, store):
    review(MAGAZINES_DEMAND, MAGAZINES_CATALOG, store=store.path, method="paper", runner="direct")
    page = visit(page_of(store))
    # Su and Pearn's Example 2, as docs/paper.md corrects it: II and III tie, and both beat I.
    assert page.locator("#matrix tbody td").all_inner_texts() == [
        *["", "=", "▲"],
        *["=", "", "▲"],
        *["▼", "▼", ""],
    ]
    open_product(page, ranked_names(page)[-1])
    assert page.locator("#beaten-by a").count() == 2
    assert "published test" in page.inner_text("#summary")


@pytest.mark.parametrize("pair", [("III", "II"), ("II", "I")])
def test_comparison_page_draws_the_power_curves(visit, magazines, tmp_path, pair):
    result = compare(*pair, store=magazines.path)
    page = visit(write_comparison_report(result, tmp_path / "pair.html"), width=390)
    assert page.inner_text(".conclusion") == result.conclusion
    for drawn, curve in zip(series(page, "power").values(), result.power_curves, strict=False):
        assert [(point["x"], point["y"]) for point in drawn] == list(
            zip(curve.more_months, curve.power, strict=True)
        )
    assert len(result.power_curves) == 2
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1
    assert f"{result.paper.critical_value:.4f}" in page.inner_text("main")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_note_shows_its_text_literally(visit, tmp_path):
    table = TextTable("<b>t</b>", ["Name"], [[name] for name in TRICKY_NAMES])
    texts = {"kind": "k", "title": "</title>", "subtitle": "", "conclusion": "c"}
    path = save(render("note.html", **texts, tables=[table], notes=[]), tmp_path / "note.html")
    page = visit(path)
    assert page.title() == "</title> · shelfrank"
    assert page.locator("td").all_inner_texts() == TRICKY_NAMES
