"""What each product's own history says: its chance, the interval, the orders and the advice."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from .advice import CURTAIL, WATCH, advise, is_borne_out
from .arrays import Bools, Columns, Floats, Ints
from .checks.diagnosis import Diagnosis
from .costs import Costs
from .demand.adjustment import adjust
from .demand.allowance import Allowance
from .demand.evidence import Evidence
from .demand.forecast import Forecast
from .demand.models import IS_SEASONAL
from .demand.year_round import seasonal_dip, year_round_profitability
from .estimate import DemandFit, Inversion, estimate_index, index_interval, unbiasing_factor
from .orders import best_order, expected_profit_order, reaches_target
from .profitability import probit, profitability


@dataclass(frozen=True)
class Assessment(Columns):
    forecast: Forecast
    evidence: Evidence  # what the limits and the tests use
    index: Floats
    index_low: Floats
    index_high: Floats
    probit: Floats
    profitability: Floats
    profitability_low: Floats
    profitability_high: Floats
    year_round_profitability: Floats  # NaN without a seasonal model
    order: Floats
    expected_profit_order: Floats
    hit_rate: Floats
    advice: Ints
    is_spared_for_season: Bools  # would be curtailed but for its low season

    @property
    def adjusted_fit(self) -> DemandFit:
        return self.evidence.fit


def assess(
    quantity: Floats,
    costs: Costs,
    target_demand: Floats,
    diagnosis: Diagnosis,
    allowance: Allowance | None,
    *,
    alpha: float,
    min_profitability: float,
    invert: Inversion,
) -> Assessment:
    regression, omega = diagnosis.regression, costs.omega
    fit = adjusted_fit = regression.fit
    index = estimate_index(fit, target_demand)
    index_low, index_high = index_interval(fit, target_demand, alpha, invert)
    if allowance is not None:
        adjusted_fit = adjust(regression, allowance, quantity, target_demand)
        # A corrected sd also moves the interval, and an adjustment may only widen it.
        adjusted_low, adjusted_high = index_interval(adjusted_fit, target_demand, alpha, invert)
        index_low = np.minimum(index_low, adjusted_low)
        index_high = np.maximum(index_high, adjusted_high)
    estimated_probit = probit(index, omega)
    low, high = profitability(index_low, omega), profitability(index_high, omega)

    order = best_order(costs, target_demand, index, fit.sd)
    hits = reaches_target(costs, target_demand, order, quantity).sum(axis=1)

    advice = advise(low, high, min_profitability)
    is_supported = is_borne_out(advice, hits, regression.months, min_profitability, alpha)
    advice[~diagnosis.is_reliable & ~is_supported] = WATCH

    seasonal = IS_SEASONAL[regression.model]
    year_round = np.full(len(index), np.nan)
    year_round[seasonal] = year_round_profitability(
        regression[seasonal], target_demand[seasonal], omega[seasonal]
    )
    high_without_dip = profitability(index_high + seasonal_dip(regression) / fit.sd, omega)
    is_spared = (advice == CURTAIL) & (np.fmax(year_round, high_without_dip) >= min_profitability)
    advice[is_spared] = WATCH

    return Assessment(
        forecast=Forecast.normal(fit.mean, fit.sd, unbiasing_factor(fit.degrees_of_freedom)),
        evidence=Evidence.normal(adjusted_fit, target_demand, omega),
        index=index,
        index_low=index_low,
        index_high=index_high,
        probit=estimated_probit,
        profitability=ndtr(estimated_probit),
        profitability_low=low,
        profitability_high=high,
        year_round_profitability=year_round,
        order=order,
        expected_profit_order=expected_profit_order(costs, fit.mean, fit.sd),
        hit_rate=hits / regression.months,
        advice=advice,
        is_spared_for_season=is_spared,
    )
