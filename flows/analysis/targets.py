"""Each product's target profit: the catalog's, the settings', or else an assumed one."""

import json
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ...sql import Store
from ..base.arrow import take
from ..base.inputs import Catalog, Panel
from ..base.months import month_label
from ..settings import Settings

_SHARE_OF_MARGIN = 0.5
_NO_GROUP = ""


@dataclass(frozen=True)
class Targets:
    profit: Floats  # of each catalog product; NaN where it has none
    assumed: dict[str, float] | None = None  # by peer group, if no product was given a target

    @property
    def faults(self) -> dict[str, Bools]:
        is_lacking = np.isnan(self.profit) & (self.assumed is None)
        return {
            "no target profit in the catalog, and no --target-profit": is_lacking,
            "target profit is not above 0": self.profit <= 0,
        }


def targets_of(catalog: Catalog, panel: Panel, is_usable: Bools, settings: Settings) -> Targets:
    """Only the products that are `is_usable` have a say in an assumed target."""
    given = catalog.target_profit
    if settings.target_profit is not None:
        return Targets(np.where(np.isnan(given), settings.target_profit, given))
    if not np.isnan(given).all():
        return Targets(given)

    _, first_rows, group = np.unique(catalog.group_codes(), return_index=True, return_inverse=True)
    names = [name or _NO_GROUP for name in take(catalog.peer_group, first_rows).to_pylist()]
    earnings = catalog.costs.margin[is_usable] * np.nanmean(panel.quantity[is_usable], axis=1)
    halves = _SHARE_OF_MARGIN * _medians(earnings, group[is_usable], len(names))
    assumed = {
        name: float(f"{half:.2g}")
        for name, half in zip(names, halves.tolist(), strict=True)
        if half > 0
    } | _kept(settings, month_label(panel.last_month))
    return Targets(np.array([assumed.get(name, np.nan) for name in names])[group], assumed)


def _medians(values: Floats, group: Ints, group_count: int) -> Floats:
    """NaN for a group without values."""
    ordered = np.append(values[np.lexsort((values, group))], np.nan)
    sizes = np.bincount(group, minlength=group_count)
    starts = np.cumsum(sizes) - sizes
    middle = (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2
    return np.where(sizes > 0, middle, np.nan)


def _kept(settings: Settings, month: str) -> dict[str, float]:
    """What another month's review assumed, so that the months stay comparable.

    A month's own review does not count: repeating the first one can correct a wrong margin.
    """
    store = Store(settings.store, settings.location if settings.location_column else None)
    months = store.months()
    earlier, later = [m for m in months if m < month], [m for m in months if m > month]
    for other in [*reversed(earlier), *later]:
        summary = store.review(other).summary
        is_grouped_alike = json.loads(summary["settings"])["group_by"] == settings.group_by
        if summary["assumed_targets"] and is_grouped_alike:
            return dict(json.loads(summary["assumed_targets"]))
    return {}
