"""Check: fit the model to every product, and test what it leaves unexplained."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ....core.arrays import Ints
from ....core.checks.diagnosis import Diagnosis, Failure, diagnose, failed_checks
from ....core.demand.allowance import Allowance
from ...base.warnings import failure_names
from ...runners.shards import Spread, in_shards
from ...settings import Settings
from .model import CatalogModel
from .screen import Products, Screened, nothing_to_rank


@dataclass(frozen=True)
class Checked:
    products: Products
    diagnosis: Diagnosis
    allowance: Allowance | None  # None without adjustment
    failures: Ints  # `Failure` flags


def check(products: Products, model: CatalogModel, settings: Settings, spread: Spread) -> Checked:
    shards = in_shards(products.quantity)
    diagnosis = Diagnosis.concatenate(spread(partial(diagnose, model=model.code), shards))
    if not settings.adjust:
        return Checked(products, diagnosis, None, failed_checks(diagnosis, None))
    allowance = Allowance.across_catalog(diagnosis)
    return Checked(products, diagnosis, allowance, failed_checks(diagnosis, allowance.correlation))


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
    allowance = None if checked.allowance is None else checked.allowance[passed]
    kept = checked.products[passed], checked.diagnosis[passed], allowance, checked.failures[passed]
    return Checked(*kept), skipped
