"""Estimate: each product's profitability, its own interval, its orders and the advice."""

from dataclasses import replace
from functools import partial

from ....core.assessment import Assessment, assess
from ....core.demand.protocol import DemandModel
from ....core.estimate import Inversion
from ...runners.shards import Spread, in_shards
from ...settings import Settings
from ..history import History
from .check import Checked, by_model
from .model import CatalogModel


def estimate(
    checked: Checked,
    model: CatalogModel,
    settings: Settings,
    invert: Inversion,
    spread: Spread,
    history: History,
) -> Assessment:
    assess_shard = partial(
        assess, alpha=settings.alpha, min_profitability=settings.min_profitability, invert=invert
    )

    def assessed(part: Checked, model: DemandModel | None) -> Assessment:
        products = part.products
        shards = in_shards(
            products.quantity,
            products.costs,
            products.target_demand,
            part.diagnosis,
            part.allowance,
            products.imputation,
        )
        return Assessment.concatenate(spread(partial(assess_shard, model=model), shards))

    parts = [
        (rows, assessed(checked[selected], each))
        for each, rows, selected in by_model(model, checked.serving)
    ]
    here, prospects = history.planned(checked.products.row)
    if prospects is not None:
        planned = replace(
            assessed(checked[here], None),
            order=prospects.order,
            expected_profit_order=prospects.order,
            hit_rate=prospects.hit_rate(checked.products.target_profit[here]),
        )
        parts.append((here, planned))
    return Assessment.merge(parts)
