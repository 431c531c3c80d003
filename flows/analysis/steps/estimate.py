"""Estimate: each product's profitability, its own interval, its orders and the advice."""

from functools import partial

from ....core.assessment import Assessment, assess
from ....core.estimate import Inversion
from ...runners.shards import Spread, in_shards
from ...settings import Settings
from .check import Checked


def estimate(checked: Checked, settings: Settings, invert: Inversion, spread: Spread) -> Assessment:
    products = checked.products
    shards = in_shards(
        products.quantity,
        products.costs,
        products.target_demand,
        checked.diagnosis,
        checked.allowance,
    )
    assess_shard = partial(
        assess, alpha=settings.alpha, min_profitability=settings.min_profitability, invert=invert
    )
    return Assessment.concatenate(spread(assess_shard, shards))
