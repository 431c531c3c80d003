"""Following the policy through demand that then came, and the rules to compare it with.

Arrays have a row for each period and a column for each product.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, Singles
from ..demand.forecast import Hurdle
from ..ordering import Terms
from .policy import Levels, topping_up
from .series import Series
from .stock import Lots, Ordering, Routine, Supply, column, run, summed

_RULE_WEEKS = 8
_RULE_COVER = 1.3  # times the mean demand; shops go by 1.1 to 1.6

# From a routine, its products, and which of the given periods stands for each of its own.
Rule = Callable[[Routine, Ints, Ints], Ordering]


@dataclass(frozen=True)
class Realised(Columns):
    order: Floats
    waste: Floats
    profit: Floats


def follow(
    rule: Rule,
    demand: Floats,
    expected: Floats,
    is_open: Bools,
    terms: Terms,
    supply: Supply,
    cycle: int,
) -> Realised:
    """The first week is repeated beforehand, so that the shelf starts with its usual stock.

    An open period of unknown demand is taken to go as expected, and its outcome is NaN.
    """
    is_unknown = np.isnan(demand) & is_open[:, None]
    demand = np.where(np.isnan(demand), expected * is_unknown, demand)
    count, amounts = len(demand), np.zeros((3, *demand.shape))
    week = min(cycle, count)
    for rows in supply.alike(demand.shape[1]):
        own, costs = supply[rows], terms.costs[rows]
        today = min(own.settling, count + int(own.lead_time[0]))
        after = count - week + np.arange(14) % week
        source = np.concatenate([np.arange(-today, 0) % week, np.arange(count), after])
        routine = own.routine(is_open[source], today)
        came = column(demand[:, rows][source])
        turnovers = run(routine, came, range(today + count), rule(routine, rows, source))
        for period, each in enumerate(islice(turnovers, today, None)):
            profit = each.profit(costs, own.holding_cost)
            amounts[:, period, rows] = each.order[:, 0], each.waste[:, 0], profit[:, 0]
    return Realised(*np.where(is_unknown, np.nan, amounts))


def at_levels(levels: Levels, expected: Floats, terms: Terms) -> Rule:
    """The policy as it was planned."""

    def rule(routine: Routine, rows: Ints, source: Ints) -> Ordering:
        return topping_up(routine, terms[rows], levels[:, rows][source], expected[:, rows][source])

    return rule


def as_listed(orders: Floats) -> Rule:
    """The same orders whatever is left, as a limit sets them."""
    return lambda _, rows, source: lambda at, *__: column(orders[source[at], rows])


def replay(
    planned: Levels,
    coming: Hurdle,
    past: Hurdle,
    demand: Floats,
    is_open: Bools,
    terms: Terms,
    supply: Supply,
    cycle: int,
) -> Floats:
    """The profit of each past period under the policy, without the cost of its paths.

    Each level stands as many standard deviations from the demand that it has to serve as the
    `planned` ones do from the `coming` demand.
    """
    mean, variance = (each * is_open[:, None] for each in (past.mean_on_roots(), past.variance()))
    coming_mean, coming_variance = coming.mean_on_roots(), coming.variance()

    def rule(routine: Routine, rows: Ints, source: Ints) -> Ordering:
        is_due = planned.reorder[:, rows].any(axis=1)
        periods = np.flatnonzero(is_due)
        ends = np.append(periods[1:], len(coming_mean))
        ends = np.minimum(ends, periods + routine.shelf_life).astype(int)
        served = _sums(coming_mean[:, rows], periods, ends).sum(axis=0)
        spread = np.sqrt(_sums(coming_variance[:, rows], periods, ends)).sum(axis=0)

        own_mean, own_variance = mean[:, rows][source], variance[:, rows][source]
        periods, ends = _deliveries(routine)
        needed, sd = _sums(own_mean, periods, ends), np.sqrt(_sums(own_variance, periods, ends))
        levels = np.zeros((2, *own_mean.shape))
        for level, like in zip(levels, (planned.reorder, planned.up_to), strict=True):
            score = (like[:, rows].sum(axis=0) - served) / np.maximum(spread, 1e-9)
            level[periods] = needed + score * sd
        return topping_up(routine, terms[rows], Levels(*levels), own_mean)

    return follow(rule, demand, mean, is_open, terms, supply, cycle).profit


def order_up_to_rule(usual: Floats, terms: Terms) -> Rule:
    """The spreadsheet rule for goods that keep.

    It covers somewhat more than the `usual` demand from the order to the delivery after its own,
    less all that is on the shelf or on its way.
    """

    def rule(routine: Routine, rows: Ints, source: Ints) -> Ordering:
        demand, own = usual[:, rows][source], terms[rows]

        def order(period: int, known: Sequence[Lots], _: Lots) -> Singles:
            served = demand[period - routine.lead_time : routine.served_until(period)].sum(axis=0)
            lacking = column(_RULE_COVER * served) - summed(
                n for lots in known for n in lots.values()
            )
            return column(own.nearest(np.maximum(lacking[:, 0], 0, dtype=float)))

        return order

    return rule


def weekday_rule(series: Series, terms: Terms, periods: int) -> Floats:
    """The spreadsheet rule for a selling period, for the next `periods`.

    It is the critical quantile of sales on the last eight same weekdays that say anything.
    """
    ordered = _same_weekdays(series)
    position = terms.service_level * np.maximum((~np.isnan(ordered)).sum(axis=0) - 1, 0)
    low, high = (
        np.take_along_axis(np.nan_to_num(ordered), edge(position).astype(int)[None], axis=0)[0]
        for edge in (np.floor, np.ceil)
    )
    orders = terms.by_the_piece(series.is_whole).nearest(low + position % 1 * (high - low))
    return np.asarray(orders[np.arange(periods) % len(orders)])


def weekday_means(series: Series, periods: int) -> Floats:
    """Of the last eight same weekdays, for the next `periods`."""
    sales = _same_weekdays(series)
    means = np.nansum(sales, axis=0) / np.maximum((~np.isnan(sales)).sum(axis=0), 1)
    return np.asarray(means[np.arange(periods) % len(means)])


def _same_weekdays(series: Series) -> Floats:
    """(weeks, periods ahead, products), in rising order and then NaN."""
    cycle, (past, products) = series.frequency.cycle, series.sales.shape
    found = np.full((_RULE_WEEKS, cycle, products), np.nan)
    for ahead in range(cycle):
        same_days = series.sales[(past + ahead) % cycle :: cycle][::-1]
        is_used = ~np.isnan(same_days) & (np.cumsum(~np.isnan(same_days), axis=0) <= _RULE_WEEKS)
        ordered = np.sort(np.where(is_used, same_days, np.nan), axis=0)[:_RULE_WEEKS]
        found[: len(ordered), ahead] = ordered
    return found


def _deliveries(routine: Routine) -> tuple[Ints, Ints]:
    periods = list(routine.next_delivery)
    return np.array(periods, dtype=int), np.array([*map(routine.served_until, periods)], dtype=int)


def _sums(amounts: Floats, starts: Ints, stops: Ints) -> Floats:
    before = np.cumsum(np.vstack([0 * amounts[:1], amounts]), axis=0, dtype=float)
    return np.asarray(before[stops] - before[starts])
