"""Screen: cut the history to the review's months, and set aside what cannot be ranked."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Bools, Columns, Floats, Ints
from ....core.costs import Costs
from ...base.errors import InputError, MonthNotArrivedError, NothingToRankError
from ...base.inputs import Catalog, Inputs, Panel
from ...base.months import month_label, month_number
from ...base.wording import counted, listed
from ...settings import Settings
from .targets import Targets, targets_of

NO_DEMAND = "no demand in the months reviewed"

_RELATIVE_PRECISION = 1e-9


@dataclass(frozen=True)
class Products(Columns):
    """Products that can be ranked, in the order of their ids."""

    row: Ints  # in the catalog and the panel
    group: Ints
    costs: Costs
    target_profit: Floats
    target_demand: Floats
    quantity: Floats


@dataclass(frozen=True)
class Screened:
    catalog: Catalog
    panel: Panel  # the review's months
    months: Ints  # of demand, for every catalog product
    skipped: dict[str, Ints]  # catalog rows, by reason
    products: Products
    assumed_targets: dict[str, float] | None  # by peer group, if no product was given a target


def screen(inputs: Inputs, settings: Settings) -> Screened:
    catalog, panel = inputs.catalog, review_months(inputs.panel, settings)
    costs = catalog.costs
    months = np.count_nonzero(~np.isnan(panel.quantity), axis=1)
    faults = {**catalog.faults, **costs.faults()}
    has_history = (months >= settings.min_months) & (np.fmax.reduce(panel.quantity, axis=1) > 0)
    targets = targets_of(
        catalog, panel, has_history & ~np.any([*faults.values()], axis=0), settings
    )
    target_profit = targets.profit
    faults |= _faults(costs, targets, panel, months, settings)

    is_left = np.ones(len(months), dtype=bool)
    skipped = {}
    for reason, applies in faults.items():
        if (is_left & applies).any():
            skipped[reason] = np.flatnonzero(is_left & applies)
            is_left &= ~applies
    if not is_left.any():
        raise nothing_to_rank(catalog, panel, skipped)

    rows = np.flatnonzero(is_left)
    group = catalog.group_codes()
    products = Products(
        row=rows,
        group=group[rows],
        costs=costs[rows],
        target_profit=target_profit[rows],
        target_demand=target_profit[rows] / costs.margin[rows],
        quantity=panel.quantity if is_left.all() else panel.quantity[rows],
    )
    return Screened(catalog, panel, months, skipped, products, targets.assumed)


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


def nothing_to_rank(catalog: Catalog, panel: Panel, skipped: dict[str, Ints]) -> InputError:
    causes = "; ".join(
        f"{reason} ({counted(len(rows), 'product')}: "
        f"{listed([repr(catalog.product_id[row].as_py()) for row in rows[:3]], total=len(rows))})"
        for reason, rows in skipped.items()
    )
    return NothingToRankError(
        f"No product is left to rank with the demand of {month_label(panel.first_month)} to "
        f"{month_label(panel.last_month)}: {causes}. Correct the inputs or the option named; "
        "`shelfrank check` shows how they were read."
    )


def too_few_months(settings: Settings) -> str:
    return f"fewer than {settings.min_months} months of demand (--min-months)"


def _faults(
    costs: Costs, targets: Targets, panel: Panel, months: Ints, settings: Settings
) -> dict[str, Bools]:
    target_profit = targets.profit
    most, least = np.fmax.reduce(panel.quantity, axis=1), np.fmin.reduce(panel.quantity, axis=1)
    with np.errstate(all="ignore"):
        is_computable = (
            (target_profit / costs.margin < 1e15 * (most - least))
            & (costs.omega > _RELATIVE_PRECISION)
            & (np.abs(np.log10([most, costs.total_stake])) < 60).all(axis=0)
        )
    return {
        "no target profit in the catalog, and no --target-profit": (
            np.isnan(target_profit) & (targets.assumed is None)
        ),
        "target profit is not above 0": target_profit <= 0,
        NO_DEMAND: ~(most > 0),
        too_few_months(settings): months < settings.min_months,
        "demand is constant, so its risk cannot be estimated": (
            most - least <= _RELATIVE_PRECISION * most
        ),
        "demand, costs and target are out of all proportion; check their units": ~is_computable,
    }
