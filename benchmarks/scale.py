"""Time and memory of whole `shelfrank review` processes, against a bare DuckDB scan of the input.

Usage: python benchmarks/scale.py [LARGEST]     (products; 1,000,000 by default)
       python benchmarks/scale.py --beside PYTHON     (one that has another version installed)
"""

import os
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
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


def side_by_side(repeats, *commands):
    """The median run of each (command, folder). They take turns, so noise hits all alike."""
    runs = [[] for _ in commands]
    for _ in range(repeats):
        for own, (command, folder) in zip(runs, commands, strict=True):
            shutil.rmtree(folder / "shelfrank-store", ignore_errors=True)
            own.append(measure(command, folder))
    return [sorted(own)[repeats // 2] for own in runs]


def write_inputs(folder, count, **kind):
    """In a process of its own, since a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        pool.submit(_write_inputs, folder, count, kind).result()
    return folder


def _write_inputs(folder, count, kind):
    import synthetic

    synthetic.write_inputs(folder, count, **kind)


def print_table(headers, rows):
    print("\n|", " | ".join(headers), "|\n| --- |" + " ---: |" * (len(headers) - 1))
    for row in rows:
        print("|", " | ".join(row), "|", flush=True)


def against_the_floor(heading, folders, options=()):
    floors, reviews = {}, {}
    for name, folder in folders.items():
        repeats = 5 if (folder / "demand.csv").stat().st_size < 5e8 else 3
        floors[name], reviews[name] = side_by_side(
            repeats, ([sys.executable, "-c", FLOOR], folder), ([*REVIEW, *options], folder)
        )
    steps = [each.steps for each in reviews.values()]
    rows = [
        [f"{step} (s)", *(f"{each[step]:.2f}" for each in steps)]
        for step in steps[0]
        if max(each[step] for each in steps) >= 0.05
    ]
    summaries = {
        "**Whole review (s)**": lambda run, _: f"{run.seconds:.2f}",
        "Floor (s)": lambda _, floor: f"{floor.seconds:.2f}",
        "Review over floor": lambda run, floor: f"{run.seconds / floor.seconds:.1f}",
        "Peak memory (GB)": lambda run, _: f"{run.gigabytes:.2f}",
    }
    rows += [
        [title, *(summary(reviews[name], floors[name]) for name in folders)]
        for title, summary in summaries.items()
    ]
    print_table([heading, *folders], rows)


def against_the_default(root, folder, size):
    gappy = write_inputs(root / "gaps", size, gaps=0.05)
    variants = {
        "`--correction fdr`": ([*REVIEW, "--correction=fdr"], folder),
        "`--missing skip`, with 5% of rows missing at random": ([*REVIEW, "--missing=skip"], gappy),
        "`--group-by`, in groups of ten": ([*REVIEW, "--group-by=shelf"], folder),
    }
    default, *others = side_by_side(3, (REVIEW, folder), *variants.values())
    for name, run in zip(variants, others, strict=True):
        yield name, f"{run.seconds / default.seconds:.2f}"

    # Short windows fill the store sooner, and leave a ranking of the same size.
    stored = [*REVIEW, "--store=history"]
    measure([*stored, "--from=2020-01", "--month=2022-11", "--window=24"], folder)
    latest = measure(stored, folder)
    yield f"The {PAST_REVIEWS + 1}th review in a store", f"{latest.seconds / default.seconds:.2f}"


def queries(folder):
    for name, query in QUERIES.items():
        (run,) = side_by_side(5, ([sys.executable, "-c", QUERY_TIMER, query], folder))
        yield name, f"{run.steps['query']:.3f}"


def beside(python):
    rows = []
    with TemporaryDirectory() as name:
        cases = {
            f"{MIDDLE:,} × 60 months": (write_inputs(Path(name, "months"), MIDDLE), []),
            f"{MIDDLE // 10:,} × 730 days": (
                write_inputs(Path(name, "days"), MIDDLE // 10, days=730),
                ["--selling-period=day"],
            ),
        }
        for case, (folder, options) in cases.items():
            # Each review follows a floor: memory that another has just freed is quicker to get.
            scan = [sys.executable, "-c", FLOOR]
            commands = scan, REVIEW + options, scan, [python, *REVIEW[1:], *options]
            found = side_by_side(5, *((command, folder) for command in commands))
            floor, runs = found[0], found[1::2]
            cells = (
                f"{run.seconds:.1f} s, {run.seconds / floor.seconds:.1f} floors, "
                f"{run.gigabytes:.2f} GB"
                for run in runs
            )
            rows.append([case, f"{floor.seconds:.2f} s", *cells])
    print_table(["Products", "Floor", "This version", "The other"], rows)


def main(largest):
    with TemporaryDirectory() as name:
        root, middle = Path(name), min(MIDDLE, largest)
        sizes = sorted({middle, *(size for size in SIZES if size <= largest)})
        monthly = {f"{size:,}": write_inputs(root / str(size), size) for size in sizes}
        against_the_floor("Products × 60 months", monthly)
        daily = {
            f"{size:,} × {days:,}": write_inputs(root / f"{size}-{days}", size, days=days)
            for size, days in ((middle // 100, 730), (middle // 10, 730), (middle // 100, 7_300))
        }
        against_the_floor("Products × days", daily, ["--selling-period=day"])
        folder = monthly[f"{middle:,}"]
        heading = [f"{middle:,} products", "Time over the default"]
        print_table(heading, against_the_default(root, folder, middle))
        print_table(["Query", "Seconds"], queries(folder))


if __name__ == "__main__":
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an ordinary install compiles only once
    if sys.argv[1:2] == ["--beside"]:
        beside(sys.argv[2])
    else:
        main(int(sys.argv[1]) if len(sys.argv) > 1 else SIZES[-1])
