"""The ranking in money and the verdicts, followed through each next real month, with no target.

Usage: python benchmarks/money.py DEMAND [--catalog FILE] [--selling-period day] [--months 12]

Products without a cost of their own get a margin of 65%.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from shelfrank.core.ordering import realised_money
from shelfrank.core.profit_ranges import RangeCheck
from shelfrank.core.verdict import VERDICTS
from shelfrank.flows.analysis.periods import follow_orders
from shelfrank.flows.analysis.pipeline import analyse
from shelfrank.flows.base.months import month_label
from shelfrank.flows.runners.direct import Runner
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs


def followed(inputs, settings, month):
    """One review's counts and sums."""
    review = analyse(inputs, replace(settings, month=month_label(month)), Path("unused"), Runner())
    costs, order = inputs.catalog.costs, review.purchases.order
    sales = inputs.panel.until(month + 1).quantity[:, -1]
    expected = review.purchases.money.profit
    profit, when_open = realised_money(sales, costs, order).profit, expected.copy()
    if (plan := review.screened.history.plan) is not None:
        days = follow_orders(plan.orders, inputs.days, costs, plan.stocked)[plan.rows]
        profit[plan.rows], when_open[plan.rows] = days.profit, days.expected_profit

    products = review.ranked.products
    is_placed = (order > 0)[products.row] & ~np.isnan(profit[products.row])
    rows, stated = products.row[is_placed], review.judgement.ranking[is_placed]
    check = RangeCheck.of(stated, expected[rows], when_open[rows], profit[rows], 0 * rows)
    widths = (stated.profit_rank_high - stated.profit_rank_low + 1) / len(rows)
    verdict, margin = review.judgement.verdict, np.nan_to_num(costs.margin * sales).clip(0)
    is_kept = verdict == VERDICTS.index("keep")
    last_margin = np.nan_to_num(costs.margin * review.screened.panel.quantity[:, -1])
    best = {
        "expected": np.nan_to_num(review.purchases.money.profit),
        "last month": last_margin,
        "next month": margin,
    }
    return {
        "profit in range": (check.is_profit_in_range.sum(), len(rows)),
        "place in range": (check.is_rank_in_range.sum(), len(rows)),
        "width of places": (widths.sum(), len(rows)),
        **{
            f"ten best by {name} kept": (is_kept[np.argsort(-each)[:10]].mean(), 1)
            for name, each in best.items()
        },
        **{
            f"margin under {name}": (margin[verdict == code].sum(), margin.sum())
            for code, name in enumerate(VERDICTS)
        },
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("demand")
    for name in ("catalog", "revenue-column", "selling-period"):
        parser.add_argument(f"--{name}")
    parser.add_argument("--months", type=int, default=12)
    options = {name: value for name, value in vars(parser.parse_args()).items() if value}
    count = options.pop("months")
    with TemporaryDirectory() as store:
        settings = Settings(**options, margin=0.65, store=store)
        inputs = read_inputs(settings)
        no_target = replace(inputs.catalog, target_profit=np.nan * inputs.catalog.price)
        inputs, last = replace(inputs, catalog=no_target), inputs.panel.last_month
        months = [followed(inputs, settings, month) for month in range(last - count, last)]
    for name in months[0]:
        part, whole = np.sum([each[name] for each in months], axis=0)
        print(f"{name:<32}{part / whole:.1%}")


if __name__ == "__main__":
    main()
