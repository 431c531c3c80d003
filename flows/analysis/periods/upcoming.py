"""The orders for the days that follow the data, wherever in a month it ends."""

import numpy as np

from ...base.errors import InputError
from ...base.inputs import DailyInputs
from ...base.wording import counted
from ...runners.shards import Spread
from .orders import PeriodOrders
from .planner import plan_shelf
from .shelves import shelves

_FEWEST_DAYS = 7
_ENOUGH_DAYS = 28
_PAST_PLAN_DAYS = (7, 28)  # past plans, which measure the error, are about as long as this one


def plan_upcoming(
    inputs: DailyInputs, count: int, spread: Spread
) -> tuple[PeriodOrders, list[str]]:
    """The periods that start in the next `count` days, at least one a product, and notices."""
    notices = _short_history_notice(inputs.days.last_day - inputs.days.first_day + 1)
    parts = []
    for shelf in shelves(inputs.catalog, inputs.days, inputs.events):
        start, stop = shelf.period_from(shelf.days.last_day + 1 + np.array([0, count]))
        spacing = np.clip(count, *_PAST_PLAN_DAYS) // shelf.rhythm.days
        plans = np.array([0, *range(start, 0, -spacing)[::-1], max(stop, start + 1)])
        planned = plan_shelf(shelf, inputs.catalog, plans, spread)
        parts.append(planned.orders)
        notices += planned.notices
    return PeriodOrders.merged(parts), notices


def _short_history_notice(days: int) -> list[str]:
    if days < _FEWEST_DAYS:
        raise InputError(
            f"The sales cover {counted(days, 'day')}, too few to plan from. "
            "Give at least one week of sales, and four weeks if you can."
        )
    if days < _ENOUGH_DAYS:
        return [
            f"The sales cover only {days} days, so the orders are rough until four weeks are in."
        ]
    return []
