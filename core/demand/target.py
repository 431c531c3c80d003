"""The order most likely to reach a target, and that chance, under any forecast."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ..arrays import Columns, Floats, Ints, Numbers
from ..costs import Costs
from ..numerics.roots import solve_rising
from ..profitability import achievable_limits, best_order, half_width, index_at_probit, probit
from . import scales
from .forecast import Forecast

_SURE = 8.0  # a normal score that leaves no chance worth counting


@dataclass(frozen=True)
class TargetOrder(Columns):
    order: Floats  # infinite when leftovers are free and shortages are not
    index: Floats  # the one that gives this chance in the paper's model
    probit: Floats  # Φ⁻¹ of the chance
    size_probit: Floats  # the same, given a sale
    scaled_target: Floats  # the target demand and ω as they look on the forecast's scale
    scaled_omega: Floats


def order_for_target(forecast: Forecast, costs: Costs, target_demand: Floats) -> TargetOrder:
    is_normal = forecast.is_normal
    return TargetOrder.merge(
        [
            (rows, method(forecast[rows], costs[rows], target_demand[rows]))
            for method, applies in ((_by_formula, is_normal), (_by_search, ~is_normal))
            if len(rows := np.flatnonzero(applies))
        ]
    )


def chance_of_target(
    forecast: Forecast, costs: Costs, target_demand: Floats, order: Floats
) -> Floats:
    """The chance that `order` reaches the target. At its highest it is the profitability."""
    centre = forecast.centre + (forecast.unbiasing - 1) * (forecast.centre - target_demand)
    limits = achievable_limits(costs, target_demand, order)
    return replace(forecast, centre=centre).chance_between(*limits)


def with_sale_chance(size_probit: Floats, sale_chance: Numbers) -> Floats:
    """Φ⁻¹ of the chance of a sale times the chance that its size will do."""
    if np.all(sale_chance == 1):
        return size_probit
    joint = ndtri_exp(np.log(sale_chance) + log_ndtr(size_probit))
    return np.where(sale_chance == 1, size_probit, joint)


def _by_formula(forecast: Forecast, costs: Costs, target_demand: Floats) -> TargetOrder:
    """The paper's Eqs. 3 and 4."""
    index = forecast.unbiasing * (forecast.centre - target_demand) / forecast.spread
    chance = probit(index, costs.omega)
    order = best_order(costs, target_demand, index, forecast.spread)
    return TargetOrder(order, index, chance, chance, target_demand, costs.omega)


def _by_search(forecast: Forecast, costs: Costs, target_demand: Floats) -> TargetOrder:
    omega = costs.omega
    edge = np.maximum(forecast.edges(target_demand, np.inf)[0], 0.5 * forecast.is_whole)
    scaled_target = scales.to_scale(edge, forecast.power)
    least = np.where(forecast.is_whole, edge + 0.5, edge)
    order = np.where(costs.shortage_cost > 0, np.inf, least)
    size_probit = -scales.normal_score(forecast.t_of(edge), forecast.degrees_of_freedom)
    # Where any sale will do, its size is no risk, and only the chance of a sale is left.
    is_sure = forecast.is_whole & (edge < 1) & np.isinf(omega)
    size_probit[is_sure] = np.maximum(size_probit[is_sure], 0) + _SURE
    scaled_target[is_sure] = np.minimum(scaled_target, forecast.centre)[is_sure]
    scaled_target[is_sure] -= _SURE * forecast.spread[is_sure]
    scaled_omega = omega.copy()
    if len(rows := np.flatnonzero(np.isfinite(omega))):
        part = forecast[rows]
        rise = _best_rise(part, edge[rows], omega[rows])
        near, far = (
            scales.to_scale(edge[rows] + each, part.power) - scaled_target[rows]
            for each in (rise, rise * np.exp(omega[rows]))
        )
        with np.errstate(divide="ignore"):
            scaled_omega[rows] = np.clip(np.log(far / near), 1e-9, omega[rows])
        order[rows], size_probit[rows] = _best_near(part, costs[rows], target_demand[rows], rise)
    chance = with_sale_chance(size_probit, forecast.sale_chance)
    index = index_at_probit(chance, omega)
    return TargetOrder(order, index, chance, size_probit, scaled_target, scaled_omega)


def _best_rise(forecast: Forecast, target: Floats, omega: Floats) -> Floats:
    """How far over the target the range of sizes that reach it should start.

    It ends e^ω times as far over, so at the best order the density at its start is e^ω times
    that at its end.
    """

    def miss(rows: Ints, log_rise: Floats) -> tuple[Floats, Floats]:
        part, ends = forecast[rows], np.exp([log_rise, log_rise + omega[rows]])
        size = target[rows] + ends
        t, stretch = part.t_of(size), scales.scale_slope(size, part.power)
        z = scales.normal_score(t, part.degrees_of_freedom)
        bend = scales.normal_score_slope(t, z, part.degrees_of_freedom)
        log_density = np.log(bend * stretch) - z * z / 2
        fall = ends * (z * bend * stretch / part.spread + (1 - part.power) / size)
        return log_density[0] - log_density[1] - omega[rows], fall[1] - fall[0]

    # The paper's range, as if the scale were plain, is a close start.
    t = forecast.t_of(target)
    end = forecast.size_at(t + 2 * half_width(-t, omega) / -np.expm1(-omega))
    guess = np.log(np.maximum(end - target, 1e-12 * target)) - omega
    return np.exp(solve_rising(miss, guess, guess - 4, guess + 4, tolerance=0.01))


def _best_near(
    forecast: Forecast, costs: Costs, target_demand: Floats, rise: Floats
) -> tuple[Floats, Floats]:
    """The order, and the probit of its chance. For whole sizes, the best of the nearest ranges."""
    first = np.maximum(forecast.edges(target_demand, np.inf)[0] + 0.5, 1)
    steps = np.array([[0.0], [1.0]]) if forecast.is_whole.any() else np.zeros((1, 1))
    whole = np.maximum(np.floor(target_demand + rise), first) + steps - target_demand
    rise = np.where(forecast.is_whole, np.maximum(whole, 0), rise)
    order = target_demand + rise * (costs.margin + costs.excess_cost) / costs.excess_cost
    most = target_demand + rise * np.exp(costs.omega)
    found = _probit_between(*forecast.size_scores(target_demand + rise, most))
    best = np.argmax(found, axis=0), np.arange(len(first))
    return order[best], found[best]


def _probit_between(low: Floats, high: Floats) -> Floats:
    """Φ⁻¹(Φ(high) − Φ(low)), from whichever tail keeps its digits."""
    near, far = np.minimum(-low, high), np.maximum(-low, high)
    is_likely = near > 1
    inner, outer = log_ndtr(np.where(is_likely, -near, near)), log_ndtr(-far)
    ratio = np.minimum(np.exp(outer - inner), np.where(is_likely, 1, 1 - 1e-15))
    side = np.where(is_likely, -1.0, 1.0)
    return np.asarray(side * ndtri_exp(inner + np.log1p(-side * ratio)))
