"""Synthetic catalogs as Arrow tables, and the command line run in this process."""

import numpy as np
import pyarrow as pa
from click.testing import CliRunner

from shelfrank.flows.cli.main import main


def run(*arguments, **options):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **options)


def demand_table(histories):
    """From id to monthly quantities, starting in January 2020. NaN leaves a row out."""
    rows = [
        (product_id, f"{2020 + month // 12}-{month % 12 + 1:02d}", float(quantity))
        for product_id, history in histories.items()
        for month, quantity in enumerate(history)
        if not np.isnan(quantity)
    ]
    return pa.table(list(zip(*rows, strict=True)), names=["product_id", "month", "quantity"])


def catalog_table(ids, **columns):
    columns = {"price": 10.0, "cost": 4.0, "target_profit": 480.0} | columns
    filled = {name: np.broadcast_to(value, len(ids)).tolist() for name, value in columns.items()}
    return pa.table({"product_id": list(ids), **filled})


def mixed_catalog(count, seed=0, months=36):
    """Histories by id, and catalog columns, with unequal costs, lengths and profitability."""
    random = np.random.default_rng(seed)
    index = random.uniform(-3, 8, count)
    quantity = random.normal(100 + 5 * index[:, None], 5, (count, months)).round()
    quantity[np.arange(months) < random.choice([0, 0, 0, 10, months - 9], (count, 1))] = np.nan
    quantity[0] = random.normal(100, 5, months).round()
    price = random.uniform(5, 20, count)
    columns = {
        "price": price,
        "cost": 4.0,
        "disposal_cost": random.choice([-4, -1, 0, 2.0], count),
        "shortage_cost": random.choice([0, 0.5, 6], count),
        "target_profit": 100 * (price - 4),
        "aisle": random.choice(["bread", "cake", "milk"], count),
    }
    return {f"P{row:04d}": history for row, history in enumerate(quantity)}, columns


def by_id(record, table="rankings"):
    return {row["product_id"]: row for row in record.table(table).to_pylist()}
