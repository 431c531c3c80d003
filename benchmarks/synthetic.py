"""Seeded synthetic catalogs: every cost structure distinct, and 30% of histories shorter."""

import numpy as np
import pyarrow as pa
from pyarrow import csv

MONTHS = 60
DAYS = 730
GROUP_SIZE = 10
_ROWS_AT_ONCE = 3_000_000
_WEEKDAYS = np.array([0.8, 0.85, 0.9, 0.95, 1.1, 1.4, 1.0])


def synthetic_catalog(count, seed=0, months=MONTHS):
    """Steady normal demand (product × month, NaN before launch) and the catalog's amounts."""
    random = np.random.default_rng(seed)
    mean = random.lognormal(5.5, 0.8, count)
    sd = mean * random.uniform(0.05, 0.25, count)
    quantity = random.normal(mean[:, None], sd[:, None], (count, months)).round().clip(0)
    return _launched(quantity, 11, random), _amounts(mean, random)


def drifting_counts(count, seed=0, months=MONTHS):
    """Counts around a level that wanders 6% a month. One product in five has months of 0."""
    random = np.random.default_rng(seed)
    mean = random.lognormal(4.5, 1.2, count)
    level = mean[:, None] * np.exp(random.normal(0, 0.06, (count, months)).cumsum(axis=1))
    quantity = random.poisson(level * random.gamma(40, 1 / 40, level.shape)).astype(float)
    quantity[(random.random((count, 1)) < 0.2) & (random.random(level.shape) < 0.2)] = 0
    return _launched(quantity, 11, random), _amounts(mean, random)


def daily_counts(count, seed=0, days=DAYS):
    """Counts with a weekly and a yearly rhythm, around a wandering level."""
    random = np.random.default_rng(seed)
    mean = random.lognormal(2.5, 1.0, count)
    day = np.arange(days)
    rhythm = _WEEKDAYS[day % 7] * (1 + 0.15 * np.sin(2 * np.pi * day / 365))
    level = mean[:, None] * rhythm * np.exp(random.normal(0, 0.01, (count, days)).cumsum(axis=1))
    quantity = random.poisson(level * random.gamma(25, 1 / 25, level.shape)).astype(float)
    return _launched(quantity, days // 2, random), _amounts(0.7 * 30 * mean, random)


def _launched(quantity, shortest, random):
    count, periods = quantity.shape
    launch = np.where(random.random(count) < 0.3, random.integers(1, periods - shortest, count), 0)
    quantity[np.arange(periods) < launch[:, None]] = np.nan
    return quantity


def _amounts(monthly_units, random):
    count = len(monthly_units)
    price = random.uniform(2, 50, count)
    cost = price * random.uniform(0.2, 0.7, count)
    amounts = {
        "price": price,
        "cost": cost,
        "disposal_cost": cost * random.uniform(-0.5, 0.5, count),
        "shortage_cost": price * random.uniform(0.01, 0.5, count),
        "target_profit": (price - cost) * monthly_units * random.uniform(0.4, 1.1, count),
    }
    return {name: values.round(4) for name, values in amounts.items()}


def write_inputs(folder, count, months=MONTHS, *, days=None, gaps=0.0):
    """demand.csv of drifting counts, by month or by day, and catalog.csv.

    The catalog's `shelf` column makes groups of ten. `gaps` is the share of rows left out.
    """
    if days is None:
        quantity, amounts = drifting_counts(count, months=months)
        period, dates = "month", np.datetime64("2018-01") + np.arange(months)
    else:
        quantity, amounts = daily_counts(count, days=days)
        period, dates = "date", np.datetime64("2023-01-01") - days + np.arange(days)
    if gaps:
        quantity[np.random.default_rng(1).random(quantity.shape) < gaps] = np.nan
    ids = pa.array([f"P{row:07d}" for row in range(count)])
    shelves = [f"S{row // GROUP_SIZE:06d}" for row in range(count)]
    labels = pa.array(dates.astype(str).tolist())
    options = csv.WriteOptions(quoting_style="none")
    folder.mkdir(parents=True)
    catalog = pa.table({"product_id": ids, "shelf": shelves, **amounts})
    csv.write_csv(catalog, folder / "catalog.csv", options)

    schema = pa.schema({"product_id": pa.string(), period: pa.string(), "quantity": pa.int64()})
    at_once = _ROWS_AT_ONCE // len(dates)
    with csv.CSVWriter(folder / "demand.csv", schema, write_options=options) as writer:
        for start in range(0, count, at_once):
            block = quantity[start : start + at_once]
            rows, columns = np.nonzero(~np.isnan(block))
            sold = block[rows, columns].astype(np.int64)
            writer.write(pa.table([ids.take(start + rows), labels.take(columns), sold], schema))
