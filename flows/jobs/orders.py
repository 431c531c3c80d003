"""The orders for the next days, without a ranking and without touching the store."""

import os
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Unpack

import numpy as np
import pyarrow as pa

from ...core.arrays import Ints
from ...core.ordering import Money
from ..analysis.periods import PeriodOrders, plan_upcoming
from ..analysis.periods.shelves import faults
from ..base.arrow import from_numpy, from_texts, take
from ..base.errors import InputError
from ..base.inputs import SELLING_PERIODS, Catalog, DailyInputs
from ..base.progress import log
from ..base.wording import counted, listed
from ..reports.phrases import money
from ..runners.choice import run_job
from ..runners.direct import Runner
from ..settings import Options
from ..settings import option as kinds
from ..settings.layers import chosen_values
from ..sources import read_days
from .request import Request, request_for

DEFAULT_DAYS = 7
_MOST_DAYS = 366
_DAYS = kinds.Option(DEFAULT_DAYS, kinds.whole_number(1), "DAYS", "", is_location=False)


@dataclass(frozen=True)
class OrderPlan:
    """What to make or buy for the days after the data, and what that is expected to bring."""

    # One row for each product and selling period: product_id, name, peer_group, selling_period,
    # date (the period's first day), quantity, expected_demand and expected_leftover.
    table: pa.Table
    first_date: date
    last_date: date
    expected_profit: float
    expected_waste_cost: float
    currency: str | None
    skipped: dict[str, list[str]]  # ids of the products without orders, by reason
    notices: tuple[str, ...]

    def __str__(self) -> str:
        return (
            f"These orders, from {self.first_date} on, are expected to earn "
            f"{money(self.expected_profit, self.currency)}, after "
            f"{money(self.expected_waste_cost, self.currency)} lost on leftovers."
        )


def orders(
    demand: object = None,
    catalog: object = None,
    *,
    days: int = DEFAULT_DAYS,
    config: str | os.PathLike[str] | None = None,
    **settings: Unpack[Options],
) -> OrderPlan:
    """Plan the orders of daily and weekly products, from the latest day in the data.

    It needs no target, and writes nothing to the store. Where neither the settings nor the
    catalog name a selling period, it is that of the demand's rows: a day or a week.

    Args:
        demand: The sales by day or week, as for `review`.
        catalog: The products, as for `review`. With `margin` it may be left out.
        days: How many days to plan. A weekly product gets the weeks that start in them, or the
            next one.
        config: A settings file, in place of shelfrank.toml.
        **settings: The options of `review`. Those for reading and running have an effect.

    Returns:
        The orders as an Arrow table, with their expected profit and waste.

    Raises:
        InputError: For bad input or settings, and for less than a week of sales.
    """
    request, count = request_for(demand, catalog, config, settings), _DAYS.read(days, "--days")
    if count > _MOST_DAYS:
        raise InputError(f"--days is {count}, more than a year. Give at most {_MOST_DAYS}.")
    period = {"selling_period": settings.get("selling_period")}
    is_period_open = "selling_period" not in chosen_values(config, period)
    return run_job("orders", request.settings, partial(_run, request, count, is_period_open))


def _run(request: Request, count: int, is_period_open: bool, run: Runner) -> OrderPlan:
    inputs = run.step("pull", _pull, request, is_period_open)
    planned, notices = run.step("periods", plan_upcoming, inputs, count, run.spread)
    catalog = inputs.catalog
    skipped = _skipped(catalog, planned.row)
    causes = [_cause(reason, ids) for reason, ids in skipped.items()]
    if len(planned.row) == 0:
        raise InputError(
            f"No product can be planned: {'; '.join(causes)}. Correct the inputs; "
            "`shelfrank check` shows how they were read."
        )
    notices += [f"Not planned: {cause}." for cause in causes]
    for notice in notices:
        log.info("%s", notice)

    sales = planned.quantity - planned.expected_leftover
    expected = Money.of(
        catalog.costs[planned.row], planned.quantity, sales, planned.expected_demand
    )
    return OrderPlan(
        table=_table(catalog, planned),
        first_date=np.datetime64(int(planned.day.min()), "D").item(),
        last_date=np.datetime64(int((planned.day + planned.length).max()) - 1, "D").item(),
        expected_profit=float(expected.profit.sum()),
        expected_waste_cost=float(expected.waste_cost.sum()),
        currency=catalog.currency,
        skipped=skipped,
        notices=(*inputs.notices, *notices),
    )


def _pull(request: Request, is_period_open: bool) -> DailyInputs:
    tables = request.demand, request.catalog, request.events
    inputs = read_days(request.settings, *tables, assume_period=is_period_open)
    for notice in inputs.notices:
        log.info("%s", notice)
    return inputs


def _skipped(catalog: Catalog, planned: Ints) -> dict[str, list[str]]:
    is_left = np.ones(len(catalog.price), dtype=bool)
    is_left[planned] = False
    is_monthly = catalog.selling_period == SELLING_PERIODS.index("month")
    reasons = faults(catalog) | {
        "stock keeps for a month, so `shelfrank review` gives the order": is_monthly,
        "no sales in the data": is_left,
    }
    skipped = {}
    for reason, applies in reasons.items():
        if len(rows := np.flatnonzero(is_left & applies)):
            skipped[reason] = take(catalog.product_id, rows).to_pylist()
            is_left[rows] = False
    return skipped


def _cause(reason: str, ids: list[str]) -> str:
    named = listed([repr(each) for each in ids[:3]], total=len(ids))
    return f"{reason} ({counted(len(ids), 'product')}: {named})"


def _table(catalog: Catalog, planned: PeriodOrders) -> pa.Table:
    return pa.table(
        {
            "product_id": take(catalog.product_id, planned.row),
            "name": take(catalog.name, planned.row),
            "peer_group": take(catalog.peer_group, planned.row),
            "selling_period": take(
                from_texts(SELLING_PERIODS), catalog.selling_period[planned.row]
            ),
            "date": from_numpy(planned.day.astype(np.int32)).cast(pa.date32()),
            "quantity": from_numpy(planned.quantity),
            "expected_demand": from_numpy(planned.expected_demand),
            "expected_leftover": from_numpy(planned.expected_leftover),
        }
    )
