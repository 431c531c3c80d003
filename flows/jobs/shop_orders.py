"""The next days' orders of one shop."""

from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pyarrow as pa

from ...core.arrays import Ints
from ..analysis.limits import Allocation, has_limits
from ..analysis.periods import Upcoming, plan_upcoming
from ..analysis.periods.planning import Forecasters
from ..analysis.periods.shelves import faults
from ..analysis.steps.order import first_orders
from ..analysis.steps.screen import by_first_reason, reasons_in_words
from ..base.arrow import from_days, from_numpy, from_texts, take
from ..base.errors import InputError
from ..base.inputs import SELLING_PERIODS, Catalog, DailyInputs, Inputs
from ..base.wording import listed, profit_and_waste
from ..runners.direct import Runner
from ..settings import Settings

_WORTH_A_WARNING = 0.5  # units that will expire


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
    limits: str = ""  # what --budget and --max-products cost, in sentences. A chain's shops have it

    def warning_of_expiry(self) -> str | None:
        if not self.expiring:
            return None
        most = sorted(self.expiring.items(), key=lambda each: -each[1])
        amounts = [f"{units:,.{int(units < 10)}f} of {each!r}" for each, units in most[:10]]
        named = listed(amounts, total=len(most), most=10)
        return f"Of the stock on hand, about {named} will expire unsold."

    def __str__(self) -> str:
        expected = profit_and_waste(self.expected_profit, self.expected_waste_cost, self.currency)
        return f"These are the orders from {self.first_date} on. {expected} {self.limits}".rstrip()


def plan_shop(
    inputs: DailyInputs | Inputs,
    settings: Settings,
    count: int,
    run: Runner,
    shared: Forecasters | None = None,
) -> OrderPlan:
    """For `count` days; or from monthly sales, for the coming month."""
    if isinstance(inputs, DailyInputs):
        upcoming = run.step("periods", plan_upcoming, inputs, count, run.spread, shared)
        today = inputs.days.last_day + 1
    elif (first := run.step("order", first_orders, inputs)) is not None:
        upcoming, today = first, int(first.orders.day[0])
    else:
        raise InputError("No product has sales and sound costs. `shelfrank check` shows why.")

    catalog, planned, notices = inputs.catalog, upcoming.orders, upcoming.notices
    skipped = _skipped(catalog, planned.row, isinstance(inputs, DailyInputs))
    causes = reasons_in_words(catalog, skipped)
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
        skipped={why: take(catalog.product_id, rows).to_pylist() for why, rows in skipped.items()},
        notices=(*inputs.notices, *notices),
        today=np.datetime64(today, "D").item(),
        expiring=dict(zip(ids, upcoming.expiring[expiring].tolist(), strict=True)),
        limits=limits,
    )


def _skipped(catalog: Catalog, planned: Ints, is_by_day: bool) -> dict[str, Ints]:
    is_left = np.ones(len(catalog.price), dtype=bool)
    is_left[planned] = False
    is_monthly = catalog.selling_period == SELLING_PERIODS.index("month")
    reasons = faults(catalog) | {
        "stock keeps for a month, so `shelfrank review` gives the order": is_monthly & is_by_day,
        "no sales in the data": is_left,
    }
    return by_first_reason({reason: is_left & applies for reason, applies in reasons.items()})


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
