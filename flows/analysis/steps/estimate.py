"""Estimate: each product's profitability, its own interval, its orders and the advice."""

from functools import partial

from ....core.assessment import Assessment, assess
from ....core.estimate import Inversion
from ...runners.shards import Spread, in_shards
from ...settings import Settings
from .check import Checked, by_model
from .model import CatalogModel


def estimate(
    checked: Checked, model: CatalogModel, settings: Settings, invert: Inversion, spread: Spread
) -> Assessment:
    assess_shard = partial(
        assess, alpha=settings.alpha, min_profitability=settings.min_profitability, invert=invert
    )
    parts = []
    for each, rows, selected in by_model(model, checked.serving):
        part = checked[selected]
        products = part.products
        shards = in_shards(
            products.quantity,
            products.costs,
            products.target_demand,
            part.diagnosis,
            part.allowance,
            products.doubt,
        )
        found = spread(partial(assess_shard, model=each), shards)
        parts.append((rows, Assessment.concatenate(found)))
    return Assessment.merge(parts)
