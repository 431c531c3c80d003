"""Fit, checks and all pairwise tests in process, against two libraries for multiple comparisons.

The peers compare mean demand, not profitability, so this compares the cost of similar work.
"""

import statistics
import timeit

import numpy as np
import pandas as pd
from arch.bootstrap import MCS
from in_memory import analysis_of, inputs_of
from scikit_posthocs import posthoc_ttest
from synthetic import synthetic_catalog

MOST_FOR_POSTHOC = 200  # it takes a hundred times longer at 2,000


def seconds(work, repeats):
    return statistics.median(timeit.repeat(work, number=1, repeat=repeats))


def row(count):
    quantity, amounts = synthetic_catalog(count)
    *costs, target_profit = amounts.values()
    inputs = inputs_of(quantity, costs, target_profit)
    ours = seconds(lambda: analysis_of(inputs), repeats=9)

    samples = [history[~np.isnan(history)] for history in quantity]
    # The confidence set needs a full table, so a product's mean stands in before its launch.
    filled = np.where(np.isnan(quantity), np.nanmean(quantity, axis=1, keepdims=True), quantity)
    losses = pd.DataFrame(-filled.T)
    arch = seconds(lambda: MCS(losses, size=0.05, method="max", seed=0).compute(), repeats=1)
    posthoc = "not run"
    if count <= MOST_FOR_POSTHOC:
        taken = seconds(lambda: posthoc_ttest(samples, p_adjust="bonferroni"), repeats=1)
        posthoc = f"{taken:.2f} s ({taken / ours:,.0f}×)"
    return f"| {count:,} | {ours:.3f} s | {posthoc} | {arch:.2f} s ({arch / ours:,.0f}×) |"


if __name__ == "__main__":
    print(
        "\n| Products | shelfrank | posthoc_ttest | arch MCS, max |\n| ---: | ---: | ---: | ---: |"
    )
    for products in (200, 2000):
        print(row(products), flush=True)
