"""Products that are ordered by the day or the week: their plans, and following those."""

from .following import Followed, follow_orders, rule_orders
from .planning import CatalogPlan, PeriodOrders, plan_periods, plan_upcoming

__all__ = [
    "CatalogPlan",
    "Followed",
    "PeriodOrders",
    "follow_orders",
    "plan_periods",
    "plan_upcoming",
    "rule_orders",
]
