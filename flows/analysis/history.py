"""What is known of each product's demand before any monthly model is fitted."""

from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.periods.planning import Prospects
from ...core.periods.unconstraining import Imputation
from .periods import CatalogPlan


@dataclass(frozen=True)
class History:
    """Arrays have a row for each catalog product."""

    quantity: Floats  # demand in the review's months
    hidden_demand: Floats | None = None  # by selling out; NaN where stock is not known
    notices: tuple[str, ...] = ()
    plan: CatalogPlan | None = None
    imputation: Imputation | None = None

    def with_plan(self, plan: CatalogPlan | None, knows_stock: bool) -> "History":
        if plan is None:
            return self
        hidden = self.hidden_demand
        if knows_stock:
            hidden = np.full(len(self.quantity), np.nan) if hidden is None else hidden.copy()
            hidden[plan.rows] = plan.prospects.hidden
        notices = (*self.notices, *plan.notices)
        return replace(self, hidden_demand=hidden, notices=notices, plan=plan)

    def planned(self, rows: Ints) -> tuple[Ints, Prospects | None]:
        """The places in `rows` of those that have a plan, and their prospects if there are any."""
        if self.plan is None:
            return rows[:0], None
        _, here, there = np.intersect1d(rows, self.plan.rows, True, return_indices=True)
        return here, self.plan.prospects[there] if len(here) else None
