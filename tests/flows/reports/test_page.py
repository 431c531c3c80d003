"""The delicatessen's page in a real browser. Expected values are queried from the store."""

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
def page(visit, deli):
    return visit(page_of(deli))


def names(store, clauses, *parameters):
    return store.query(f"select name from rankings {clauses}", parameters)["name"].to_pylist()


def stored(store, name):
    query = "from rankings join fits using (product_id) where name = ?"
    return store.query(query, [name]).to_pylist()[0]


def test_the_first_screen_gives_money_verdicts_orders_and_changes_in_turn(page, deli):
    boxes = [
        page.locator(f"#{id}").bounding_box() for id in ("outlook", "verdicts", "to-order", "news")
    ]
    places = [(box["y"], box["x"]) for box in boxes]
    assert places == sorted(places)
    assert boxes[-1]["y"] < page.viewport_size["height"]
    assert page.locator("#to-order th a").all_inner_texts() == names(
        deli, "order by rank, profitability desc, product_id"
    )
    week = deli.query("from orders where name = 'Focaccia' order by date limit 7")["quantity"]
    shown = page.locator("#to-order tr", has_text="Focaccia").locator(".day").all_inner_texts()
    assert list(map(number, shown)) == week.to_pylist()
    curtailed = deli.query("from rankings where verdict = 'curtail' order by profitability")
    lines = page.locator("#verdict-curtail tbody tr").all_inner_texts()
    for line, product in zip(lines, curtailed.to_pylist(), strict=True):
        name, *amounts = line.split("\t")[:4]
        assert name.startswith(product["name"])
        columns = "expected_profit", "target_profit", "past_year_margin"
        assert amounts == [f"€{product[column]:,.0f}" for column in columns]


def test_a_phones_first_screen_says_what_to_keep_to_drop_and_to_order(visit, deli_without_targets):
    page = visit(page_of(deli_without_targets), width=390)
    for part in ("#verdict-keep", "#verdict-drop", "#to-order tbody tr"):
        box = page.locator(part).first.bounding_box()
        assert box["y"] + box["height"] < 844
    assert (
        page.locator("#to-order thead").bounding_box()["height"] < 50
    )  # two lines, not a letter each


def test_the_statistics_give_the_conclusion_and_the_leaders(page, deli):
    assert page.inner_text(".conclusion") == deli.review().summary["conclusion"]
    leaders = set(page.locator("#leaders li a").all_inner_texts())
    assert set(names(deli, "where rank = 1")) <= leaders
    assert leaders <= set(names(deli, "where beaten_by = 0"))


def test_the_plan_has_every_daily_and_weekly_order(page, deli):
    shown = {}
    for week in range(page.locator("#plan-week option").count()):
        page.select_option("#plan-week", index=week)
        days = page.locator("#plan-table thead .day").all_inner_texts()
        for row in page.locator("#plan-table tbody tr:not(.group)").all():
            orders = zip(days, row.locator(".day").all_inner_texts(), strict=True)
            name = row.locator("bdi").inner_text()
            shown |= {(name, int(day.split()[1])): number(order) for day, order in orders if order}
    expected = deli.query("from orders where selling_period <> 'month'").to_pylist()
    assert shown == {(row["name"], row["date"].day): row["quantity"] for row in expected}
    assert "not ranked" in page.locator("#plan-table tr", has_text="Lasagne").inner_text()


def test_last_months_plan_is_set_against_what_happened(page, deli):
    outcomes = deli.query("from outcomes").to_pydict()
    stated, reached = outcomes["stated_chance"], outcomes["has_reached_target"]
    rows = [line.split("\t") for line in page.locator("#bands tbody tr").all_inner_texts()]
    assert rows[-1] == ["All", str(len(stated)), f"{sum(stated):.1f}", str(sum(reached))]
    likely = [hit for chance, hit in zip(stated, reached, strict=True) if chance >= 0.8]
    assert rows[0][::3] == ["80% or more", str(sum(likely))]
    assert f"earned €{sum(outcomes['realised_profit']):,.0f}," in page.inner_text("#outcomes")


def test_every_number_of_the_ranking_is_the_stores(page, deli):
    expected = deli.query("from rankings order by peer_group, rank").to_pylist()
    rows = [row for row in ranking_rows(page) if row["Rank"] != ["–"]]
    for row, product in zip(rows, expected, strict=True):
        low, high = product["rank_low"], product["rank_high"]
        could_be = "settled" if low == high else f"could be {low}–{high}"
        assert row["Rank"] == [str(product["rank"]), could_be]
        assert row["Product"][0] == product["name"]
        assert row["Verdict"][0] == product["verdict"]
        assert reads_as(row["Best chance"][0], product["profitability"])
        ends = row["Best chance"][1].replace("or more", "to above 99.9%")
        ends = re.sub("(.*) or less", r"below 0.1% to \1", ends).split(" to ")
        assert reads_as(ends[0], product["profitability_low"])
        assert reads_as(ends[-1], product["profitability_high"])
        for header, column in [
            ("Past year's margin", "past_year_margin"),
            ("Order", "recommended_order"),
            ("Expected profit", "expected_profit"),
            ("Waste", "expected_waste_cost"),
        ]:
            assert number(row[header][0]) == pytest.approx(product[column], abs=0.5)


def test_search_ignores_case_and_accents_and_finds_ids(page, deli):
    page.locator("#search").fill("TIN")
    assert ranked_names(page) == names(deli, "where name like '%tin%' order by peer_group, rank")
    page.locator("#search").fill("brulee")
    assert ranked_names(page) == ["Crème brûlée"]
    page.locator("#search").fill("p3")
    assert ranked_names(page) == names(deli, "where product_id = 'P3'")
    page.locator("#search").fill("no such loaf")
    assert ranked_names(page) == []
    assert page.inner_text("#ranking-count") == "No product matches."


def test_sorting_goes_both_ways(page, deli):
    header = page.locator("#ranking").get_by_role("columnheader", name="Waste")
    for direction, sql in (("descending", "desc"), ("ascending", "asc")):
        header.get_by_role("button").click()
        assert header.get_attribute("aria-sort") == direction
        assert ranked_names(page) == names(deli, f"order by expected_waste_cost {sql}")
    page.get_by_role("button", name="Product").first.click()
    assert ranked_names(page) == names(deli, "order by lower(name)")


def test_filters_combine_and_a_verdict_resets_them(page, deli):
    page.select_option("#group-filter", label="Pantry")
    page.select_option("#verdict-filter", "watch")
    wanted = "where peer_group = 'Pantry' and verdict = 'watch' order by rank"
    assert ranked_names(page) == names(deli, wanted) != []
    page.click("#verdict-curtail .all")
    assert ranked_names(page) == names(deli, "where verdict = 'curtail' order by peer_group, rank")


def test_changes_are_against_the_review_before(page, deli):
    changed = names(
        deli,
        """where verdict <> (select verdict from ranking_history as old
           where old.month = '2025-08' and old.product_id = rankings.product_id)""",
    )
    assert re.search(f"{len(changed) or 'No'} products? got a new", page.inner_text("#changes"))
    page.select_option("#verdict-filter", "changed")
    assert sorted(ranked_names(page)) == sorted(changed)
    assert set(page.locator("#movers a").all_inner_texts()[: len(changed)]) == set(changed)
    assert page.locator("#newcomers a").all_inner_texts() == ["Capers"]
    page.select_option("#verdict-filter", "unranked")
    assert [row["Product"][0] for row in ranking_rows(page)] == ["Lasagne"]


def test_a_low_season_is_named_beside_the_verdict(page):
    for table in ("#movers", "#ranking-table"):
        row = page.locator(f"{table} tr", has_text="Panettone")
        assert row.locator(".flag").inner_text() == "~ low season"


def test_the_notes_lead_to_the_products_with_a_warning(page, deli):
    count = len(names(deli, "where warnings is not null"))
    assert re.search(f"{count} products? with a warning", page.inner_text("#notices"))
    page.locator("#notices a").click()
    warned = names(deli, "where warnings is not null order by peer_group, rank")
    assert ranked_names(page) == warned


def test_interval_chart_spans_each_products_possible_ranks(page, deli):
    page.select_option("#interval-group", label="Pantry")
    marks, bars = page.evaluate("Chart.getChart('intervals').data.datasets.map(d => d.data)")
    pantry = deli.query("from rankings where peer_group = 'Pantry' order by rank").to_pylist()
    assert marks == [each["rank"] for each in pantry]
    assert np.round(bars).tolist() == [[each["rank_low"], each["rank_high"]] for each in pantry]


def test_fitted_model_is_the_least_squares_fit_of_the_demand_shown(page, deli):
    open_product(page, "Panettone")
    product = stored(deli, "Panettone")
    demand = {row["product_id"]: row for row in deli.review().table("demand").to_pylist()}
    history = series(page, "history")
    assert history["Sales"] == demand[product["product_id"]]["quantity"]
    assert set(history["Needed for target"]) == {product["target_demand"]}

    assert product["model"] == "trend-season"
    months = np.arange(len(history["Sales"]) + 1)
    waves = [wave(2 * np.pi * months / period) for wave in (np.sin, np.cos) for period in (12, 6)]
    design = np.column_stack([months**0, months, *waves])
    fitted = design @ np.linalg.lstsq(design[:-1], history["Sales"])[0]
    assert history["Fitted model"] == pytest.approx(np.maximum(fitted, 0), rel=1e-4)


@pytest.mark.parametrize("name", ["Olive tin", "Tomato tin"])
def test_order_curves_follow_the_profit_of_simulated_demand(page, deli, name):
    open_product(page, name)
    product = stored(deli, name)
    chances, [ordered], [for_target], [for_average] = series(page, "chances").values()
    profits, [earning], *_ = series(page, "profits").values()
    assert (ordered["x"], for_target["x"]) == (
        product["recommended_order"],
        product["order_quantity"],
    )
    assert for_average["x"] == pytest.approx(product["expected_profit_order_quantity"])
    assert ordered["y"] == pytest.approx(product["recommended_chance"], abs=1e-4)
    assert earning["y"] == pytest.approx(product["expected_profit"], rel=1e-4)
    for best in (for_target["y"], max(point["y"] for point in chances)):
        assert best == pytest.approx(product["profitability"], rel=1e-4)

    def profit(order, demand):
        sold = np.minimum(demand, order)
        costs = product["cost"] * order + product["disposal_cost"] * (order - sold)
        return product["price"] * sold - costs - product["shortage_cost"] * (demand - sold)

    noise = product["sd_demand"] * norm.ppf(np.arange(0.5, 20_000) / 20_000)
    unbiased = product["target_demand"] + product["sd_demand"] * product["capacity_index"]
    for point in profits:
        expected = profit(point["x"], product["mean_demand"] + noise).mean()
        assert point["y"] == pytest.approx(expected, rel=1e-3)
    for point in chances:
        reached = profit(point["x"], unbiased + noise) >= product["target_profit"]
        assert point["y"] == pytest.approx(reached.mean(), abs=1e-3)


def test_a_daily_product_shows_its_plan_in_place_of_the_order_curves(page, deli):
    open_product(page, "Quiche")
    expected = deli.query("from orders where name = 'Quiche' order by date").to_pydict()
    drawn = series(page, "days")
    assert drawn["Order"] == expected["quantity"]
    assert drawn["Expected demand"] == pytest.approx(expected["expected_demand"], abs=1e-3)
    assert page.is_hidden("#profits")
    bars, product = series(page, "forecast")["Chance"], stored(deli, "Quiche")
    month = sum(bar["x"] * bar["y"] for bar in bars) / sum(bar["y"] for bar in bars)
    assert month == pytest.approx(sum(expected["expected_demand"]), rel=0.02)
    likely = f"likely €{product['profit_low']:,.0f} to €{product['profit_high']:,.0f}"
    assert likely in page.inner_text("#product-figures")


def test_a_product_shows_its_rivals_and_warnings(page, deli):
    open_product(page, "Pesto")
    for list_id, this, other in (("beats", "a", "b"), ("beaten-by", "b", "a")):
        expected = names(
            deli,
            f"""join comparisons on product_id = product_{other}
                where product_{this} = 'P5' and is_significant order by rank""",
        )
        assert page.locator(f"#{list_id} a").all_inner_texts() == expected != []
    assert page.is_hidden("#product-warnings")
    open_product(page, "Panettone")
    assert "low season" in page.inner_text("#product-warnings")
    order = stored(deli, "Panettone")["order_quantity"]
    assert f"had you always ordered {order:.0f}" in page.inner_text("#product-statistics")
    assert "year_round" not in page.inner_text("main")


def test_matrix_equals_the_comparisons_view(page, deli):
    shown = set()
    for group in ("Fresh", "Pantry"):
        page.select_option("#matrix-group", label=group)
        shown |= set(page.eval_on_selector_all("td.wins", "cells => cells.map(c => c.title)"))
    wins = deli.query(
        """select a.name || ' beats ' || b.name as win from comparisons
           join rankings a on a.product_id = product_a join rankings b on b.product_id = product_b
           where is_significant"""
    )
    assert shown == set(wins["win"].to_pylist()) != set()


def test_keyboard_alone_searches_sorts_and_opens_a_product(page, deli):
    page.focus("#search")
    page.keyboard.type("tin")
    for key in ["Tab"] * 3 + ["Enter"] + ["Tab"] * 8 + ["Enter"]:  # reverse by rank, first row
        page.keyboard.press(key)
    page.wait_for_selector("#product-name:focus")
    last = names(deli, "where name like '%tin%' order by peer_group desc, rank desc")[0]
    assert page.inner_text("#product-name") == last


def test_an_address_opens_its_product(visit, deli):
    page = visit(page_of(deli), address="#product=F2")
    assert page.inner_text("#product-name") == "Crème brûlée"


@pytest.mark.parametrize("width", [320, 390, 768])
def test_narrow_screens_need_no_sideways_scrolling(visit, deli, width):
    page = visit(page_of(deli), width=width)
    overflow = "box => box.scrollWidth - box.clientWidth"
    for box in ("html", *(f"#{id} .scrolls" for id in ("to-order", "plan", "ranking", "changes"))):
        assert page.eval_on_selector(box, overflow) == 0


def test_printing_drops_the_controls_and_unfolds_the_notes(page):
    assert page.is_hidden("#settings dl")
    page.pdf()
    page.emulate_media(media="print")
    assert page.is_visible("#settings dl")
    assert page.is_hidden("nav")
    assert page.is_hidden("#search")


def test_the_first_screen_reads_without_scripts(visit, deli):
    page = visit(page_of(deli), java_script_enabled=False)
    assert "Tomato tin" in page.inner_text("#verdict-curtail")
    assert "Focaccia" in page.inner_text("#to-order")
