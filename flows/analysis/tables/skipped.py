"""The products that were not ranked, and why."""

import numpy as np
import pyarrow as pa

from ..result import Analysis
from .columns import coded, identity_of, table_of, verdict_columns


def skipped_table(analysis: Analysis) -> pa.Table:
    reason = np.full(len(analysis.screened.months), -1)
    for code, rows in enumerate(analysis.skipped.values()):
        reason[rows] = code
    rows = np.flatnonzero(reason >= 0)
    return table_of(
        **identity_of(analysis, rows),
        months=analysis.screened.months[rows],
        reason=coded(list(analysis.skipped), reason[rows]),
        **verdict_columns(analysis, rows),
    )
