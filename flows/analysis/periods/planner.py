"""Planning one shelf: learn the catalog's habits on a sample, then plan in shards."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools, Ints
from ....core.periods.forecast import Habits, learn_habits
from ....core.periods.ordering import Terms
from ....core.periods.planning import Plan, plan
from ...base.inputs import Catalog
from ...base.wording import counted, listed
from ...runners.shards import Spread, equal_slices
from .closing import CLOSED, open_periods
from .orders import PeriodOrders
from .shelves import Shelf, terms_of

_SAMPLE_SIZE = 400
# At most. Each has hundreds of periods, so these shards are smaller than the monthly ones.
SHARD_PRODUCTS = 2500


@dataclass(frozen=True)
class ShelfPlan:
    rows: Ints
    plan: Plan
    orders: PeriodOrders
    notices: list[str]


def plan_shelf(shelf: Shelf, catalog: Catalog, plans: Ints, spread: Spread) -> ShelfPlan:
    """`plans` holds the first period of each plan and then the end of the last, the coming one."""
    rows, starts = shelf.days.rows, shelf.starts(*plans[-2:])
    is_open, notices = open_periods(shelf, starts)
    habits, terms = habits_of(shelf, plans), terms_of(catalog, rows)
    calls = [(shelf[shard], terms[shard], habits, plans, is_open) for shard in shards_of(shelf)]
    whole = Plan.concatenate(spread(_plan_shard, calls))
    orders = PeriodOrders.of(
        rows, starts, shelf.rhythm.days, whole.order, whole.demand, whole.leftover
    )
    notices += _hidden_notice(shelf, whole) + _unseen_events_notice(shelf, starts)
    return ShelfPlan(rows, whole, orders, notices)


def habits_of(shelf: Shelf, plans: Ints) -> Habits:
    count = len(shelf.days.rows)
    sample = shelf[np.linspace(0, count - 1, min(count, _SAMPLE_SIZE)).astype(np.int64)]
    return learn_habits(sample.history(*plans[-2:]), plans)


def shards_of(shelf: Shelf) -> list[slice]:
    return equal_slices(len(shelf.days.rows), SHARD_PRODUCTS)


def _plan_shard(shelf: Shelf, terms: Terms, habits: Habits, plans: Ints, is_open: Bools) -> Plan:
    return plan(shelf.history(*plans[-2:]), terms, habits, plans, is_open)


def _hidden_notice(shelf: Shelf, whole: Plan) -> list[str]:
    days, hidden = shelf.days, whole.hidden.sum()
    if days.sold_out is None or hidden <= 0:
        return []
    unit, kind = (
        "days" if days.step == 1 else "weeks",
        "daily" if shelf.rhythm.days == 1 else "weekly",
    )
    products = counted(int(days.sold_out.any(axis=1).sum()), f"{kind} product")
    often = days.sold_out.sum() / np.count_nonzero(~np.isnan(days.quantity))
    return [
        f"{products} sold out at times, on {often:.1%} of all product-{unit}. That hid a demand of "
        f"about {hidden:,.0f} units, {hidden / np.nansum(days.quantity):.1%} on top of the sales. "
        "The orders allow for it."
    ]


def _unseen_events_notice(shelf: Shelf, starts: Ints) -> list[str]:
    if (events := shelf.events) is None:
        return []
    is_past = (events.first_day <= shelf.days.last_day) & (events.last_day >= shelf.first_day)
    is_coming = (events.first_day < starts[-1] + shelf.rhythm.days) & (events.last_day >= starts[0])
    unseen = np.setdiff1d(events.event[is_coming], events.event[is_past])
    names = [repr(events.names[each]) for each in unseen if events.names[each].casefold() != CLOSED]
    if not names:
        return []
    return [
        f"The orders do not allow for {listed(names)}: no past day has an event of that name. "
        "Give it the name of a similar past event."
    ]
