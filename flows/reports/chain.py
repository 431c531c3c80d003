"""A chain's review: the page that opens it, its brief, and every shop's ordinary files."""

import shutil
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pyarrow as pa

from ...sql import ReviewRecord, Store
from ...sql.definitions import definitions
from ...sql.layout import folder_name
from ...sql.named_queries import named_query
from ..base.progress import in_turn
from ..base.wording import counted, listed
from . import phrases
from .drafts import replacing
from .introductions import write_introductions_report
from .overview import ON_SALE
from .querying import Row, database_of
from .rendering import render
from .review_files import write_review_files
from .table_files import ORDERS_BY, RANKING_BY, write_csv, write_csv_in_parts

_MOST_ON_PAGE = 200  # products
_MOST_PLACES = 10_000  # of a product at a location, on the page

_PLACES = """
    select product_id, location, verdict, recommended_order, expected_profit, expected_waste_cost
    from verdicts
    where product_id in (select unnest($products))
        and (verdict is not null or recommended_order > 0)
    qualify row_number() over (
        partition by product_id order by verdict = 'keep', expected_profit, location
    ) <= $most
    order by expected_profit nulls first, location
"""


@dataclass(frozen=True)
class ChainOverview:
    review: Row
    products: pa.Table  # the named query `chain`
    locations: list[Row]  # the named query `locations`
    places: dict[str, list[Row]]  # of the first products: each location, the weakest first
    is_target_assumed: bool
    given_up: list[float]  # at each location, under --budget or --max-products

    @classmethod
    def of(cls, record: ReviewRecord) -> "ChainOverview":
        columns = definitions()["verdicts"].schema.names
        verdicts = pa.concat_tables(
            record.stored(name, columns) for name in ("rankings", "skipped")
        )
        with database_of(verdicts=verdicts, locations=record.stored("locations")) as database:

            def select(query: str, **parameters: object) -> pa.Table:
                return database.sql(query, params=parameters or None).to_arrow_table()

            products = select(named_query("chain").text, group=None)
            locations = select(named_query("locations").text)
            first = products["product_id"][:_MOST_ON_PAGE].to_pylist()
            rows = select(_PLACES, products=first, most=_MOST_PLACES // len(first))
        places = defaultdict(list)
        for row in rows.to_pylist():
            places[row["product_id"]].append(row)
        is_assumed = all(record.stored("rankings", ["is_target_assumed"])[0].unique().to_pylist())
        given_up = record.stored("limits", ["profit_given_up"])[0].to_pylist()
        shops = locations.to_pylist()
        return cls(record.summary, products, shops, dict(places), is_assumed, given_up)

    @property
    def title(self) -> str:
        month = phrases.month_name(self.review["month"], later=1)
        return f"What to stock in {month}, at {counted(len(self.reviewed), 'location')}"

    @cached_property
    def reviewed(self) -> list[Row]:
        return [row for row in self.locations if row["reason"] is None]

    @property
    def left_out(self) -> list[Row]:
        return [row for row in self.locations if row["reason"] is not None]

    @cached_property
    def late(self) -> list[str]:
        return [
            row["location"] for row in self.reviewed if row["last_month"] < self.review["month"]
        ]

    def count(self, verdict: str) -> int:
        """Of products at locations."""
        return sum(self.products[verdict].to_pylist())

    def money(self, value: float | None) -> str:
        return phrases.money(value, self.review["currency"])

    def findings(self) -> list[str]:
        found, first = [], self.reviewed[:3]
        if self.given_up:
            found.append(f"Keeping to the limits gives up {self.money(sum(self.given_up))} in all.")
        if len(first) < len(self.reviewed) and first[0]["waste_share"]:
            named = [
                f"{phrases.location(row['location'])} ({phrases.share(row['waste_share'])})"
                for row in first
            ]
            found.append(f"Waste takes the largest share of the profit at {listed(named)}.")
        return found

    def doubtful(self) -> list[Row]:
        """The products that somewhere do not earn their place, those that fail most often first."""
        rows = [row for row in self.products.to_pylist() if any(row[v] for v in ON_SALE[1:])]
        return sorted(rows, key=lambda row: (-row["drop"] - row["curtail"], -row["watch"]))


def write_chain_files(store: Store, record: ReviewRecord) -> Path:
    """The chain's page comes last, so that its links lead somewhere. Returns its path."""
    store = Store(store.path)
    for location in in_turn(record.locations, "Writing the reports"):
        write_review_files(Store(store.path, location), record.at(location))
    if len(record.stored("introductions", ["product_id"])):
        write_introductions_report(store, record.month)
    overview, folder = ChainOverview.of(record), store.reports_folder(record.month)
    page = render(
        "chain.html",
        chain=overview,
        review=overview.review,
        products=overview.products[:_MOST_ON_PAGE].to_pylist(),
        verdicts=ON_SALE,
        link=lambda location: f"locations/{folder_name(location)}",
    )
    files: dict[str, Callable[[Path], object]] = {
        "ranking.csv": lambda path: write_csv_in_parts(record.parts("rankings"), RANKING_BY, path),
        "orders.csv": lambda path: write_csv_in_parts(record.parts("orders"), ORDERS_BY, path),
        "chain.csv": lambda path: write_csv(overview.products, ["product_id"], path),
        "report.html": lambda path: path.write_bytes(page),
    }
    with store.turn_to_report():
        if store.review(record.month).review_id == record.review_id:
            remove_other_reports(store, record)
            for name, write in files.items():
                with replacing(folder / name) as draft:
                    write(draft)
    return folder / "report.html"


def remove_other_reports(store: Store, record: ReviewRecord) -> None:
    """Those of the month's earlier reviews that this one's files do not replace."""
    folder, kept = store.reports_folder(record.month), set(map(folder_name, record.locations))
    (folder / ("ranking.xlsx" if kept else "chain.csv")).unlink(missing_ok=True)
    for shop in folder.glob("locations/*" if kept else "locations"):
        if shop.name not in kept:
            shutil.rmtree(shop, ignore_errors=True)
