"""What every report of a review opens with, gathered once."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow as pa

from ...sql import ReviewRecord
from ...sql.records import review_records
from . import phrases
from .querying import Database, Row, select_rows

MOST_FEATURED = 10

_NEEDED_FROM_PREVIOUS = {
    "rankings": [
        *("product_id", "name", "peer_group", "advice", "profitability"),
        *("rank", "rank_low", "rank_high"),
    ],
    "skipped": ["product_id"],
}


@dataclass(frozen=True)
class Overview:
    review: Row  # its row of `reviews`
    previous: Row | None  # that of the review before
    totals: Row
    verdicts: dict[str, Row]
    new_advice: Row | None
    outcomes: list[Row]  # all products together, then by band; empty without a plan to judge

    @property
    def has_money(self) -> bool:
        """The first release stored no recommended order, and so no money."""
        return self.review["expected_profit"] is not None

    @property
    def settings(self) -> Row:
        given = json.loads(self.review["settings"]).items()
        return {name: value for name, value in given if value not in (None, [])}

    def money(self, value: float) -> str:
        return phrases.money(value, self.review["currency"])


def previous_review(record: ReviewRecord) -> ReviewRecord | None:
    earlier = (each for each in review_records(record.folder.parent) if each.month < record.month)
    return max(earlier, key=lambda each: (each.month, each.review_id), default=None)


def tables_of(
    record: ReviewRecord, previous: ReviewRecord | None, names: Sequence[str]
) -> dict[str, pa.Table]:
    """The named tables, and those that an overview needs."""
    tables = {name: record.stored(name) for name in ("rankings", "skipped", "outcomes", *names)}
    return tables | {
        f"previous_{name}": previous.stored(name, columns) if previous else tables[name][:0]
        for name, columns in _NEEDED_FROM_PREVIOUS.items()
    }


def overview_of(
    database: Database, record: ReviewRecord, previous: ReviewRecord | None
) -> Overview:
    verdicts = select_rows(database, "verdicts", most=MOST_FEATURED)
    return Overview(
        review=record.summary,
        previous=previous.summary if previous else None,
        totals=select_rows(database, "totals")[0],
        verdicts={row["verdict"]: row for row in verdicts},
        new_advice=select_rows(database, "new_advice")[0] if previous else None,
        outcomes=select_rows(database, "outcomes"),
    )
