"""What each product's own history says: its chance, the interval, the orders and the advice."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from .advice import CURTAIL, WATCH, advise, is_borne_out
from .arrays import Bools, Columns, Floats, Ints, count_by_row
from .checks.diagnosis import Diagnosis
from .costs import Costs
from .demand import scales
from .demand.allowance import adjusted_fit
from .demand.evidence import ConfidenceLimits, Evidence
from .demand.forecast import Forecast
from .demand.protocol import Allowance, DemandModel, Fitted
from .demand.target import TargetOrder, order_for_target
from .estimate import Inversion
from .periods.unconstraining import Imputation
from .profitability import profitability, reaches_target

# Safe products may share the chance of any sale to its last digit. Their sizes then order them.
_TIE_BREAK = 1e-8


@dataclass(frozen=True)
class Assessment(Columns):
    forecast: Forecast
    evidence: Evidence  # what the limits and the tests use
    index: Floats
    index_low: Floats
    index_high: Floats
    probit: Floats  # of the profitability, to rank by
    profitability: Floats
    profitability_low: Floats
    profitability_high: Floats
    year_round_profitability: Floats  # NaN without a season
    order: Floats
    expected_profit_order: Floats
    hit_rate: Floats
    advice: Ints
    is_spared_for_season: Bools  # would be curtailed but for its low season


def assess(
    quantity: Floats,
    costs: Costs,
    target_demand: Floats,
    diagnosis: Diagnosis,
    allowance: Allowance | None,
    imputation: Imputation,
    *,
    model: DemandModel | None,
    alpha: float,
    min_profitability: float,
    invert: Inversion,
) -> Assessment:
    """Without a `model` the fit is a plan's, which has made its own allowances."""
    fitted, omega = diagnosis.fitted, costs.omega
    forecast, fit = fitted.forecast, fitted.fit
    best = order_for_target(forecast, costs, target_demand)
    if model is not None and allowance is not None:
        fit = adjusted_fit(model, fitted, allowance, quantity, best.scaled_target)
    evidence = Evidence(
        fit=imputation.widen(fit, best.scaled_target),
        scaled_target=best.scaled_target,
        scaled_omega=best.scaled_omega,
        omega=omega,
        sale_chance=forecast.sale_chance,
        sale_months=fitted.sale_months,
        most_effective_months=fitted.most_effective_months,
    )
    index_low, index_high = _index_interval(evidence, fitted, best.index, alpha, invert)
    low, high = profitability(index_low, omega), profitability(index_high, omega)

    has_reached = reaches_target(costs, target_demand, best.order, quantity)
    hits = count_by_row(has_reached)
    advice = advise(low, high, min_profitability)
    unreliable = np.flatnonzero(~diagnosis.is_reliable)
    record = advice[unreliable], hits[unreliable], fitted.months[unreliable]
    advice[unreliable[~is_borne_out(*record, min_profitability, alpha)]] = WATCH

    year_round = _year_round_profitability(fitted, best)
    dip = np.maximum(fitted.year.level - forecast.centre, 0) / fitted.fit.sd
    high_without_dip = forecast.sale_chance * profitability(index_high + dip, omega)
    could_keep = np.fmax(year_round, high_without_dip) >= min_profitability
    could_keep |= diagnosis.dormancy.is_out_of_season & (
        quantity[:, -12:] >= target_demand[:, None]
    ).any(axis=1)
    is_spared = (advice == CURTAIL) & could_keep
    advice[is_spared] = WATCH

    return Assessment(
        forecast=forecast,
        evidence=evidence,
        index=best.index,
        index_low=index_low,
        index_high=index_high,
        probit=best.probit + _TIE_BREAK * np.arcsinh(best.size_probit) * (forecast.sale_chance < 1),
        profitability=ndtr(best.probit),
        profitability_low=low,
        profitability_high=high,
        year_round_profitability=year_round,
        order=best.order,
        expected_profit_order=_expected_profit_order(costs, forecast),
        hit_rate=hits / fitted.months,
        advice=advice,
        is_spared_for_season=is_spared,
    )


def _index_interval(
    evidence: Evidence, fitted: Fitted, index: Floats, alpha: float, invert: Inversion
) -> tuple[Floats, Floats]:
    scores = float(ndtri(alpha / 2)) * np.array([[1], [-1]])
    low, high = ConfidenceLimits(evidence, invert).index_at(scores)
    # A corrected sd also moves the interval, and an adjustment may only widen it.
    if len(rows := np.flatnonzero(evidence.fit.sd != fitted.fit.sd)):
        plain = ConfidenceLimits(replace(evidence, fit=fitted.fit)[rows], invert).index_at(scores)
        low[rows], high[rows] = np.minimum(low[rows], plain[0]), np.maximum(high[rows], plain[1])
    # A forecast with heavy tails is more cautious than limits for normal demand.
    estimate = np.where(fitted.forecast.is_normal, np.nan, index)
    return np.fmin(low, estimate), np.fmax(high, estimate)


def _year_round_profitability(fitted: Fitted, best: TargetOrder) -> Floats:
    found = np.full(len(fitted.model), np.nan)
    if len(rows := np.flatnonzero(fitted.year.is_seasonal)):
        forecast, year, best = fitted.forecast[rows], fitted.year[rows], best[rows]
        t = forecast.unbiasing * (year.centres.T - best.scaled_target) / forecast.spread
        indices = np.where(
            forecast.is_normal, t, scales.normal_score(t, forecast.degrees_of_freedom)
        )
        found[rows] = year.sale_chance * sum(profitability(indices, best.scaled_omega)) / 12
    return found


def _expected_profit_order(costs: Costs, forecast: Forecast) -> Floats:
    """The classical newsvendor order, best on average. Infinite when leftovers are free."""
    ratio = costs.critical_ratio
    return np.where(ratio < 1, forecast.quantile(ratio), np.inf)
