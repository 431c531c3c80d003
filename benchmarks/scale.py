"""Time and memory of whole `shelfrank review` processes, against a bare DuckDB scan of the input.

Usage: python benchmarks/scale.py [LARGEST]     (products; 1,000,000 by default)
"""

import compileall
import os
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

SIZES = (1_000, 10_000, 100_000, 1_000_000)
MIDDLE = 100_000
PAST_REVIEWS = 35
SHELFRANK = [sys.executable, "-m", "shelfrank.flows.cli", "-v"]
REVIEW = [*SHELFRANK, "review", "--demand=demand.csv", "--catalog=catalog.csv", "--runner=direct"]
FLOOR = """import duckdb
duckdb.sql('''create table moments as select product_id, avg(quantity), stddev(quantity)
              from read_csv('demand.csv') group by product_id''')"""
IMPORTS = "import numpy, scipy.special, duckdb, pyarrow"
QUERIES = {
    "Top 20": "from rankings order by rank limit 20",
    "One product's history": "from ranking_history where product_id = 'P0000007'",
    "Who beats one product": "from comparisons where product_b = 'P0000007' and is_significant",
}
QUERY_TIMER = """import duckdb, sys, time
started = time.perf_counter()
duckdb.connect('history/shelfrank.duckdb', read_only=True).sql(sys.argv[1]).fetchall()
print('The query step took', time.perf_counter() - started, 's', file=sys.stderr)"""


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    gigabytes: float
    log: str

    @property
    def steps(self):
        found = re.findall(r"The (\S+) step took (\S+) s", self.log)
        return {name: float(seconds) for name, seconds in found}


def measure(command, folder):
    started = time.perf_counter()
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        log = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(log)
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(time.perf_counter() - started, peak_bytes / 1e9, log)


def median_of(repeats, command, folder):
    runs = []
    for _ in range(repeats):
        shutil.rmtree(folder / "shelfrank-store", ignore_errors=True)
        runs.append(measure(command, folder))
    return sorted(runs)[repeats // 2]


def write_inputs(folder, count, months=60):
    """In a process of its own, since a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        pool.submit(_write_inputs, folder, count, months).result()
    return folder


def _write_inputs(*arguments):
    import synthetic

    synthetic.write_inputs(*arguments)


def print_table(headers, rows):
    print("\n|", " | ".join(headers), "|\n| --- |" + " ---: |" * (len(headers) - 1))
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)


def by_size(root, sizes):
    floors, reviews = {}, {}
    for size in sizes:
        folder, repeats = write_inputs(root / str(size), size), 5 if size <= MIDDLE else 1
        floors[size] = median_of(repeats, [sys.executable, "-c", FLOOR], folder)
        reviews[size] = median_of(repeats, REVIEW, folder)
    rows = [
        [f"{step} (s)", *(f"{each.steps[step]:.2f}" for each in reviews.values())]
        for step in reviews[sizes[0]].steps
    ]
    summaries = {
        "Start-up and the rest (s)": lambda run, _: f"{run.seconds - sum(run.steps.values()):.2f}",
        "**Whole review (s)**": lambda run, _: f"{run.seconds:.2f}",
        "Floor (s)": lambda _, floor: f"{floor.seconds:.2f}",
        "Review over floor": lambda run, floor: f"{run.seconds / floor.seconds:.1f}",
        "Peak memory (GB)": lambda run, _: f"{run.gigabytes:.2f}",
    }
    rows += [
        [name, *(summary(reviews[size], floors[size]) for size in sizes)]
        for name, summary in summaries.items()
    ]
    print_table(["Products", *(f"{size:,}" for size in sizes)], rows)
    return reviews


def ratios(root, reviews):
    sizes = list(reviews)
    imports = median_of(5, [sys.executable, "-c", IMPORTS], root)
    yield (
        f"{sizes[0]:,} products over the imports",
        f"{reviews[sizes[0]].seconds / imports.seconds:.2f}",
    )
    for smaller, larger in pairwise(sizes):
        growth = reviews[larger].seconds / reviews[smaller].seconds
        yield f"{larger:,} products over {smaller:,}", f"{growth:.2f}"

    size = min(MIDDLE, sizes[-1])
    grouped = median_of(3, [*REVIEW, "--group-by=shelf"], root / str(size))
    yield (
        f"{size:,} products in groups of ten over ungrouped",
        f"{grouped.seconds / reviews[size].seconds:.2f}",
    )

    # Short windows fill the store sooner, and leave a ranking of the same size.
    folder, stored = root / str(size), [*REVIEW, "--store=history"]
    measure([*stored, "--from=2020-01", "--month=2022-11", "--window=24"], folder)
    latest = measure(stored, folder)
    yield (
        f"Review {PAST_REVIEWS + 1} over the first",
        f"{latest.seconds / reviews[size].seconds:.2f}",
    )
    for name, query in QUERIES.items():
        run = median_of(5, [sys.executable, "-c", QUERY_TIMER, query], folder)
        yield f"{name} (s)", f"{run.steps['query']:.3f}"


def main(largest):
    for package in ("core", "lookup", "sql", "flows"):  # as an ordinary install does
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)
    with TemporaryDirectory() as root:
        reviews = by_size(Path(root), [size for size in SIZES if size <= largest])
        print_table(["Measure", "Result"], ratios(Path(root), reviews))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else SIZES[-1])
