"""Plans under limits, followed through each next real month, beside the plain ways to keep them.

Usage: python benchmarks/limits.py DEMAND [--revenue-column NAME] [--months 12]
       python benchmarks/limits.py speed

The sales are daily, and a product without a cost of its own gets a margin of 65%.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from synthetic import write_inputs

from shelfrank.flows import review
from shelfrank.flows.analysis.periods import follow_orders
from shelfrank.flows.analysis.pipeline import analyse
from shelfrank.flows.base.months import month_label
from shelfrank.flows.runners.direct import Runner
from shelfrank.flows.settings import Settings
from shelfrank.flows.sources import read_inputs

BUDGET_SHARE = 0.6


def earnings(inputs, settings):
    """Of one month: free; under the budget, ours and cut evenly; with half the range, likewise."""
    free = analyse(inputs, settings, Path("unused"), Runner())
    orders, costs, units = free.ordered.plan.orders, inputs.catalog.costs, free.purchases.order

    def earned(plan):
        return np.nansum(follow_orders(plan, inputs.days, costs).profit)

    def limited(**limit):
        under = replace(settings, **limit)
        found = analyse(inputs, under, Path("unused"), Runner(), free.screened.history)
        return earned(found.ordered.plan.orders)

    half = np.count_nonzero(units > 0) // 2
    margin = np.nan_to_num(free.judgement.past_year_margin)
    best = [np.argsort(-each)[:half] for each in (margin, margin * (units > 0))]
    return [
        earned(orders),
        limited(budget=BUDGET_SHARE * float(np.nansum(costs.cost * units))),
        earned(replace(orders, quantity=BUDGET_SHARE * orders.quantity)),
        limited(max_products=int(half)),
        *(earned(orders[np.isin(orders.row, each)]) for each in best),
    ]


def on_real_sales(months, **options):
    with TemporaryDirectory() as store:
        settings = Settings(**options, margin=0.65, selling_period="day", store=store)
        inputs = read_inputs(settings)
        labels = map(month_label, range(inputs.panel.last_month - months, inputs.panel.last_month))
        free, *others = np.sum(
            [earnings(inputs, replace(settings, month=m)) for m in labels], axis=0
        )
    names = (
        "60% budget",
        "every order cut to 60%",
        "half the range",
        "last year's better half",
        "the same, of those on sale",
    )
    for name, profit in zip(names, others, strict=True):
        print(f"{name:<30}{profit / free:.1%} of the profit without limits")


def speed(products=100_000):
    with TemporaryDirectory() as folder:
        write_inputs(Path(folder, "inputs"), products)
        tables = [Path(folder, "inputs", name) for name in ("demand.csv", "catalog.csv")]
        seconds, limits = [], {}
        for run in range(3):  # the first is only to learn the spend, and to warm up
            started = time.process_time()
            record = review(*tables, store=Path(folder, str(run)), **(limits if run == 2 else {}))
            seconds.append(time.process_time() - started)
            spend = max(record.table("frontier")["amount"].to_pylist())
            limits = {"budget": BUDGET_SHARE * spend, "max_products": products // 2}
    print(f"With both limits, a review takes {seconds[2] / seconds[1]:.2f} times the CPU")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("demand")
    parser.add_argument("--revenue-column")
    parser.add_argument("--months", type=int, default=12)
    arguments = vars(parser.parse_args())
    speed() if arguments["demand"] == "speed" else on_real_sales(**arguments)
