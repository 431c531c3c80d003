"""A review in brief, as sentences and short tables: for the terminal and the Prefect artifact."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from ...sql import ReviewRecord
from ..base.wording import chance, listed, profit_and_waste
from . import phrases, statements
from .chain import ChainOverview
from .overview import ON_SALE, TO_GO, Overview, overview_of, previous_review, products_of, tables_of
from .querying import Row, database_of

_WHOLE_UP_TO = 40
_MOST_OF_A_CHAIN = 15  # products, and locations
_ABOUT_THE_SWITCH = "Break-even switch: " + statements.SWITCH.format("a product", "that share")


@dataclass(frozen=True)
class BriefColumn:
    header: str
    cell: Callable[[Row], str]
    is_number: bool = True
    spare: int = 0  # a narrow terminal goes without the highest first, and never without 0


_PRODUCT = BriefColumn("Product", phrases.product, is_number=False)
_GROUP = BriefColumn("Group", lambda row: phrases.group(row["peer_group"]), is_number=False)


@dataclass(frozen=True)
class Section:
    heading: str | None
    sentences: list[str]
    columns: Sequence[BriefColumn] = ()
    rows: Sequence[Row] = ()

    def table(self) -> tuple[list[BriefColumn], list[list[str]]]:
        """The columns that hold anything, and each row's cells in them."""
        columns = [column for column in self.columns if any(map(column.cell, self.rows))]
        return columns, [[column.cell(row) for column in columns] for row in self.rows]


@dataclass(frozen=True)
class Brief:
    title: str
    sections: list[Section]
    action_notices: list[str]  # which a terminal has shown already


def brief_of(record: ReviewRecord) -> Brief:
    return _of_chain(ChainOverview.of(record)) if record.locations else _of_shop(record)


def _of_chain(chain: ChainOverview) -> Brief:
    def amount(header: str, column: str, spare: int = 0) -> BriefColumn:
        return BriefColumn(header, lambda row: chain.money(row[column]), spare=spare)

    def count(verdict: str) -> BriefColumn:
        return BriefColumn(f"{verdict.title()} at", lambda row: f"{row[verdict] or ''}")

    def section(heading: str, columns: list[BriefColumn], rows: list[Row], query: str) -> Section:
        shown = rows[:_MOST_OF_A_CHAIN]
        return Section(heading, _where_the_rest_is(shown, len(rows), query), columns, shown)

    products = [
        _PRODUCT,
        amount("Profit", "expected_profit"),
        amount("Waste", "expected_waste_cost", spare=2),
        *map(count, ON_SALE),
    ]
    locations = [
        BriefColumn("Location", lambda row: str(row["location"]), is_number=False),
        amount("Profit", "total_profit"),
        amount("Waste", "total_waste_cost"),
        BriefColumn("Profit wasted", lambda row: phrases.share(row["waste_share"]), spare=1),
    ]
    review = chain.review
    totals = profit_and_waste(
        review["total_profit"], review["total_waste_cost"], review["currency"]
    )
    sections = [
        Section(None, [totals, *chain.findings()]),
        section("Products, over all locations", products, chain.products.to_pylist(), "chain"),
        section("Locations, the most wasteful first", locations, chain.reviewed, "locations"),
    ]
    return Brief(chain.title, sections, phrases.notices(review, call_for_action=True))


def _of_shop(record: ReviewRecord) -> Brief:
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
    names = [_GROUP, _PRODUCT] if overview.totals["is_grouped"] else [_PRODUCT]
    has_switch = any(map(statements.break_even_switch, featured))
    switch = [_ABOUT_THE_SWITCH] if has_switch else []
    sections = [
        Section(None, [statements.earnings(overview), *limits, *statements.caveats(overview)]),
        Section(None, [_verdict_line(overview, each) for each in overview.verdicts.values()]),
        Section(
            "What to order",
            _order_notes(overview, to_order),
            [*names, *_order_columns(overview)],
            to_order,
        ),
        Section(
            f"What to {' or '.join(verdict['verdict'] for verdict in to_go)}",
            switch + _where_the_rest_is(featured, total, "curtail"),
            [*names, *_to_go_columns(overview)],
            featured,
        ),
        Section("What changed", [each for each in changes if each]),
        # Without targets, the conclusion holds nothing that is not said above.
        Section(None, [] if overview.is_by_money else [overview.review["conclusion"]]),
    ]
    return Brief(
        title=f"{phrases.what_to_stock(overview.review)}, from demand to "
        f"{phrases.month_name(record.month)}",
        sections=[section for section in sections if section.sentences or section.rows],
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
    if name is None:
        return f"{line}. `shelfrank sql data-quality` says why."
    if name != "keep":
        return f"{line}."
    return f"{line}: {listed([*map(phrases.product, verdict['first'])], total=verdict['count'])}."


def _order_columns(overview: Overview) -> list[BriefColumn]:
    def ranked(cell: Callable[[Row], str]) -> Callable[[Row], str]:
        return lambda row: cell(row) if statements.has_rank(overview, row) else ""

    def between(say: Callable[..., str], column: str) -> Callable[[Row], str]:
        return ranked(lambda row: say(row[f"{column}_low"], row[f"{column}_high"]))

    rank = ranked(lambda row: f"{row['shown_rank']:,}")
    could_be = BriefColumn("Could be", between(phrases.rank_range, "shown_rank"), spare=2)
    verdict = BriefColumn("Verdict", partial(_flagged_verdict, overview), is_number=False)
    order = BriefColumn("Order", lambda row: phrases.units(row["recommended_order"]))
    profit = BriefColumn("Profit", lambda row: overview.money(row["expected_profit"]))
    waste = BriefColumn("Waste", lambda row: overview.money(row["expected_waste_cost"]), spare=4)
    if overview.is_by_money:
        likely = BriefColumn("Likely profit", overview.profit_range, spare=1)
        return [BriefColumn("Place", rank), could_be, verdict, order, profit, likely, waste]
    return [
        BriefColumn("Rank", rank),
        could_be,
        BriefColumn("Best chance", ranked(lambda row: chance(row["profitability"])), spare=1),
        BriefColumn("Likely range", between(phrases.chance_range, "profitability"), spare=3),
        verdict,
        *(
            [order, profit, waste]
            if overview.has_money
            else [BriefColumn("Order for target", phrases.order_for_target)]
        ),
    ]


def _to_go_columns(overview: Overview) -> list[BriefColumn]:
    return [
        BriefColumn("Verdict", lambda row: row["verdict"], is_number=False),
        BriefColumn("Why", partial(statements.why_to_go, overview), is_number=False),
        BriefColumn("Past year's margin", lambda row: overview.money(row["past_year_margin"])),
        BriefColumn("Break-even switch", statements.break_even_switch, spare=1),
    ]


def _where_the_rest_is(shown: list[Row], total: int, query: str) -> list[str]:
    if len(shown) == total:
        return []
    return [f"These are {len(shown)} of {total:,}. `shelfrank sql {query}` lists them all."]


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
