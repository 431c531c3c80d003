"""A row for each ranked product."""

import numpy as np
import pyarrow as pa

from ....core.advice import ADVICE
from ....core.ordering import ABC_CLASSES, abc_class
from ...base.warnings import warning_columns
from ..cautions import cautions
from ..result import Analysis
from ..steps.model import SOURCE_NAMES
from .columns import coded, identity_of, table_of, verdict_columns


def rankings_table(analysis: Analysis) -> pa.Table:
    products, diagnosis = analysis.ranked.products, analysis.ranked.diagnosis
    assessment, fitted = analysis.assessment, diagnosis.fitted
    catalog, recommended, count = analysis.inputs.catalog, analysis.recommended, len(products.row)
    hidden = analysis.screened.history.hidden_demand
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
        mean_demand=assessment.forecast.mean,
        sd_demand=assessment.forecast.sd,
        target_profit=products.target_profit,
        observed_hit_rate=assessment.hit_rate,
        months=fitted.months,
        model=coded(SOURCE_NAMES, fitted.model),
        is_reliable=diagnosis.is_reliable,
        advice=coded(ADVICE, assessment.advice),
        **warning_columns(analysis.ranked.failures | cautions(analysis)),
        **verdict_columns(analysis, products.row),
        **vars(analysis.judgement.ranking),
        recommended_chance=recommended.chance,
        abc_class=coded(ABC_CLASSES, abc_class(recommended.money.profit)),
        is_target_assumed=np.full(count, analysis.screened.assumed_targets is not None),
        hidden_demand=np.full(count, np.nan) if hidden is None else hidden[products.row],
        pack_size=catalog.pack_size[products.row],
        min_order=catalog.min_order[products.row],
        test_level=np.full(count, np.nan) if analysis.wins.level is None else analysis.wins.level,
    )
