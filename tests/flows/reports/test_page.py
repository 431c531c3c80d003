"""The bakery's page in a real browser. Expected values are queried from the store."""

import re

import numpy as np
import pytest
from scipy.stats import norm
from support.report_page import (
    number,
    open_product,
    page_of,
    ranked_names,
    ranking_rows,
    reads_as,
    series,
)


@pytest.fixture
def page(visit, bakery):
    return visit(page_of(bakery))


def names(store, clauses, *parameters):
    return store.query(f"select name from rankings {clauses}", parameters)["name"].to_pylist()


def stored(store, name):
    query = "from rankings join fits using (product_id) where name = ?"
    return store.query(query, [name]).to_pylist()[0]


def test_summary_gives_the_conclusion_counts_curtail_list_and_leaders(page, bakery):
    summary = bakery.review().summary
    assert page.inner_text(".conclusion") == summary["conclusion"]
    assert "synthetic" in page.inner_text("header")
    for advice in ("keep", "watch", "curtail"):
        count = len(names(bakery, "where advice = ?", advice))
        assert int(page.inner_text(f".tile.{advice} .count")) == count > 0
    curtailed = names(bakery, "where advice = 'curtail' order by profitability")
    assert page.locator("#curtail li a").all_inner_texts() == curtailed
    leaders = set(page.locator("#leaders li a").all_inner_texts())
    assert set(names(bakery, "where rank = 1")) <= leaders
    assert leaders <= set(names(bakery, "where beaten_by = 0"))


def test_every_number_of_the_ranking_is_the_stores(page, bakery):
    expected = bakery.query("from rankings order by peer_group, rank").to_pylist()
    for row, product in zip(ranking_rows(page), expected, strict=True):
        low, high = product["rank_low"], product["rank_high"]
        could_be = "settled" if low == high else f"could be {low}–{high}"
        assert row["Rank"] == [str(product["rank"]), could_be]
        assert row["Product"][0] == product["name"]
        assert row["Advice"][0] == product["advice"]
        assert reads_as(row["Chance"][0], product["profitability"])
        ends = row["Likely range"][0].replace("or more", "to above 99.9%")
        ends = re.sub("(.*) or less", r"below 0.1% to \1", ends).split(" to ")
        assert reads_as(ends[0], product["profitability_low"])
        assert reads_as(ends[-1], product["profitability_high"])
        for header, column in [
            ("Expected demand", "mean_demand"),
            ("Order for target", "order_quantity"),
            ("Order for average", "expected_profit_order_quantity"),
        ]:
            rounding = min(0.5, 0.005 * product[column])
            assert number(row[header][0]) == pytest.approx(product[column], abs=rounding)


def test_search_ignores_case_and_accents_and_finds_ids(page, bakery):
    page.get_by_label("Search").fill("CROISS")
    assert ranked_names(page) == names(
        bakery, "where name like '%croiss%' order by peer_group, rank"
    )
    page.get_by_label("Search").fill("eclair")
    assert ranked_names(page) == ["Coffee éclair"]
    page.get_by_label("Search").fill("b05")
    assert ranked_names(page) == names(bakery, "where product_id = 'B05'")
    page.get_by_label("Search").fill("no such loaf")
    assert ranked_names(page) == []
    assert page.inner_text("#ranking-count") == "No ranked product matches."


def test_sorting_goes_both_ways(page, bakery):
    header = page.get_by_role("columnheader", name="Expected demand")
    for direction, sql in (("descending", "desc"), ("ascending", "asc")):
        header.get_by_role("button").click()
        assert header.get_attribute("aria-sort") == direction
        assert ranked_names(page) == names(bakery, f"order by mean_demand {sql}")
    page.get_by_role("button", name="Product").click()
    assert ranked_names(page) == names(bakery, "order by lower(name)")


def test_filters_combine_and_a_tile_resets_them(page, bakery):
    page.select_option("#group-filter", label="Pastry")
    page.select_option("#advice-filter", "watch")
    wanted = "where peer_group = 'Pastry' and advice = 'watch' order by rank"
    assert ranked_names(page) == names(bakery, wanted) != []
    page.click(".tile.curtail")
    assert ranked_names(page) == names(bakery, "where advice = 'curtail' order by peer_group, rank")


def test_changes_are_against_the_review_before(page, bakery):
    changed = names(
        bakery,
        """where advice <> (select advice from ranking_history as old
           where old.month = '2025-08' and old.product_id = rankings.product_id)""",
    )
    assert f"{len(changed)} products got different advice" in page.inner_text("#changes")
    page.select_option("#advice-filter", "changed")
    assert sorted(ranked_names(page)) == sorted(changed)
    assert page.locator("#movers a").first.inner_text() in changed
    assert page.locator("#newcomers a").all_inner_texts() == ["Cardamom knot"]
    assert "Olive fougasse" in page.inner_text("#skipped")


def test_a_low_season_is_named_beside_the_advice(page):
    for table in ("#movers", "#ranking-table"):
        row = page.locator(f"{table} tr", has_text="Strawberry tart")
        assert row.locator(".flag").inner_text() == "~ low season"


def test_the_notes_lead_to_the_products_with_a_warning(page, bakery):
    assert "1 product with a warning, 1 rough estimate" in page.inner_text("#summary")
    assert "--" not in page.inner_text("#notes")
    page.locator("#notices a").click()
    warned = names(bakery, "where warnings is not null order by peer_group, rank")
    assert ranked_names(page) == warned


def test_interval_chart_spans_each_products_possible_ranks(page, bakery):
    page.select_option("#interval-group", label="Cake")
    marks, bars = page.evaluate("Chart.getChart('intervals').data.datasets.map(d => d.data)")
    cakes = bakery.query("from rankings where peer_group = 'Cake' order by rank").to_pylist()
    assert marks == [cake["rank"] for cake in cakes]
    assert np.round(bars).tolist() == [[cake["rank_low"], cake["rank_high"]] for cake in cakes]


def test_fitted_model_is_the_least_squares_fit_of_the_demand_shown(page, bakery):
    open_product(page, "Pumpkin pie")
    product = stored(bakery, "Pumpkin pie")
    demand = {row["product_id"]: row for row in bakery.review().table("demand").to_pylist()}
    history = series(page, "history")
    assert history["Demand"] == demand[product["product_id"]]["quantity"]
    assert set(history["Needed for target"]) == {product["target_demand"]}

    assert product["model"] == "trend-season"
    months = np.arange(len(history["Demand"]) + 1)
    waves = [wave(2 * np.pi * months / period) for wave in (np.sin, np.cos) for period in (12, 6)]
    design = np.column_stack([months**0, months, *waves])
    fitted = design @ np.linalg.lstsq(design[:-1], history["Demand"])[0]
    assert history["Fitted model"] == pytest.approx(np.maximum(fitted, 0))
    assert sum(bar["y"] for bar in series(page, "histogram")["Months"]) == product["months"]


@pytest.mark.parametrize("name", ["Ciabatta", "White tin"])
def test_order_curve_follows_the_profit_and_peaks_at_the_stored_chance(page, bakery, name):
    open_product(page, name)
    product = stored(bakery, name)
    curve, [for_target], [for_average] = series(page, "orders").values()
    assert for_target == pytest.approx(
        {"x": product["order_quantity"], "y": product["profitability"]}
    )
    assert for_average["x"] == product["expected_profit_order_quantity"]
    assert max(point["y"] for point in curve) == pytest.approx(product["profitability"])

    scores = norm.ppf(np.arange(0.5, 20_000) / 20_000) + product["capacity_index"]
    demand = product["target_demand"] + product["sd_demand"] * scores
    for point in curve[::20]:
        sold = np.minimum(demand, point["x"])
        profit = product["price"] * sold - product["cost"] * point["x"]
        profit -= product["disposal_cost"] * (point["x"] - sold)
        profit -= product["shortage_cost"] * (demand - sold)
        assert point["y"] == pytest.approx(np.mean(profit >= product["target_profit"]), abs=2e-4)


def test_a_product_shows_its_rivals_and_warnings(page, bakery):
    open_product(page, "Brioche loaf")
    for list_id, this, other in (("beats", "a", "b"), ("beaten-by", "b", "a")):
        expected = names(
            bakery,
            f"""join comparisons on product_id = product_{other}
                where product_{this} = 'B08' and is_significant order by rank""",
        )
        assert page.locator(f"#{list_id} a").all_inner_texts() == expected != []
    assert page.is_hidden("#product-warnings")
    open_product(page, "Strawberry tart")
    assert "low season" in page.inner_text("#product-warnings")
    order = stored(bakery, "Strawberry tart")["order_quantity"]
    assert f"had you always ordered {order:.0f}" in page.inner_text("#product-figures")
    assert "year_round" not in page.inner_text("main")


def test_matrix_equals_the_comparisons_view(page, bakery):
    shown = set()
    for group in ("Bread", "Cake", "Pastry", "Savoury"):
        page.select_option("#matrix-group", label=group)
        shown |= set(page.eval_on_selector_all("td.wins", "cells => cells.map(c => c.title)"))
    wins = bakery.query(
        """select a.name || ' beats ' || b.name as win from comparisons
           join rankings a on a.product_id = product_a join rankings b on b.product_id = product_b
           where is_significant"""
    )
    assert shown == set(wins["win"].to_pylist()) != set()


def test_keyboard_alone_searches_sorts_and_opens_a_product(page, bakery):
    page.focus("#search")
    page.keyboard.type("tin")
    for key in ["Tab"] * 3 + ["Enter"] + ["Tab"] * 8 + ["Enter"]:  # reverse by rank, first row
        page.keyboard.press(key)
    page.wait_for_selector("#product-name:focus")
    last = names(bakery, "where name like '%tin%' order by peer_group desc, rank desc")[0]
    assert page.inner_text("#product-name") == last


def test_an_address_opens_its_product(visit, bakery):
    page = visit(page_of(bakery), address="#product=S01")
    assert page.inner_text("#product-name") == "Sausage roll"


@pytest.mark.parametrize("width", [320, 390, 768])
def test_narrow_screens_need_no_sideways_scrolling(visit, bakery, width):
    page = visit(page_of(bakery), width=width)
    overflow = "box => box.scrollWidth - box.clientWidth"
    for box in ("html", "#ranking .scrolls", "#changes .scrolls"):
        assert page.eval_on_selector(box, overflow) == 0


def test_printing_drops_the_controls_and_unfolds_the_notes(page):
    assert page.is_hidden("#settings dl")
    page.pdf()
    page.emulate_media(media="print")
    assert page.is_visible("#settings dl")
    assert page.is_hidden("nav")
    assert page.is_hidden("#search")


def test_the_advice_reads_without_scripts(visit, bakery):
    page = visit(page_of(bakery), java_script_enabled=False)
    assert "Needs to sell" in page.inner_text("#curtail")
