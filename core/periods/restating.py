"""Restating past profit to the size of the coming month's plan.

A dozen monthly figures cannot show that July is twice June, or that a product has just been
dropped; the daily forecast can. Its noise must not make one of two equal products look better,
though. So the whole shop's change is applied to all alike, and a product's own only when stark.
"""

import numpy as np

from ..arrays import Floats
from .planning import Plan

_NOISE = 0.08  # a change from month to month that is as likely the forecast's own wobble
_RECENT_MONTHS = 12
_COMPARABLE = 10.0  # a product that changed by more than this factor has come or gone
_STARK = 0.5  # the log of a product's own change at which half of it is applied
_COUNTING = 4.0
_LEAST, _MOST = 0.05, 3.0  # of a product's own factor


def restated_profit(plan: Plan) -> Floats:
    then, now = plan.past_order, plan.order.sum(axis=1, keepdims=True)
    shop = _shop_factor(then, now)
    own = np.log(np.clip(now / np.maximum(shop * then, 1e-100), _LEAST, _MOST))
    # Small orders jump between 0 and 1 a day, so it takes more to be stark there.
    stark = _STARK + _COUNTING / np.sqrt(np.maximum(then, now) + 1)
    starkness = np.square(np.square(own / stark))
    return np.asarray(plan.profit * shop * np.exp(own * starkness / (1 + starkness)))


def _shop_factor(then: Floats, now: Floats) -> Floats:
    """For each past month, the coming month's orders over that month's, as far as trusted."""
    is_comparable = (then < _COMPARABLE * now) & (now < _COMPARABLE * then)
    # Large products show the shop's course best, but one alone must not decide it.
    weight = is_comparable / np.sqrt(np.where(is_comparable, then + now, 1))
    is_known = is_comparable.any(axis=0)
    change = np.zeros(then.shape[1])
    total_now, total_then = (np.nansum(weight * each, axis=0)[is_known] for each in (now, then))
    change[is_known] = np.log(total_now / total_then)
    steps = np.diff(change[is_known], append=0)[-_RECENT_MONTHS:]
    trust = 1 - _NOISE**2 / max(float(steps @ steps) / max(len(steps), 1), _NOISE**2)
    return np.asarray(np.exp(trust * change))
