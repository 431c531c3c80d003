"""Seeded synthetic catalogs: every cost structure distinct, and 30% of histories shorter."""

import numpy as np
import pyarrow as pa
from pyarrow import csv

MONTHS = 60
GROUP_SIZE = 10
_PRODUCTS_AT_ONCE = 50_000


def synthetic_catalog(count, seed=0, months=MONTHS):
    """Whole-number demand (product × month, NaN before launch) and the catalog's amounts."""
    random = np.random.default_rng(seed)
    mean = random.lognormal(5.5, 0.8, count)
    sd = mean * random.uniform(0.05, 0.25, count)
    quantity = random.normal(mean[:, None], sd[:, None], (count, months)).round().clip(0)
    launch = np.where(random.random(count) < 0.3, random.integers(1, months - 11, count), 0)
    quantity[np.arange(months) < launch[:, None]] = np.nan
    price = random.uniform(2, 50, count)
    cost = price * random.uniform(0.2, 0.7, count)
    amounts = {
        "price": price,
        "cost": cost,
        "disposal_cost": cost * random.uniform(-0.5, 0.5, count),
        "shortage_cost": price * random.uniform(0.01, 0.5, count),
        "target_profit": (price - cost) * mean * random.uniform(0.4, 1.1, count),
    }
    return quantity, {name: values.round(4) for name, values in amounts.items()}


def write_inputs(folder, count, months=MONTHS):
    """demand.csv and catalog.csv. The catalog's `shelf` column makes groups of ten."""
    quantity, amounts = synthetic_catalog(count, months=months)
    ids = pa.array([f"P{row:07d}" for row in range(count)])
    shelves = [f"S{row // GROUP_SIZE:06d}" for row in range(count)]
    labels = pa.array([f"{2018 + month // 12}-{month % 12 + 1:02d}" for month in range(months)])
    options = csv.WriteOptions(quoting_style="none")
    folder.mkdir(parents=True)
    catalog = pa.table({"product_id": ids, "shelf": shelves, **amounts})
    csv.write_csv(catalog, folder / "catalog.csv", options)

    schema = pa.schema({"product_id": pa.string(), "month": pa.string(), "quantity": pa.int64()})
    with csv.CSVWriter(folder / "demand.csv", schema, write_options=options) as writer:
        for start in range(0, count, _PRODUCTS_AT_ONCE):
            block = quantity[start : start + _PRODUCTS_AT_ONCE]
            rows, columns = np.nonzero(~np.isnan(block))
            sold = block[rows, columns].astype(np.int64)
            writer.write(pa.table([ids.take(start + rows), labels.take(columns), sold], schema))
