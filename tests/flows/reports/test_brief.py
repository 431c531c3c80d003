"""The ranking in the terminal and in the Prefect artifact."""

import csv
import html
import io
import json
import re
import sys

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from support.given import ladder, review_tables
from support.report_page import TRICKY_NAMES, number

from shelfrank.flows.base.progress import log
from shelfrank.flows.cli.ranking import print_ranking
from shelfrank.flows.reports import phrases
from shelfrank.flows.reports.artifact import literal, ranking_markdown
from shelfrank.flows.reports.querying import database_of, select_rows
from shelfrank.flows.reports.reasons import reason

MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])


@pytest.fixture
def tricky(publish):
    products = ladder(len(TRICKY_NAMES))
    return publish(
        [each | {"product_id": name} for each, name in zip(products, TRICKY_NAMES, strict=True)]
    )


def test_terminal_gives_money_orders_drops_changes_and_the_conclusion_in_turn(publish, capsys):
    products = ladder(100)
    for rank, product in enumerate(products, start=1):
        product.update(expected_profit=10.0 * rank, recommended_order=float(rank))
    products[0].update(advice="curtail", expected_profit=-5.0)
    products[1].update(advice="curtail", target_profit=25.0)
    publish(ladder(99), month="2024-05")
    outcomes = [{"product_id": "P1"}, {"product_id": "P2", "has_reached_target": False}]
    print_ranking(
        publish(products, outcomes=outcomes, currency="€", conclusion="P1 leads."), "table"
    )
    money, orders, drops, changes = re.split(
        r"\nWhat (?:to order|to drop or watch|changed)\n", capsys.readouterr().out
    )
    assert "a profit of €50,485, after €150 of waste: about 75 of the 5,050 units" in money
    assert re.findall(r"P(\d+) +(\d+) +70.0% +€([\d,]+)", orders) == [
        (str(rank), str(rank), f"{10 * rank:,}") for rank in range(100, 80, -1)
    ]
    assert "20 of 100 products" in orders
    assert re.search("P1 .* −€5.00 +€20 +loses money\nP2 .* €20 +€25 +earns, but under its", drops)
    assert "Watch: 98 products, earning €50,470 in all." in drops
    assert "2 products got different advice (2 newly to curtail), and 1 is newly ranked" in changes
    assert "would have earned €44, against €38 expected. 1 of 2 products reached" in changes
    assert changes.endswith("\nP1 leads.\n")


def test_a_record_of_the_first_release_shows_the_order_that_it_has(publish, capsys):
    print_ranking(publish(ladder(1, advice="curtail"), has_money=False), "table")
    output = capsys.readouterr().out
    assert re.search(r"Order for target +Chance.*\n.*\nP1 +10 +50.0%", output)
    assert "no recommended order and no money" in output


@pytest.mark.parametrize("output_format", ["table", "csv", "json"])
def test_every_format_says_that_a_target_was_assumed(publish, capsys, caplog, output_format):
    caplog.set_level("INFO", logger=log.name)
    log.addHandler(caplog.handler)
    print_ranking(publish(ladder(1), assumed_targets='{"a": 20, "b": 1500}'), output_format)
    log.removeHandler(caplog.handler)
    said = capsys.readouterr().out + caplog.text
    assert "assumed: 20 to 1,500 a month, by group. Set your own with --target-profit" in said


@pytest.mark.parametrize(
    ("review", "promise"),
    [
        ({}, "even one claim that a product beats another is false is about 5%"),
        ({"correction": "marginal"}, "own range of ranks is right with about 95% confidence"),
        ({"correction": "fdr", "alpha": 0.1}, "about 10% at most are false"),
        ({"method": "paper", "correction": "fdr"}, "can be well above the 5% it aims for"),
    ],
)
def test_each_correction_has_its_promise(publish, review, promise):
    assert promise in MARKDOWN.render(ranking_markdown(publish(ladder(2), **review)))


@pytest.mark.parametrize(("columns", "has_ranges"), [(80, False), (130, True)])
def test_a_narrow_terminal_drops_the_ranges_to_keep_its_rows_readable(
    deli, capsys, monkeypatch, columns, has_ranges
):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_ranking(deli.review(), "table")
    output = re.sub(r"\x1b\[[\d;]*m", "", capsys.readouterr().out)
    assert ("Likely range" in output) == has_ranges
    assert "Crème brûlée (F2)" in output
    assert max(map(len, output.splitlines())) <= columns


def test_terminal_says_why_a_poor_chance_is_only_watched(deli, capsys):
    print_ranking(deli.review(), "table")
    output = capsys.readouterr().out
    assert "P4" in re.findall(r"\((\w+)\).* watch ~", output)
    assert "~ marks a product in its low season" in output


def test_terminal_shows_names_literally(tricky, capsys):
    print_ranking(tricky, "table")
    output = capsys.readouterr().out
    assert [name for name in TRICKY_NAMES if name not in output] == []


def test_terminal_spells_out_control_characters(publish, capsys):
    print_ranking(publish(ladder(1, name="\x1b[2J"), conclusion="\x1b[2J leads."), "table")
    output = capsys.readouterr().out
    assert "\x1b" not in output
    assert output.count(r"\x1b[2J") == 2


@pytest.mark.parametrize(
    ("output_format", "parse"),
    [("json", json.loads), ("csv", lambda text: list(csv.DictReader(io.StringIO(text))))],
)
def test_csv_and_json_print_the_whole_ranking(publish, capsys, output_format, parse):
    print_ranking(publish(ladder(100, name="牛")[::-1]), output_format)
    rows = parse(capsys.readouterr().out)
    assert [(row["month"], int(row["rank"]), row["name"]) for row in rows] == [
        ("2024-06", rank, "牛") for rank in range(1, 101)
    ]


def test_artifact_renders_names_literally(tricky):
    rendered = MARKDOWN.render(ranking_markdown(tricky))
    rows = [re.findall("<td.*?>(.*?)</td>", row) for row in rendered.split("<tr>")[2:]]
    assert [html.unescape(row[0]) for row in rows] == TRICKY_NAMES
    assert not any("<" in row[0] for row in rows)


@given(st.text("ab1 \\`*_[]()<>|~&#;!+-.=:", min_size=1).map(str.strip).filter(bool))
@example("1. a")
@example("1.")
@example("![a](b)")
def test_any_text_is_literal_markdown(text):
    paragraph = re.fullmatch("<p>([^<]*)</p>\n", MARKDOWN.render(literal(text)))
    assert html.unescape(paragraph[1]) == text


@given(sizes=st.lists(st.integers(1, 8), min_size=1, max_size=5), most=st.integers(2, 30))
def test_both_ends_take_the_groups_in_turn(sizes, most):
    groups = [None, "a", "b", "c", "d"]
    products = [
        each | {"product_id": f"{group}{each['rank']}", "peer_group": group}
        for group, size in zip(groups, sizes, strict=False)
        for each in ladder(size)
    ]
    with database_of(rankings=review_tables(products)["rankings"]) as database:
        shown = [row["product_id"] for row in select_rows(database, "both_ends", most=most)]

    best_first = sorted(products, key=lambda p: (p["rank"], -p["profitability"], p["product_id"]))
    top, rest = best_first[: most - most // 2], best_first[most - most // 2 :]
    bottom = sorted(rest, key=lambda p: (p["beats"], p["profitability"], p["product_id"]))
    assert sorted(shown) == sorted(each["product_id"] for each in top + bottom[: most // 2])


@given(st.floats(1e-6, 1e9))
def test_an_order_at_the_sales_needed_is_only_ever_rounded_up(needed):
    shown = number(phrases.order_for_target({"order_quantity": needed, "target_demand": needed}))
    assert needed * (1 - 1e-11) <= shown <= min(needed * 1.0101, needed + 1)


@pytest.mark.parametrize(
    ("product", "expected"),
    [
        ({"advice": "keep", "profitability_low": 0.85}, "cautious view its best chance is 85.0%."),
        ({"advice": "curtail", "profitability_high": 0.7}, "is 70.0%, short of the 80% wanted."),
        ({}, "give or take 3. Its best chance could lie on either side of the 80% wanted."),
        (
            {"profitability_high": 0.7, "year_round_profitability": 0.9},
            "low season: over a whole year its chance is 90.0%.",
        ),
        (
            {"recommended_chance": 0.0},
            "Ordering 10 would earn less on average, but raise the chance to 75.0%.",
        ),
        ({"is_reliable": False}, "on target in 3 of 6 months."),
    ],
)
def test_each_kind_of_advice_has_its_reason(product, expected):
    [row] = review_tables([product])["rankings"].to_pylist()
    review = {"min_profitability": 0.8, "currency": "EUR"}
    text = reason(row | {"target_demand": 10, "verdict": row["advice"]}, review)
    assert "earns about 19\xa0EUR, against a target of 20\xa0EUR. " in text
    assert "Needs to sell 10 a month; expect about 12" in text
    assert text.endswith(expected)


@given(packs=st.integers(0, 10**6), size=st.sampled_from([0.05, 0.25, 1, 2.5, 12]))
def test_an_order_of_whole_packs_is_shown_exactly(packs, size):
    assert number(phrases.units(packs * size)) == pytest.approx(packs * size, abs=1e-9, rel=1e-12)


def test_a_product_that_earns_its_target_on_average_is_not_said_to_be_under_it(publish):
    markdown = ranking_markdown(publish(ladder(1, advice="curtail", expected_profit=30.0)))
    assert "| 30 | 20 | earns, but often under its target |" in markdown


def test_a_narrow_terminal_still_tells_a_loss_from_a_shortfall(publish, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_ranking(publish(ladder(1, advice="curtail", name="A rather long name")), "table")
    assert re.search(r"name \(P1\) +11 +19 .*earns, but under its target", capsys.readouterr().out)
