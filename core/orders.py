"""Order quantities, and what an order earns (paper, section 3.2)."""

import numpy as np
from scipy.special import ndtri

from .arrays import Bools, Floats
from .costs import Costs
from .profitability import half_width


def best_order(costs: Costs, target_demand: Floats, index: Floats, sd: Floats) -> Floats:
    """Q* of Eq. 3, the order most likely to reach the target.

    It is infinite when leftovers are free and shortages are not.
    """
    omega = costs.omega
    g = half_width(index, np.where(np.isinf(omega), 1.0, omega))
    share = costs.shortage_cost * (costs.margin + costs.excess_cost)
    order = target_demand + 2 * sd * g * share / (costs.margin * costs.total_stake)
    return np.where(np.isinf(omega) & (costs.shortage_cost > 0), np.inf, order)


def expected_profit_order(costs: Costs, mean: Floats, sd: Floats) -> Floats:
    """The classical newsvendor order, best on average. Infinite when leftovers are free."""
    return np.maximum(mean - sd * ndtri(costs.excess_cost / costs.total_stake), 0)


def achievable_limits(costs: Costs, target_demand: Floats, order: Floats) -> tuple[Floats, Floats]:
    """LAL and UAL: the least and the most demand at which `order` reaches the target."""
    surplus = order - target_demand
    with np.errstate(divide="ignore", invalid="ignore"):
        rise = surplus * costs.excess_cost / (costs.margin + costs.excess_cost)
        room = surplus * costs.margin / costs.shortage_cost
    least = target_demand + np.where(costs.excess_cost > 0, rise, 0)
    most = order + np.where(costs.shortage_cost > 0, room, np.inf)
    return np.where(surplus >= 0, least, np.inf), most


def reaches_target(costs: Costs, target_demand: Floats, order: Floats, demand: Floats) -> Bools:
    """For each product (row) and month (column), whether `order` would have reached the target."""
    least, most = achievable_limits(costs, target_demand, order)
    # Whole-number demand often lands exactly on a limit; rounding must not decide such a month.
    return (demand >= least[:, None] * (1 - 1e-12)) & (demand <= most[:, None] * (1 + 1e-12))
