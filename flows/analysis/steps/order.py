"""Order: what to order of each product, and what that is expected to earn."""

from functools import partial

import numpy as np

from ....core.assessment import Assessment
from ....core.demand.forecast import is_sold_whole
from ....core.ordering import Recommendation, recommend
from ...runners.shards import Spread, in_shards, on_threads
from ...settings import Settings
from ..periods.shelves import terms_of
from .screen import Products, Screened


def order(
    screened: Screened,
    products: Products,
    assessment: Assessment,
    settings: Settings,
    spread: Spread,
) -> Recommendation:
    parts = []
    if len(monthly := np.flatnonzero(~products.is_planned)):
        is_whole = np.concatenate(on_threads(is_sold_whole, in_shards(screened.panel.quantity)))
        rows, selected = (
            products.row[monthly],
            monthly if products.is_planned.any() else slice(None),
        )
        shards = in_shards(
            products.target_demand[selected],
            assessment.forecast[selected],
            terms_of(screened.catalog, rows).by_the_piece(is_whole[rows]),
            assessment.order[selected],
        )
        found = spread(partial(recommend, min_chance=settings.min_profitability), shards)
        parts.append((monthly, Recommendation.concatenate(found)))
    here, prospects = screened.history.planned(products.row)
    if prospects is not None:
        most = products.costs.margin[here] * prospects.order
        can_reach = most >= products.target_profit[here] * (1 - 1e-12)
        chance = assessment.profitability[here] * can_reach
        parts.append((here, Recommendation(prospects.order, chance, prospects.money)))
    return Recommendation.merge(parts)
