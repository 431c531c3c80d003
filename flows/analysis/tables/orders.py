"""What to order for each selling period of the coming month."""

import numpy as np
import pyarrow as pa

from ...base.arrow import from_numpy
from ...base.inputs import SELLING_PERIODS
from ...base.months import month_label
from ..result import Analysis
from .columns import coded, identity_of, table_of


def orders_table(analysis: Analysis) -> pa.Table:
    rows, recommended = analysis.ranked.products.row, analysis.recommended
    first_day = np.datetime64(month_label(analysis.screened.panel.last_month + 1), "D").astype(int)
    return table_of(
        **identity_of(analysis, rows),
        selling_period=coded(SELLING_PERIODS, analysis.inputs.catalog.selling_period[rows]),
        date=from_numpy(np.full(len(rows), first_day, np.int32)).view(pa.date32()),
        quantity=recommended.order,
        expected_demand=analysis.assessment.forecast.mean,
        expected_leftover=recommended.money.leftover,
    )
