"""What every report of a review opens with, gathered once."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow as pa

from ...sql import ReviewRecord
from ...sql.definitions import definitions
from ...sql.records import review_records
from . import phrases
from .querying import Database, Row, Tables, database_of, rows_of, select_ids, select_rows

MOST_FEATURED = 10
MOST_FIRST_ORDERS = 20
# The ranking that leads has these names too, so that the queries need not ask which it is.
SHOWN_RANKS = ("shown_rank", "shown_rank_low", "shown_rank_high")
ON_SALE = ("keep", "watch", "curtail", "drop")
OFF_SALE = ("out_of_season", "discontinued")
VERDICTS = (*ON_SALE, *OFF_SALE, None)
TO_GO = ("drop", "curtail")

_NEEDED_FROM_PREVIOUS = [
    *("product_id", "name", "peer_group", "verdict", "profitability"),
    *("recommended_order", "expected_profit"),
    *(f"{rank}{end}" for rank in ("rank", "profit_rank") for end in ("", "_low", "_high")),
]


@dataclass(frozen=True)
class Overview:
    review: Row  # its row of `reviews`
    previous: Row | None  # that of the review before
    totals: Row
    verdicts: dict[str | None, Row]  # those that occur, each with its `first` products
    first_orders: list[Row]
    new_verdicts: Row | None
    outcomes: list[Row]  # all products together, then by band; empty without a plan to judge
    limits: str | None  # what --budget and --max-products cost, if either was given

    @property
    def has_money(self) -> bool:
        """The first release stored no recommended order, and so no money."""
        return self.review["expected_profit"] is not None

    @property
    def is_by_money(self) -> bool:
        return _is_by_money(self.review)

    @property
    def settings(self) -> Row:
        given = json.loads(self.review["settings"]).items()
        return {name: value for name, value in given if value not in (None, [])}

    def money(self, value: float | None) -> str:
        return phrases.money(value, self.review["currency"])

    def profit_range(self, product: Row) -> str:
        if product.get("profit_low") is None or product.get("recommended_order") == 0:
            return ""
        ends = product["profit_low"], product["profit_high"]
        return phrases.money_range(*ends, self.review["currency"])


def previous_review(record: ReviewRecord) -> ReviewRecord | None:
    earlier = (each for each in review_records(record.folder.parent) if each.month < record.month)
    last = max(earlier, key=lambda each: (each.month, each.review_id), default=None)
    return last and record.alike(last)


def tables_of(
    record: ReviewRecord, previous: ReviewRecord | None, names: Sequence[str]
) -> dict[str, pa.Table]:
    """The named tables, and those that an overview needs."""
    tables = {name: record.stored(name) for name in ("skipped", "outcomes", "limits", *names)}
    rank = "profit_rank" if _is_by_money(record.summary) else "rank"
    tables["rankings"] = _rankings(record, rank)
    if previous is None:
        return tables | {f"previous_{name}": tables[name][:0] for name in ("rankings", "skipped")}
    return tables | {
        "previous_rankings": _rankings(previous, rank, _NEEDED_FROM_PREVIOUS),
        "previous_skipped": previous.stored("skipped", ["product_id"]),
    }


def overview_of(
    database: Database, tables: Tables, record: ReviewRecord, previous: ReviewRecord | None
) -> Overview:
    is_by_money = _is_by_money(record.summary)
    found = select_rows(database, "by_verdict", most=MOST_FEATURED)
    found.sort(key=lambda row: VERDICTS.index(row["verdict"]))
    first_orders = select_ids(
        database, "first_orders", most=MOST_FIRST_ORDERS, is_by_money=is_by_money
    )
    named = [*first_orders, *(each for row in found for each in row["first_ids"])]
    products = {row["product_id"]: row for row in products_of(tables, named)}
    return Overview(
        review=record.summary,
        previous=previous.summary if previous else None,
        totals=select_rows(database, "totals")[0],
        verdicts={
            row["verdict"]: row | {"first": [products[each] for each in row["first_ids"]]}
            for row in found
        },
        first_orders=[products[each] for each in first_orders],
        new_verdicts=select_rows(database, "new_verdicts")[0] if previous else None,
        outcomes=select_rows(database, "outcomes") if len(tables["outcomes"]) else [],
        limits=next(iter(tables["limits"]["conclusion"].to_pylist()), None),
    )


def products_of(tables: Tables, product_ids: Sequence[str]) -> list[Row]:
    """Ranked or not, each with the columns of both kinds and the sales that its target needs."""
    ranked, skipped = (rows_of(tables[name], product_ids) for name in ("rankings", "skipped"))
    fits = rows_of(tables["fits"].select(["product_id", "target_demand"]), product_ids)
    needed = dict(zip(*fits.to_pydict().values(), strict=True))
    blank = dict.fromkeys([*ranked.column_names, *skipped.column_names])
    return [
        blank | row | {"target_demand": needed.get(row["product_id"])}
        for row in (*ranked.to_pylist(), *skipped.to_pylist())
    ]


def _is_by_money(review: Row) -> bool:
    """The ranking in money leads where the target is only assumed, unless the record lacks it."""
    return review["assumed_targets"] is not None and review["total_profit"] is not None


def _rankings(record: ReviewRecord, rank: str, columns: list[str] | None = None) -> pa.Table:
    rankings = record.stored("rankings", columns)
    if rankings["verdict"].null_count:
        rankings = _with_verdicts(record).select(rankings.column_names)
    for name in SHOWN_RANKS:
        rankings = rankings.append_column(name, rankings[name.replace("shown_rank", rank)])
    return rankings


def _with_verdicts(record: ReviewRecord) -> pa.Table:
    """An older record stored none. The store's own view says what stands in for them."""
    tables = {name: record.stored(name) for name in ("reviews", "skipped")}
    with database_of(ranking_history=record.stored("rankings"), **tables) as database:
        database.execute(definitions()["verdicts"].text.replace("create", "create temporary", 1))
        return database.sql(
            """
            select ranking_history.* replace (verdicts.verdict as verdict)
            from ranking_history join verdicts using (product_id)
            """
        ).to_arrow_table()
