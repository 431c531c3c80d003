"""A row for each ranked product."""

import pyarrow as pa

from ....core.advice import ADVICE
from ....core.demand.models import MODEL_NAMES
from ...base.warnings import warning_texts
from ..cautions import cautions
from ..result import Analysis
from .columns import coded, identity_of, table_of


def rankings_table(analysis: Analysis) -> pa.Table:
    products, diagnosis = analysis.ranked.products, analysis.ranked.diagnosis
    assessment, regression = analysis.assessment, diagnosis.regression
    return table_of(
        **identity_of(analysis, products.row),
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
        model=coded(MODEL_NAMES, regression.model),
        is_reliable=diagnosis.is_reliable,
        advice=coded(ADVICE, assessment.advice),
        warnings=coded(*warning_texts(analysis.ranked.failures | cautions(analysis))),
    )
