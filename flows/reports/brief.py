"""A review in brief, as sentences and short tables: for the terminal and the Prefect artifact."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ...sql import ReviewRecord
from ..base.wording import chance, listed
from . import phrases, statements
from .overview import TO_GO, Overview, overview_of, previous_review, products_of, tables_of
from .querying import Row, database_of

_WHOLE_UP_TO = 40


@dataclass(frozen=True)
class Column:
    header: str
    cell: Callable[[Row], str]
    is_number: bool = True
    spare: int = 0  # a narrow terminal goes without the highest first, and never without 0


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: list[list[str]]


@dataclass(frozen=True)
class Section:
    heading: str | None
    sentences: list[str]
    table: Table | None = None


@dataclass(frozen=True)
class Brief:
    title: str
    sections: list[Section]
    action_notices: list[str]  # which a terminal has shown already


def brief_of(record: ReviewRecord) -> Brief:
    previous = previous_review(record)
    tables = tables_of(record, previous, ["fits"])
    with database_of(**tables) as database:
        overview = overview_of(database, tables, record, previous)
    to_order = overview.first_orders
    if overview.review["product_count"] <= _WHOLE_UP_TO:
        ids = [each for name in ("rankings", "skipped") for each in tables[name]["product_id"]]
        to_order = _in_reading_order(overview, products_of(tables, [*map(str, ids)]))
    to_go = [overview.verdicts[name] for name in TO_GO if name in overview.verdicts]
    featured = [product for verdict in to_go for product in verdict["first"]]
    total = sum(verdict["count"] for verdict in to_go)
    changes = [statements.changes(overview), statements.last_plan(overview)]
    limits = [overview.limits] if overview.limits and overview.is_by_money else []
    sections = [
        Section(None, [statements.earnings(overview), *limits, *statements.caveats(overview)]),
        Section(None, [_verdict_line(overview, each) for each in overview.verdicts.values()]),
        Section(
            "What to order",
            _order_notes(overview, to_order),
            _table(overview, _order_columns(overview), to_order),
        ),
        Section(
            f"What to {' or '.join(verdict['verdict'] for verdict in to_go)}",
            [f"These are {len(featured)} of {total:,}. `shelfrank sql curtail` lists them all."]
            * (len(featured) < total),
            _table(overview, _to_go_columns(overview), featured),
        ),
        Section("What changed", [each for each in changes if each]),
        # Without targets, the conclusion holds nothing that is not said above.
        Section(None, [] if overview.is_by_money else [overview.review["conclusion"]]),
    ]
    return Brief(
        title=f"{phrases.what_to_stock(overview.review)}, from demand to "
        f"{phrases.month_name(record.month)}",
        sections=[section for section in sections if section.sentences or section.table],
        action_notices=statements.action_notices(overview),
    )


def _in_reading_order(overview: Overview, products: list[Row]) -> list[Row]:
    """Those with a rank or an order, group by group."""
    return sorted(
        (row for row in products if statements.has_rank(overview, row) or row["recommended_order"]),
        key=lambda row: (
            row["peer_group"] is None,
            row["peer_group"],
            row["shown_rank"] or len(products) + 1,
            -(row["expected_profit"] or 0),
        ),
    )


def _verdict_line(overview: Overview, verdict: Row) -> str:
    name = verdict["verdict"]
    line = f"{statements.heading(name)}: {statements.stake(overview, verdict)}"
    if name != "keep":
        return f"{line}."
    return f"{line}: {listed([*map(phrases.product, verdict['first'])], total=verdict['count'])}."


def _order_columns(overview: Overview) -> list[Column]:
    def ranked(cell: Callable[[Row], str]) -> Callable[[Row], str]:
        return lambda row: cell(row) if statements.has_rank(overview, row) else ""

    def between(say: Callable[..., str], column: str) -> Callable[[Row], str]:
        return ranked(lambda row: say(row[f"{column}_low"], row[f"{column}_high"]))

    rank = ranked(lambda row: f"{row['shown_rank']:,}")
    could_be = Column("Could be", between(phrases.rank_range, "shown_rank"), spare=2)
    verdict = Column("Verdict", partial(_flagged_verdict, overview), is_number=False)
    order = Column("Order", lambda row: phrases.units(row["recommended_order"]))
    profit = Column("Profit", lambda row: overview.money(row["expected_profit"]))
    waste = Column("Waste", lambda row: overview.money(row["expected_waste_cost"]), spare=4)
    if overview.is_by_money:
        likely = Column("Likely profit", overview.profit_range, spare=1)
        return [Column("Place", rank), could_be, verdict, order, profit, likely, waste]
    return [
        Column("Rank", rank),
        could_be,
        Column("Best chance", ranked(lambda row: chance(row["profitability"])), spare=1),
        Column("Likely range", between(phrases.chance_range, "profitability"), spare=3),
        verdict,
        *(
            [order, profit, waste]
            if overview.has_money
            else [Column("Order for target", phrases.order_for_target)]
        ),
    ]


def _to_go_columns(overview: Overview) -> list[Column]:
    return [
        Column("Verdict", lambda row: row["verdict"], is_number=False),
        Column("Why", partial(statements.why_to_go, overview), is_number=False),
        Column("Past year's margin", lambda row: overview.money(row["past_year_margin"])),
        Column("Free to drop if", _switch_needed, is_number=False, spare=1),
    ]


def _switch_needed(product: Row) -> str:
    is_beyond_reach = (product.get("break_even_switch") or 0) > 1
    return "never: others earn less" if is_beyond_reach else statements.switch_needed(product)


def _table(overview: Overview, columns: list[Column], products: list[Row]) -> Table | None:
    columns = [Column("Product", phrases.product, is_number=False), *columns]
    if overview.totals["is_grouped"]:
        columns.insert(0, Column("Group", lambda row: phrases.group(row["peer_group"]), False))
    columns = [column for column in columns if any(map(column.cell, products))]
    rows = [[column.cell(row) for column in columns] for row in products]
    return Table(columns, rows) if rows else None


def _flagged_verdict(overview: Overview, product: Row) -> str:
    flag = statements.flag(overview, product) or ""
    return f"{phrases.verdict(product['verdict'])} {flag[:1]}".strip()


def _order_notes(overview: Overview, shown: list[Row]) -> list[str]:
    if not shown:
        return ["Nothing: no order pays."]
    notes = [statements.promise(overview)]
    total = overview.totals["to_order"] if overview.has_money else overview.review["ranked_count"]
    if len(shown) < total:
        notes.append(f"These are the first {len(shown)} of {total:,}. The report has the rest.")
    if not all(map(statements.is_ordered_monthly, shown)):
        notes.append("Orders are the month's sums. The report and orders.csv give them by date.")
    flags = {statements.flag(overview, row) for row in shown}
    return notes + [note for each, note in statements.FLAG_NOTES.items() if each in flags]
