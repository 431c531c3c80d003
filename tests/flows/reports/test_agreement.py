"""The terminal, the page, the workbook, the CSV files and SQL give the same counts and totals."""

import csv
import json
import re
from collections import Counter

import openpyxl
import pytest
from support.report_page import number, page_of, ranking_rows

from shelfrank.flows.cli.ranking import print_ranking

HEADLINE = r"Order ([\d,]+) units of (\d+) products\. .* profit of (\S+), after (\S+) of waste"
STAKE = r"([\d,]+) products?(?:, earning (€[\d,.]*\d))?"


@pytest.fixture(params=["deli", "deli_without_targets"])
def shop(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def products(shop):
    """Straight from the two tables, with no view or query of the reports."""
    rows = [
        row for name in ("rankings", "skipped") for row in shop.review().table(name).to_pylist()
    ]
    assert any(row["recommended_order"] and "reason" in row for row in rows)
    return rows


def total(products, column):
    return sum(row[column] or 0 for row in products)


def stakes(lines):
    """{verdict: (count, profit)} from pairs of a heading and its text."""
    return {
        heading.lower().replace(" ", "_"): (int(found[1]), number(found[2] or "0"))
        for heading, text in lines
        if (found := re.match(STAKE, str(text)))
    }


def sheet_rows(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_every_count_and_total_agrees(shop, products, visit, shelfrank, capsys):
    def sql(name, *values):
        result = shelfrank("sql", name, *values, "--store", shop.path, "--format", "json")
        return json.loads(result.stdout)

    print_ranking(shop.review(), "table")
    terminal, path = capsys.readouterr().out, page_of(shop)
    page, book = visit(path), openpyxl.load_workbook(path.with_name("ranking.xlsx"))
    summary, review = dict(book["Summary"].values), shop.review().summary
    sheets = sheet_rows(book["Ranking"]) + sheet_rows(book["Skipped"])
    table = ranking_rows(page)
    with path.with_name("orders.csv").open(encoding="utf-8-sig") as file:
        orders = [row | {"quantity": float(row["quantity"])} for row in csv.DictReader(file)]

    columns = "recommended_order", "expected_profit", "expected_waste_cost"
    headers = "Order", "Expected profit (€)", "Waste (€)"
    units, ordered, profit, waste = map(number, re.search(HEADLINE, terminal).groups())
    figures = page.eval_on_selector_all("#outlook dd", "all => all.map(e => e.firstChild.data)")
    totals = {
        "terminal": [units, profit, waste],
        "page": [*map(number, figures)],
        "summary": [summary[each] for each in ("Units to order", headers[1], "Cost of waste (€)")],
        "sheets": [total(sheets, each) for each in headers],
        "groups sheet": [total(sheet_rows(book["Groups"]), each) for each in headers],
        "reviews": [review[f"total_{each}"] for each in ("order", "profit", "waste_cost")],
        "sql totals": [total(sql("totals"), each) for each in columns],
        "sql waste": [total(sql("waste", "limit=99"), each) for each in columns],
    }
    expected = [total(products, each) for each in columns]
    assert totals == dict.fromkeys(totals, pytest.approx(expected, abs=0.5))
    header, *plan = book["Orders"].values
    days = [place for place, text in enumerate(header) if text.endswith("Oct")]
    assert [
        sum(row[day] or 0 for row in plan for day in days),
        total(orders, "quantity"),
        total(sql("orders"), "quantity"),
        sum(number(row["Order"][0] or "0") for row in table),
    ] == pytest.approx([expected[0]] * 4)
    for name in ("profit", "groups"):
        assert total(sql(name), "expected_profit") == pytest.approx(expected[1])

    to_order = sum(bool(row["recommended_order"]) for row in products)
    assert [ordered, len(plan), len({row["product_id"] for row in sql("orders")})] == [to_order] * 3
    assert f"of {to_order} products" in page.inner_text("#outlook")

    counts = Counter(row["verdict"] or "no_verdict" for row in products)
    earned = {
        name: total(
            [row for row in products if (row["verdict"] or "no_verdict") == name], columns[1]
        )
        for name in counts
    }
    said = {
        "terminal": stakes(re.findall(r"^([\w ]+): (.*)", terminal, re.MULTILINE)),
        "page": stakes(
            zip(
                *(page.locator(f".verdict {each}").all_inner_texts() for each in ("h3", ".all")),
                strict=True,
            )
        ),
        "workbook": stakes(summary.items()),
        "sql": {
            row["verdict"] or "no_verdict": (row["products"], row["expected_profit"] or 0)
            for row in sql("totals")
        },
    }
    stated = {name: (counts[name], pytest.approx(earned[name], abs=0.5)) for name in counts}
    assert said == dict.fromkeys(said, stated)
    assert Counter(row.get("Verdict") or "no_verdict" for row in sheets) == counts
    assert Counter(row["Verdict"][0].replace(" ", "_") for row in table) == counts
    assert len(sql("curtail")) == counts["drop"] + counts["curtail"] > 0
    for name in ("keep", "watch", "curtail", "drop"):
        assert total(sql("groups"), f"verdict_{name}") == counts[name]
        assert total(sheet_rows(book["Groups"]), name.title()) == counts[name]
    for name, count in counts.items():
        page.click(f"#verdict-{name.replace('no_verdict', 'none')} .all")
        assert len(ranking_rows(page)) == count


def test_last_months_check_agrees(shop, visit, capsys):
    held = shop.query("from outcomes where is_profit_in_range is not null").to_pydict()
    profits, places = sum(held["is_profit_in_range"]), sum(held["is_rank_in_range"])
    count, path = len(held["product_id"]), page_of(shop)
    sentence = f"Of {count} products, {profits} earned within their range of profit and {places} "
    print_ranking(shop.review(), "table")
    page, book = visit(path), openpyxl.load_workbook(path.with_name("ranking.xlsx"))
    assert sentence in capsys.readouterr().out
    assert sentence in page.inner_text("#news")
    assert sentence in dict(book["Summary"].values)["Last month's plan"]
    assert page.locator("#ranges tbody td:first-of-type").all_inner_texts() == [
        f"{profits} of {count}",
        f"{places} of {count}",
    ]


def test_without_targets_the_ranking_in_money_leads(deli_without_targets, visit, capsys):
    store = deli_without_targets
    placed = store.query(
        "from rankings where recommended_order > 0 order by peer_group, profit_rank"
    ).to_pylist()
    print_ranking(store.review(), "table")
    terminal, page = capsys.readouterr().out, visit(page_of(store))
    sheet = openpyxl.load_workbook(page_of(store).with_name("ranking.xlsx"))["Ranking"]
    table = [row for row in ranking_rows(page) if row["Place"] != ["–"]]
    rows = [row for row in sheet_rows(sheet) if row["Order"]]
    for product, shown, row in zip(placed, table, rows, strict=True):
        place, best, worst = (product[f"profit_rank{end}"] for end in ("", "_low", "_high"))
        low, high = product["profit_low"], product["profit_high"]
        likely = f"€{low:,.0f} to €{high:,.0f}"
        assert re.search(rf"\({product['product_id']}\) +{place} +{best}\b.* {likely} ", terminal)
        could_be = "settled" if best == worst else f"could be {best}–{worst}"
        assert (shown["Place"], shown["Expected profit"][1]) == ([str(place), could_be], likely)
        assert [row["Place"], row["Place, at worst"], row["Likely profit, to (€)"]] == [
            place,
            worst,
            high,
        ]
    assert list(rows[0]).index("Place") < list(rows[0]).index("Best chance")
    for text in (terminal, page.inner_text("#summary")):
        assert "four times in five" in text
        assert not re.search("target|chance", text)
    assert page.is_hidden("#product-statistics")
    page.click("#product-target summary")
    assert "Best chance" in page.inner_text("#product-statistics")
