"""Synthetic sales of a few shops."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

PRODUCTS = ("bap", "rye", "tin")
CATALOG = pa.table({"product_id": PRODUCTS, "price": [3.0, 4.0, 5.0], "cost": [1.0, 1.5, 2.0]})


def sales(levels, first="2023-01", stop="2024-07", seed=0):
    """Poisson demand by month or by day, as the dates are written. `levels` is by shop."""
    random, dates, parts = np.random.default_rng(seed), np.arange(first, stop, dtype="M"), []
    for shop, level in levels.items():
        means = np.repeat(level * np.arange(1, len(PRODUCTS) + 1), len(dates))
        columns = {
            "shop": [shop] * len(means),
            "product_id": np.repeat(PRODUCTS, len(dates)),
            "date": np.tile(dates.astype(str), len(PRODUCTS)),
            "quantity": random.poisson(means),
        }
        parts.append(pa.table(columns))
    return pa.concat_tables(parts)


def of_shop(table, shop):
    return table.filter(pc.field("shop") == shop).drop_columns("shop")


def without(table, shop, condition):
    return table.filter(~((pc.field("shop") == shop) & condition))


def ending(table, shop, last):
    return without(table, shop, pc.field("date") > last)
