"""Daily orders on synthetic sales: no downward spiral, false claims, time and memory.

Usage: python benchmarks/daily_simulated.py spiral | equal [CATALOGS [PRODUCTS [LIFE]]] | scale
"""

import resource
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from shelfrank.flows.analysis.periods import follow_orders, plan_periods
from shelfrank.flows.analysis.pipeline import analyse, history_of
from shelfrank.flows.base.days import first_days, month_of
from shelfrank.flows.base.inputs import SELLING_PERIODS, Catalog, Days, Inputs, Panel
from shelfrank.flows.base.months import month_number
from shelfrank.flows.runners.direct import Runner
from shelfrank.flows.runners.shards import on_threads
from shelfrank.flows.settings import Settings

FIRST_MONTH = month_number("2023-01")
FIRST_DAY = int(first_days(FIRST_MONTH))  # a Sunday
WEEKDAYS = np.array([1.2, 0.7, 0.8, 0.85, 0.9, 1.1, 1.45])
SETTINGS = Settings()
TARGETS = (0.3, 0.95, 1.2)  # shares of the expected profit


def days_in(months):
    return int(first_days(FIRST_MONTH + months)) - FIRST_DAY


def demand_around(mean, products, days, random, noise=0.15):
    """Counts with a weekly rhythm. `mean` is a number, or broadcasts to products x days."""
    luck = random.gamma(noise**-2, noise**2, (products, days))
    return random.poisson(mean * np.resize(WEEKDAYS, days) * luck).astype(float)


def shop(sales, sold_out=None, *, period="day", target=1.0, events=None, **catalog):
    """Inputs for these daily sales from FIRST_DAY on, at a price of 3 and a cost of 1.2."""
    count, length = sales.shape
    ids, one = pa.array([f"P{row:05d}" for row in range(count)]), np.ones(count)
    amounts = {"price": 3, "cost": 1.2, "disposal_cost": 0, "shortage_cost": 0} | catalog
    products = Catalog(
        ids,
        ids,
        pa.nulls(count, pa.string()),
        target_profit=target * one,
        selling_period=np.full(count, SELLING_PERIODS.index(period)),
        **{name: amount * one for name, amount in amounts.items()},
    )
    edges = first_days(np.arange(FIRST_MONTH, month_of(FIRST_DAY + length) + 1)) - FIRST_DAY
    totals = np.add.reduceat(np.nan_to_num(sales[:, : edges[-1]]), edges[:-1], axis=1)
    days = Days(FIRST_DAY, 1, np.arange(count), sales, ~np.isnan(sales).all(axis=0), sold_out)
    return Inputs(products, Panel(FIRST_MONTH, totals), days=days, events=events)


def plan_of(inputs, month=None, spread=on_threads):
    return plan_periods(inputs, SETTINGS, month or inputs.panel.last_month, spread)


def capped_year(demand, is_marked, free_months=3, months=12):
    """Each month's orders cap the next one's sales. Units ordered and profit, by month."""
    sales, sold_out, real = demand.copy(), np.zeros(demand.shape, dtype=bool), shop(demand)
    results = []
    for known in range(free_months, free_months + months):
        orders = plan_of(
            shop(sales, sold_out if is_marked else None), FIRST_MONTH + known - 1
        ).orders
        month = slice(days_in(known), days_in(known + 1))
        stock = orders.quantity.reshape(len(demand), -1)
        sales[:, month], sold_out[:, month] = (
            np.minimum(demand[:, month], stock),
            demand[:, month] >= stock,
        )
        earned = follow_orders(orders, real.days, real.catalog.costs).profit.sum()
        results.append(
            (stock.sum() / demand[:, month].sum(), earned / (1.8 * demand[:, month].sum()))
        )
    return np.array(results).T


def spiral():
    means = np.geomspace(3, 200, 40)[:, None]
    demand = demand_around(means, 40, days_in(15), np.random.default_rng(0))
    for name, is_marked in (("marked", True), ("unmarked", False)):
        ordered, earned = capped_year(demand, is_marked)
        print(f"Sold-out days {name}\n  orders over demand  ", *(f"{each:.2f}" for each in ordered))
        print("  profit over margin  ", *(f"{each:.2f}" for each in earned))


def false_claims(catalogs, products, random, mean, months, swing, drift, shares=TARGETS, **terms):
    """For each target: in how many catalogs of equal products one is said to beat another."""
    days = days_in(months)
    season = mean * (1 + swing * np.sin(2 * np.pi * np.arange(days) / 365))

    def drawn(count):  # all arrive at the same level
        walk = random.normal(0, drift, (count, days)).cumsum(axis=1)[:, ::-1] if drift else 0
        return shop(demand_around(season * np.exp(walk), count, days, random), **terms)

    def claims(inputs):
        history = history_of(inputs, SETTINGS, Runner())
        for share in shares:
            catalog = replace(inputs.catalog, target_profit=np.full(products, share * profit))
            aimed = replace(inputs, catalog=catalog)
            yield analyse(aimed, SETTINGS, Path("unused"), Runner(), history).wins.beats.any()

    profit = plan_of(drawn(200)).prospects.money.profit.mean()
    return np.sum([list(claims(drawn(products))) for _ in range(catalogs)], axis=0)


def equal(catalogs=200, products=20, shelf_life=1):
    """The share of catalogs of equal products with any claim that one beats another.

    Goods that keep are ordered a day ahead.
    """
    random = np.random.default_rng(0)
    terms = {"shelf_life": shelf_life, "lead_time": int(shelf_life > 1)}
    cases = {  # mean a day, months, the season's swing, and the level's daily drift
        "steady": (30, 12, 0, 0),
        "few sales": (3, 12, 0, 0),
        "rare sales": (0.8, 12, 0, 0),
        "hardly any": (0.5, 12, 0, 0),  # where the best order flips between 0 and 1
        "short": (30, 6, 0, 0),
        "seasonal": (30, 26, 0.4, 0),
        "drifting": (30, 16, 0, 0.01),
        "faint drift": (30, 8, 0, 0.005),
    }
    for name, case in cases.items():
        claims = false_claims(catalogs, products, random, *case, **terms)
        print(f"{name:<12}", *(f"{each / catalogs:6.1%}" for each in claims), flush=True)


def scale(products=10_000):
    means = np.geomspace(0.5, 200, products)[:, None]
    sales = demand_around(means, products, 731, np.random.default_rng(0))
    cases = {
        "plain": shop(sales),
        "packs and sold-out days": shop(sales, sales > 1.4 * means, pack_size=6),
    }
    for name, inputs in cases.items():
        started = time.process_time()
        plan_of(inputs)
        print(f"{name:<25} {time.process_time() - started:.1f} s of CPU")
    print(f"Peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB")


if __name__ == "__main__":
    parts = {"spiral": spiral, "equal": equal, "scale": scale}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[1]](*map(int, sys.argv[2:]))
