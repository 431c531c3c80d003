"""What an order earns, wastes and misses."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Columns, Floats
from ..costs import Costs
from ..demand.forecast import Forecast


@dataclass(frozen=True)
class Money(Columns):
    profit: Floats
    leftover: Floats  # units
    waste_cost: Floats
    lost_sales: Floats  # units

    @classmethod
    def of(cls, costs: Costs, order: Floats, sales: Floats, demand: Floats) -> "Money":
        """All four are linear, so expected sales and demand give the expected amounts."""
        leftover, lost_sales = np.maximum(order - sales, 0), np.maximum(demand - sales, 0)
        waste_cost = costs.excess_cost * leftover
        profit = costs.margin * sales - waste_cost - costs.shortage_cost * lost_sales
        return cls(profit, leftover, waste_cost, lost_sales)


def expected_money(forecast: Forecast, costs: Costs, order: Floats) -> Money:
    return Money.of(costs, order, forecast.expected_sales(order), forecast.expected_demand())


def realised_money(demand: Floats, costs: Costs, order: Floats) -> Money:
    return Money.of(costs, order, np.minimum(order, demand), demand)
