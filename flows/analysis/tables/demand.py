"""The monthly sales that the review used, and what its model was fitted to where that differs."""

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools, Floats
from ...base.arrow import from_numpy
from ..result import Analysis
from .columns import column_of, table_of


def demand_table(analysis: Analysis) -> pa.Table:
    sales, modelled = analysis.screened.panel.quantity, analysis.screened.history.quantity
    columns = {"product_id": analysis.inputs.catalog.product_id, "quantity": _lists(sales)}
    if not np.may_share_memory(sales, modelled):
        differs = ((sales != modelled) & ~(np.isnan(sales) & np.isnan(modelled))).any(axis=1)
        columns["modelled"] = _lists(modelled[differs], differs)
    return table_of(**columns)


def _lists(rows: Floats, is_present: Bools | None = None) -> pa.Array:
    """A list for each row, with NULL put in where `is_present` is false."""
    ends = np.arange(1, len(rows) + 1) if is_present is None else np.cumsum(is_present)
    offsets = from_numpy((np.append(0, ends) * rows.shape[1]).astype(np.int32))
    mask = None if is_present is None else from_numpy(~is_present)
    return pa.ListArray.from_arrays(offsets, column_of(rows.ravel()), mask=mask)
