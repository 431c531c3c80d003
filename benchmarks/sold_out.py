"""Monthly products that sell out or have events: profit won back, the spiral, and false claims.

Usage: python benchmarks/sold_out.py {profit,days} FILE ... | spiral | events | claims [CATALOGS]

`profit` cuts each month of real demand off at 0.6 to 1.2 times the product's mean, and `days` each
day. Each of the last 12 months is then ordered from the demand, from the sales, and from the sales
with their marks. Profit is given as a share of the margin on all demand, since it can be near zero
itself, and each product counts in units of its mean. That mean is from before those months.
The others are seeded simulations from raw demand. The price is 3 and the cost 1.2, and all
settings are the defaults.
"""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
from autoets import read_panel, read_without_catalog

from shelfrank.flows.analysis.pipeline import analyse
from shelfrank.flows.base.days import first_days
from shelfrank.flows.base.inputs import Catalog, Days, Events, Inputs, Panel
from shelfrank.flows.runners.direct import Runner
from shelfrank.flows.settings import Settings

PRICE, COST, FIRST_MONTH = 3.0, 1.2, 2020 * 12
MEAN, SD = 100.0, 15.0
SMALL_CATALOG, MOST_CATALOGS = 20, 25
OUT_OF_REACH = 1e4  # a target under which the recommended order is the most profitable one


def analysed(sales, target_demand, sold_out=None, size=None, first_month=FIRST_MONTH, **more):
    """`size` products make a group."""
    rows, one = np.arange(len(sales)), np.ones(len(sales))
    ids = pa.array([f"{row:07d}" for row in rows])
    groups = pa.array((rows // (size or len(rows))).astype(str))
    money = PRICE * one, COST * one, 0 * one, 0 * one, (PRICE - COST) * target_demand * one
    panel = Panel(first_month, sales, None, sold_out)
    inputs = Inputs(Catalog(ids, ids, groups, *money), panel, **more)
    return analyse(inputs, Settings(), Path("no-store"), Runner())


def orders(sales, sold_out=None, **more):
    analysis = analysed(sales, OUT_OF_REACH * sales.mean(axis=1), sold_out, **more)
    found = sales[:, -1].copy()  # what cannot be ranked is ordered as it last sold
    found[analysis.ranked.products.row] = analysis.recommended.order
    return found


def profit(order, demand):
    return PRICE * np.minimum(order, demand) - COST * order


def cut_off(demand, is_stock_fixed, earlier=-12):
    """The sales, and where they reached the stock. That follows the `earlier` periods' mean."""
    mean = np.nanmean(demand[:, :earlier], axis=1, keepdims=True)
    shape = mean.shape if is_stock_fixed else demand.shape
    stock = mean * np.random.default_rng(0).uniform(0.6, 1.2, shape)
    stock = stock if (demand % 1 > 0).any() else np.ceil(stock)
    return np.minimum(demand, stock), demand >= stock


def earnings(demand, sales, sold_out, every=1, **more):
    """By product: the margin on all demand; the profit from demand, sales and marked sales."""
    earned = np.zeros((4, len(demand)))
    for month in range(demand.shape[1] - 12, demand.shape[1], every):
        plain = (orders(each[:, :month]) for each in (demand, sales))
        marked = orders(sales[:, :month], sold_out[:, :month], **more)
        earned += profit(np.stack([demand[:, month], *plain, marked]), demand[:, month])
    return earned / demand[:, :-12].mean(axis=1)


def spiral(is_marked, products=200, months=24):
    """Each month's mean order over the best one, when each order caps the next month's sales."""
    demand = np.random.default_rng(0).normal(MEAN, SD, (products, 6 + months)).round()
    stock = np.full(demand.shape, 0.85 * MEAN)  # the shop starts by ordering too little
    for month in range(6, 6 + months):
        sales, sold_out = np.minimum(demand, stock)[:, :month], (demand >= stock)[:, :month]
        stock[:, month] = orders(sales, sold_out if is_marked else None)
    return stock[:, 6:].mean(axis=0) / np.quantile(demand, 1 - COST / PRICE)


def promotions(random, products, months):
    """A fortnight's promotion in 15% of months, each product with a lift of its own."""
    is_on, lift = random.random((products, months + 1)) < 0.15, random.lognormal(0.4, 0.1, products)
    row, month = np.nonzero(is_on)
    start = first_days(FIRST_MONTH + month)
    length = np.diff(first_days(FIRST_MONTH + np.arange(months + 2)))
    factor = 1 + is_on * (lift[:, None] - 1) * 30 / length
    return Events(("promotion",), 0 * row, row, start, start + 13), factor


def gain_from_events(products=500, months=24):
    """Profit with the events listed over that without: of all products, and of those promoted."""
    random = np.random.default_rng(0)
    events, factor = promotions(random, products, months)
    demand = (random.normal(MEAN, SD, factor.shape) * factor).round()
    listed, unlisted = (
        profit(orders(demand[:, :-1], events=each), demand[:, -1]) for each in (events, None)
    )
    is_promoted = factor[:, -1] > 1
    return listed.sum() / unlisted.sum(), listed[is_promoted].sum() / unlisted[is_promoted].sum()


def false_claims(case, size, catalogs, index=1.0, months=36):
    """The share of catalogs of equal products in which any is said to beat another."""
    random, count = np.random.default_rng(0), size * catalogs
    demand, target, more = random.normal(MEAN, SD, (count, months)), MEAN - index * SD, {}
    if "events" in case:
        more["events"], factor = promotions(random, count, months)
        demand, target = demand * factor[:, :-1], target * factor[:, -1]
    stock = np.inf
    if "fixed" in case or "changing" in case:
        stock = MEAN * random.uniform(0.7, 1.4, (count, 1 if "fixed" in case else months))
    sales, sold_out = np.minimum(demand, stock), demand >= stock
    if "days" in case:
        sales, sold_out, more["sold_out_days"], target = _sold_out_days(
            random, count, months, index
        )
    analysis = analysed(sales, target, sold_out if sold_out.any() else None, size, **more)
    group = analysis.ranked.products.row // size
    return np.count_nonzero(np.bincount(group, analysis.wins.beats)) / catalogs


def _sold_out_days(random, count, months, index):
    starts = first_days(FIRST_MONTH + np.arange(months + 1))
    daily_mean, daily_sd = 20.0, 5.0
    demand = random.normal(daily_mean, daily_sd, (count, starts[-1] - starts[0])).clip(1)
    stock = daily_mean * random.uniform(0.8, 1.6, (count, 1))
    sales, sold_out = np.minimum(demand, stock), demand >= stock
    days = Days(starts[0], 1, np.arange(count), sales, np.ones(sales.shape[1], bool), sold_out)
    sales, marks = (by_month(each, starts[:-1] - starts[0]) for each in (sales, sold_out))
    return sales, marks > 0, days, 30.4 * daily_mean - index * np.sqrt(30.4) * daily_sd


def by_month(days, starts):
    return np.add.reduceat(np.nan_to_num(days * 1.0), starts, axis=1)


def print_heading():
    print("| Data | Stock | Catalogs | Profit from demand | Lost to selling out | Won by marks |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")


def print_row(path, stock, catalogs):
    """The standard errors are paired: between catalogs, or between the products of a single one."""
    units = catalogs[0] if len(catalogs) == 1 else np.sum(catalogs, axis=2).T
    _, full, cut, marked = units / units[0].sum()
    lost, won = (
        f"{each.sum():.2%} ± {each.std(ddof=1) * len(each) ** 0.5:.2%}"
        for each in (full - cut, marked - cut)
    )
    sizes = f"{len(catalogs)} of {catalogs[0].shape[1]}"
    print("|", " | ".join([path.parent.name, stock, sizes, f"{full.sum():.1%}", lost, won]), "|")


def print_profit(*files):
    print_heading()
    for path in map(Path, files):
        demand = read_panel(path).quantity[:, -48:]
        demand = demand[~np.isnan(demand).any(axis=1) & ((demand[:, :-12] > 0).sum(axis=1) > 5)]
        rows = np.random.default_rng(0).permutation(len(demand))
        small = rows[: len(rows) - len(rows) % SMALL_CATALOG].reshape(-1, SMALL_CATALOG)
        for stock in ("changing", "fixed"):
            tables = demand, *cut_off(demand, stock == "fixed")
            print_row(path, stock, [earnings(*tables)])
            if len(small) >= MOST_CATALOGS:
                parts = ([each[some] for each in tables] for some in small[:MOST_CATALOGS])
                print_row(path, stock, [earnings(*each) for each in parts])


def print_days(*files):
    print_heading()
    for path in map(Path, files):
        inputs = read_without_catalog(path, selling_period="day")
        days, panel = inputs.days, inputs.panel.until(inputs.panel.last_month, 48)
        starts = first_days(np.arange(panel.first_month, panel.last_month + 2)) - days.first_day
        rows = np.flatnonzero((panel.quantity[days.rows] > 0).all(axis=1))
        used = slice(max(starts[0], 0), starts[-1])
        starts, demand = np.maximum(starts[:-1] - used.start, 0), days.quantity[rows, used]
        for stock in ("changing", "fixed"):
            sales, sold_out = cut_off(demand, stock == "fixed", starts[-12])
            first_day = days.first_day + used.start
            cut = Days(first_day, 1, np.arange(len(rows)), sales, days.is_open[used], sold_out)
            months = [by_month(each, starts) for each in (demand, sales, sold_out)]
            more = {"sold_out_days": cut, "first_month": panel.first_month}
            print_row(path, stock, [earnings(*months[:2], months[2] > 0, every=2, **more)])


def print_spiral():
    for is_marked in (False, True):
        print("marked" if is_marked else "unmarked", spiral(is_marked)[[0, 5, 11, 23]].round(2))


def print_events():
    print(
        "Profit with events over without: {:.3f}; of promoted products {:.3f}".format(
            *gain_from_events()
        )
    )


def print_claims(catalogs=1000):
    print("| Case | Index | 3 products | 20 products |\n| --- | ---: | ---: | ---: |")
    for case in ("fixed stock", "changing stock", "events", "events, changing stock", "days"):
        for index in (-1.0, 1.0):
            counts = {3: int(catalogs), 20: int(catalogs) // (10 if case == "days" else 2)}
            rates = (f"{false_claims(case, *each, index):.1%}" for each in counts.items())
            print(f"| {case} | {index:g} |", " | ".join(rates), "|", flush=True)


if __name__ == "__main__":
    reports = {
        "profit": print_profit,
        "days": print_days,
        "spiral": print_spiral,
        "events": print_events,
        "claims": print_claims,
    }
    reports.get(sys.argv[1] if sys.argv[1:] else "", lambda *_: sys.exit(__doc__))(*sys.argv[2:])
