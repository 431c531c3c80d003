"""The ranking in brief: both its ends as text, for the terminal and the Prefect artifact."""

from collections.abc import Callable
from dataclasses import dataclass

from ...sql import ReviewRecord
from ..wording import chance, counted
from . import phrases
from .selection import Row, database_of, select, select_rows

_MOST_ROWS = 40


@dataclass(frozen=True)
class Column:
    header: str
    cell: Callable[[Row], str]
    is_number: bool = True


@dataclass(frozen=True)
class Brief:
    title: str
    columns: list[Column]
    rows: list[list[str]]
    notes: list[str]
    conclusion: str


_GROUP = Column("Group", lambda row: phrases.group(row["peer_group"]), is_number=False)
_COLUMNS = [
    Column("Rank", lambda row: f"{row['rank']:,}"),
    Column("Could be", lambda row: phrases.rank_range(row["rank_low"], row["rank_high"])),
    Column("Product", phrases.product, is_number=False),
    Column("Chance", lambda row: chance(row["profitability"])),
    Column(
        "Likely range",
        lambda row: phrases.chance_range(row["profitability_low"], row["profitability_high"]),
    ),
    Column("Order", phrases.order_for_target),
    Column("Advice", lambda row: row["advice"] + _mark(row), is_number=False),
]


def brief_of(record: ReviewRecord) -> Brief:
    with database_of(rankings=record.stored("rankings"), fits=record.stored("fits")) as database:
        database.register("ends", select(database, "both_ends", most=_MOST_ROWS))
        shown = select_rows(database, "brief")
    is_grouped = any(row["peer_group"] is not None for row in shown)
    columns = [_GROUP, *_COLUMNS] if is_grouped else _COLUMNS
    rows = []
    for above, row in zip([None, *shown], shown, strict=False):
        if above and not is_grouped and row["rank"] > above["rank"] + 1:
            rows.append(["…"] + [""] * (len(columns) - 1))
        rows.append([column.cell(row) for column in columns])
    return Brief(
        title=f"Chance of reaching the target profit in {phrases.month_name(record.month, later=1)}"
        f", from demand to {phrases.month_name(record.month)}",
        columns=columns,
        rows=rows,
        notes=_notes(record, shown),
        conclusion=record.summary["conclusion"],
    )


def _mark(row: Row) -> str:
    if not row["is_reliable"]:
        return " ?"
    return " !" if row["warnings"] else ""


def _is_above_demand(row: Row) -> bool:
    return bool(row["capacity_index"] < -1 and row["order_quantity"] is not None)


def _notes(record: ReviewRecord, shown: list[Row]) -> list[str]:
    ranked, skipped = record.summary["ranked_count"], record.summary["skipped_count"]
    marks = {_mark(row).strip() for row in shown}
    notes = []
    if len(shown) < ranked:
        notes.append(
            f"These are {len(shown)} of {ranked:,} products, from the top and the bottom. "
            "ranking.csv has them all."
        )
    if any(_is_above_demand(row) for row in shown):
        notes.append(
            "Some orders lie above demand, as their target is hard to reach. "
            "The report also gives the order that earns most on average."
        )
    if "!" in marks:
        notes.append("! marks a product with a warning, which the report spells out.")
    if "?" in marks:
        notes.append("? marks a rough estimate: the demand is too irregular for the model.")
    if skipped:
        notes.append(f"{counted(skipped, 'product')} could not be ranked; the report says why.")
    return notes
