"""Judge: the ranking in money, and the verdict on every product of the catalog."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.assessment import Assessment
from ....core.knapsack import break_even_switch
from ....core.profit_ranges import ProfitRanking, rank_by_profit
from ....core.verdict import (
    DROP,
    NO_VERDICT,
    Presence,
    advise_by_earnings,
    verdicts_without_order,
    why_off_sale,
)
from ...base.days import first_days
from ...base.inputs import Inputs, Panel
from ...settings import Settings
from .limit import Limited
from .order import Ordered
from .screen import Products, Screened


@dataclass(frozen=True)
class Judgement:
    ranking: ProfitRanking  # of the ranked products
    # These have a row for each catalog product.
    verdict: Ints  # in VERDICTS, or NO_VERDICT
    past_year_margin: Floats
    break_even_switch: Floats


def judge(
    inputs: Inputs,
    screened: Screened,
    products: Products,
    assessment: Assessment,
    free: Ordered,
    limited: Limited | None,
    settings: Settings,
) -> Judgement:
    purchases = free.purchases if limited is None else limited.ordered.purchases
    margin, sales = screened.catalog.costs.margin, screened.panel.quantity
    if screened.assumed_targets is None:
        advice = np.full(len(sales), NO_VERDICT)
        advice[products.row] = assessment.advice
    else:
        advice = advise_by_earnings(
            *np.nan_to_num([purchases.money.profit, margin * purchases.demand])
        )
    idle = np.flatnonzero(~purchases.is_stocked)
    presence = _presence(inputs, screened, idle)
    is_traded = np.fmax.reduce(sales[:, -13:], axis=0) > 0
    off = why_off_sale(sales[idle], presence.has_stopped, is_traded)
    advice[idle] = verdicts_without_order(purchases.order[idle], margin[idle], presence, off)
    if limited is not None:
        advice[limited.allocation.is_left_out] = DROP

    ranked, own_share = purchases[products.row], np.ones(len(products.row))
    here, prospects = screened.history.planned(products.row)
    if prospects is not None:
        own_share[here] = prospects.total.own_share
    outlook = ranked.money.profit, ranked.profit_quantiles, own_share, ranked.is_stocked
    wanted, groups = free.purchases, screened.catalog.group_codes()
    sold = np.where(wanted.is_stocked, np.maximum(wanted.demand - wanted.money.lost_sales, 0), 0)
    return Judgement(
        rank_by_profit(*outlook, products.group, settings.alpha),
        advice,
        margin * _sold_in_past_year(inputs, screened.panel),
        break_even_switch(wanted.money.profit, sold, np.nan_to_num(margin), groups),
    )


def _sold_in_past_year(inputs: Inputs, panel: Panel) -> Floats:
    """The months leave out the one in which a product was launched, but its days have it."""
    months = panel.quantity[:, -12:]
    sold: Floats = np.nansum(months, axis=1)
    if (days := inputs.days) is not None and days.step == 1:
        start, stop = first_days(panel.last_month + 1 - np.array([months.shape[1], 0]))
        late = np.flatnonzero(np.isnan(months[days.rows, 0]))
        by_day = days.quantity[late, max(start - days.first_day, 0) : max(stop - days.first_day, 0)]
        sold[days.rows[late]] = np.maximum(sold[days.rows[late]], np.nansum(by_day, axis=1))
    return sold


def _presence(inputs: Inputs, screened: Screened, rows: Ints) -> Presence:
    """Days show a stop sooner than months do."""
    months = screened.panel.quantity[rows]
    found = Presence.of(months, recent=1)
    if inputs.days is not None:
        days = inputs.days.until(int(first_days(screened.panel.last_month + 1)) - 1)
        _, here, there = np.intersect1d(rows, days.rows, True, return_indices=True)
        by_day = Presence.of(days.quantity[there], recent=7 // days.step)
        found.has_stopped[here] = by_day.has_stopped | ~(months[here, -1] > 0)
        found.comes_and_goes[here] = by_day.comes_and_goes
    return found
