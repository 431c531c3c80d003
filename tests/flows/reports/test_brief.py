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


def test_terminal_shows_both_ends_and_ends_in_the_conclusion(publish, capsys):
    print_ranking(publish(ladder(100), conclusion="P1 leads."), "table")
    output = capsys.readouterr().out
    assert re.findall(r" P(\d+) ", output) == [str(n) for n in [*range(1, 21), *range(81, 101)]]
    assert "40 of 100 products" in output
    assert output.endswith("\nP1 leads.\n")


@pytest.mark.parametrize(("columns", "has_ranges"), [(80, False), (120, True)])
def test_a_narrow_terminal_drops_the_ranges_to_keep_its_rows_readable(
    bakery, capsys, monkeypatch, columns, has_ranges
):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    print_ranking(bakery.review(), "table")
    output = re.sub(r"\x1b\[[\d;]*m", "", capsys.readouterr().out)
    assert ("Likely range" in output) == has_ranges
    assert "Country sourdough (B01)" in output
    assert max(map(len, output.splitlines())) <= columns


def test_terminal_says_why_a_poor_chance_is_only_watched(bakery, capsys):
    print_ranking(bakery.review(), "table")
    output = capsys.readouterr().out
    assert re.findall(r"\((\w+)\).* watch ~", output) == ["C04"]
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
    assert [html.unescape(row[2]) for row in rows] == TRICKY_NAMES
    assert not any("<" in row[2] for row in rows)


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
        ({"advice": "keep", "profitability_low": 0.85}, "cautious view its chance is 85.0%."),
        ({"advice": "curtail", "profitability_high": 0.7}, "is 70.0%, short of the 80% wanted."),
        ({}, "give or take 3. Its chance could lie on either side of the 80% wanted."),
        (
            {"profitability_high": 0.7, "year_round_profitability": 0.9},
            "low season: over a whole year its chance is 90.0%.",
        ),
        ({"is_reliable": False}, "on target in 3 of 6 months."),
    ],
)
def test_each_kind_of_advice_has_its_reason(product, expected):
    [row] = review_tables([product])["rankings"].to_pylist()
    text = reason(row | {"target_demand": 10}, 0.8)
    assert text.startswith("Needs to sell 10 a month; expect about 12")
    assert text.endswith(expected)
