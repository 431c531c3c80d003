"""Screen: cut the history to the review's months, and set aside what cannot be ranked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ....core.arrays import Bools, Columns, Floats, Ints, count_by_row
from ....core.costs import Costs
from ....core.periods.unconstraining import Imputation
from ...base.errors import InputError, MonthNotArrivedError, NothingToRankError
from ...base.inputs import SELLING_PERIODS, Catalog, Inputs, Panel
from ...base.months import month_label, month_number
from ...base.wording import counted, listed
from ...settings import Settings
from ..history import History
from ..targets import targets_of

NO_DEMAND = "no demand in the months reviewed"
_NO_DAYS = "no sales by day or by week in the months reviewed"

_RELATIVE_PRECISION = 1e-9


@dataclass(frozen=True)
class Products(Columns):
    """Products that can be ranked, in the order of their ids.

    One that keeps for a day or a week has the target demand of its plan. That has paid for
    shortages already, so its costs here have no shortage cost.
    """

    row: Ints  # in the catalog and the panel
    group: Ints
    costs: Costs
    target_profit: Floats
    target_demand: Floats
    quantity: Floats
    imputation: Imputation
    is_planned: Bools

    @property
    def monthly(self) -> "Products":
        return self[~self.is_planned] if self.is_planned.any() else self


@dataclass(frozen=True)
class Screened:
    catalog: Catalog
    panel: Panel  # the sales in the review's months
    history: History
    months: Ints  # of that history, for every catalog product
    skipped: dict[str, Ints]  # catalog rows, by reason
    products: Products
    assumed_targets: dict[str, float] | None  # by peer group, if no product was given a target


def screen(inputs: Inputs, settings: Settings, history: History | None = None) -> Screened:
    """Without a `history`, the sales are taken for it."""
    catalog, panel = inputs.catalog, review_months(inputs.panel, settings)
    history = history or History(panel.quantity)
    is_monthly = catalog.selling_period == SELLING_PERIODS.index("month")
    costs = replace(catalog.costs, shortage_cost=np.where(is_monthly, catalog.shortage_cost, 0))
    months = count_by_row(~np.isnan(history.quantity))
    faults = {**catalog.faults, **catalog.costs.faults()}
    lacks = {
        NO_DEMAND: count_by_row(panel.quantity > 0) == 0,
        too_few_months(settings): months < settings.min_months,
    }
    targets = targets_of(catalog, panel, ~np.any([*(faults | lacks).values()], axis=0), settings)
    faults |= targets.faults | lacks
    faults |= {
        why: is_monthly & bad for why, bad in _unfit(history.quantity, costs, targets.profit)
    }
    planned = months[:0] if history.plan is None else history.plan.rows
    faults[_NO_DAYS] = ~is_monthly & ~np.isin(np.arange(len(months)), planned)

    skipped, is_left = by_first_reason(faults), ~np.logical_or.reduce([*faults.values()])
    if not is_left.any():
        raise nothing_to_rank(catalog, panel, skipped)

    rows = np.flatnonzero(is_left)
    target_profit, imputation = targets.profit[rows], history.imputation
    target_demand = target_profit / costs.margin[rows]
    here, prospects = history.planned(rows)
    if prospects is not None:
        target_demand[here] = prospects.target_demand(target_profit[here], costs[rows[here]])
    products = Products(
        row=rows,
        group=catalog.group_codes()[rows],
        costs=costs[rows],
        target_profit=target_profit,
        target_demand=target_demand,
        quantity=history.quantity if is_left.all() else history.quantity[rows],
        imputation=Imputation.none(len(rows)) if imputation is None else imputation[rows],
        is_planned=~is_monthly[rows],
    )
    return Screened(catalog, panel, history, months, skipped, products, targets.assumed)


def review_months(panel: Panel, settings: Settings) -> Panel:
    month = panel.last_month if settings.month is None else month_number(settings.month)
    first, last = month_label(panel.first_month), month_label(panel.last_month)
    if month > panel.last_month:
        raise MonthNotArrivedError(
            f"The review is of {settings.month}, but the last complete month of demand is {last}. "
            f"Add the missing demand, or review --month {last}."
        )
    if month < panel.first_month:
        raise NothingToRankError(
            f"--month is {settings.month}, but the demand runs from {first} to {last}. "
            "Choose a month in that range."
        )
    return panel.until(month, settings.window)


def by_first_reason(faults: Mapping[str, Bools]) -> dict[str, Ints]:
    """The rows to which each reason is the first to apply."""
    found, is_taken = {}, np.zeros(1, dtype=bool)
    for reason, applies in faults.items():
        if len(rows := np.flatnonzero(applies & ~is_taken)):
            found[reason], is_taken = rows, is_taken | applies
    return found


def reasons_in_words(catalog: Catalog, skipped: Mapping[str, Ints]) -> list[str]:
    return [
        f"{reason} ({counted(len(rows), 'product')}: "
        f"{listed([repr(catalog.product_id[row].as_py()) for row in rows[:3]], total=len(rows))})"
        for reason, rows in skipped.items()
    ]


def nothing_to_rank(catalog: Catalog, panel: Panel, skipped: dict[str, Ints]) -> InputError:
    causes = "; ".join(reasons_in_words(catalog, skipped))
    is_short = any("--min-months" in reason for reason in skipped)
    hint = " A history that is too short to rank will do for `shelfrank orders`."
    return NothingToRankError(
        f"No product is left to rank with the demand of {month_label(panel.first_month)} to "
        f"{month_label(panel.last_month)}: {causes}. Correct the inputs or the option named; "
        f"`shelfrank check` shows how they were read.{hint * is_short}"
    )


def too_few_months(settings: Settings) -> str:
    return f"fewer than {settings.min_months} months of demand (--min-months)"


def _unfit(demand: Floats, costs: Costs, target: Floats) -> list[tuple[str, Bools]]:
    most, least = np.fmax.reduce(demand, axis=1), np.fmin.reduce(demand, axis=1)
    with np.errstate(all="ignore"):
        is_computable = (
            (target / costs.margin < 1e15 * (most - least))
            & (costs.omega > _RELATIVE_PRECISION)
            & (np.abs(np.log10([most, costs.total_stake])) < 60).all(axis=0)
        )
    is_constant = most - least <= _RELATIVE_PRECISION * most
    return [
        ("demand is constant, so its risk cannot be estimated", is_constant),
        ("demand, costs and target are out of all proportion; check their units", ~is_computable),
    ]
