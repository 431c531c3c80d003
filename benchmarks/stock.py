"""Goods that keep: the policy beside an order-up-to rule on real sales, and its time and memory.

Usage: python benchmarks/stock.py speed [PRODUCTS] | DEMAND

On DEMAND, goods keep for three days and are ordered a day ahead, at a price of 3 and a cost of 1.8.
"""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
from daily_simulated import FIRST_DAY, demand_around
from pyarrow import parquet

from shelfrank.flows.analysis.periods import follow_orders, plan_periods, plan_upcoming
from shelfrank.flows.base.inputs import DailyInputs, StockCount
from shelfrank.flows.runners.shards import on_threads
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs

PRICE, COST, LIFE = 3.0, 1.8, 3
DAYS, SETTLING_DAYS, MONTHS = 42, 3, 12
RULE_FACTORS = np.arange(1.1, 1.65, 0.1)


def read(demand):
    inputs = read_inputs(Settings(demand=demand, margin=0.4, shelf_life=LIFE, lead_time=1))
    one = np.ones_like(inputs.catalog.price)
    return replace(inputs, catalog=replace(inputs.catalog, price=PRICE * one, cost=COST * one))


def margin_lost(days, order_on):
    """Over the last days. `order_on` takes a day's column and the stock by age, oldest first."""
    sales = np.nan_to_num(days.quantity)
    stock, earned = np.zeros((LIFE, len(sales))), 0.0
    for day in range(sales.shape[1] - DAYS - SETTLING_DAYS, sales.shape[1]):
        order = order_on(day, stock)
        left = np.diff(np.maximum(stock.cumsum(axis=0) - sales[:, day], 0), axis=0, prepend=0)
        if day >= sales.shape[1] - DAYS:
            earned += (PRICE - COST) * (stock - left).sum() - COST * left[0].sum()
        stock = np.vstack([left[1:], order])
    return 1 - earned / ((PRICE - COST) * sales[:, -DAYS:].sum())


def by_policy(inputs):
    """As `shelfrank orders --on-hand`, run every morning."""
    days, catalog = inputs.days, inputs.catalog

    def order_on(day, stock):
        today, rows = days.first_day + day, np.tile(days.rows, LIFE)
        expires = np.repeat(today + np.arange(LIFE, dtype=float), len(days.rows))
        count = StockCount(rows, stock.ravel(), expires, expires * np.nan, pa.nulls(len(rows)))
        known = DailyInputs(catalog, days.until(today - 1), on_hand=count)
        orders = plan_upcoming(known, 2, on_threads).orders
        return np.bincount(orders.row, orders.quantity, len(catalog.price))[days.rows]

    return order_on


def by_rule(days, factor):
    """So many times the mean of the last eight same weekdays, for two days, less the stock."""

    def order_on(day, stock):
        weeks = [days.quantity[:, max(at - 56, at % 7) : day : 7] for at in (day, day + 1)]
        means = [np.nan_to_num(np.ma.masked_invalid(each).mean(axis=1).filled(0)) for each in weeks]
        return np.maximum(factor * sum(means) - stock.sum(axis=0), 0).round()

    return order_on


def on_real_sales(demand):
    inputs = read(demand)
    rule = min(margin_lost(inputs.days, by_rule(inputs.days, each)) for each in RULE_FACTORS)
    ours = margin_lost(inputs.days, by_policy(inputs))
    print(f"Margin lost in {DAYS} days: {ours:.1%}; by the best rule in hindsight: {rule:.1%}")

    profits = []
    for month in range(inputs.panel.last_month - MONTHS, inputs.panel.last_month):
        plan = plan_periods(inputs, Settings(), month, on_threads)
        followed = follow_orders(plan.orders, inputs.days, inputs.catalog.costs, plan.stocked)
        profits.append((followed.expected_profit.sum(), followed.profit.sum()))
    expected, realised = np.transpose(profits)
    ratio = expected.sum() / realised.sum()
    # All products share a month's surprise, so the months are the sample.
    error = (expected - ratio * realised).std(ddof=1) * MONTHS**0.5 / realised.sum()
    print(f"Expected over realised profit in {MONTHS} months: {ratio:.3f} ± {error:.3f}")


def speed(products=10_000, days=730):
    """Of whole processes, in CPU time."""
    means = np.geomspace(0.5, 200, products)[:, None]
    sales = demand_around(means, products, days, np.random.default_rng(0))
    ids = pa.array([f"P{row:05d}" for row in range(products)])
    demand = {
        "product_id": ids.take(np.arange(products).repeat(days)),
        "date": np.tile(FIRST_DAY + 1 + np.arange(days), products).astype("datetime64[D]"),
        "quantity": sales.ravel(),
    }
    catalog = {"product_id": ids, "price": [PRICE] * products, "cost": [COST] * products}
    with TemporaryDirectory() as folder:
        for name, table in (("demand", demand), ("catalog", catalog)):
            parquet.write_table(pa.table(table), Path(folder, f"{name}.parquet"))
        for job in ("orders", "review"):
            (one, _), (three, peak) = (cpu_and_memory(job, life, folder) for life in (1, LIFE))
            print(f"{job}: {three:.1f} s, {three / one:.2f} times a day's, in {peak:.2f} GB")


def cpu_and_memory(job, life, folder):
    words = [sys.executable, "-m", "shelfrank.flows.cli", job, f"--shelf-life={life}"]
    words += ["--demand=demand.parquet", "--catalog=catalog.parquet", "--runner=direct"]
    words += ["--format=csv"] if job == "orders" else [f"--store=store-{life}"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(words, cwd=folder, text=True, **quiet) as process:
        log = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(log)
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, peak_bytes / 1e9


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if sys.argv[1] == "speed":
        speed(*map(int, sys.argv[2:]))
    else:
        on_real_sales(sys.argv[1])
