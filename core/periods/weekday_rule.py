"""The spreadsheet rule that the orders are measured against."""

import numpy as np

from ..arrays import Floats
from .history import History
from .ordering import Terms, allowed_around, cover

_WEEKS = 8


def rule_orders(history: History, terms: Terms, periods: int) -> Floats:
    """For the next `periods`: the critical quantile of sales on the last eight same weekdays.

    Days that say nothing are passed over. The result is rounded to the nearest allowed order.
    """
    cycle, (past, products) = history.rhythm.cycle, history.sales.shape
    columns = np.arange(products)
    orders = np.zeros((cycle, products))
    for ahead in range(cycle):
        same_days = history.sales[(past + ahead) % cycle :: cycle][::-1]
        if len(same_days) == 0:
            continue
        is_used = ~np.isnan(same_days) & (np.cumsum(~np.isnan(same_days), axis=0) <= _WEEKS)
        ordered = np.nan_to_num(np.sort(np.where(is_used, same_days, np.nan), axis=0)[:_WEEKS])
        position = cover(terms.costs) * np.maximum(is_used.sum(axis=0) - 1, 0)
        low, high = (ordered[edge(position).astype(int), columns] for edge in (np.floor, np.ceil))
        orders[ahead] = low + position % 1 * (high - low)
    less, more = allowed_around(orders, terms, history.is_whole)
    return np.where(orders - less < more - orders, less, more)[np.arange(periods) % cycle]
