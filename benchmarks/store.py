"""What a growing history costs: publishing the first and the 36th review, and three queries.

One synthetic catalog is reviewed, and its tables are then published under 36 months.

    python benchmarks/store.py [PRODUCTS]
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa

from shelfrank.flows import review
from shelfrank.flows.months import month_label, month_number
from shelfrank.sql import Store
from shelfrank.sql.records import REQUIRED_TABLES

HISTORY_MONTHS, REVIEWS = 60, 36
QUERIES = {
    "top 20": "from rankings order by rank limit 20",
    "one product's history": "from ranking_history where product_id = 'P0000500' order by month",
    "who beats one product": "from comparisons where product_b = 'P0000500' and is_significant",
}


def reviewed_tables(products, folder):
    random = np.random.default_rng(0)
    ids = pa.array([f"P{number:07d}" for number in range(products)])
    months = pa.array([month_label(month_number("2017-01") + n) for n in range(HISTORY_MONTHS)])
    level = random.uniform(100, 2000, products)
    quantity = random.normal(level[:, None], level[:, None] / 8, (products, HISTORY_MONTHS))
    demand = {
        "product_id": ids.take(np.repeat(np.arange(products), HISTORY_MONTHS)),
        "month": months.take(np.tile(np.arange(HISTORY_MONTHS), products)),
        "quantity": quantity.round().clip(0).ravel(),
    }
    catalog = {
        "product_id": ids,
        "price": random.uniform(9, 11, products),
        "cost": random.uniform(3, 5, products),
        "shortage_cost": random.uniform(0, 3, products),
        "target_profit": level * random.uniform(3, 6, products),
    }
    record = review(pa.table(demand), pa.table(catalog), store=folder, runner="direct")
    tables = {name: record.stored(name) for name in REQUIRED_TABLES}
    assigned = ["review_id", "is_superseded", "published_at"]
    return tables | {"reviews": tables["reviews"].drop_columns(assigned)}


def dated(table, month):
    if "month" not in table.column_names:
        return table
    return table.drop_columns("month").append_column("month", pa.repeat(month, len(table)))


def seconds(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - started


def main(products=100_000):
    with tempfile.TemporaryDirectory() as folder:
        tables = reviewed_tables(products, Path(folder) / "first")
        store, times = Store(Path(folder) / "history"), []
        for number in range(REVIEWS):
            month = month_label(month_number("2022-01") + number)
            monthly = {name: dated(table, month) for name, table in tables.items()}
            times.append(seconds(store.publish_review, monthly))
        print(f"| {products:,} products | result |\n| --- | --- |")
        print(f"| publishing the first review | {times[0]:.2f} s |")
        print(f"| publishing the {REVIEWS}th | {times[-1]:.2f} s |")
        for name, sql in QUERIES.items():
            median = statistics.median(seconds(store.query, sql) for _ in range(5))
            print(f"| {name}, after {REVIEWS} reviews | {median:.2f} s |")
        print(f"| remaking the database | {seconds(store.rebuild):.1f} s |")
        record = sum(path.stat().st_size for path in store.review().folder.iterdir())
        print(f"| one review's record | {record / 1e6:,.0f} MB |")
        print(f"| the database | {store.database.stat().st_size / 1e6:,.0f} MB |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
