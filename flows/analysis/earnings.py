"""What past orders would have earned and wasted in the month that followed."""

from dataclasses import astuple, dataclass
from operator import add

import numpy as np

from ...core.arrays import Floats
from ...core.costs import Costs
from ...core.ordering import realised_money
from ..base.inputs import SELLING_PERIODS, Days, Inputs
from ..settings import Settings
from .periods import CatalogPlan, follow_orders, follow_rule
from .steps.order import Purchases

RECOMMENDED, WEEKDAY_RULE, ORDER_UP_TO_RULE = "recommended", "weekday rule", "order-up-to rule"


@dataclass(frozen=True)
class Earnings:
    """Sums over products and months. They add up."""

    product_months: int = 0
    expected_profit: float = 0.0  # NaN for a rule that expects nothing
    profit: float = 0.0
    best_profit: float = 0.0  # had exactly the demand been ordered
    ordered: float = 0.0  # units
    leftover: float = 0.0
    waste_cost: float = 0.0

    @classmethod
    def of(cls, *amounts: Floats) -> "Earnings":
        """From each product's amounts, in the order of the fields."""
        return cls(len(amounts[0]), *(float(each.sum()) for each in amounts))

    def __add__(self, other: "Earnings") -> "Earnings":
        return Earnings(*map(add, astuple(self), astuple(other)))


ByPeriodAndRule = dict[tuple[str, str], Earnings]


def follow_recommended(recommended: Purchases, costs: Costs, demand: Floats) -> ByPeriodAndRule:
    """For the monthly products whose demand is known."""
    is_known = ~np.isnan(demand + recommended.order)
    if not is_known.any():
        return {}
    recommended, costs, demand = recommended[is_known], costs[is_known], demand[is_known]
    money = realised_money(demand, costs, recommended.order)
    profits = recommended.money.profit, money.profit, costs.margin * demand
    waste = recommended.order, money.leftover, money.waste_cost
    return {("month", RECOMMENDED): Earnings.of(*profits, *waste)}


def follow_plan(
    plan: CatalogPlan | None, inputs: Inputs, settings: Settings, month: int, demand: Days | None
) -> tuple[ByPeriodAndRule, Floats]:
    """For daily and weekly products; and each catalog row's realised and expected profit."""
    catalog, costs = inputs.catalog, inputs.catalog.costs
    if plan is None or demand is None:
        return {}, np.full((2, len(costs.price)), np.nan)
    ours = follow_orders(plan.orders, demand, costs, plan.stocked)
    theirs, earnings = follow_rule(plan, inputs, settings, month, demand), {}
    # On a shelf that is bare each morning, the weekday rule is an order-up-to rule too.
    rules = {
        SELLING_PERIODS[catalog.selling_period[s.rows[0]]]: ORDER_UP_TO_RULE for s in plan.stocked
    }
    for code in np.unique(catalog.selling_period[ours.periods > 0]):
        rows = (catalog.selling_period == code) & (ours.periods > 0)
        rule = rules.get(SELLING_PERIODS[code], WEEKDAY_RULE)
        for name, all_rows in ((RECOMMENDED, ours), (rule, theirs)):
            each = all_rows[rows]
            profits = each.expected_profit, each.profit, costs.margin[rows] * each.demand
            waste = each.order, each.leftover, each.waste_cost
            earnings[SELLING_PERIODS[code], name] = Earnings.of(*profits, *waste)
    # A day without sales is a closed one, but a month's last week may reach past the data.
    is_daily = catalog.selling_period == SELLING_PERIODS.index("day")
    is_whole = (ours.periods > 0) & (is_daily | (ours.periods == ours.periods_planned))
    return earnings, np.where(is_whole, [ours.profit, ours.expected_profit], np.nan)
