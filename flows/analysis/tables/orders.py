"""What to order for each selling period of the coming month."""

import numpy as np
import pyarrow as pa

from ...base.arrow import from_days
from ...base.inputs import SELLING_PERIODS
from ..periods import PeriodOrders
from ..result import Analysis
from .columns import coded, identity_of, table_of


def orders_table(analysis: Analysis) -> pa.Table:
    """A product has its orders even while it is too young to be ranked."""
    plan = analysis.ordered.plan
    orders = PeriodOrders.merged([_monthly(analysis), *([] if plan is None else [plan.orders])])
    return table_of(
        **identity_of(analysis, orders.row),
        selling_period=coded(SELLING_PERIODS, analysis.inputs.catalog.selling_period[orders.row]),
        date=from_days(orders.day),
        quantity=orders.quantity,
        expected_demand=orders.expected_demand,
        expected_leftover=orders.expected_leftover,
        order_date=from_days(orders.order_day(analysis.inputs.catalog)),
        expected_stock=orders.expected_stock,
    )


def _monthly(analysis: Analysis) -> PeriodOrders:
    is_monthly = analysis.inputs.catalog.selling_period == SELLING_PERIODS.index("month")
    rows = np.flatnonzero(is_monthly & ~np.isnan(analysis.purchases.order))
    purchases = analysis.purchases[rows]
    amounts = purchases.order, purchases.demand, purchases.money.leftover
    return PeriodOrders.of_month(rows, analysis.screened.panel.last_month + 1, *amounts)
