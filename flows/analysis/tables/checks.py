"""The checks of each fitted product."""

import pyarrow as pa

from ..result import Analysis
from .columns import identity_of, table_of


def checks_table(analysis: Analysis) -> pa.Table:
    diagnosis = analysis.checked.diagnosis
    identity = identity_of(analysis, analysis.checked.products.row)
    return table_of(
        month=identity["month"],
        product_id=identity["product_id"],
        **vars(diagnosis.normality),
        lilliefors_statistic=diagnosis.normality.ks_statistic,
        **vars(diagnosis.patterns),
        cv=diagnosis.cv,
        zero_share=diagnosis.zero_share,
        has_failed=analysis.checked.failures != 0,
    )
