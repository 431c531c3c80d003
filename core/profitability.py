"""Profitability AC, the chance of reaching the target under the best order (paper, section 3.2).

Over a real catalog AC rounds to 0 or 1 for many products, so products are compared and
converted through its probit Φ⁻¹(AC), which never does.
"""

import numpy as np
from scipy.special import erfcx, ndtr, ndtri_exp

from .arrays import Bools, Floats, Numbers, broadcast
from .costs import Costs

_SQRT_2 = np.sqrt(2)
_MOST_NEWTON_STEPS = 100


def profitability(index: Numbers, omega: Numbers) -> Floats:
    """AC of Eq. 4."""
    return np.asarray(ndtr(probit(index, omega)))


def half_width(index: Floats, omega: Floats) -> Floats:
    """G of Eq. 4, for finite ω: half the range of demand that reaches the target, in sds."""
    m = np.tanh(omega / 2) / 2
    outer = m * np.abs(index) + np.sqrt((m * index) ** 2 + m * omega)
    # For a negative index the paper's sum cancels; this is the same value, rationalised.
    return np.where(index >= 0, outer, m * omega / outer)


def probit(index: Numbers, omega: Numbers) -> Floats:
    """Φ⁻¹(AC), accurate for any index. With ω infinite it is the index itself."""
    index, omega = broadcast(index, omega)
    if (is_one_sided := np.isinf(omega)).all():
        return index.copy()
    return np.where(is_one_sided, index, _probit(index, np.where(is_one_sided, 1.0, omega))[0])


def probit_and_slope(index: Numbers, omega: Numbers) -> tuple[Floats, Floats]:
    """Φ⁻¹(AC) and its derivative by the index."""
    index, omega = broadcast(index, omega)
    is_one_sided = np.isinf(omega)
    omega = np.asarray(np.where(is_one_sided, 1.0, omega), dtype=np.float64)
    value, side, scaled_tail = _probit(index, omega)
    # The order is optimal, so dAC/dI = φ(near) − φ(far).
    slope = -np.expm1(-omega) * erfcx(side * value / _SQRT_2) / scaled_tail
    return np.where(is_one_sided, index, value), np.where(is_one_sided, 1.0, slope)


def _probit(index: Floats, omega: Floats) -> tuple[Floats, Floats, Floats]:
    """For finite ω. Also which tail it came from, and that tail without its exponential factor."""
    g = half_width(index, omega)
    near, far = g - omega / (2 * g), g + omega / (2 * g)
    # AC = Φ(near) − Φ(−far). Take whichever of AC and 1 − AC lies in a tail, and leave out
    # the factor exp(−near²/2) that underflows. Note that far² − near² = 2ω.
    side = np.where(near > 0, 1.0, -1.0)
    scaled_tail = erfcx(np.abs(near) / _SQRT_2) + side * np.exp(-omega) * erfcx(far / _SQRT_2)
    return -side * ndtri_exp(np.log(scaled_tail / 2) - near**2 / 2), side, scaled_tail


def index_at_probit(target: Numbers, omega: Numbers) -> Floats:
    """The index whose profitability is Φ(target): AC's inverse."""
    target, omega = broadcast(target, omega)
    # The probit is concave and never above the index, so Newton's method climbs to the root.
    index = target.flatten()
    rows = np.flatnonzero(np.isfinite(omega))
    wanted, omega = index[rows], omega.ravel()[rows]
    for _ in range(_MOST_NEWTON_STEPS):
        if not len(rows):
            break
        value, slope = probit_and_slope(index[rows], omega)
        step = (wanted - value) / slope
        index[rows] += step
        is_open = np.abs(step) > 1e-6 * (1 + np.abs(index[rows]))  # the error is near its square
        rows, wanted, omega = rows[is_open], wanted[is_open], omega[is_open]
    return index.reshape(target.shape)


def convert_index(index: Numbers, omega_from: Numbers, omega_to: Numbers) -> Floats:
    """The index that is as profitable under other costs (paper, section 4)."""
    return index_at_probit(probit(index, omega_from), omega_to)


def best_order(costs: Costs, target_demand: Floats, index: Floats, sd: Floats) -> Floats:
    """Q* of Eq. 3, the order most likely to reach the target.

    It is infinite when leftovers are free and shortages are not.
    """
    omega = costs.omega
    g = half_width(index, np.where(np.isinf(omega), 1.0, omega))
    share = costs.shortage_cost * (costs.margin + costs.excess_cost)
    order = target_demand + 2 * sd * g * share / (costs.margin * costs.total_stake)
    return np.where(np.isinf(omega) & (costs.shortage_cost > 0), np.inf, order)


def achievable_limits(costs: Costs, target_demand: Floats, order: Floats) -> tuple[Floats, Floats]:
    """LAL and UAL: the least and the most demand at which `order` reaches the target."""
    surplus = order - target_demand
    with np.errstate(divide="ignore", invalid="ignore"):
        rise = surplus * costs.excess_cost / (costs.margin + costs.excess_cost)
        room = surplus * costs.margin / costs.shortage_cost
    least = target_demand + np.where(costs.excess_cost > 0, rise, 0)
    most = order + np.where(costs.shortage_cost > 0, room, np.inf)
    return np.where(surplus >= 0, least, np.inf), most


def reaches_target(costs: Costs, target_demand: Floats, order: Floats, demand: Floats) -> Bools:
    """For each product (row) and month (column), whether `order` would have reached the target."""
    least, most = achievable_limits(costs, target_demand, order)
    # Whole-number demand often lands exactly on a limit; rounding must not decide such a month.
    return (demand >= least[:, None] * (1 - 1e-12)) & (demand <= most[:, None] * (1 + 1e-12))
