"""Check: fit the model to every product, and test what it leaves unexplained."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ....core.arrays import Ints, count_by_row
from ....core.checks.diagnosis import Diagnosis, diagnose, failed_checks, unchecked
from ....core.checks.failures import Failure
from ....core.demand.allowance import allowance_across
from ....core.demand.least_squares import TERMS
from ....core.demand.protocol import Allowance, DemandModel, Fitted, Year
from ....core.periods.planning import Prospects
from ...base.warnings import failure_names
from ...runners.shards import Spread, in_shards
from ...settings import Settings
from .model import PLAN, CatalogModel
from .screen import Products, Screened, nothing_to_rank


@dataclass(frozen=True)
class Checked:
    products: Products
    diagnosis: Diagnosis
    allowance: Allowance | None  # None without adjustment
    failures: Ints  # `Failure` flags
    serving: Ints  # the code of each product's model, before any fallback

    def __getitem__(self, rows: Ints | slice) -> "Checked":
        allowance = None if self.allowance is None else self.allowance[rows]
        products, diagnosis = self.products[rows], self.diagnosis[rows]
        return Checked(products, diagnosis, allowance, self.failures[rows], self.serving[rows])


def by_model(
    model: CatalogModel, serving: Ints
) -> Iterator[tuple[DemandModel, Ints, Ints | slice]]:
    """Each model in use, its rows, and the cheapest way to select those."""
    for code, each in model.tuned.items():
        if len(rows := np.flatnonzero(serving == code)):
            yield each, rows, slice(None) if len(rows) == len(serving) else rows


def check(screened: Screened, model: CatalogModel, settings: Settings, spread: Spread) -> Checked:
    products = screened.products
    serving, parts = np.where(products.is_planned, PLAN, model.serving(products.quantity)), []
    for each, rows, selected in by_model(model, serving):
        shards = in_shards(products.quantity[selected])
        parts.append((rows, Diagnosis.concatenate(spread(partial(diagnose, model=each), shards))))
    here, prospects = screened.history.planned(products.row)
    if prospects is not None:
        parts.append((here, _as_planned(products[here], prospects)))
    diagnosis = Diagnosis.merge(parts)
    if not settings.adjust:
        return Checked(products, diagnosis, None, failed_checks(diagnosis, None), serving)
    allowance = Allowance.merge([(rows, allowance_across(part)) for rows, part in parts])
    failures = failed_checks(diagnosis, allowance.correlation)
    return Checked(products, diagnosis, allowance, failures, serving)


def _as_planned(products: Products, prospects: Prospects) -> Diagnosis:
    forecast, count = prospects.total.forecast, len(products.row)
    fit = prospects.demand_fit(products.target_profit, products.costs)
    never = np.zeros(count, dtype=bool)
    fitted = Fitted(
        model=np.full(count, PLAN),
        months=count_by_row(~np.isnan(products.quantity)),
        average_demand=np.nanmean(products.quantity, axis=1),
        forecast=forecast,
        fit=fit,
        drift_variance=np.zeros(count),
        sale_months=np.full(count, np.inf),
        most_effective_months=fit.effective_months,
        year=Year(never, fit.mean, np.repeat(fit.mean[:, None], 12, axis=1), np.ones(count)),
        has_trend=~never,
        coefficients=np.outer(forecast.mean, np.array(TERMS) == "level"),
    )
    found = unchecked(fitted, products.quantity)
    is_idle, dormancy = prospects.order == 0, found.dormancy  # what has an order is on sale
    dormancy = replace(
        dormancy,
        is_discontinued=dormancy.is_discontinued & is_idle,
        is_out_of_season=dormancy.is_out_of_season & is_idle,
    )
    return replace(found, dormancy=dormancy)


def apply_failed_checks(
    screened: Screened, checked: Checked, settings: Settings
) -> tuple[Checked, dict[str, Ints]]:
    """The products to rank, and the catalog rows of all others by reason."""
    if settings.failed_checks == "flag":
        return checked, screened.skipped
    skipped = dict(screened.skipped)
    for flags in np.unique(checked.failures[checked.failures != 0]).tolist():
        reason = f"failed a check (--failed-checks skip): {failure_names(Failure(flags))}"
        skipped[reason] = checked.products.row[checked.failures == flags]
    passed = np.flatnonzero(checked.failures == 0)
    if not len(passed):
        raise nothing_to_rank(screened.catalog, screened.panel, skipped)
    return checked[passed], skipped
