"""A review in brief, as sentences and short tables: for the terminal and the Prefect artifact."""

from collections.abc import Callable
from dataclasses import dataclass

from ...sql import ReviewRecord
from ..base.wording import chance, counted
from . import phrases, statements
from .overview import Overview, overview_of, previous_review, tables_of
from .querying import Row, database_of, select_ids, select_rows, want
from .reasons import LOW_SEASON, RESTING, ROUGH, WARNING, flag, is_ordered_monthly, label

_WHOLE_UP_TO = 40
_MOST_ORDERS = 20
_DROPPED = ("loses_money", "under_target", "curtail")
_FLAG_NOTES = {
    WARNING: "! marks a product with a warning, which the report spells out.",
    ROUGH: "? marks a rough estimate: the demand is too irregular for the model.",
    LOW_SEASON: "~ marks a product in its low season, which is watched rather than curtailed.",
}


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


def brief_of(record: ReviewRecord) -> Brief:
    previous = previous_review(record)
    tables = tables_of(record, previous, ["fits"])
    with database_of(**tables) as database:
        overview = overview_of(database, record, previous)
        is_whole = overview.review["ranked_count"] <= _WHOLE_UP_TO
        ordered = (
            tables["rankings"]["product_id"].to_pylist()
            if is_whole
            else select_ids(database, "earners", most=_MOST_ORDERS)
        )
        verdicts = [overview.verdicts[name] for name in _DROPPED if name in overview.verdicts]
        dropped = [each for verdict in verdicts for each in verdict["first_ids"]]
        want(database, tables, [*ordered, *dropped], "rankings", "fits")
        shown = {row["product_id"]: row for row in select_rows(database, "chosen")}
    for row in shown.values():
        row["flag"] = flag(row, overview.review["min_profitability"])
    to_order = [shown[each] for each in (shown if is_whole else ordered)]
    to_drop = [shown[each] for each in dropped]
    changes = [statements.changes(overview), statements.last_plan(overview)]
    sections = [
        Section(None, [statements.earnings(overview), *statements.assumptions(overview)]),
        Section(
            "What to order",
            _order_notes(overview, to_order),
            _table(overview, _order_columns(overview), to_order),
        ),
        Section(
            "What to drop or watch",
            statements.price_of_advice(overview),
            _table(overview, _drop_columns(overview), to_drop),
        ),
        Section("What changed", [each for each in changes if each]),
        Section(None, _notes(overview, to_order)),
        Section(None, [overview.review["conclusion"]]),
    ]
    return Brief(
        title=f"What to stock in {phrases.month_name(record.month, later=1)}, from demand to "
        f"{phrases.month_name(record.month)}",
        sections=[section for section in sections if section.sentences or section.table],
    )


def _order_columns(overview: Overview) -> list[Column]:
    waste = Column("Waste", _money(overview, "expected_waste_cost"), spare=2)
    best = Column("Best chance", lambda row: chance(row["profitability"]), spare=3)
    return [
        *_order_and_money(overview, "Profit"),
        *([waste] if overview.has_money else []),
        Column("Advice", _advice, is_number=False),
        Column("Rank", lambda row: f"{row['rank']:,}", spare=1),
        Column("Could be", _between(phrases.rank_range, "rank"), spare=4),
        *([best] if overview.has_money else []),
        Column("Likely range", _between(phrases.chance_range, "profitability"), spare=5),
    ]


def _drop_columns(overview: Overview) -> list[Column]:
    why = Column("Why", label, is_number=False)
    return [
        *_order_and_money(overview, "Still earns", spare_chance=2),
        Column("Target", _money(overview, "target_profit"), spare=1),
        *([why] if overview.has_money else []),
    ]


def _between(say: Callable[..., str], column: str) -> Callable[[Row], str]:
    return lambda row: say(row[f"{column}_low"], row[f"{column}_high"])


def _order_and_money(overview: Overview, profit: str, spare_chance: int = 0) -> list[Column]:
    if not overview.has_money:
        return [
            Column("Order for target", phrases.order_for_target),
            Column("Chance", lambda row: chance(row["profitability"])),
        ]
    return [
        Column("Order", lambda row: phrases.units(row["recommended_order"])),
        Column("Chance", lambda row: chance(row["recommended_chance"]), spare=spare_chance),
        Column(profit, _money(overview, "expected_profit")),
    ]


def _money(overview: Overview, column: str) -> Callable[[Row], str]:
    return lambda row: overview.money(row[column])


def _table(overview: Overview, columns: list[Column], products: list[Row]) -> Table | None:
    columns = [Column("Product", phrases.product, is_number=False), *columns]
    if overview.totals["is_grouped"]:
        columns.insert(0, Column("Group", lambda row: phrases.group(row["peer_group"]), False))
    rows = [[column.cell(row) for column in columns] for row in products]
    return Table(columns, rows) if rows else None


def _advice(row: Row) -> str:
    if row["verdict"] in RESTING:
        return label(row)
    return f"{row['advice']} {row['flag'][0]}" if row["flag"] else str(row["advice"])


def _order_notes(overview: Overview, shown: list[Row]) -> list[str]:
    ranked, notes = overview.review["ranked_count"], []
    if len(shown) < ranked:
        which = "that earn most" if overview.has_money else "that rank highest"
        notes.append(
            f"These are the {len(shown)} of {ranked:,} products {which}. ranking.csv has them all."
        )
    if not all(map(is_ordered_monthly, shown)):
        notes.append(
            "Orders are the month's totals. The report and orders.csv give them by day or week."
        )
    return notes


def _notes(overview: Overview, shown: list[Row]) -> list[str]:
    review, flags = overview.review, {row["flag"] for row in shown}
    notes = [
        "Chance is that of reaching the target profit with the order shown. Rank and advice go by "
        "the best chance that any order gives."
    ]
    notes += [note for each, note in _FLAG_NOTES.items() if each in flags]
    if skipped := review["skipped_count"]:
        notes.append(f"{counted(skipped, 'product')} could not be ranked; the report says why.")
    if review["ranked_count"] > review["group_count"]:
        notes.append(statements.promise(review))
    return notes
