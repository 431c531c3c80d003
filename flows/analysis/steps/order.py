"""Order: what to order of each product, and what that is expected to earn."""

from functools import partial

import numpy as np

from ....core.arrays import Bools, Floats, count_by_row
from ....core.assessment import Assessment
from ....core.ordering.money import Money
from ....core.ordering.recommended import Recommendation, recommend
from ...base.inputs import Catalog, Panel
from ...runners.shards import Spread, in_shards, on_threads
from ...settings import Settings
from .screen import Products, Screened


def order(
    screened: Screened,
    products: Products,
    assessment: Assessment,
    settings: Settings,
    spread: Spread,
) -> Recommendation:
    catalog = screened.catalog
    shards = in_shards(
        products.target_demand,
        assessment.forecast,
        products.costs,
        assessment.order,
        _pack_sizes(catalog, screened.panel)[products.row],
        catalog.min_order[products.row],
    )
    for_shard = partial(recommend, min_chance=settings.min_profitability)
    monthly = Recommendation.concatenate(spread(for_shard, shards))
    here, there = screened.history.planned(products.row)
    if (plan := screened.history.plan) is None or not len(here):
        return monthly
    # A daily or weekly product is ranked under its planned orders, so theirs is its chance.
    units, demand = plan.order[there], plan.expected_demand[there]
    sales = units - plan.expected_leftover[there]
    money = Money.of(catalog.costs[plan.rows[there]], units, sales, demand)
    can_reach = units >= products.target_demand[here] * (1 - 1e-12)
    planned = Recommendation(units, assessment.profitability[here] * can_reach, money)
    others = np.setdiff1d(np.arange(len(products.row)), here)
    return Recommendation.merge([(others, monthly[others]), (here, planned)])


def _pack_sizes(catalog: Catalog, panel: Panel) -> Floats:
    """Without a pack size, what has only ever sold in whole units is ordered in them."""

    def has_only_whole(sales: Floats) -> Bools:
        return np.asarray(count_by_row(sales > np.floor(sales)) == 0)

    is_whole = np.concatenate(on_threads(has_only_whole, in_shards(panel.quantity)))
    return np.where(np.isnan(catalog.pack_size) & is_whole, 1.0, catalog.pack_size)
