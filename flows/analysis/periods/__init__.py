"""Products that perish in a day or a week: their orders, and the profit that those leave."""

from .following import Followed, follow_orders, weekday_rule
from .monthly import PeriodPlan, plan_periods
from .orders import PeriodOrders
from .restoring import restored_sales
from .upcoming import plan_upcoming

__all__ = [
    "Followed",
    "PeriodOrders",
    "PeriodPlan",
    "follow_orders",
    "plan_periods",
    "plan_upcoming",
    "restored_sales",
    "weekday_rule",
]
