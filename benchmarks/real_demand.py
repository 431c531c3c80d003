"""Forecast accuracy on real sales histories, by demand model.

Usage: python benchmarks/real_demand.py FOLDER[:WINDOW] ...

Each folder holds demand.csv and catalog.csv. Up to the last 24 months are replayed with a window
of 36 months, no shortage cost, and targets at 70% and at 90% of each window's mean margin.
"""

import sys
from collections import defaultdict
from dataclasses import replace
from functools import reduce
from operator import add
from pathlib import Path

import numpy as np

from shelfrank.flows.analysis.replay import replay_month
from shelfrank.flows.runners.direct import Runner
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs

TARGET_SHARES = (0.7, 0.9)
MONTHS_REPLAYED = 24


def tallies_by_model(folder, window):
    settings = Settings(demand=folder / "demand.csv", catalog=folder / "catalog.csv", window=window)
    inputs = read_inputs(settings)
    panel, catalog = inputs.panel, inputs.catalog
    first = max(panel.last_month - MONTHS_REPLAYED, panel.first_month + window - 1)
    tallies = defaultdict(list)
    for month in range(first, panel.last_month):
        known = panel.until(month, window).quantity
        mean = np.nansum(known, axis=1) / np.maximum((~np.isnan(known)).sum(axis=1), 1)
        for share in TARGET_SHARES:
            target = share * mean * (catalog.price - catalog.cost)
            aimed = replace(catalog, target_profit=target, shortage_cost=0 * catalog.shortage_cost)
            replays = replay_month(
                replace(inputs, catalog=aimed), settings, month, Path("no-store"), Runner()
            )
            for model, replay in replays.items():
                tallies[model].append(replay.tally)
    return {model: reduce(add, parts) for model, parts in tallies.items()}


def main(arguments):
    results = {}
    for argument in arguments:
        folder, _, window = argument.partition(":")
        results[Path(folder).name] = tallies_by_model(Path(folder), int(window or 36))
    models = list(next(iter(results.values())))
    print("Each cell: Brier score (mean bias)\n")
    print("| Data | Forecasts |", " | ".join(models), "| auto over steady |")
    print("| --- " + "| ---: " * (len(models) + 2) + "|")
    for name, tallies in results.items():
        cells = (f"{each.brier_score:.3f} ({each.mean_bias:+.3f})" for each in tallies.values())
        ratio = tallies["auto"].brier_score / tallies["steady"].brier_score
        count = int(tallies["auto"].forecasts.sum())
        print(f"| {name} | {count:,} |", " | ".join(cells), f"| {ratio:.3f} |")


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
