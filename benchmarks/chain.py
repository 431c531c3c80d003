"""Time and memory of a chain's review, against those of a chain of a tenth its size.

Usage: python benchmarks/chain.py [LOCATIONS]     (100 by default; 1,000 products x 730 days each)
"""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from scale import SHELFRANK, measure, print_table

PRODUCTS, DAYS = 1_000, 730
MOST_GIGABYTES, MOST_TIME, MOST_MEMORY = 3, 12, 2
REVIEW = [
    *(*SHELFRANK, "review", "--demand=sales.parquet", "--catalog=catalog.parquet"),
    *("--location-column=store", "--selling-period=day", "--runner=direct"),
]


def write_inputs(folder, locations):
    """One file in the order of dates, so that every row group holds every location."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.parquet as pq
    from synthetic import daily_counts

    folder.mkdir()
    quantity, amounts = daily_counts(PRODUCTS, days=DAYS)
    ids = pa.array([f"P{row:07d}" for row in range(PRODUCTS)])
    shops = pa.array([f"Store {number}" for number in range(locations)])
    pq.write_table(pa.table({"product_id": ids, **amounts}), folder / "catalog.parquet")
    random, level = np.random.default_rng(1), np.nan_to_num(quantity)
    size = random.lognormal(0, 0.4, (locations, 1))
    kinds = {"date": pa.date32(), "store": pa.string(), "product_id": pa.string()}
    schema = pa.schema(kinds | {"quantity": pa.int64()})
    with pq.ParquetWriter(folder / "sales.parquet", schema) as writer:
        for days in np.array_split(np.arange(DAYS), locations):
            sold = random.poisson(size * level.T[days, None, :])
            day, shop, product = np.indices(sold.shape).reshape(3, -1)
            dates = np.datetime64("2023-01-01") - DAYS + days[day]
            columns = [dates, shops.take(shop), ids.take(product), sold.ravel()]
            writer.write_table(pa.table(columns, schema=schema))


def reviewed(folder, locations):
    """The run, and its seconds of CPU."""
    # In a process of its own, since a child's peak memory starts from its parent's.
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        pool.submit(write_inputs, folder, locations).result()
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    run = measure(REVIEW, folder)
    return run, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main(largest):
    sizes = largest // 10, largest
    with TemporaryDirectory() as name:
        (small, small_cpu), (large, large_cpu) = (reviewed(Path(name, str(n)), n) for n in sizes)
    figures = {f"{step} (s)": (small.steps[step], large.steps[step]) for step in large.steps}
    figures |= {
        "Whole review (s)": (small.seconds, large.seconds),
        "CPU (s)": (small_cpu, large_cpu),
        "Peak memory (GB)": (small.gigabytes, large.gigabytes),
    }
    print_table(
        ["Locations", *map(str, sizes), "Ratio"],
        ([title, f"{a:.2f}", f"{b:.2f}", f"{b / a:.1f}"] for title, (a, b) in figures.items()),
    )
    if large_cpu > MOST_TIME * small_cpu:
        sys.exit(f"Ten times the locations took over {MOST_TIME} times the CPU.")
    if large.gigabytes > min(MOST_GIGABYTES, MOST_MEMORY * small.gigabytes):
        sys.exit("The memory follows the chain, and not its partitions.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
