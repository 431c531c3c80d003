"""The review's own row."""

import json
from dataclasses import asdict
from importlib.metadata import version

import numpy as np
import pyarrow as pa

from ....core.advice import ADVICE
from ...base.arrow import from_numpy, from_texts
from ...base.months import month_label
from ...base.notices import calling_for_action
from ..conclusion import conclusion, model_reason, review_notices
from ..result import Analysis
from .columns import money_columns, table_of


def reviews_table(analysis: Analysis) -> pa.Table:
    settings, inputs, wins = analysis.settings, analysis.inputs, analysis.wins
    ranked = analysis.ranked.products
    advice_counts = np.bincount(analysis.assessment.advice, minlength=len(ADVICE))
    notices = [*inputs.notices, *review_notices(analysis)]
    assumed, money = analysis.screened.assumed_targets, money_columns(analysis.recommended.money)
    texts = {
        "month": month_label(analysis.screened.panel.last_month),
        "first_month": month_label(analysis.screened.panel.first_month),
        "version": version("shelfrank"),
        "settings": json.dumps(settings.recorded()),
        "method": settings.method,
        "model": analysis.model.name,
        "model_reason": model_reason(analysis),
        "demand_fingerprint": inputs.demand_fingerprint,
        "catalog_fingerprint": inputs.catalog_fingerprint,
        "conclusion": conclusion(analysis),
        "correction": settings.correction,
        "currency": inputs.catalog.currency,
        "assumed_targets": None if assumed is None else json.dumps(assumed),
        "row_account": None
        if inputs.row_account is None
        else json.dumps(asdict(inputs.row_account)),
    }
    numbers = {
        "alpha": settings.alpha,
        "delta": settings.delta,
        "min_profitability": settings.min_profitability,
        "product_count": len(inputs.catalog.product_id),
        "ranked_count": len(ranked.row),
        "skipped_count": len(inputs.catalog.product_id) - len(ranked.row),
        "group_count": len(np.unique(ranked.group)),
        **{f"{name}_count": count for name, count in zip(ADVICE, advice_counts, strict=True)},
        "grid_hits": np.nan if wins.grid_hits is None else wins.grid_hits,
        "grid_misses": np.nan if wins.grid_misses is None else wins.grid_misses,
        **{name: amounts.sum() for name, amounts in money.items()},
        "total_order": np.nansum(analysis.purchases.order),
        "total_profit": np.nansum(analysis.purchases.money.profit),
        "total_waste_cost": np.nansum(analysis.purchases.money.waste_cost),
    }
    return table_of(
        **{
            name: from_texts([text]) if text is not None else pa.nulls(1)
            for name, text in texts.items()
        },
        **{name: np.array([number]) for name, number in numbers.items()},
        notices=_in_one_cell(notices),
        action_notices=_in_one_cell(calling_for_action(notices)),
    )


def _in_one_cell(texts: list[str]) -> pa.Array:
    ends = from_numpy(np.array([0, len(texts)], np.int32))
    return pa.ListArray.from_arrays(ends, from_texts(texts))
