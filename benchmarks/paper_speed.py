"""How fast the paper's test is: single values, and a whole review against the default one.

    python benchmarks/paper_speed.py [FOLDER]

FOLDER holds demand.csv and catalog.csv. Without it the review is of a synthetic catalog of 767
products with 84 months and distinct costs.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import paper_nested
from paper_published import OMEGA, TABLE_2, two_against_one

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
    sample = TABLE_2[::61]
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


def write_synthetic(folder, products=767, months=84):
    random = np.random.default_rng(0)
    mean = random.uniform(50, 500, products)
    demand = mean[:, None] * (
        1 + random.uniform(0.05, 0.2, (products, 1)) * random.normal(size=(products, months))
    )
    with (folder / "catalog.csv").open("w") as file:
        file.write("product_id,price,cost,disposal_cost,shortage_cost,target_profit\n")
        for i, (cost, shortage) in enumerate(random.uniform((2, 0.1), (6, 5), (products, 2))):
            file.write(f"p{i},10,{cost:.2f},1,{shortage:.2f},{0.7 * mean[i] * (10 - cost):.0f}\n")
    with (folder / "demand.csv").open("w") as file:
        file.write("product_id,month,quantity\n")
        for (i, j), quantity in np.ndenumerate(demand.clip(0)):
            file.write(f"p{i},{2015 + j // 12}-{j % 12 + 1:02d},{quantity:.0f}\n")


def print_reviews(inputs, scratch):
    def review(method):
        options = {"demand": inputs / "demand.csv", "catalog": inputs / "catalog.csv"}
        options |= {"store": scratch / method, "method": method, "runner": "direct"}
        command = [*SHELFRANK, "review", *(f"--{name}={each}" for name, each in options.items())]
        seconds, _ = timed(lambda: subprocess.run(command, check=True, capture_output=True))
        return seconds, Store(scratch / method).review().summary

    review("calibrated")
    first = review("paper")
    default, again = zip(*((review("calibrated"), review("paper")) for _ in range(3)), strict=True)
    count = first[1]["ranked_count"]
    base = statistics.median(seconds for seconds, _ in default)
    print(f"| review of {count} products | seconds | times the default | grid hits | grid misses |")
    print("| --- | ---: | ---: | ---: | ---: |")
    named = {
        "default": default,
        "`--method paper`, first": [first],
        "`--method paper`, again": again,
    }
    for name, runs in named.items():
        seconds, summary = statistics.median(seconds for seconds, _ in runs), runs[0][1]
        hits, misses = (
            "" if summary[key] is None else summary[key] for key in ("grid_hits", "grid_misses")
        )
        print(f"| {name} | {seconds:.2f} | {seconds / base:.2f} | {hits} | {misses} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, help="holds demand.csv and catalog.csv")
    folder = parser.parse_args().folder
    print_values()
    print()
    with tempfile.TemporaryDirectory() as scratch:
        if folder is None:
            write_synthetic(Path(scratch))
        print_reviews(folder or Path(scratch), Path(scratch))


if __name__ == "__main__":
    main()
