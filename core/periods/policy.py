"""Order policies: from each period's forecast to its order, and to what that order earns."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats
from ..demand.forecast import Hurdle
from ..ordering import Money, Terms, newsvendor_order, realised_money
from .series import Series

_RULE_WEEKS = 8


@dataclass(frozen=True)
class Schedule:
    """A policy's orders for the coming periods."""

    order: Floats
    sales: Floats  # expected
    leftover: Floats  # expected to be thrown away
    profit_at: Floats  # a row for each level of demand: the sum over the periods
    profit_variance: Floats  # about that: it also matters on which periods the demand falls


class OrderPolicy(Protocol):
    def schedule(self, demand: Hurdle, at_levels: list[Hurdle], terms: Terms) -> Schedule:
        """`at_levels` holds the periods' demand, given each of some levels of their total."""

    def replay(self, forecast: Hurdle, demand: Floats, terms: Terms) -> Floats:
        """The profit of each past period, had it been ordered by its forecast."""


class Newsvendor:
    """Each delivery expires as the next arrives."""

    def schedule(self, demand: Hurdle, at_levels: list[Hurdle], terms: Terms) -> Schedule:
        # Nobody weighs out 12.3456 kg: keep only the decimals that the forecast can tell apart.
        half_sd = (demand.centre * demand.spread).mean(axis=0)
        step = 10.0 ** np.clip(np.floor(np.log10(half_sd + 1e-30)), -9, 0)
        order = newsvendor_order(demand, terms.in_steps(step))

        def profit(level: Hurdle) -> Floats:
            sold, wanted = level.expected_sales(order).sum(axis=0), np.zeros(len(step))
            if terms.costs.shortage_cost.any():
                wanted = level.expected_sales(np.inf).sum(axis=0)
            return Money.of(terms.costs, order.sum(axis=0), sold, wanted).profit

        sales = demand.expected_sales(order)
        at_stake = terms.costs.total_stake**2 * (demand.variance() * (order > 0)).sum(axis=0)
        return Schedule(
            order,
            sales,
            leftover=order - sales,
            profit_at=np.stack([profit(each) for each in at_levels]),
            profit_variance=at_stake * _unexplained_share(terms.service_level),
        )

    def replay(self, forecast: Hurdle, demand: Floats, terms: Terms) -> Floats:
        order = forecast.quantile(terms.service_level)
        if len(bound := np.flatnonzero((terms.pack_size > 1) | (terms.min_order > 0))):
            order[:, bound] = newsvendor_order(forecast[:, bound], terms[bound])
        return realised_money(demand, terms.costs, order).profit


def _unexplained_share(service_level: Floats) -> Floats:
    """The variance of sales that no line in demand explains, for standard normal demand."""
    z = ndtri(service_level)
    density = np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    mean = z * (1 - service_level) - density
    square = service_level - z * density + z * z * (1 - service_level)
    return np.asarray(np.maximum(square - mean**2 - service_level**2, 0))


def weekday_rule(series: Series, terms: Terms, periods: int) -> Floats:
    """The spreadsheet rule that orders are measured against, for the next `periods`.

    It is the critical quantile of sales on the last eight same weekdays that say anything.
    """
    cycle, (past, products) = series.frequency.cycle, series.sales.shape
    columns = np.arange(products)
    orders = np.zeros((cycle, products))
    for ahead in range(cycle):
        same_days = series.sales[(past + ahead) % cycle :: cycle][::-1]
        if len(same_days) == 0:
            continue
        is_used = ~np.isnan(same_days) & (np.cumsum(~np.isnan(same_days), axis=0) <= _RULE_WEEKS)
        ordered = np.nan_to_num(np.sort(np.where(is_used, same_days, np.nan), axis=0)[:_RULE_WEEKS])
        position = terms.service_level * np.maximum(is_used.sum(axis=0) - 1, 0)
        low, high = (ordered[edge(position).astype(int), columns] for edge in (np.floor, np.ceil))
        orders[ahead] = low + position % 1 * (high - low)
    return terms.by_the_piece(series.is_whole).nearest(orders)[np.arange(periods) % cycle]
