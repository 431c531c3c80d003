"""Restating past profit to the size of the coming month's plan.

A dozen monthly figures cannot show that July is twice June, or that a product has just been
dropped; the daily forecast can. Its noise must not make one of two equal products look better,
though. So the whole shop's change is applied to all alike. A product's own is applied as far as
such changes have come true in this catalog, or when it is stark.
"""

import numpy as np

from ..arrays import Floats, Ints, count_by_row
from .planning import Plan

_NOISE = 0.08  # a change from month to month that is as likely the forecast's own wobble
_RECENT_MONTHS = 12
_COMPARABLE = 10.0  # a product that changed by more than this factor has come or gone
_STARK = 0.5  # the log of a product's own change at which half of it is applied
_COUNTING = 4.0  # standard deviations of a count, added to that
_SURE = 2.0  # standard errors of a slope that is taken for noise
_LEAST, _MOST = 0.05, 3.0  # of a product's own factor
# A month of days averages out most noise, so a drift too faint to see still biases the mean.
_UNSEEN_DRIFT = 1.5  # the variance of that bias, over the mean's own; set by simulation


def restated_profit(plan: Plan) -> tuple[Floats, Floats]:
    """Also the variance that own factors and drift add to each mean, over that of a month."""
    # Not by the orders, which for a slow seller jump between 0 and 1 a day.
    then, now = plan.volume[:, :-1], plan.volume[:, -1:]
    shop = _shop_factor(then, now)
    profit = plan.profit * shop
    own = np.log(np.clip(now / np.maximum(shop * then, 1e-100), _LEAST, _MOST))
    stark = _STARK + _COUNTING / np.sqrt(np.maximum(then, now) + 1)
    starkness = np.square(np.square(own / stark))
    trust = _share_come_true(np.where(starkness < 1, own, np.nan), profit)
    restated = profit * np.exp(own * (trust + starkness) / (1 + starkness))

    # The coming plan's noise moves all restated months alike. Past plans show how large it is.
    noise = _mean(np.diff(restated - profit * np.exp(own * starkness / (1 + starkness))) ** 2) / 2
    variance = _mean((restated - _mean(restated)) ** 2)
    of_factor = np.minimum(noise / np.maximum(variance, 1e-300), 1)[:, 0]
    return restated, of_factor + _UNSEEN_DRIFT / _count(restated)


def _share_come_true(own: Floats, profit: Floats) -> float:
    """The slope of past profit on past plans, within products. Within its noise it counts as 0."""
    relative = profit / np.maximum(_mean(np.abs(profit)), 1e-300) + 0 * own
    planned, earned = _mean(own) - own, relative - _mean(relative)
    weight = 1 / np.maximum(_mean(earned**2), _NOISE**2)
    products = np.nan_to_num(weight * planned * earned)
    if (together := products.sum()) <= 0:
        return 0.0
    slope = together / np.nansum(weight * planned**2)
    surety = 1 - _SURE**2 * np.square(products).sum() / together**2
    return float(np.clip(slope * surety, 0, 1))


def _mean(values: Floats) -> Floats:
    """Of each row's known values, or 0."""
    return np.asarray(np.nansum(values, axis=1) / _count(values))[:, None]


def _count(values: Floats) -> Ints:
    """Of each row's known values, or 1."""
    return np.maximum(count_by_row(~np.isnan(values)), 1)


def _shop_factor(then: Floats, now: Floats) -> Floats:
    """For each past month, the coming month's expected demand over its own, as far as trusted."""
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
