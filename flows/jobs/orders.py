"""The orders for the next days, without a ranking and without touching the store."""

import os
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Unpack

import numpy as np
import pyarrow as pa

from ...core.arrays import Ints
from ..analysis.limits import Allocation, has_limits
from ..analysis.periods import Upcoming, plan_upcoming
from ..analysis.periods.planning import Forecasters
from ..analysis.periods.shelves import faults
from ..analysis.steps.order import first_orders
from ..base.arrow import from_days, from_numpy, from_texts, take
from ..base.errors import InputError, MonthlyRowsError
from ..base.inputs import SELLING_PERIODS, Catalog, DailyInputs, Inputs
from ..base.notices import calling_for_action, log_notices
from ..base.wording import counted, listed
from ..reports.phrases import money
from ..runners.choice import run_job
from ..runners.direct import Runner
from ..settings import Options, Settings
from ..settings import option as kinds
from ..settings.layers import chosen_values
from ..sources import read_days, read_inputs
from .request import Request, is_chain, request_for

DEFAULT_DAYS = 7
_MOST_DAYS = 366
_WORTH_A_WARNING = 0.5  # units that will expire
_DAYS = kinds.Option(DEFAULT_DAYS, kinds.whole_number(1), "DAYS", "", is_location=False)


@dataclass(frozen=True)
class OrderPlan:
    """What to make or buy for the days after the data, and what that is expected to bring."""

    # One row for each delivery that can still be ordered: product_id, name, peer_group,
    # selling_period, date (its first day on the shelf), quantity, expected_demand,
    # expected_leftover, order_date, expected_stock, sold_last_week and location.
    table: pa.Table
    first_date: date
    last_date: date
    expected_profit: float
    expected_waste_cost: float
    currency: str | None
    skipped: dict[str, list[str]]  # ids of the products without orders, by reason
    notices: tuple[str, ...]
    today: date | None = None  # the day after the last sales
    # Units of the stock on hand that are expected to expire unsold in the planned days, by id.
    expiring: dict[str, float] = field(default_factory=dict)
    locations: dict[str, "OrderPlan"] = field(default_factory=dict)  # of a chain: each shop's own
    limits: str = ""  # what --budget and --max-products cost, in sentences

    def warning_of_expiry(self) -> str | None:
        if not self.expiring:
            return None
        most = sorted(self.expiring.items(), key=lambda each: -each[1])
        amounts = [f"{units:,.{int(units < 10)}f} of {each!r}" for each, units in most[:10]]
        named = listed(amounts, total=len(most), most=10)
        return f"Of the stock on hand, about {named} will expire unsold."

    def __str__(self) -> str:
        return (
            f"These orders, from {self.first_date} on, are expected to earn "
            f"{money(self.expected_profit, self.currency)}, after "
            f"{money(self.expected_waste_cost, self.currency)} lost on leftovers. {self.limits}"
        ).rstrip()


def orders(
    demand: object = None,
    catalog: object = None,
    *,
    days: int = DEFAULT_DAYS,
    output: str | os.PathLike[str] | None = None,
    config: str | os.PathLike[str] | None = None,
    **settings: Unpack[Options],
) -> OrderPlan:
    """Plan the orders of daily and weekly products, from the latest day in the data.

    It needs no target, and writes nothing to the store. Where neither the settings nor the
    catalog name a selling period, it is that of the demand's rows: a day or a week.

    Args:
        demand: The sales by day or week, as for `review`.
        catalog: The products, as for `review`. With `margin` it may be left out.
        days: How many days to plan. A product gets the deliveries that arrive in them and can
            still be ordered, or else its next one.
        output: An .xlsx file in which to write the orders, ready to print.
        config: A settings file, in place of shelfrank.toml.
        **settings: The options of `review`. Those for reading and running have an effect,
            as has `on_hand`: the stock that is there or on order, as a location or a table.

    Returns:
        The orders as an Arrow table, with their expected profit and waste.

    Raises:
        InputError: For bad input or settings, and for less than a week of sales.
    """
    request, count = request_for(demand, catalog, config, settings), days_to_plan(days)
    period = {"selling_period": settings.get("selling_period")}
    is_period_open = "selling_period" not in chosen_values(config, period)
    path = None if output is None else sheet_path(output, "--output")
    job = partial(run_orders, request, count, is_period_open, path)
    return run_job("orders", request.settings, job)


def days_to_plan(days: object) -> int:
    if (count := _DAYS.read(days, "--days")) > _MOST_DAYS:
        raise InputError(f"--days is {count}, more than a year. Give at most {_MOST_DAYS}.")
    return int(count)


def sheet_path(output: str | os.PathLike[str], place: str) -> Path:
    path = Path(output).expanduser()
    if path.suffix.lower() != ".xlsx" or path.is_dir():
        raise InputError(
            f"{place} is {str(output)!r}: name a file that ends in .xlsx. For other forms, use "
            "--format csv or json."
        )
    return path


def run_orders(
    request: Request, count: int, is_period_open: bool, output: Path | None, run: Runner
) -> OrderPlan:
    planning = partial(plan_orders, settings=request.settings)
    if is_chain(request.settings):
        from .chain_orders import plan_chain

        plan = plan_chain(request, count, is_period_open, run, planning)
    else:
        inputs = run.step("pull", _pull, request, is_period_open)
        plan = (
            planning(inputs, count, run)
            if isinstance(inputs, DailyInputs)
            else _first_month(inputs, request.settings, run)
        )
        log_notices(plan.notices[len(inputs.notices) :])
    if output is not None:
        run.step("report", write_sheet, plan, output)
    return plan


def write_sheet(plan: OrderPlan, path: Path) -> None:
    from ..reports.drafts import replacing
    from ..reports.order_forms import write_order_forms

    notes = {"Expected": str(plan), "Expiring": plan.warning_of_expiry()}
    notes |= {f"Notice {n}": each for n, each in enumerate(calling_for_action(plan.notices), 1)}
    said = {label: text for label, text in notes.items() if text}
    try:
        with replacing(path) as draft:
            write_order_forms(plan.table, plan.today or plan.first_date, said, draft)
    except OSError as error:
        cause = error.strerror or "it may be open in another program"
        raise InputError(f"Cannot write {path}: {cause}. Close it, or name another file.") from None


def plan_orders(
    inputs: DailyInputs,
    count: int,
    run: Runner,
    shared: Forecasters | None = None,
    *,
    settings: Settings,
) -> OrderPlan:
    upcoming = run.step("periods", plan_upcoming, inputs, count, run.spread, shared)
    return _plan_of(inputs, upcoming, inputs.days.last_day + 1, settings, run)


def _first_month(inputs: Inputs, settings: Settings, run: Runner) -> OrderPlan:
    if (upcoming := run.step("order", first_orders, inputs)) is None:
        raise InputError("No product has sales and sound costs. `shelfrank check` shows why.")
    return _plan_of(inputs, upcoming, int(upcoming.orders.day[0]), settings, run)


def _plan_of(
    inputs: DailyInputs | Inputs, upcoming: Upcoming, today: int, settings: Settings, run: Runner
) -> OrderPlan:
    catalog, planned, notices = inputs.catalog, upcoming.orders, upcoming.notices
    skipped = _skipped(catalog, planned.row, isinstance(inputs, DailyInputs))
    causes = [_cause(reason, ids) for reason, ids in skipped.items()]
    if len(planned.row) == 0:
        raise InputError(
            f"No product can be planned: {'; '.join(causes)}. Correct the inputs; "
            "`shelfrank check` shows how they were read."
        )
    notices += [f"Not planned: {cause}." for cause in causes]
    limits = ""
    if upcoming.deliveries is not None and has_limits(catalog, settings):
        offered = upcoming.deliveries
        allocation = run.step("limit", Allocation, offered, planned.quantity, catalog, settings)
        planned = planned.cut_to(allocation.order, allocation.deliveries)
        upcoming = replace(upcoming, orders=planned)
        limits = allocation.in_words(allocation.cost(*upcoming.profit_range))

    waste_cost = catalog.costs.excess_cost[planned.row] * planned.expected_leftover
    expiring = np.flatnonzero(upcoming.expiring >= _WORTH_A_WARNING)
    ids = take(catalog.product_id, expiring).to_pylist()
    return OrderPlan(
        table=_table(catalog, upcoming),
        first_date=np.datetime64(int(planned.day.min()), "D").item(),
        last_date=np.datetime64(int((planned.day + planned.length).max()) - 1, "D").item(),
        expected_profit=float(planned.expected_profit.sum()),
        expected_waste_cost=float(waste_cost.sum()),
        currency=catalog.currency,
        skipped=skipped,
        notices=(*inputs.notices, *notices),
        today=np.datetime64(today, "D").item(),
        expiring=dict(zip(ids, upcoming.expiring[expiring].tolist(), strict=True)),
        limits=limits,
    )


def _pull(request: Request, is_period_open: bool) -> DailyInputs | Inputs:
    tables = request.demand, request.catalog, request.events, request.on_hand
    try:
        inputs = read_days(request.settings, *tables, assume_period=is_period_open)
    except MonthlyRowsError:
        months = read_inputs(request.settings, *tables[:3])
        if months.panel.quantity.shape[1] >= request.settings.min_months:
            raise  # a review can order these, and knows their targets
        log_notices(months.notices)
        return months
    log_notices(inputs.notices)
    return inputs


def _skipped(catalog: Catalog, planned: Ints, is_by_day: bool) -> dict[str, list[str]]:
    is_left = np.ones(len(catalog.price), dtype=bool)
    is_left[planned] = False
    is_monthly = catalog.selling_period == SELLING_PERIODS.index("month")
    reasons = faults(catalog) | {
        "stock keeps for a month, so `shelfrank review` gives the order": is_monthly & is_by_day,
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


def _table(catalog: Catalog, upcoming: Upcoming) -> pa.Table:
    planned = upcoming.orders
    return pa.table(
        {
            "product_id": take(catalog.product_id, planned.row),
            "name": take(catalog.name, planned.row),
            "peer_group": take(catalog.peer_group, planned.row),
            "selling_period": take(
                from_texts(SELLING_PERIODS), catalog.selling_period[planned.row]
            ),
            "date": from_days(planned.day),
            "quantity": from_numpy(planned.quantity),
            "expected_demand": from_numpy(planned.expected_demand),
            "expected_leftover": from_numpy(planned.expected_leftover),
            "order_date": from_days(planned.order_day(catalog)),
            "expected_stock": from_numpy(planned.expected_stock),
            "sold_last_week": from_numpy(
                upcoming.sold_last_week, ~np.isnan(upcoming.sold_last_week)
            ),
            "location": pa.nulls(len(planned.row), pa.string()),
        }
    )
