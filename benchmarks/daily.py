"""Daily orders on a real sales history: their chances, their cost, and sold-out days.

Usage: python benchmarks/daily.py DEMAND [--months 12] [--events FILE] [--catalog FILE]

Each of the last months is planned from the 36 before it, and the orders are followed through its
real days. Every product is given a price of 3 and a cost of 1.2, unless --own-costs is set.
"""

import argparse
from dataclasses import replace
from functools import reduce
from operator import add
from pathlib import Path

import numpy as np

from shelfrank.core.scoring import Tally
from shelfrank.flows.analysis.periods import PeriodOrders, follow_orders, plan_periods, rule_orders
from shelfrank.flows.analysis.pipeline import analyse
from shelfrank.flows.base.months import month_label
from shelfrank.flows.runners.direct import Runner
from shelfrank.flows.runners.shards import on_threads
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs

PRICE, COST = 3.0, 1.2
WINDOW = 36
TARGET_SHARES = (0.4, 0.6, 0.8)  # of the mean monthly margin
STOCK_SHARES = (0.6, 1.2)  # of the mean sales


def at_common_costs(inputs):
    one = np.ones_like(inputs.catalog.price)
    costs = {
        "price": PRICE * one,
        "cost": COST * one,
        "disposal_cost": 0 * one,
        "shortage_cost": 0 * one,
    }
    return replace(inputs, catalog=replace(inputs.catalog, **costs))


def is_scored(inputs, month):
    """Products with six months of history and sales in two."""
    known = inputs.panel.until(month, WINDOW).quantity
    return ((~np.isnan(known)).sum(axis=1) >= 6) & ((known > 0).sum(axis=1) >= 2)


def chances(inputs, settings, months):
    """The review's chances against the targets reached. A skipped product has chance 0.

    Also the Brier score of hindsight, which knows how often each product reached each target.
    """
    catalog, tallies, reached = inputs.catalog, [], []
    for month in months:
        known = inputs.panel.until(month, WINDOW).quantity
        mean = np.nansum(known, axis=1) / np.maximum((~np.isnan(known)).sum(axis=1), 1)
        for share in TARGET_SHARES:
            target = share * mean * catalog.costs.margin
            aimed = replace(inputs, catalog=replace(catalog, target_profit=target))
            review = analyse(
                aimed, replace(settings, month=month_label(month)), Path("unused"), Runner()
            )
            chance = np.zeros(len(target))
            chance[review.ranked.products.row] = review.recommended.chance
            followed = follow_orders(
                review.screened.history.plan.orders, inputs.days, catalog.costs
            )
            counts = is_scored(inputs, month) & (followed.periods > 0)
            reached.append(np.where(counts, followed.profit >= target, np.nan))
            tallies.append(Tally.of(chance[counts], (followed.profit >= target)[counts]))
    by_target = np.reshape(reached, (len(months), -1))
    usual = np.nansum(by_target, axis=0) / np.maximum((~np.isnan(by_target)).sum(axis=0), 1)
    return reduce(add, tallies), np.nanmean((by_target - usual) ** 2)


def planned(inputs, settings, month):
    return plan_periods(inputs, settings, month, on_threads).orders


def followed(seen, real, settings, months, orders_of=planned):
    """Orders made from the `seen` inputs, followed through the `real` days."""
    parts = [orders_of(seen, settings, month) for month in months]
    scored = [
        part[is_scored(real, month)[part.row]] for part, month in zip(parts, months, strict=True)
    ]
    return follow_orders(PeriodOrders.merged(scored), real.days, real.catalog.costs)


def cut_off(inputs, is_daily):
    """The sales under a stock drawn for each day or once a product: unmarked, then marked."""
    days = inputs.days
    shape = days.quantity.shape if is_daily else (len(days.rows), 1)
    shares = np.random.default_rng(0).uniform(*STOCK_SHARES, shape)
    stock = shares * np.nanmean(days.quantity, axis=1, keepdims=True)
    stock = np.where(
        (np.nan_to_num(days.quantity) % 1 == 0).mean(axis=1, keepdims=True) > 0.99,
        np.ceil(stock),
        stock,
    )
    unmarked = replace(days, quantity=np.minimum(days.quantity, stock), sold_out=None)
    marked = replace(unmarked, sold_out=days.quantity >= stock)
    return replace(inputs, days=unmarked), replace(inputs, days=marked)


def chance_figures(inputs, settings, months):
    tally, hindsight = chances(inputs, settings, months)
    yield "Brier score", f"{tally.brier_score:.3f}"
    yield "Brier score of hindsight", f"{hindsight:.3f}"
    yield "Chance too hopeful by", f"{100 * tally.mean_bias:+.1f} points"


def order_figures(inputs, settings, months):
    orders = followed(inputs, inputs, settings, months)
    rule = followed(inputs, inputs, settings, months, rule_orders).profit.sum()
    earned, foresight = orders.profit.sum(), np.nansum(orders.demand * inputs.catalog.costs.margin)
    yield "Cost over the weekday rule's", f"{(foresight - earned) / (foresight - rule):.3f}"
    yield "Expected over realised profit", f"{orders.expected_profit.sum() / earned:.3f}"
    if inputs.events is not None:
        without = followed(replace(inputs, events=None), inputs, settings, months).profit.sum()
        yield "Profit with events over that without", f"{earned / without:.4f}"


def sold_out_figures(inputs, settings, months):
    earned = followed(inputs, inputs, settings, months).profit.sum()
    for kind, is_daily in (("drawn each day", True), ("fixed for each product", False)):
        unmarked, marked = (
            followed(seen, inputs, settings, months).profit.sum()
            for seen in cut_off(inputs, is_daily)
        )
        yield f"Won back, with stock {kind}", f"{(marked - unmarked) / (earned - unmarked):.0%}"


PARTS = {"chances": chance_figures, "orders": order_figures, "sold-out": sold_out_figures}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("demand")
    parser.add_argument("--catalog", help="a catalog, where the sales carry no prices")
    parser.add_argument("--own-costs", action="store_true", help="keep the catalog's costs")
    parser.add_argument("--events")
    parser.add_argument("--selling-period", default="day")
    parser.add_argument("--months", type=int, default=12)
    parser.add_argument("--only", choices=PARTS, action="append")
    options = vars(parser.parse_args())
    count, has_own_costs = options.pop("months"), options.pop("own_costs")
    parts = options.pop("only") or PARTS
    settings = Settings(**options, margin=1 - COST / PRICE, window=WINDOW)
    inputs = read_inputs(settings)
    inputs = inputs if has_own_costs else at_common_costs(inputs)
    months = range(inputs.panel.last_month - count, inputs.panel.last_month)
    for part in parts:
        for name, figure in PARTS[part](inputs, settings, months):
            print(f"{name:<45}{figure}", flush=True)


if __name__ == "__main__":
    main()
