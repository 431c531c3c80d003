"""The order of one period with the highest expected profit, and what an order earns."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats
from ..costs import Costs
from .distribution import PeriodDemand

_MOST_COVER = 0.999  # where leftovers are free, expected profit never stops rising
_SLACK = 1e-9  # 0.3 is three packs of 0.1


@dataclass(frozen=True)
class Terms(Columns):
    """On what terms each product is bought and sold."""

    costs: Costs
    pack_size: Floats  # NaN for none
    min_order: Floats  # NaN for none


def cover(costs: Costs) -> Floats:
    """The critical ratio: the chance with which the best order covers demand."""
    return np.minimum(1 - costs.excess_cost / costs.total_stake, _MOST_COVER)


def best_orders(demand: PeriodDemand, terms: Terms) -> Floats:
    ratio = cover(terms.costs)
    orders = demand.quantile(ratio.astype(demand.centre.dtype)).astype(float)
    bound = np.flatnonzero((terms.pack_size > 0) | (terms.min_order > 0))
    if len(bound):
        # Expected profit is concave, so the best allowed order is next to the best of all.
        demand = demand[:, bound]
        less, more = allowed_around(orders[:, bound], terms[bound], demand.is_whole)
        waste = demand.leftover(more.astype(demand.centre.dtype))
        waste -= demand.leftover(less.astype(demand.centre.dtype))
        orders[:, bound] = np.where(ratio[bound] * (more - less) > waste, more, less)
    return orders


def allowed_around(orders: Floats, terms: Terms, is_whole: Bools) -> tuple[Floats, Floats]:
    """The nearest orders below and above that are whole packs, and 0 or at least the minimum."""
    has_step = (terms.pack_size > 0) | is_whole
    step = np.where(terms.pack_size > 0, terms.pack_size, 1)

    def rounded_up(quantity: Floats) -> Floats:
        return np.where(has_step, np.ceil(quantity / step - _SLACK) * step, quantity)

    least = rounded_up(np.fmax(terms.min_order, 0))
    less, more = 0 - rounded_up(-orders), rounded_up(orders)
    return np.where(less >= least, less, 0), np.where(orders > 0, np.maximum(more, least), 0) + 0
