"""Each ranked product's costs and fitted demand, and the way back from the stored rows."""

import numpy as np
import pyarrow as pa

from ....core.arrays import Floats
from ....core.demand.evidence import Evidence
from ....core.demand.forecast import Forecast
from ....core.demand.least_squares import TERMS, past_regressors
from ....core.estimate import DemandFit, unbiasing_factor
from ...base.arrow import to_floats
from ..result import Analysis
from .columns import identity_of, table_of


def fits_table(analysis: Analysis) -> pa.Table:
    products, allowance = analysis.ranked.products, analysis.ranked.allowance
    forecast, evidence = analysis.assessment.forecast, analysis.assessment.evidence
    fit, margins = evidence.fit, analysis.wins.margins
    identity = identity_of(analysis, products.row)
    zeros = np.zeros(len(products.row))
    return table_of(
        product_id=identity["product_id"],
        peer_group=identity["peer_group"],
        **vars(analysis.inputs.catalog.costs[products.row]),
        omega=products.costs.omega,
        target_demand=products.target_demand,
        mean_demand=forecast.mean,
        adjusted_sd=fit.sd * (forecast.sd / forecast.spread),
        effective_months=fit.effective_months,
        degrees_of_freedom=fit.degrees_of_freedom,
        serial_correlation=zeros if allowance is None else allowance.correlation,
        tail_weight=zeros if allowance is None else allowance.tail_weight,
        **dict(zip(TERMS, analysis.ranked.diagnosis.fitted.coefficients.T, strict=True)),
        **{
            name: zeros * np.nan if margins is None else getattr(margins, name)
            for name in ("score", "lower_margin", "defender_score", "upper_margin")
        },
        forecast_sd=forecast.sd,
        sale_chance=forecast.sale_chance,
        sale_months=evidence.sale_months,
        scale_power=forecast.power,
        scaled_centre=forecast.centre,
        scaled_spread=forecast.spread,
        spread_degrees=forecast.degrees_of_freedom,
        is_whole=forecast.is_whole,
        unbiasing=forecast.unbiasing,
        scaled_sd=fit.sd,
        scaled_target=evidence.scaled_target,
        scaled_omega=evidence.scaled_omega,
        most_effective_months=evidence.most_effective_months,
    )


def stored_forecast(rankings: pa.Table, fits: pa.Table) -> Forecast:
    """From the same products' rows of both tables, in the same order."""
    mean = _numbers(fits, "mean_demand")
    sd = _numbers(fits, "forecast_sd", _numbers(rankings, "sd_demand"))
    # Older records hold only regressions, whose index is the plain one times the factor.
    plain_index = (mean - _numbers(fits, "target_demand")) / sd
    index = _numbers(rankings, "capacity_index")
    usual = unbiasing_factor(_numbers(rankings, "months") - 1)
    unbiasing = np.divide(index, plain_index, out=usual, where=plain_index != 0)
    return Forecast(
        mean=mean,
        sd=sd,
        sale_chance=_numbers(fits, "sale_chance", 1.0),
        power=_numbers(fits, "scale_power", 1.0),
        centre=_numbers(fits, "scaled_centre", mean),
        spread=_numbers(fits, "scaled_spread", sd),
        degrees_of_freedom=_numbers(fits, "spread_degrees", np.inf),
        is_whole=_numbers(fits, "is_whole", 0.0) == 1,
        unbiasing=_numbers(fits, "unbiasing", unbiasing),
    )


def stored_evidence(rankings: pa.Table, fits: pa.Table) -> Evidence:
    """From the same products' rows of both tables, in the same order."""
    omega = _numbers(fits, "omega", np.inf)
    return Evidence(
        fit=DemandFit(
            _numbers(fits, "scaled_centre", _numbers(fits, "mean_demand")),
            _numbers(fits, "scaled_sd", _numbers(fits, "adjusted_sd")),
            _numbers(fits, "effective_months"),
            _numbers(fits, "degrees_of_freedom"),
        ),
        scaled_target=_numbers(fits, "scaled_target", _numbers(fits, "target_demand")),
        scaled_omega=_numbers(fits, "scaled_omega", omega),
        omega=omega,
        sale_chance=_numbers(fits, "sale_chance", 1.0),
        sale_months=_numbers(fits, "sale_months", np.inf),
        most_effective_months=_numbers(fits, "most_effective_months", np.inf),
    )


def stored_fit(rankings: pa.Table, fits: pa.Table, quantity: Floats) -> Floats:
    """The fitted curve through each product's past months. NaN where its model has none."""
    coefficients = np.column_stack([_numbers(fits, term) for term in TERMS])
    curve = coefficients @ past_regressors(quantity.shape[1]).T
    curve = np.where((quantity < 0).any(axis=1, keepdims=True), curve, np.maximum(curve, 0))
    return np.where(stored_forecast(rankings, fits).is_normal[:, None], curve, np.nan)


def _numbers(table: pa.Table, name: str, default: Floats | float = np.nan) -> Floats:
    """The default stands in for NULL, and for a column that an older record lacks."""
    values = np.full(len(table), np.nan)
    if name in table.column_names:
        values = to_floats(table[name].combine_chunks())
    return np.where(np.isnan(values), default, values)
