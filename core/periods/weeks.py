"""Summing days into weeks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats

_LEAST_KNOWN = 0.6  # of a week's usual sales


def by_week(days: Floats | Bools, lead: int, fill: float) -> NDArray[Any]:
    """(weeks, 7, products), where the first week starts `lead` days before the first day."""
    padded = np.pad(days, ((lead, -(lead + len(days)) % 7), (0, 0)), constant_values=fill)
    return np.asarray(padded).reshape(-1, 7, days.shape[1])


def weekly_sales(sales: Floats, is_regularly_closed: Bools, lead: int) -> Floats:
    """A week with days missing is scaled up by the share that those weekdays usually sell.

    With too much missing it is NaN.
    """
    weeks = by_week(sales, lead, np.nan)
    is_known = ~np.isnan(weeks)
    weeks[~is_known] = 0
    usual = weeks.sum(axis=0) / np.maximum(is_known.sum(axis=0), 1) + 1e-12 * is_known.any(axis=0)
    due = usual * (by_week(is_regularly_closed[:, None], lead, 0) == 0)
    known = (usual * is_known).sum(axis=1) / np.maximum(due.sum(axis=1), 1e-300)
    return np.where(
        known >= _LEAST_KNOWN, weeks.sum(axis=1) / np.maximum(known, _LEAST_KNOWN), np.nan
    )
