"""How fast the paper's test is: single values, and a whole review against the default one.

    python benchmarks/paper_speed.py [FOLDER]

FOLDER holds demand.csv and catalog.csv. Without it the review is of 1,000 synthetic products with
6 to 120 months each and widely mixed costs.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import paper_nested
import pyarrow as pa
from paper_published import OMEGA, TABLE_2, two_against_one
from pyarrow import csv

from shelfrank.core.paper.critical_value import critical_value
from shelfrank.sql import Store

SHELFRANK = [sys.executable, "-m", "shelfrank.flows.cli"]


def timed(function, *arguments):
    started = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - started, result


def fast(rows):
    pair = two_against_one(rows["n"])
    return critical_value(pair, level=0.05, min_index=rows["min_index"], delta=rows["delta"])


def nested(row):
    n, min_index, delta = (float(row[name]) for name in ("n", "min_index", "delta"))
    omegas = float(OMEGA["II"]), float(OMEGA["I"])
    return paper_nested.critical_value(n, n, *omegas, 0.05, min_index, delta)


def print_values():
    sample = TABLE_2[::144]
    runs = {
        "nested integrals, `scipy.integrate`": (sample, lambda: [nested(row) for row in sample]),
        "shelfrank, one value a call": (sample, lambda: [fast(row) for row in sample]),
        "shelfrank, all of Table 2": (TABLE_2, lambda: fast(TABLE_2)),
    }
    print("| critical values, no grid | values | seconds | ms a value | speed-up | worst error |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    slowest = None
    for name, (rows, run) in runs.items():
        seconds, values = timed(run)
        each, error = seconds / len(rows), np.abs(np.array(values) - rows["exact"]).max()
        slowest = slowest or each
        print(
            f"| {name} | {len(rows)} | {seconds:.2f} | {1000 * each:.1f} "
            f"| {slowest / each:.0f} | {error:.0e} |"
        )


def write_mixed(folder, products=1000, months=120):
    random = np.random.default_rng(0)
    mean, price = random.lognormal(5.5, 0.8, products), random.uniform(2, 50, products)
    spread = random.uniform(0.05, 0.25, (products, 1))
    demand = mean[:, None] * (1 + spread * random.normal(size=(products, months)))
    launch = random.integers(0, months - 5, products)
    cost = price * random.uniform(0.1, 0.95, products)
    has_shortage_cost = random.random(products) < 0.7
    catalog = {
        "product_id": [f"p{row}" for row in range(products)],
        "price": price,
        "cost": cost,
        "disposal_cost": cost * random.uniform(-0.8, 0.5, products),
        "shortage_cost": price * random.lognormal(-2, 1.5, products) * has_shortage_cost,
        "target_profit": (price - cost) * mean * random.uniform(0.4, 1.1, products),
    }
    csv.write_csv(pa.table(catalog), folder / "catalog.csv")
    row, month = np.nonzero(np.arange(months) >= launch[:, None])
    sales = {
        "product_id": np.take(catalog["product_id"], row),
        "month": (np.datetime64("2015-01") + month).astype(str),
        "quantity": demand[row, month].clip(0).round(),
    }
    csv.write_csv(pa.table(sales), folder / "demand.csv")


def print_reviews(inputs, scratch):
    def review(name, method, store):
        options = {"demand": inputs / "demand.csv", "catalog": inputs / "catalog.csv"}
        options |= {"store": scratch / store, "method": method, "runner": "direct"}
        command = [*SHELFRANK, "review", *(f"--{name}={each}" for name, each in options.items())]
        before = sum(os.times()[2:4])
        seconds, _ = timed(lambda: subprocess.run(command, check=True, capture_output=True))
        computed = Store(scratch / store).review().summary["grid_misses"] or 0
        print(f"| {name} | {seconds:.1f} | {sum(os.times()[2:4]) - before:.1f} | {computed:,} |")

    print("| review | seconds | CPU seconds | critical values computed |")
    print("| --- | ---: | ---: | ---: |")
    review("default method", "calibrated", "default")
    review("`--method paper`, first", "paper", "paper")
    review("`--method paper`, again", "paper", "paper")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, help="holds demand.csv and catalog.csv")
    given = parser.parse_args()
    print_values()
    print()
    with tempfile.TemporaryDirectory() as scratch:
        if given.folder is None:
            write_mixed(Path(scratch))
        print_reviews(given.folder or Path(scratch), Path(scratch))


if __name__ == "__main__":
    main()
