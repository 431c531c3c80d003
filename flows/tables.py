"""An analysis as the store's tables. sql/schema/ describes their columns."""

import json
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

import numpy as np
import pyarrow as pa

from ..core.advice import ADVICE
from ..core.arrays import Ints
from ..core.demand.models import MODEL_NAMES, TERMS
from .analysis import Analysis
from .arrow import from_numpy, from_texts, take
from .cautions import cautions
from .conclusion import conclusion, model_reason, review_notices
from .months import month_label
from .warnings import warning_texts


def review_tables(analysis: Analysis) -> dict[str, pa.Table]:
    tables = {
        "reviews": _review(analysis),
        "rankings": _rankings(analysis),
        "fits": _fits(analysis),
        "checks": _checks(analysis),
        "skipped": _skipped(analysis),
        "demand": _demand(analysis),
    }
    if analysis.wins.paper_comparisons is not None:
        tables["paper_comparisons"] = analysis.wins.paper_comparisons
    return tables


def _review(analysis: Analysis) -> pa.Table:
    settings, inputs, wins = analysis.settings, analysis.inputs, analysis.wins
    ranked = analysis.ranked.products
    advice_counts = np.bincount(analysis.assessment.advice, minlength=len(ADVICE))
    notices = from_texts([*inputs.notices, *review_notices(analysis)])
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
    }
    return _table(
        **{name: from_texts([text]) for name, text in texts.items()},
        **{name: np.array([number]) for name, number in numbers.items()},
        notices=pa.ListArray.from_arrays(
            from_numpy(np.array([0, len(notices)], np.int32)), notices
        ),
    )


def _rankings(analysis: Analysis) -> pa.Table:
    products, diagnosis = analysis.ranked.products, analysis.ranked.diagnosis
    assessment, regression = analysis.assessment, diagnosis.regression
    return _table(
        **_identity(analysis, products.row),
        **vars(analysis.ranks),
        profitability=assessment.profitability,
        profitability_low=assessment.profitability_low,
        profitability_high=assessment.profitability_high,
        year_round_profitability=assessment.year_round_profitability,
        capacity_index=assessment.index,
        index_low=assessment.index_low,
        index_high=assessment.index_high,
        order_quantity=assessment.order,
        expected_profit_order_quantity=assessment.expected_profit_order,
        target_profit=products.target_profit,
        observed_hit_rate=assessment.hit_rate,
        months=regression.months,
        mean_demand=regression.fit.mean,
        sd_demand=regression.fit.sd,
        model=_coded(MODEL_NAMES, regression.model),
        is_reliable=diagnosis.is_reliable,
        advice=_coded(ADVICE, assessment.advice),
        warnings=_coded(*warning_texts(analysis.ranked.failures | cautions(analysis))),
    )


def _fits(analysis: Analysis) -> pa.Table:
    products, allowance = analysis.ranked.products, analysis.ranked.allowance
    fit, margins = analysis.assessment.adjusted_fit, analysis.wins.margins
    identity = _identity(analysis, products.row)
    zeros = np.zeros(len(products.row))
    return _table(
        product_id=identity["product_id"],
        peer_group=identity["peer_group"],
        **vars(products.costs),
        omega=products.costs.omega,
        target_demand=products.target_demand,
        mean_demand=fit.mean,
        adjusted_sd=fit.sd,
        effective_months=fit.effective_months,
        degrees_of_freedom=fit.degrees_of_freedom,
        serial_correlation=zeros if allowance is None else allowance.correlation,
        tail_weight=zeros if allowance is None else allowance.tail_weight,
        **dict(zip(TERMS, analysis.ranked.diagnosis.regression.coefficients.T, strict=True)),
        **{
            name: zeros * np.nan if margins is None else getattr(margins, name)
            for name in ("score", "lower_margin", "defender_score", "upper_margin")
        },
    )


def _checks(analysis: Analysis) -> pa.Table:
    diagnosis = analysis.checked.diagnosis
    identity = _identity(analysis, analysis.checked.products.row)
    return _table(
        month=identity["month"],
        product_id=identity["product_id"],
        **vars(diagnosis.normality),
        lilliefors_statistic=diagnosis.normality.ks_statistic,
        **vars(diagnosis.patterns),
        cv=diagnosis.cv,
        zero_share=diagnosis.zero_share,
        has_failed=analysis.checked.failures != 0,
    )


def _skipped(analysis: Analysis) -> pa.Table:
    reason = np.full(len(analysis.screened.months), -1)
    for code, rows in enumerate(analysis.skipped.values()):
        reason[rows] = code
    rows = np.flatnonzero(reason >= 0)
    return _table(
        **_identity(analysis, rows),
        months=analysis.screened.months[rows],
        reason=_coded(list(analysis.skipped), reason[rows]),
    )


def _demand(analysis: Analysis) -> pa.Table:
    quantity = analysis.screened.panel.quantity
    offsets = from_numpy(np.arange(0, quantity.size + 1, quantity.shape[1], dtype=np.int32))
    return _table(
        product_id=analysis.inputs.catalog.product_id,
        quantity=pa.ListArray.from_arrays(offsets, _column(quantity.ravel())),
    )


def _identity(analysis: Analysis, rows: Ints) -> dict[str, pa.Array]:
    month = month_label(analysis.screened.panel.last_month)
    return {"month": _coded([month], np.zeros_like(rows))} | {
        name: take(getattr(analysis.inputs.catalog, name), rows)
        for name in ("product_id", "name", "peer_group")
    }


def _coded(texts: Sequence[str], codes: Ints) -> pa.Array:
    """Repeated text, held once. Empty text becomes NULL."""
    is_present = np.array([text != "" for text in texts], dtype=bool)[codes]
    indices = from_numpy(codes.astype(np.int32), is_present)
    return pa.DictionaryArray.from_arrays(indices, from_texts(texts))


def _table(**columns: Any) -> pa.Table:
    return pa.Table.from_arrays([_column(each) for each in columns.values()], names=list(columns))


def _column(values: Any) -> pa.Array:
    """NaN and infinity become NULL."""
    if isinstance(values, pa.Array):
        return values
    is_finite = np.isfinite(values)
    return from_numpy(values, None if is_finite.all() else is_finite)
