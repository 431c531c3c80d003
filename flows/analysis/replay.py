"""One past review, redone with the data known then and set against the month that followed."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from ...core.arrays import Floats, Ints
from ...core.demand.models import MODEL_NAMES, MODELS
from ...core.ordering import realised_money
from ...core.profit_ranges import RangeCheck
from ...core.profitability import reaches_target
from ...core.scoring import Tally
from ..base.arrow import take
from ..base.inputs import Inputs
from ..base.months import month_label
from ..runners.direct import Runner
from ..settings import Settings
from .chain import Learnt
from .earnings import ByPeriodAndRule, follow_plan, follow_recommended
from .methods import method_of
from .methods.method import Method
from .pipeline import analyse, history_of
from .result import Analysis
from .steps.model import longest_history
from .steps.screen import screen
from .steps.test import Wins


@dataclass(frozen=True)
class Replay:
    """A review under one model."""

    tally: Tally
    outcome: Floats  # for each catalog product: 1 if it reached the target, 0 if not, or NaN
    earnings: ByPeriodAndRule  # of the monthly products
    ranges: Floats  # products ordered; profits and places in range; the places' relative widths
    rows: Ints  # of the ranked products, in the catalog
    group: Ints
    wins: Wins
    method: Method

    def claims(self, product_id: pa.Array, later_hits: Floats) -> tuple[int, int]:
        """How many "a beats b" can be checked against later hits, and how many are contradicted."""
        ids, hits = take(product_id, self.rows), later_hits[self.rows]
        return self.method.checked_claims(self.wins, ids, self.group, hits)


class PastReview:
    """What all models share is worked out once: the history, and the daily and weekly orders."""

    def __init__(
        self,
        inputs: Inputs,
        settings: Settings,
        month: int,
        later: Inputs,
        run: Runner,
        learnt: Learnt,
    ) -> None:
        """`later` holds the demand that the review of `month` is scored against."""
        self._inputs, self._run, self._learnt = inputs, run, learnt
        self._demand = later.panel.until(month + 1).quantity[:, -1]
        self._settings = replace(
            settings,
            month=month_label(month),
            failed_checks="flag",
            model="auto",
            budget=None,
            max_products=None,
        )
        self._history = history_of(inputs, self._settings, run, learnt)
        self.period_earnings, self._followed = follow_plan(
            self._history.plan, inputs, self._settings, month, later.days
        )

    def replays(self, lookup_folder: Path) -> dict[str, Replay]:
        """Under `auto` and under each model. Raises NothingToRankError."""
        settings = self._settings
        if not method_of(settings).fits_any_model:
            return {settings.model: self._replay(settings, lookup_folder)}
        products = screen(self._inputs, settings, self._history).products.monthly
        if not len(products.row):  # no monthly model has a say
            return {settings.model: self._replay(settings, lookup_folder)}
        replays: dict[str, Replay] = {}
        for model in MODELS:
            replays[model.name] = (
                self._replay(replace(settings, model=model.name), lookup_folder)
                if longest_history(products) >= model.fewest_months
                else replays[MODEL_NAMES[model.fallback]]
            )
        # Under `auto` some products may get another model than the rest, and limits are wider.
        return {"auto": self._replay(settings, lookup_folder), **replays}

    def _replay(self, settings: Settings, lookup_folder: Path) -> Replay:
        analysis = analyse(
            self._inputs, settings, lookup_folder, self._run, self._history, self._learnt
        )
        products, assessment = analysis.ranked.products, analysis.assessment
        demand = np.where(products.is_planned, np.nan, self._demand[products.row])
        profit, when_open = self._followed[:, products.row]
        has_reached = (profit >= products.target_profit) | reaches_target(
            products.costs, products.target_demand, assessment.order, demand[:, None]
        )[:, 0]
        is_known = ~np.isnan(demand) | ~np.isnan(profit)
        outcome = np.full(len(self._demand), np.nan)
        outcome[products.row[is_known]] = has_reached[is_known]
        return Replay(
            Tally.of(assessment.profitability[is_known], has_reached[is_known]),
            outcome,
            follow_recommended(analysis.recommended, products.costs, demand),
            _ranges(analysis, demand, profit, when_open),
            products.row,
            products.group,
            analysis.wins,
            method_of(settings),
        )


def _ranges(analysis: Analysis, demand: Floats, profit: Floats, when_open: Floats) -> Floats:
    """`demand` is of the monthly products, and `profit` and `when_open` are of the others."""
    products, order = analysis.ranked.products, analysis.recommended.order
    expected = analysis.recommended.money.profit
    by_month = realised_money(demand, products.costs, order).profit, expected
    profit, when_open = np.where(products.is_planned, [profit, when_open], by_month)
    rows = np.flatnonzero((order > 0) & ~np.isnan(profit))
    stated, group = analysis.judgement.ranking[rows], products.group[rows]
    check = RangeCheck.of(stated, expected[rows], when_open[rows], profit[rows], group)
    width = stated.profit_rank_high - stated.profit_rank_low + 1
    share = width / np.bincount(products.group, order > 0)[group]
    return np.array(
        [len(rows), check.is_profit_in_range.sum(), check.is_rank_in_range.sum(), share.sum()]
    )
