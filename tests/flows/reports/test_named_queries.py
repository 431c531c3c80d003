"""Each named query on one small given store, and the `sql` command."""

import json
import re
from datetime import date
from unittest.mock import ANY

import pytest
from support.given import review_tables
from support.stored import table_of

from shelfrank.sql import Store
from shelfrank.sql.named_queries import named_queries, run_named_query

COLUMNS = "product_id peer_group rank rank_low rank_high beaten_by score profitability advice"
# A score higher by 0.5 or more wins.
JUNE = [
    ("rye", "bread", 1, 1, 2, 0, 2.0, 0.9, "keep"),
    ("tin", "bread", 2, 1, 3, 0, 1.7, 0.7, "watch"),
    ("O'Brien", "bread", 3, 2, 3, 1, 1.4, 0.5, "curtail"),
    ("bap", "bread", 4, 4, 4, 3, 0.0, 0.1, "curtail"),
    ("tart", None, 1, 1, 1, 0, 1.6, 0.3, "curtail"),
]
APRIL = [
    ("bap", "bread", 1, 1, 2, 0, 2.0, 0.9, "curtail"),
    ("tin", "bread", 2, 1, 3, 0, 1.7, 0.7, "keep"),
    ("O'Brien", "bread", 3, 2, 3, 1, 1.4, 0.5, "curtail"),
    ("tart", "bread", 4, 4, 4, 3, 0.0, 0.1, "watch"),
]

# The query, its parameters, the columns looked at, and their rows.
CASES = [
    ("best", {"limit": 2}, "product_id rank", [("rye", 1), ("tin", 2), ("tart", 1)]),
    ("best", {"limit": "1", "group": "bread"}, "product_id rank_high", [("rye", 2)]),
    ("curtail", {}, "product_id target_demand", [("bap", 10), ("O'Brien", 10)]),
    ("curtail", {"group": "bread"}, "product_id", [("bap",), ("O'Brien",)]),
    (
        "movers",
        {},
        "product_id places_gained is_clear previous_advice advice verdict",
        [
            ("bap", -3, True, "curtail", "curtail", "drop"),
            ("tin", 0, False, "keep", "watch", "watch"),
        ],
    ),
    ("history", {"product": "bap"}, "month rank", [("2024-03", 4), ("2024-04", 1), ("2024-06", 4)]),
    ("who-beats", {"product": "bap"}, "product_id", [("rye",), ("tin",), ("O'Brien",)]),
    ("who-beats", {"product": "O'Brien"}, "product_id critical_value", [("rye", 0.5)]),
    ("who-beats", {"product": "rye"}, "product_id", []),
    ("tied-with", {"product": "tin"}, "product_id", [("rye",), ("O'Brien",)]),
    ("tied-with", {"product": "rye"}, "product_id", [("tin",)]),
    ("tied-with", {"product": "tart"}, "product_id", []),
    (
        "data-quality",
        {},
        "finding product_id detail",
        [("skipped", "new", "too new"), ("unreliable", "tart", "Odd."), ("warning", "rye", "Hm.")],
    ),
    (
        "curtail",
        {},
        "product_id verdict past_year_margin why",
        [
            ("bap", "drop", 240, "no order pays"),
            ("O'Brien", "curtail", 240, "earns, but under its target"),
        ],
    ),
    (
        "totals",
        {},
        "verdict products expected_profit",
        [
            *[("keep", 1, 44), ("watch", 1, 19), ("curtail", 1, 19), ("drop", 1, -1)],
            *[("discontinued", 1, 19), (None, 1, None)],
        ],
    ),
    ("best", {"limit": 1}, "recommended_order order_quantity", [(40, 10), (11, 10)]),
    (
        "orders",
        {"group": "bread"},
        "product_id quantity",
        [("rye", 40), ("O'Brien", 11), ("tin", 11)],
    ),
    ("orders", {"product": "tart"}, "date quantity", [(date(2024, 7, 1), 11)]),
    (
        "waste",
        {"limit": 2},
        "product_id leftover_share currency",
        [("rye", 0.1, "£"), ("O'Brien", 0.75 / 11, "£")],
    ),
    (
        "profit",
        {"limit": 2},
        "product_id profit_share currency",
        [("rye", 0.44, "£"), ("O'Brien", 0.19, "£")],
    ),
    ("groups", {}, "expected_profit expected_waste_cost", [(81, 12.5), (19, 1.5)]),
    ("chain", {"group": "bread"}, "product_id", [("rye",), ("O'Brien",), ("tin",), ("bap",)]),
    ("locations", {}, "location", []),
    ("open-introductions", {}, "product_id month", [("new", "2024-06")]),
    (
        "groups",
        {},
        "peer_group products keep watch curtail median_profitability leader could_be_best",
        [("bread", 4, 1, 1, 2, 0.6, "rye", 2), (None, 1, 0, 0, 1, 0.3, "tart", 1)],
    ),
    ("groups", {}, "verdict_keep verdict_curtail verdict_drop", [(1, 1, 1), (0, 0, 0)]),
]


@pytest.fixture(scope="module")
def given_store(tmp_path_factory):
    def products(rows):
        return [dict(zip(COLUMNS.split(), row, strict=True)) for row in rows]

    store = Store(tmp_path_factory.mktemp("given"))
    june = products(JUNE)
    june[0].update(warnings="Hm.", recommended_order=40.0, expected_profit=44.0)
    june[0].update(expected_leftover=4.0, expected_waste_cost=8.0)
    june[3].update(recommended_order=0.0, expected_profit=-1.0, verdict="drop")
    june[-1].update(warnings="Odd.", verdict="discontinued", is_reliable=False)
    store.publish_review(review_tables(june, month="2024-03"))
    store.publish_review(
        review_tables(june, skipped=[{"product_id": "new", "reason": "too new"}], currency="£")
    )
    store.publish_review(review_tables(products(APRIL), month="2024-04"))
    store.publish_introductions(
        table_of(
            "introductions",
            4,
            product_id=["new", "new", "rye", "rye"],
            month=["2024-04", "2024-06"] * 2,
            is_open=[True, True, True, False],
        )
    )
    return store


@pytest.fixture
def sql(shelfrank, given_store):
    return lambda *words, **more: shelfrank("sql", "--store", given_store.path, *words, **more)


@pytest.mark.parametrize(("name", "parameters", "columns", "expected"), CASES)
def test_named_query(given_store, name, parameters, columns, expected):
    result = run_named_query(given_store, name, **parameters).select(columns.split())
    assert [tuple(row.values()) for row in result.to_pylist()] == expected


def test_every_named_query_has_a_case_and_is_listed_and_documented(sql, pytestconfig):
    manual = (pytestconfig.rootpath / "docs" / "sql.md").read_text(encoding="utf-8")
    listed = {row["name"] for row in json.loads(sql("--list", "--format", "json").stdout)}
    assert listed == set(named_queries()) == {case[0] for case in CASES}
    assert [name for name in listed if f"`{name}`" not in manual] == []


def test_parameters_go_by_place_or_by_name(sql):
    for value in ("O'Brien", "product=O'Brien"):
        rows = json.loads(sql("who-beats", value, "--format", "json").stdout)
        assert [row["product_id"] for row in rows] == ["rye"]


def test_only_a_named_querys_table_drops_blank_columns(shelfrank, magazines):
    def header(*words):
        return shelfrank("sql", "--store", magazines.path, *words).stdout.splitlines()[0]

    assert header("best").startswith("rank ")
    assert header("best", "--format", "csv").startswith("peer_group,")
    assert header("select peer_group from rankings") == "peer_group"


def test_sql_comes_as_text_from_a_file_or_from_standard_input(sql, tmp_path):
    query = "select rank from rankings where product_id = $id"
    file = tmp_path / "my query.sql"
    file.write_text(query, encoding="utf-8-sig")
    for source in (query, file, "-"):
        assert sql(source, "id=bap", "--format", "csv", input=query).stdout == "rank\n4\n"


def test_json_keeps_columns_that_share_a_name(sql):
    result = sql("select 1 as a, 2 as a, 'infinity'::date as d", "--format", "json")
    assert json.loads(result.stdout) == [{"a": 1, "a_1": 2, "d": ANY}]


def test_a_long_table_is_cut_with_a_notice_but_csv_is_whole(sql):
    result = sql("from range(1500)")
    assert re.findall(r"\d+", result.stdout)[-1] == "999"
    assert "first 1,000 of 1,500 rows" in result.stderr
    assert len(sql("from range(1500)", "--format", "csv").stdout.splitlines()) == 1501


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ([], "--list"),
        (["bset"], "Did you mean best?"),
        (["rankings"], "select * from rankings"),
        (["history"], "needs a product"),
        (["history", "ryee"], "The nearest is 'rye'"),
        (["history", "rye", "tin"], "Cannot place 'tin'"),
        (["who-beats", "new"], "not ranked: too new"),
        (["best", "top=3"], "no parameter 'top'"),
        (["best", "limit=ten"], "whole number"),
        (["best", "group=cake"], "group 'cake'"),
        (["best", "location=Leeds"], "had no --location-column"),
        (["missing.sql"], "Cannot read the query file missing.sql"),
        (["select", "1"], "put SQL in quotes"),
        (["select nope from rankings"], "nope"),
        (["selec 1"], "syntax error"),
        (["copy rankings to 'out.csv'"], "only reads"),
        (["select 1; export database 'out'"], "only reads"),
        (["select $a"], "parameter"),
    ],
)
def test_a_mistake_gets_one_clear_message(sql, words, expected):
    result = sql(*words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert expected in result.stderr


@pytest.mark.parametrize(
    "statement", ["delete from ranking_history", "drop view rankings", "create table t as select 1"]
)
def test_sql_cannot_change_the_store(sql, given_store, statement):
    before = given_store.database.read_bytes()
    assert sql(statement).exit_code == 2
    assert given_store.database.read_bytes() == before
