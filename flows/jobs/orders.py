"""The orders for the next days, without a ranking and without touching the store."""

import os
from functools import partial
from pathlib import Path
from typing import Unpack

import pyarrow as pa

from ..base.errors import InputError, MonthlyRowsError
from ..base.inputs import DailyInputs, Inputs
from ..base.notices import calling_for_action, log_notices
from ..base.wording import location
from ..runners.choice import run_job
from ..runners.direct import Runner
from ..settings import Options, Settings
from ..settings import option as kinds
from ..settings.layers import chosen_values
from ..sources import read_days, read_inputs
from ..sources.chain import Chain
from ..sources.reading import daily_inputs
from .chain_orders import plan_chain
from .request import Request, pulled_by, request_for
from .shop_orders import OrderPlan, plan_shop

DEFAULT_DAYS = 7
_MOST_DAYS = 366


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
            as has `on_hand`: the stock that is there or on order, as a path, a URL or a table.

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
    if (count := kinds.parsed(kinds.whole_number(1), days, "--days")) > _MOST_DAYS:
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
    read_shop = partial(_read, request.on_hand, is_period_open)
    inputs_of = partial(daily_inputs, assume_period=is_period_open)
    with pulled_by(read_shop, inputs_of, request, run) as inputs:
        if isinstance(inputs, Chain):
            plan = plan_chain(inputs, request, count, run)
        else:
            plan = plan_shop(inputs, request.settings, count, run)
    log_notices(plan.notices[len(inputs.notices) :])
    if output is not None:
        run.step("report", write_sheet, plan, output)
    return plan


def write_sheet(plan: OrderPlan, path: Path) -> None:
    from ..reports.drafts import replacing
    from ..reports.orders_sheet import write_orders

    notes = {"Expected": str(plan), "Expiring": plan.warning_of_expiry()}
    notes |= {f"At {location(name)}": own.limits for name, own in plan.locations.items()}
    notes |= {f"Notice {n}": each for n, each in enumerate(calling_for_action(plan.notices), 1)}
    said = {label: text for label, text in notes.items() if text}
    tables: dict[str | None, pa.Table] = {name: own.table for name, own in plan.locations.items()}
    try:
        with replacing(path) as draft:
            write_orders(tables or {None: plan.table}, plan.today or plan.first_date, said, draft)
    except OSError as error:
        cause = error.strerror or "it may be open in another program"
        raise InputError(f"Cannot write {path}: {cause}. Close it, or name another file.") from None


def _read(
    on_hand: object, is_period_open: bool, settings: Settings, *tables: object
) -> DailyInputs | Inputs:
    demand, catalog, events = tables
    try:
        return read_days(settings, demand, catalog, events, on_hand, assume_period=is_period_open)
    except MonthlyRowsError:
        months = read_inputs(settings, *tables)
        if months.panel.quantity.shape[1] >= settings.min_months:
            raise  # a review can order these, and knows their targets
        return months
