"""The ranking in the terminal and in the Prefect artifact."""

import csv
import html
import io
import json
import re
import sys

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from support.given import ladder, review_tables
from support.report_page import TRICKY_NAMES, number, page_of

from shelfrank.flows.base.progress import log
from shelfrank.flows.cli.ranking import print_ranking
from shelfrank.flows.reports import phrases
from shelfrank.flows.reports.artifact import literal, ranking_markdown
from shelfrank.flows.reports.overview import overview_of, tables_of
from shelfrank.flows.reports.querying import database_of, select_rows
from shelfrank.flows.reports.statements import explanation, order_chance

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
    products[0].update(verdict="drop", recommended_order=0.0, expected_profit=-5.0)
    products[1].update(verdict="curtail", target_profit=25.0)
    publish(ladder(99), month="2024-05")
    outcomes = [{"product_id": "P1"}, {"product_id": "P2", "has_reached_target": False}]
    print_ranking(
        publish(products, outcomes=outcomes, currency="€", conclusion="P1 leads."), "table"
    )
    money, orders, drops, changes = re.split(
        r"\nWhat (?:to order|to drop or curtail|changed)\n", capsys.readouterr().out
    )
    assert "5,049 units of 99 products. Expect a profit of €50,485, after €150 of waste" in money
    assert "Watch: 98 products, earning €50,470." in money
    assert "Drop: 1 product, losing €5.00." in money
    assert re.findall(r"P(\d+) +(\d+) .* (\d+) +€([\d,]+) ", orders) == [
        (str(rank),) * 3 + (str(10 * rank),) for rank in range(2, 22)
    ]
    assert "first 20 of 99" in orders
    assert re.search("P1 +drop +no order pays +€240\nP2 +curtail +earns €20, for a target", drops)
    assert "2 products got a new verdict (2 to drop or curtail), and 1 is newly ranked" in changes
    assert "would have earned €44, against €38 expected. 1 of 2 products reached" in changes
    assert changes.endswith("\nP1 leads.\n")


def test_an_older_record_gets_the_same_verdicts_in_the_terminal_and_in_sql(store, publish, capsys):
    products = ladder(5, verdict=None, advice="curtail", recommended_order=0.0)
    products[0].update(recommended_order=3.0, warning_codes=["discontinued"])
    products[2].update(warning_codes=["discontinued"])
    products[3].update(warning_codes=["out_of_season"], advice="watch")
    products[4].update(recommended_order=3.0, advice="keep")
    print_ranking(publish(products), "table")
    expected = ["curtail", "drop", "discontinued", "out_of_season", "keep"]
    assert store.query("from verdicts order by product_id")["verdict"].to_pylist() == expected
    shown = re.findall(r"^P\d .*% +([a-z ]+?)  ", capsys.readouterr().out, re.MULTILINE)
    assert shown == [each.replace("_", " ") for each in expected]


def test_a_review_prints_only_the_notices_that_call_for_action(shelfrank, store, tmp_path):
    days = np.arange("2024-01-15", "2024-10-01", dtype="datetime64[D]")
    lines = [f"{day},rye,{9 + number % 4},2.5" for number, day in enumerate(days)]
    lines += [f"{day},new,5,2.5" for day in days[-45:]]
    (sales := tmp_path / "sales.csv").write_text("\n".join(["date,product,quantity,price", *lines]))
    options = ["--demand", sales, "--margin", "60%", "--selling-period", "day"]
    printed = shelfrank("review", *options, "--store", store.path, "--runner", "direct").stderr
    checked, summary = shelfrank("check", *options).stdout, store.review().summary
    for words in ("began to sell mid-month", "is incomplete", "Skipped 1 product"):
        assert words not in printed
        assert words in " ".join(summary["notices"])
        assert words in page_of(store).read_text(encoding="utf-8")
    assert "began to sell mid-month" in checked
    assert printed.splitlines()[:-1] == summary["action_notices"]
    assert "was assumed to be 40% of the price" in summary["action_notices"][-1]
    assert "was assumed to be 40%" in ranking_markdown(store.review())


def test_a_record_of_the_first_release_shows_the_order_that_it_has(publish, capsys):
    print_ranking(publish(ladder(1, advice="curtail"), has_money=False), "table")
    output = capsys.readouterr().out
    assert re.search(r"Order for target\n.*\nP1 .* 50.0% .* curtail +10\n", output)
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
    rankings = review_tables(products)["rankings"].rename_columns({"rank": "shown_rank"})
    with database_of(rankings=rankings) as database:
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
            "Ordering 10 would earn less on average, but raise that to 75.0%.",
        ),
        ({"is_reliable": False}, "on target in 3 of 6 months."),
    ],
)
def test_each_verdict_has_its_explanation(publish, product, expected):
    record = publish([product], currency="EUR")
    tables = tables_of(record, None, ["fits"])
    with database_of(**tables) as database:
        overview = overview_of(database, tables, record, None)
    [row] = overview.first_orders
    text = f"{explanation(overview, row)} {order_chance(row)}"
    assert "earns about 19\xa0EUR, against a target of 20\xa0EUR. " in text
    assert "It needs to sell 10 a month; expect about 12" in text
    assert expected in text


@given(packs=st.integers(0, 10**6), size=st.sampled_from([0.05, 0.25, 1, 2.5, 12]))
def test_an_order_of_whole_packs_is_shown_exactly(packs, size):
    assert number(phrases.units(packs * size)) == pytest.approx(packs * size, abs=1e-9, rel=1e-12)


def test_a_product_that_earns_its_target_on_average_is_not_said_to_be_under_it(publish):
    markdown = ranking_markdown(publish(ladder(1, advice="curtail", expected_profit=30.0)))
    assert "| curtail | too often under its target of 20 | 240 |" in markdown


def test_a_narrow_terminal_still_says_why_and_what_is_at_stake(publish, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_ranking(publish(ladder(1, advice="curtail", name="A long name")), "table")
    assert re.search("curtail +earns 19, for a target of 20 +240", capsys.readouterr().out)
