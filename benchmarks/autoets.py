"""The default model against statsforecast's AutoETS: Brier score and speed, side by side.

Usage: python benchmarks/autoets.py DEMAND_FILE ... [--products 200] [--every 1] [--cache FOLDER]
It needs the `autoets` extra, unless the cache holds every forecast.

A seeded sample of each file's products is reviewed at each of the last 12 months, with a window
of 36. Products need 6 months and 2 sales. Targets are 0.7, 0.9 and 1.2 times the product's mean
demand, with no shortage cost. A product that shelfrank skips counts as chance 0. AutoETS's chance
is that of its normal forecast, with a continuity correction for whole numbers. Times are CPU time
for one review: shelfrank's covers the choice of model, checks, limits and ranking too.
"""

import argparse
import hashlib
import json
import time
import warnings
from pathlib import Path

import numpy as np
import pyarrow as pa
from in_memory import analysis_of, inputs_of
from scale import print_table
from scipy.special import ndtr, ndtri

from shelfrank.core.scoring import Tally
from shelfrank.flows.base.inputs import Panel
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs
from shelfrank.flows.sources.columns.detection import read_sheets
from shelfrank.flows.sources.demand import load_demand
from shelfrank.flows.sources.findings import Findings

TARGET_SHARES = (0.7, 0.9, 1.2)
MONTHS_REPLAYED, WINDOW = 12, 36


def read_panel(path):
    return read_without_catalog(path).panel


def read_without_catalog(path, **options):
    settings = Settings(demand=path, **options)
    ids = load_demand(
        settings, read_sheets(settings, None, Findings()), None, Findings()
    ).ids.unique()
    catalog = pa.table({"product_id": ids, "price": [2] * len(ids), "cost": [1] * len(ids)})
    return read_inputs(settings, catalog=catalog)


def is_scored(window):
    return ((~np.isnan(window)).sum(axis=1) >= 6) & ((window > 0).sum(axis=1) >= 2)


def cases(panel, products, every):
    """For each review: the sampled products' months before it, and their demand in the next."""
    has_sales = np.flatnonzero(is_scored(panel.until(panel.last_month - 1, WINDOW).quantity))
    sample = np.sort(np.random.default_rng(0).permutation(has_sales)[:products])
    for month in range(panel.last_month - 1, panel.last_month - 1 - MONTHS_REPLAYED, -every):
        if month < panel.first_month:
            break
        known = panel.until(month, WINDOW)
        history, demand = known.quantity[sample], panel.until(month + 1).quantity[sample, -1]
        if (kept := is_scored(history) & ~np.isnan(demand)).any():
            yield Panel(known.first_month, history[kept]), demand[kept]


def shelfrank_chances(history, target, model):
    """Without a shortage cost. A skipped product counts as no chance."""
    inputs, start = inputs_of(history, (2, 1, 0, 0), target), time.process_time()
    analysis = analysis_of(inputs, model=model)
    seconds = time.process_time() - start
    chance = np.zeros(len(target))
    chance[analysis.ranked.products.row] = analysis.assessment.profitability
    return chance, seconds


def fit_autoets(history):
    """The forecast's mean and sd, and the seconds that it took."""
    from statsforecast.models import AutoETS

    start = time.process_time()
    with warnings.catch_warnings(action="ignore"):
        try:
            found = AutoETS(season_length=12).forecast(history, h=1, level=[80])
            mean, sd = found["mean"][0], (found["hi-80"][0] - found["mean"][0]) / ndtri(0.9)
        except NotImplementedError:  # it declines the shortest histories
            mean = sd = np.nan
    if not np.isfinite(mean + sd):
        mean, sd = history.mean(), history.std(ddof=1)
    return float(mean), max(float(sd), 1e-9), time.process_time() - start


def autoets_forecasts(panel, cache):
    key = hashlib.sha256(np.nan_to_num(panel.quantity, nan=-1).tobytes()).hexdigest()
    path = cache and cache / f"{key[:20]}.json"
    if path and path.exists():
        return np.array(json.loads(path.read_text())).T
    histories = [row[~np.isnan(row)] for row in panel.quantity]
    fit_autoets(histories[0])  # the first call loads the library
    found = [fit_autoets(history) for history in histories]
    if path:
        cache.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(found))
    return np.array(found).T


def measure(path, options):
    ours, theirs, reached, our_seconds, their_seconds = [], [], [], [], []
    for panel, demand in cases(read_panel(path), options.products, options.every):
        mean, sd, seconds = autoets_forecasts(panel, options.cache)
        is_whole = (np.nan_to_num(panel.quantity) % 1 == 0).all(axis=1)
        for share in TARGET_SHARES:
            target = share * np.nanmean(panel.quantity, axis=1)
            chance, taken = shelfrank_chances(panel.quantity, target, options.model)
            ours.append(chance)
            theirs.append(ndtr((mean - np.where(is_whole, np.ceil(target) - 0.5, target)) / sd))
            reached.append(demand >= target)
            our_seconds.append(taken)
            their_seconds.append(seconds.sum())
    tallies = [Tally.of(np.concatenate(each), np.concatenate(reached)) for each in (ours, theirs)]
    return *tallies, sum(our_seconds), sum(their_seconds)


def row_of(path, options):
    ours, theirs, our_seconds, their_seconds = measure(path, options)
    count = ours.forecasts.sum()
    return (
        path.parent.name if path.stem in ("demand", "sales") else path.stem,
        f"{count:,.0f}",
        *(f"{each.brier_score:.4f} ({each.points_off:.1f})" for each in (ours, theirs)),
        f"{ours.brier_score / theirs.brier_score:.3f}",
        *(f"{1000 * seconds / count:.3g}" for seconds in (our_seconds, their_seconds)),
        f"{their_seconds / our_seconds:,.0f}x",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--products", type=int, default=200)
    parser.add_argument("--every", type=int, default=1, help="Review only every so many months.")
    parser.add_argument("--model", default="auto")
    parser.add_argument("--cache", type=Path, help="A folder that keeps AutoETS's forecasts.")
    options = parser.parse_args()
    print("Brier score (points off), and CPU milliseconds a product")
    headers = ["Data", "Forecasts", "shelfrank", "AutoETS", "Ratio", "shelfrank, ms", "AutoETS, ms"]
    print_table([*headers, "Speed"], (row_of(path, options) for path in options.files))


if __name__ == "__main__":
    main()
