"""The monthly history that products are ranked on, where that is not simply their sales."""

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.restoring.doubt import Doubt
from ..base.inputs import SELLING_PERIODS, Catalog
from .periods import PeriodPlan


@dataclass(frozen=True)
class History:
    """Arrays have a row for each catalog product."""

    quantity: Floats  # in the review's months: demand, or else profit in units of margin
    hidden_demand: Floats | None = None  # by selling out; NaN where stock is not known
    notices: tuple[str, ...] = ()
    plan: PeriodPlan | None = None
    doubt: Doubt | None = None  # what sold-out months, events and restating leave uncertain

    def with_plan(self, plan: PeriodPlan | None, catalog: Catalog, knows_stock: bool) -> "History":
        """Daily and weekly products get the profit that their orders would have left."""
        is_perishable = catalog.selling_period != SELLING_PERIODS.index("month")
        if not is_perishable.any():
            return self
        quantity = np.where(is_perishable[:, None], np.nan, self.quantity)
        if plan is None:
            return replace(self, quantity=quantity)
        quantity[plan.rows] = plan.profit[:, -quantity.shape[1] :]
        hidden = self.hidden_demand
        if knows_stock:
            hidden = np.full(len(quantity), np.nan) if hidden is None else hidden.copy()
            hidden[plan.rows] = plan.hidden_demand
        doubt = self.doubt or Doubt.none(len(quantity))
        level_variance = doubt.level_variance.copy()
        level_variance[plan.rows] = plan.level_variance
        doubt = replace(doubt, level_variance=level_variance)
        return History(quantity, hidden, (*self.notices, *plan.notices), plan, doubt)

    def planned(self, rows: Ints) -> tuple[Ints, Ints]:
        """Which of these catalog rows are in the plan: their places in `rows`, and in the plan."""
        planned = rows[:0] if self.plan is None else self.plan.rows
        _, here, there = np.intersect1d(rows, planned, assume_unique=True, return_indices=True)
        return here, there
