"""Restating past profit to how busy the whole shop is expected to be.

A dozen monthly figures cannot show that July is twice June; the daily forecast can. The factor is
the same for every product, so its error cannot make one of two equal products look better.
"""

import numpy as np

from ..arrays import Floats
from .planning import Plan

_NOISE = 0.08  # a change from month to month that is as likely the forecast's own wobble
_RECENT_MONTHS = 12
_COMPARABLE = 10.0  # a product that changed by more than this factor has come or gone


def in_coming_season(plan: Plan) -> Floats:
    """`plan.profit`, each month scaled by the coming month's forecast over that month's own."""
    then, now = plan.volume, plan.demand.sum(axis=1, keepdims=True)
    is_comparable = (then < _COMPARABLE * now) & (now < _COMPARABLE * then)
    # Large products show the shop's course best, but one alone must not decide it.
    weight = is_comparable / np.sqrt(np.where(is_comparable, then + now, 1))
    is_known = is_comparable.any(axis=0)
    change = np.zeros(then.shape[1])
    change[is_known] = np.log((weight * now).sum(axis=0)[is_known]) - np.log(
        np.nansum(weight * then, axis=0)[is_known]
    )
    steps = np.diff(change[is_known], append=0)[-_RECENT_MONTHS:]
    trust = 1 - _NOISE**2 / max(steps @ steps / max(len(steps), 1), _NOISE**2)
    return plan.profit * np.exp(trust * change)
