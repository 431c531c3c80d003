"""How long it takes to read demand, by the form it is saved in.

    python benchmarks/reading.py [--products 100000]

Each figure is the fastest of several fresh processes, imports included, on seeded synthetic
data of 60 months. The floor is DuckDB computing each product's mean and sd from the clean CSV.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROWS = """
    select
        printf('P%07d', i // 60) as product_id,
        (date '2020-01-01' + interval (i % 60) month)::date as month,
        (hash(i) % 200000 / 100)::decimal(8, 2) as quantity
    from range({products} * 60) as numbers(i)
"""
CATALOG = """
    select printf('P%07d', i) as product_id, 10 + hash(i) % 997 / 100 as price, 4.25 as cost
    from range({products}) as numbers(i)
"""
COMMA = "replace(quantity::text, '.', ',')"
# The file's name, its query over `demand`, and DuckDB's options for writing it.
FORMS = {
    "clean CSV": ("clean.csv", "from demand", "header"),
    "semicolons, decimal commas, day-first dates": (
        "continental.csv",
        f"select product_id, strftime(month, '%d.%m.%Y') as month, {COMMA} as quantity from demand",
        "delimiter ';'",
    ),
    "the same with thousands points": (
        "grouped.csv",
        "select product_id, strftime(month, '%d.%m.%Y') as month, "
        "translate(format('{:,.2f}', quantity), ',.', '.,') as quantity from demand",
        "delimiter ';'",
    ),
    "CSV ordered by month": ("by_month.csv", "from demand order by month, product_id", "header"),
    "months as columns": ("wide.csv", "pivot demand on month using sum(quantity)", "header"),
    "gzipped CSV": ("clean.csv.gz", "from demand", "header"),
    "Parquet": ("clean.parquet", "from demand", "format parquet"),
}


def write(folder, products, forms):
    import duckdb

    duckdb.sql(f"create view demand as {ROWS.format(products=products)}")
    duckdb.sql(f"copy ({CATALOG.format(products=products)}) to '{folder}/catalog.csv'")
    for name, query, options in list(FORMS.values())[: int(forms)]:
        duckdb.sql(f"copy ({query}) to '{folder}/{name}' ({options})")


def floor(path):
    import duckdb

    sums = f"select avg(quantity) as mean, stddev(quantity) as sd from '{path}' group by product_id"
    print(duckdb.sql(f"select round(sum(mean) * 60), max(sd) from ({sums})").fetchall()[0][0])


def read(path):
    from shelfrank.flows.settings import Settings
    from shelfrank.flows.sources import read_inputs

    inputs = read_inputs(Settings(demand=path, catalog=Path(path).with_name("catalog.csv")))
    print(round(inputs.panel.quantity.sum()))


def in_a_process(job, *arguments):
    """Its seconds, its printed total, its CPU seconds and its peak memory in MB."""
    started = time.perf_counter()
    command = [sys.executable, __file__, "--job", job.__name__, *map(str, arguments)]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return time.perf_counter() - started, *map(float, printed.split())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--products", type=int, default=100_000)
    parser.add_argument("--forms", type=int, default=len(FORMS), help="time only the first few")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--job", nargs="+", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        {job.__name__: job for job in (write, floor, read)}[options.job[0]](*options.job[1:])
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(time.process_time(), peak >> (20 if sys.platform == "darwin" else 10))
        return
    with tempfile.TemporaryDirectory() as folder:
        in_a_process(write, folder, options.products, options.forms)
        jobs = {"floor (DuckDB)": (floor, f"{folder}/clean.csv")}
        for form, (name, _, _) in list(FORMS.items())[: options.forms]:
            jobs[form] = read, f"{folder}/{name}"
        rounds = [[in_a_process(*job) for job in jobs.values()] for _ in range(options.runs)]
    best = [min(runs) for runs in zip(*rounds, strict=True)]
    (floor_seconds, expected, *_), (clean_seconds, *_) = best[:2]
    print(f"| {options.products * 60:,} rows | seconds | × floor | × clean CSV | CPU s | peak MB |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for form, (seconds, total, cpu, peak) in zip(jobs, best, strict=True):
        assert abs(total - expected) <= 1, f"{form} was misread"
        ratios = f"{seconds / floor_seconds:.1f} | {seconds / clean_seconds:.1f}"
        print(f"| {form} | {seconds:.2f} | {ratios} | {cpu:.2f} | {peak:,.0f} |")


if __name__ == "__main__":
    main()
