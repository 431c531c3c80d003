"""Synthetic tables in the store's shapes, for tests that need no statistics."""

import datetime

import numpy as np
import pyarrow as pa

from shelfrank.sql.definitions import definitions
from shelfrank.sql.records import schema_of

ASSIGNED = {"review_id", "is_superseded", "published_at"}


def table_of(name, count, seed=0, /, **given):
    """Random values in every column that is not given. A single given value is repeated."""
    random = np.random.default_rng(seed)
    columns, given = {}, {"location": None} | given
    for field in schema_of(name):
        if field.name in ASSIGNED:
            continue
        values = given.get(field.name, _random_values(field, count, random))
        is_column = isinstance(values, list | np.ndarray | pa.Array)
        columns[field.name] = pa.array(values if is_column else [values] * count, field.type)
    return pa.table(columns)


def review_tables(month, count=5, seed=0):
    ids = pa.array([f"P{number:06d}" for number in range(count)])
    demand = np.random.default_rng(seed).poisson(100, count * 60).astype(float)
    return {
        "reviews": table_of("reviews", 1, seed, month=month, settings="{}", ranked_count=count),
        "rankings": table_of(
            "rankings", count, seed, month=month, product_id=ids, rank=np.arange(1, count + 1)
        ),
        "fits": table_of("fits", count, seed, product_id=ids),
        "checks": table_of("checks", count, seed, month=month, product_id=ids),
        "skipped": table_of("skipped", 1, seed, month=month, product_id="too new"),
        "demand": pa.table(
            {
                "product_id": ids,
                "quantity": pa.ListArray.from_arrays(np.arange(count + 1) * 60, demand),
                "modelled": pa.nulls(count, pa.list_(pa.float64())),
                "location": pa.nulls(count, pa.string()),
            }
        ),
    }


def _random_values(field, count, random):
    if pa.types.is_floating(field.type):
        return random.random(count)
    if pa.types.is_integer(field.type):
        return random.integers(1, 100, count)
    if pa.types.is_boolean(field.type):
        return random.random(count) < 0.5
    if pa.types.is_date(field.type):
        return datetime.date(2024, 7, 1)
    if pa.types.is_list(field.type):
        return [[]] * count
    is_json = any(each.column_types.get(field.name) == "json" for each in definitions().values())
    return "{}" if is_json else field.name
