"""The order policy: from each period's forecast to its order, and to what the orders earn.

An order tops up the stock that is expected to be left when it arrives (the projected inventory
level of van Jaarsveld and Arts, 2024). The level rises while its top unit is better ordered now
than with the next delivery (Nahmias, 1976), and better than never:

    gain · P(needed before the next delivery) > holding + loss · P(expires, but not if it came then)
    gain · P(sold before it expires)          > holding + loss · P(expires)

`gain` is the margin and the shortage cost, `loss` the cost and the disposal cost, and `holding`
what the unit pays until the next delivery. The chances are read off paths of demand. For a life of
one period this is the newsvendor's quantile, which `newsvendor.py` finds without the paths.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from math import isinf

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, Singles
from ..demand.forecast import Hurdle
from ..ordering import HIGHEST_SERVICE_LEVEL, Terms
from ..profit_ranges import SCORES
from .paths import PATH_SCORES, PATHS, draw
from .stock import Lots, OnHand, Ordering, Routine, Supply, Turnover, column, joined, run, summed

USUAL_WEEKS = 3  # the median of so many stands for the weeks before and after a forecast
_HALVINGS = 10  # find a level to a thousandth of the most that any path needs


@dataclass(frozen=True)
class Levels(Columns):
    """For each delivery: under a projected stock of `reorder`, order up to `up_to`."""

    reorder: Floats
    up_to: Floats

    @property
    def by_period(self) -> "Levels":
        """From a row for each product to one for each period."""
        return Levels(self.reorder.T, self.up_to.T)


@dataclass(frozen=True)
class Schedule(Columns):
    """What the policy is expected to do. One row a product, and a column for each period."""

    levels: Levels
    order: Floats
    stock: Floats  # on the shelf before the period's own order
    sales: Floats
    waste: Floats
    held: Floats
    profit_quantiles: Floats  # of all periods together, at each of SCORES
    most_profit: Floats  # that any demand could bring
    expiring: Floats  # of the stock on hand, in these periods


@dataclass(frozen=True)
class Outlook:
    """The coming periods, from the first planned one to some weeks past the last."""

    demand: Hurdle
    is_open: Bools
    planned: int  # periods
    cycle: int

    def __getitem__(self, products: Ints) -> "Outlook":
        return replace(self, demand=self.demand[:, products])

    def padded(self, before: int, after: int) -> "Outlook":
        """With usual weeks on both sides."""
        count, span = len(self.is_open), USUAL_WEEKS * self.cycle

        def pad(values: Floats) -> Floats:
            ends = np.stack([values[:span], values[-span:]])
            first, last = np.sort(ends.reshape(2, USUAL_WEEKS, self.cycle, -1), axis=1)[:, 1]
            early, late = np.arange(-before, 0), np.arange(max(self.planned + after - count, 0))
            whole = [first[early % self.cycle], values, last[late % self.cycle]]
            return np.concatenate(whole)[: before + self.planned + after]

        own = self.demand
        chance, centre, spread = map(pad, (own.sale_chance, own.centre, own.spread))
        demand = Hurdle.on_roots(chance, centre, spread, own.is_whole[0])
        return replace(
            self, demand=demand, is_open=pad(self.is_open[:, None].astype(float))[:, 0] > 0
        )


def simulate(
    outlook: Outlook, factors: Floats, terms: Terms, supply: Supply, on_hand: OnHand | None
) -> Schedule:
    """For products of one routine. Without `on_hand`, each path starts from its usual stock."""
    life, ages, today, count = supply.shelf_life[0], supply.ages, supply.settling, outlook.planned
    outlook = outlook.padded(today, ages + 21)
    routine = supply.routine(outlook.is_open, today)
    demand = draw(outlook.demand, factors, -today)
    policy = _Policy(routine, terms, supply.holding_cost, demand)

    def staggered(period: int, known: Sequence[Lots], found: Lots) -> Singles:
        """Paths that all began at once would all run out, and expire, at once."""
        has_begun = np.arange(PATHS) % ages <= period - routine.lead_time
        order = policy.order(period, known, found)
        return order if has_begun.all() else order * has_begun

    stop = today + count
    turnovers: Iterator[Turnover] = islice(
        run(routine, demand, range(stop), staggered), today, None
    )
    if on_hand is not None:
        is_undated = np.isnan(on_hand.expires) & (on_hand.arrives < 0)
        usual = next(turnovers).before if is_undated.any() and not isinf(life) else {}
        policy.arrivals = _arrivals(on_hand, routine, today, usual, len(factors))
        turnovers = run(routine, demand, range(today, stop), policy.order, policy.arrivals)

    means, profit = [], np.zeros(factors.shape, dtype=np.float32)
    for each in turnovers:
        stock = summed([0 * each.order, *each.before.values()])
        amounts = each.order, stock, each.sales, each.waste, each.held
        means.append([amount.sum(axis=1) for amount in amounts])
        profit += each.profit(terms.costs, supply.holding_cost)
    order, stock, sales, waste, held = np.array(means, float).transpose(1, 2, 0) / PATHS
    # Until a new delivery can expire, all waste is of the stock on hand.
    is_new = np.cumsum(order, axis=1) > 0
    is_old = np.cumsum(is_new, axis=1) < life
    levels = Levels(*policy.levels[:, today:stop].transpose(0, 2, 1))
    expiring = (waste * is_old).sum(axis=1) * (on_hand is not None)
    most = np.where(sales.any(axis=1), np.inf, 0)  # more demand brings more orders
    return Schedule(levels, order, stock, sales, waste, held, _quantiles(profit), most, expiring)


def topping_up(routine: Routine, terms: Terms, levels: Levels, expected: Floats) -> Ordering:
    """The policy at given levels. They and the expected demand have a row for each period."""
    shelf = _Projection(routine, terms, expected)
    return lambda at, known, _: shelf.top_up(shelf.stock(at, known), levels[at])


class _Projection:
    """What is known when an order is placed."""

    def __init__(self, routine: Routine, terms: Terms, expected: Floats) -> None:
        self.routine, self.expected = routine, column(expected)
        self.expected_before = _running(self.expected)
        self.pack = column(terms.pack_size)
        self.least = column(terms.allowed_around(terms.pack_size)[1])

    def stock(self, period: int, known: Sequence[Lots]) -> Singles:
        """What will be of use beside this delivery, if demand is as expected."""
        stock = known[0]
        for at, arriving in enumerate(known[1:], period - self.routine.lead_time):
            stock = joined(self.routine.sell(stock, self.expected[at], at)[0], arriving)
        before, stop = self.expected_before, self.routine.served_until(period)
        served: Singles = before[stop] - before[period]
        return served - self.shortfall(stock, before, period, stop)

    def shortfall(self, stock: Lots, before: Singles, start: int, stop: int) -> Singles:
        """The units that `stock` lacks to serve those periods; negative if it has some to spare.

        `before` holds the demand before each period.
        """
        left = summed(stock.values())
        short: Singles = before[stop] - before[start] - left
        for last in sorted(each for each in stock if each < stop - 1):
            left = left - stock[last]
            # Old stock that stands behind the new is not sold before it expires.
            since = start if self.routine.freshest_first else int(last) + 1
            short = np.maximum(short, before[stop] - before[since] - left)
        return short

    def top_up(self, stock: Singles, levels: Levels) -> Singles:
        packs = np.rint((column(levels.up_to) - stock) / self.pack)
        order = np.maximum(packs * self.pack, self.least) * (stock < column(levels.reorder))
        return np.asarray(order)


class _Policy(_Projection):
    """Finds each delivery's levels, on paths that have followed the earlier ones."""

    def __init__(self, routine: Routine, terms: Terms, holding: Floats, paths: Singles) -> None:
        super().__init__(routine, terms, paths.mean(axis=2))
        self.costs, self.holding_cost, self.before = terms.costs, holding, _running(paths)
        self.levels = np.zeros((2, *paths.shape[:2]))
        self.arrivals: Mapping[int, Lots] = {}

    def order(self, period: int, known: Sequence[Lots], found: Lots) -> Singles:
        projected, routine = self.stock(period, known), self.routine
        stop, last = routine.served_until(period), routine.last_period(period)
        # For each period served, the highest level whose top unit is sold by its end.
        reached: list[Singles] = []
        due = np.float32(0) * projected
        for end in range(period + 1, stop + 1):
            reach = self.shortfall(found, self.before, period, end) + projected - due
            reached.append(np.maximum(reach, reached[-1]) if reached else reach)
            due = summed([due, *self.arrivals.get(end, {}).values()])
        held = reached[: len(reached) - (stop > last)] if self.holding_cost.any() else []
        needed, holding = reached[-1], self.holding_cost
        sold, taken = self._sold(found, period, needed - projected, 1), needed
        if routine.freshest_first and stop <= last < np.inf:
            wanted = self.before[stop] - self.before[period]
            taken = np.maximum(needed, wanted - _lasting(found, stop) + projected)

        def level(step: Singles) -> Floats:
            reaches = [each + projected for each in sold]
            return self._level(step, holding, needed, taken, reaches, held)

        up_to = level(self.pack)
        lingers = routine.lead_time > 0 and holding.any()
        if stop <= last and (lingers or routine.freshest_first):
            # What the later deliveries will do depends on the level, so it is found again.
            if lingers:
                holding = holding * self._lingering(period, needed, up_to)
            if routine.freshest_first:
                lost = np.maximum(needed - column(up_to), 0).mean(axis=1, keepdims=True)
                wanted = self.expected_before[stop] - self.expected_before[period]
                sold = self._sold(found, period, needed - projected, 1 - lost / (wanted + 1e-9))
            up_to = level(self.pack)
        reorder = level(self.least) if (self.least > self.pack).any() else up_to
        self.levels[:, period] = reorder - self.least[:, 0] / 2, up_to
        order = self.top_up(projected, Levels(*self.levels[:, period]))
        return np.broadcast_to(order, self.before[0].shape)

    def _lingering(self, start: int, needed: Singles, level: Floats) -> Floats:
        """The factor by which holding costs more than the days until the next delivery show.

        That delivery is ordered before it is known what is left. So a unit that is left over is the
        likelier to be left again, as far as the two deliveries' needs go together. Looking two
        deliveries ahead (Zipkin, 2008), it is at most 2.
        """
        stop = self.routine.next_delivery[start]

        def surprise(first: int, end: int) -> Singles:
            expected = self.expected_before[end] - self.expected_before[first]
            return np.asarray(self.before[end] - self.before[first] - expected)

        left = column(level) - needed
        foreseen = left + surprise(stop - self.routine.lead_time, stop)
        later = surprise(stop, self.routine.next_delivery.get(stop, stop))
        later += np.maximum(foreseen, 0) - np.maximum(left, 0)
        now, later = (each - each.mean(axis=1, keepdims=True) for each in (needed, later))
        norms = np.linalg.norm(now, axis=1) * np.linalg.norm(later, axis=1)
        correlation = np.clip((now * later).sum(axis=1) / (norms + 1e-9), 0, 1)
        together = 2 / np.pi * np.arcsin(correlation)  # of the two events, by Sheppard's formula
        return np.asarray(1 / np.maximum(1 - together, 1 / 2), dtype=float)

    def _sold(
        self, stock: Lots, start: int, needed: Singles, fill: Singles | float
    ) -> list[Singles]:
        """The units of a delivery that sell before it expires, and before the next one does."""
        last, following = self.routine.last_period(start), self.routine.next_delivery[start]
        if isinf(last):
            return []

        def sold_before(stop: int) -> Singles:
            if not self.routine.freshest_first or stop <= following:
                return np.maximum(needed, self.shortfall(stock, self.before, start, stop))
            # Later deliveries stand in front of it, and bring the share `fill` of the demand. To
            # sell it in place of an older unit saves nothing, so demand must reach past those too.
            ends = slice(following, stop + 1)
            in_front = fill * (self.expected_before[ends] - self.expected_before[following])
            beyond = (self.before[ends] - in_front).max(axis=0) - self.before[start]
            return np.asarray(np.maximum(needed, beyond - _lasting(stock, following)))

        stops = int(last) + 1, min(int(last) + 1 + following - start, len(self.expected))
        return [sold_before(stop) for stop in stops]

    def _level(
        self,
        step: Singles,
        holding: Floats,
        needed: Singles,
        taken: Singles,
        sold: list[Singles],
        held: list[Singles],
    ) -> Floats:
        """The highest at which the `step` units around it pay, by bisection.

        Units from `needed` up to `taken` are sold, but in place of older ones that then expire.
        """
        costs, half = self.costs, step / 2
        gain = costs.margin + costs.shortage_cost
        clipped = np.empty_like(needed)

        def share_under(reach: Singles, level: Floats) -> Floats:
            """Of the units around the level, and of the paths."""
            np.subtract(reach, column(level) - half, out=clipped)
            np.minimum(clipped, step, out=clipped).clip(0, np.inf, out=clipped)
            return np.asarray(np.einsum("ps->p", clipped) / (PATHS * step[:, 0]))

        low, width = np.zeros(len(step)), np.maximum(needed.max(axis=1), 0) + half[:, 0]
        for _ in range(_HALVINGS):
            width = width / 2
            level = low + width
            need = share_under(needed, level)
            cost = 0 * need
            for reach in held:
                share = need if reach is needed else share_under(reach, level)
                cost = cost + holding * (1 - share)
            pays = need > 1 - HIGHEST_SERVICE_LEVEL
            if sold:
                in_vain = 0 if taken is needed else share_under(taken, level) - need
                sale, if_later = (share_under(reach, level) - in_vain for reach in sold)
                pays &= gain * sale > cost + costs.excess_cost * (1 - sale)
                cost = cost + costs.excess_cost * (if_later - sale)
            pays &= gain * need > cost
            low = np.where(pays, level, low)
        return np.asarray(low + width / 2 * (low > 0))


def _arrivals(
    on_hand: OnHand, routine: Routine, today: int, usual: Lots, products: int
) -> dict[int, Lots]:
    """Undated stock is shared among the ages as the `usual` stock is, or else is yesterday's."""
    arrives = today + np.maximum(on_hand.arrives, 0)
    fresh = np.array([routine.last_period(each) for each in (today + on_hand.arrives).tolist()])
    expires = np.where(np.isnan(on_hand.expires), np.maximum(fresh, today), today + on_hand.expires)
    expires[expires >= max(routine.next_delivery, default=np.inf)] = np.inf  # past all that counts
    quantity = on_hand.quantity
    arrivals: dict[int, Lots] = {}

    def add(period: int, last: float, units: Floats) -> None:
        lot = {last: column(np.bincount(on_hand.product, units, products))}
        arrivals[period] = joined(arrivals.get(period, {}), lot)

    if usual:
        means = np.array([each.mean(axis=1) for each in usual.values()])[:, on_hand.product]
        is_shared = np.isnan(on_hand.expires) & (on_hand.arrives < 0) & (means.sum(axis=0) > 0)
        for last, share in zip(usual, means / np.maximum(means.sum(axis=0), 1e-30), strict=True):
            add(today, last, quantity * share * is_shared)
        quantity = quantity * ~is_shared
    for period, last in sorted(set(zip(arrives.tolist(), expires.tolist(), strict=True))):
        add(period, last, quantity * ((arrives == period) & (expires == last)))
    return arrivals


def _lasting(stock: Lots, period: int) -> Singles:
    return summed(units for last, units in stock.items() if last >= period)


def _running(amounts: Singles) -> Singles:
    """The sum before each period, and after the last."""
    before = np.zeros((len(amounts) + 1, *amounts.shape[1:]), dtype=np.float32)
    for period, each in enumerate(amounts):
        np.add(before[period], each, out=before[period + 1])
    return before


def _quantiles(profit: Singles) -> Floats:
    """At SCORES. Past the outermost path they go on along the line from the median to it."""
    rising, middle = np.sort(profit, axis=1).astype(float), PATHS // 2
    place = np.interp(SCORES, PATH_SCORES, np.arange(PATHS))
    below, above = (rising[:, edge(place).astype(int)] for edge in (np.floor, np.ceil))
    apart = below + place % 1 * (above - below) - rising[:, middle, None]
    stretch = np.maximum(np.abs(SCORES) / PATH_SCORES[-1], 1)
    return np.asarray(rising[:, middle, None] + stretch * apart)
