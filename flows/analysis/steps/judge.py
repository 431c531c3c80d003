"""Judge: the ranking in money, and the verdict on every product of the catalog."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.assessment import Assessment
from ....core.profit_ranges import SCORES, ProfitRanking, profit_quantiles, rank_by_profit
from ....core.verdict import (
    NO_VERDICT,
    Presence,
    advise_by_earnings,
    verdicts_without_order,
    why_off_sale,
)
from ...base.days import first_days
from ...base.inputs import Inputs
from ...runners.shards import Spread, in_shards
from ...settings import Settings
from .order import Purchases
from .screen import Products, Screened


@dataclass(frozen=True)
class Judgement:
    ranking: ProfitRanking  # of the ranked products
    # These have a row for each catalog product.
    verdict: Ints  # in VERDICTS, or NO_VERDICT
    past_year_margin: Floats


def judge(
    inputs: Inputs,
    screened: Screened,
    products: Products,
    assessment: Assessment,
    purchases: Purchases,
    settings: Settings,
    spread: Spread,
) -> Judgement:
    margin, sales = screened.catalog.costs.margin, screened.panel.quantity
    if screened.assumed_targets is None:
        advice = np.full(len(sales), NO_VERDICT)
        advice[products.row] = assessment.advice
    else:
        advice = advise_by_earnings(
            *np.nan_to_num([purchases.money.profit, margin * purchases.demand])
        )
    idle = np.flatnonzero(~(purchases.order > 0))
    presence = _presence(inputs, screened, idle)
    is_traded = np.fmax.reduce(sales[:, -13:], axis=0) > 0
    off = why_off_sale(sales[idle], presence.has_stopped, is_traded)
    advice[idle] = verdicts_without_order(purchases.order[idle], margin[idle], presence, off)
    return Judgement(
        _ranking(screened, products, assessment, purchases[products.row], settings, spread),
        advice,
        margin * np.nansum(sales[:, -12:], axis=1),
    )


def _ranking(
    screened: Screened,
    products: Products,
    assessment: Assessment,
    purchases: Purchases,
    settings: Settings,
    spread: Spread,
) -> ProfitRanking:
    quantiles, own_share = np.zeros((len(products.row), len(SCORES))), np.ones(len(products.row))
    if not products.is_planned.all():
        monthly = ~products.is_planned if products.is_planned.any() else slice(None)
        shards = in_shards(
            purchases.order[monthly], assessment.forecast[monthly], products.costs[monthly]
        )
        quantiles[monthly] = np.concatenate(spread(profit_quantiles, shards))
    here, prospects = screened.history.planned(products.row)
    if prospects is not None:
        quantiles[here], own_share[here] = prospects.profit_quantiles, prospects.total.own_share
    expected, is_ordered = purchases.money.profit, purchases.order > 0
    return rank_by_profit(
        expected, quantiles, own_share, is_ordered, products.group, settings.alpha
    )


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
