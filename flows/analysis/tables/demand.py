"""The monthly demand that the review used."""

import numpy as np
import pyarrow as pa

from ...base.arrow import from_numpy
from ..result import Analysis
from .columns import column_of, table_of


def demand_table(analysis: Analysis) -> pa.Table:
    quantity = analysis.screened.panel.quantity
    offsets = from_numpy(np.arange(0, quantity.size + 1, quantity.shape[1], dtype=np.int32))
    return table_of(
        product_id=analysis.inputs.catalog.product_id,
        quantity=pa.ListArray.from_arrays(offsets, column_of(quantity.ravel())),
    )
