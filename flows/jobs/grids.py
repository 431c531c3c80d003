"""Building the lookup grids, as steps that either runner can take."""

from pathlib import Path

import numpy as np

from ...lookup import noncentrality
from ...lookup.noncentrality_file import FILE_NAME, write_grid
from ...lookup.paper_decisions import fill_grid
from ...lookup.paper_grid import PaperGrid
from ...sql import Store
from ..analysis.methods import method_of
from ..analysis.methods.paper_pairs import refuse_large_groups
from ..base.errors import InputError
from ..base.progress import log, with_progress_bar
from ..base.wording import counted
from ..runners.direct import Runner
from ..settings import Settings
from ..sources import read_catalog
from .chain import analyses
from .publish import install_grids
from .request import Request, pulled

_SLICES_A_STEP = 4


def build_grid(settings: Settings, run: Runner) -> str:
    """Compute into the store the grid that the settings' method uses, and say what was done."""
    store = Store(settings.store)
    folder = store.lookup_folder
    if method_of(settings).has_grid_by_catalog:
        found, computed = _paper_grid(settings, folder, run)
        outcome = (
            f"Computed {counted(computed, 'critical value')} into {folder}; "
            f"{found:,} more were there already."
        )
    else:
        outcome = f"Wrote {_noncentrality_grid(folder, run)}."
    install_grids(store)
    store.refresh()
    return outcome


def _noncentrality_grid(lookup_folder: Path, run: Runner) -> Path:
    calls = [(float(df),) for df in noncentrality.DF_NODES]
    batches = [calls[at : at + _SLICES_A_STEP] for at in range(0, len(calls), _SLICES_A_STEP)]
    slices = []
    for batch in with_progress_bar(batches, "Computing confidence limits"):
        slices += run.quiet_step("compute-limits", run.spread, noncentrality.compute_slice, batch)
    path = lookup_folder / FILE_NAME
    run.step("write-grid", write_grid, np.stack(slices), path)
    return path


def _paper_grid(settings: Settings, lookup_folder: Path, run: Runner) -> tuple[int, int]:
    """How many of the critical values that a review will ask for were found, and computed."""
    if settings.demand is None:
        return run.step("compute-critical-values", _for_full_histories, settings, lookup_folder)
    with pulled(Request(settings), run) as inputs:
        found = [each.wins for each in analyses(inputs, settings, run)]
    return sum(w.grid_hits or 0 for w in found), sum(w.grid_misses or 0 for w in found)


def _for_full_histories(settings: Settings, lookup_folder: Path) -> tuple[int, int]:
    """For a review that ranks every product with usable costs, each on --window months."""
    if settings.window is None:
        raise InputError(
            "Critical values depend on each product's months. Give --demand, or --window MONTHS "
            "to build for histories of that length."
        )
    catalog = read_catalog(settings)
    costs = catalog.costs
    is_usable = ~np.any(list(costs.faults().values()), axis=0)
    group = catalog.group_codes()
    group, omega = group[is_usable], costs[is_usable].omega
    refuse_large_groups(group)
    grid = PaperGrid(lookup_folder, min_index=settings.min_index, delta=settings.delta)
    months = np.full(len(omega), float(settings.window))
    fill_grid(months, omega, group, alpha=settings.alpha, grid=grid)
    grid.save()
    for notice in grid.notices:
        log.warning("%s", notice)
    return grid.hits, grid.misses
