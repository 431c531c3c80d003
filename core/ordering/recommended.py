"""The recommended order: the most profitable of those that keep the target likely.

Expected profit is concave in the order, and the chance of the target has one peak. So the answer
is the newsvendor's order, or else the nearest one towards that peak whose chance is enough.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats
from ..costs import Costs
from ..demand.forecast import Forecast
from ..demand.target import chance_of_target
from .money import Money, expected_money

# When leftovers are free no order is too large, so one that almost never sells out will do.
_HIGHEST_SERVICE_LEVEL = 0.999
_DIGITS_OF_SD = 3  # goods that need no whole units are ordered to a thousandth of their sd
# With whole-number demand the chance is jagged, so a search also tries this many neighbours.
_NEIGHBOURS = 4


@dataclass(frozen=True)
class Recommendation(Columns):
    order: Floats
    chance: Floats
    money: Money


def recommend(
    target_demand: Floats,
    forecast: Forecast,
    costs: Costs,
    likeliest_order: Floats,
    pack_size: Floats,
    min_order: Floats,
    *,
    min_chance: float,
) -> Recommendation:
    """Orders are whole packs, and 0 or at least `min_order`. NaN sets no such rule.

    `likeliest_order` is the one with the highest chance of the target: the paper's Q*.
    """
    finest = 10 ** (np.floor(np.log10(np.maximum(forecast.sd, 1e-200))) - _DIGITS_OF_SD)
    pack = np.where(np.isnan(pack_size), finest, pack_size)
    fewest = np.ceil(np.nan_to_num(min_order) / pack * (1 - 1e-12))
    # An order of exactly the target demand must not miss it by a rounding error.
    offer = _Offer(forecast, costs, target_demand * (1 - 1e-12), pack, fewest)

    packs = _most_profitable(offer)
    rows = np.flatnonzero(offer.chance(packs) < min_chance)
    likeliest = _likeliest(offer[rows], likeliest_order[rows])
    can_reach = offer[rows].chance(likeliest) >= min_chance
    rows = rows[can_reach]
    packs[rows] = _last_with_chance(offer[rows], likeliest[can_reach], packs[rows], min_chance)

    order = offer.units(packs)
    return Recommendation(order, offer.chance(packs), expected_money(forecast, costs, order))


@dataclass(frozen=True)
class _Offer(Columns):
    """The orders that can be placed, counted in packs."""

    forecast: Forecast
    costs: Costs
    target_demand: Floats
    pack: Floats
    fewest: Floats

    def units(self, packs: Floats) -> Floats:
        units = packs * self.pack
        return np.where(self.pack > 1e-7, np.round(units, 9), units)

    def chance(self, packs: Floats) -> Floats:
        return chance_of_target(self.forecast, self.costs, self.target_demand, self.units(packs))

    def reaches(self, packs: Floats, min_chance: float) -> Bools:
        return (packs >= self.fewest) & (self.chance(packs) >= min_chance)


def _most_profitable(offer: _Offer) -> Floats:
    costs = offer.costs
    service_level = 1 - costs.excess_cost / costs.total_stake
    service_level[costs.excess_cost == 0] = _HIGHEST_SERVICE_LEVEL
    ideal = offer.forecast.quantile(service_level) / offer.pack
    below = np.where(np.floor(ideal) >= offer.fewest, np.floor(ideal), 0)
    above = np.where(ideal > 0, np.maximum(np.ceil(ideal), offer.fewest), 0)
    packs = np.where(ideal - below < above - ideal, below, above)
    # Between close neighbours the nearer is the better, which spares the integrals.
    rows = np.flatnonzero((above - below) * offer.pack > offer.forecast.sd / 100)
    part, both = offer[rows], np.stack([below[rows], above[rows]])
    profit = expected_money(part.forecast, part.costs, part.units(both)).profit
    packs[rows] = np.where(profit[1] > profit[0], above[rows], below[rows])
    return packs


def _likeliest(offer: _Offer, ideal: Floats) -> Floats:
    ideal = np.where(np.isinf(ideal), offer.forecast.quantile(1 - 1e-9), ideal)
    steps = np.arange(_NEIGHBOURS)[:, None] - (_NEIGHBOURS - 1) // 2
    near = np.maximum(np.floor(ideal / offer.pack) + steps, offer.fewest)
    return np.asarray(near[offer.chance(near).argmax(axis=0), np.arange(len(ideal))])


def _last_with_chance(offer: _Offer, good: Floats, goal: Floats, min_chance: float) -> Floats:
    """Going from `good`, whose chance is enough, as far as possible towards `goal`."""
    good, bad = good.copy(), goal.copy()
    for _ in range(np.finfo(float).nmant):
        if not len(rows := np.flatnonzero(np.abs(good - bad) > 1)):
            break
        middle = np.floor((good[rows] + bad[rows]) / 2)
        is_enough = offer[rows].reaches(middle, min_chance)
        good[rows[is_enough]], bad[rows[~is_enough]] = middle[is_enough], middle[~is_enough]
    steps = np.minimum(np.arange(1, _NEIGHBOURS + 1)[:, None], np.abs(goal - good))
    direction = np.sign(goal - good)
    is_enough = offer.reaches(good + direction * steps, min_chance)
    return np.asarray(good + direction * (steps * is_enough).max(axis=0, initial=0))
