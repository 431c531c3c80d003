"""How well a review's chances and expected profits hold on real sales histories.

Usage: python benchmarks/real_demand.py [--every MONTHS] [--model NAME] DEMAND_FILE ...

A catalog.csv must stand beside each file. Each of the last 12 months is forecast from the 36
before it, for the products with 6 months and 2 sales.
"""

import argparse
from pathlib import Path

import numpy as np
from autoets import MONTHS_REPLAYED, TARGET_SHARES, WINDOW, is_scored, shelfrank_chances
from in_memory import analysis_of, inputs_of
from scale import print_table

from shelfrank.core.ordering import realised_money
from shelfrank.core.scoring import Tally
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs


def chances(history, demand, model):
    """For targets at shares of each product's mean, without a shortage cost."""
    for share in TARGET_SHARES:
        target = share * np.nanmean(history, axis=1)
        yield shelfrank_chances(history, target, model)[0], demand >= target


def profits(history, demand, catalog, rows, model):
    """Expected and realised, under the recommended orders and the catalog's own costs."""
    inputs = inputs_of(history, vars(catalog.costs[rows]).values(), catalog.target_profit[rows])
    review = analysis_of(inputs, model=model)
    products, recommended = review.ranked.products, review.recommended
    realised = realised_money(demand[products.row], products.costs, recommended.order)
    return recommended.money.profit.sum(), realised.profit.sum()


def pairs_told_apart(inputs, correction, model):
    """In the last 36 months, when every product must sell the median of their means."""
    history = inputs.panel.quantity[:, -WINDOW:]
    history = history[is_scored(history)]
    common = inputs_of(history, (2, 1, 0, 0), np.median(np.nanmean(history, axis=1)))
    beats = analysis_of(common, model=model, correction=correction).ranks.beats
    return beats.sum() / (len(beats) * (len(beats) - 1) / 2)


def row_of(path, options):
    inputs = read_inputs(Settings(demand=path, catalog=path.parent / "catalog.csv"))
    quantity, forecasts, money = inputs.panel.quantity, [], np.zeros(2)
    last = quantity.shape[1] - 1
    for month in range(last, max(last - MONTHS_REPLAYED, 5), -options.every):
        history, demand = quantity[:, max(month - WINDOW, 0) : month], quantity[:, month]
        rows = is_scored(history) & ~np.isnan(demand)
        forecasts += chances(history[rows], demand[rows], options.model)
        money += profits(history[rows], demand[rows], inputs.catalog, rows, options.model)
    tally = Tally.of(*map(np.concatenate, zip(*forecasts, strict=True)))
    return (
        path.parent.name,
        f"{tally.forecasts.sum():,.0f}",
        f"{tally.brier_score:.4f} ({tally.points_off:.1f})",
        f"{money[0] / money[1] - 1:+.1%}",
        *(f"{pairs_told_apart(inputs, each, options.model):.0%}" for each in ("bonferroni", "fdr")),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1, help="Review only every so many months.")
    parser.add_argument("--model", default="auto")
    options = parser.parse_args()
    headers = ["Data", "Forecasts", "Brier score (points off)", "Expected profit, against realised"]
    rows = (row_of(path, options) for path in options.files)
    print_table([*headers, "Pairs told apart", "Under `fdr`"], rows)


if __name__ == "__main__":
    main()
