"""The ranking in brief: both its ends as text, for the terminal and the Prefect artifact."""

from collections.abc import Callable
from dataclasses import dataclass

from ...sql import ReviewRecord
from ..base.wording import chance, counted
from . import phrases
from .querying import Row, database_of, select, select_rows
from .reasons import LOW_SEASON, ROUGH, WARNING, flag

_MOST_ROWS = 40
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
    is_essential: bool = True  # a narrow terminal goes without the others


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
        is_essential=False,
    ),
    Column("Order", phrases.order_for_target),
    Column("Advice", lambda row: row["advice"] + _mark(row), is_number=False),
]


def brief_of(record: ReviewRecord) -> Brief:
    with database_of(rankings=record.stored("rankings"), fits=record.stored("fits")) as database:
        database.register("ends", select(database, "both_ends", most=_MOST_ROWS))
        shown = select_rows(database, "brief")
    for row in shown:
        row["flag"] = flag(row, record.summary["min_profitability"])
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
    return f" {row['flag'][0]}" if row["flag"] else ""


def _notes(record: ReviewRecord, shown: list[Row]) -> list[str]:
    ranked, skipped = record.summary["ranked_count"], record.summary["skipped_count"]
    flags = {row["flag"] for row in shown}
    notes = []
    if len(shown) < ranked:
        notes.append(
            f"These are {len(shown)} of {ranked:,} products, from the top and the bottom. "
            "ranking.csv has them all."
        )
    notes.append(
        "The order is the one most likely to reach the target, and may be far from demand. "
        "The report also gives the order that earns most on average."
    )
    notes += [note for each, note in _FLAG_NOTES.items() if each in flags]
    if skipped:
        notes.append(f"{counted(skipped, 'product')} could not be ranked; the report says why.")
    return notes
