"""Each ranked product's costs and fitted demand."""

import numpy as np
import pyarrow as pa

from ....core.demand.models import TERMS
from ..result import Analysis
from .columns import identity_of, table_of


def fits_table(analysis: Analysis) -> pa.Table:
    products, allowance = analysis.ranked.products, analysis.ranked.allowance
    fit, margins = analysis.assessment.adjusted_fit, analysis.wins.margins
    identity = identity_of(analysis, products.row)
    zeros = np.zeros(len(products.row))
    return table_of(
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
