"""Arrays as the columns of a stored table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from ....core.arrays import Floats, Ints
from ....core.ordering import Money
from ....core.verdict import VERDICTS
from ...base.arrow import from_numpy, from_texts, take
from ...base.inputs import SELLING_PERIODS
from ...base.months import month_label
from ..result import Analysis


def identity_of(analysis: Analysis, rows: Ints) -> dict[str, pa.Array]:
    month = month_label(analysis.screened.panel.last_month)
    return {"month": coded([month], np.zeros_like(rows))} | {
        name: take(getattr(analysis.inputs.catalog, name), rows)
        for name in ("product_id", "name", "peer_group")
    }


def verdict_columns(analysis: Analysis, rows: Ints) -> dict[str, Any]:
    """What is stored of every catalog product, ranked or not."""
    judgement, purchases = analysis.judgement, analysis.purchases[rows]
    return {
        "selling_period": coded(SELLING_PERIODS, analysis.inputs.catalog.selling_period[rows]),
        "verdict": coded((*VERDICTS, ""), judgement.verdict[rows]),
        "past_year_margin": judgement.past_year_margin[rows],
        "break_even_switch": judgement.break_even_switch[rows],
        "recommended_order": purchases.order,
        **money_columns(purchases.money),
    }


def money_columns(money: Money) -> dict[str, Floats]:
    return {f"expected_{name}": amounts for name, amounts in vars(money).items()}


def coded(texts: Sequence[str], codes: Ints) -> pa.Array:
    """Repeated text, held once. Empty text becomes NULL."""
    is_present = np.array([text != "" for text in texts], dtype=bool)[codes]
    indices = from_numpy(codes.astype(np.int32), is_present)
    return pa.DictionaryArray.from_arrays(indices, from_texts(texts))


def table_of(**columns: Any) -> pa.Table:
    return pa.Table.from_arrays([column_of(each) for each in columns.values()], names=list(columns))


def column_of(values: Any) -> pa.Array:
    """NaN and infinity become NULL."""
    if isinstance(values, pa.Array):
        return values
    is_finite = np.isfinite(values)
    return from_numpy(values, None if is_finite.all() else is_finite)
