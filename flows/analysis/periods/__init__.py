"""Products that are ordered by the day or the week: their plans, and following those."""

from .following import Followed, follow_orders, follow_rule, rule_orders
from .planning import CatalogPlan, PeriodOrders, ShelfPlan, Upcoming, plan_periods, plan_upcoming

__all__ = [
    "CatalogPlan",
    "Followed",
    "PeriodOrders",
    "ShelfPlan",
    "Upcoming",
    "follow_orders",
    "follow_rule",
    "plan_periods",
    "plan_upcoming",
    "rule_orders",
]
