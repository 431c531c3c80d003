"""Building the lookup grids, as steps that either runner can take."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...lookup import noncentrality
from ...lookup.noncentrality_file import FILE_NAME, write_grid
from ...lookup.paper_decisions import fill_grid
from ...lookup.paper_grid import PaperGrid
from ..analysis.methods.paper_pairs import refuse_large_groups
from ..base.errors import InputError
from ..base.progress import log, with_progress_bar
from ..runners.direct import Runner
from ..settings import Settings
from ..sources import read_catalog
from .chain import analyses
from .request import Request, pulled

_SLICES_A_STEP = 4


@dataclass(frozen=True)
class GridCounts:
    found: int
    computed: int


def build_noncentrality_grid(lookup_folder: Path, run: Runner) -> Path:
    calls = [(float(df),) for df in noncentrality.DF_NODES]
    batches = [calls[at : at + _SLICES_A_STEP] for at in range(0, len(calls), _SLICES_A_STEP)]
    slices = []
    for batch in with_progress_bar(batches, "Computing limits"):
        slices += run.quiet_step("compute-limits", run.spread, noncentrality.compute_slice, batch)
    path = lookup_folder / FILE_NAME
    run.step("write-grid", write_grid, np.stack(slices), path)
    return path


def build_paper_grid(settings: Settings, lookup_folder: Path, run: Runner) -> GridCounts:
    """Compute the paper's critical values that a review with these settings will ask for."""
    settings = replace(settings, method="paper")
    if settings.demand is None:
        return run.step("compute-critical-values", _for_full_histories, settings, lookup_folder)
    with pulled(Request(settings), run) as inputs:
        found = [each.wins for each in analyses(inputs, settings, run)]
    return GridCounts(sum(w.grid_hits or 0 for w in found), sum(w.grid_misses or 0 for w in found))


def _for_full_histories(settings: Settings, lookup_folder: Path) -> GridCounts:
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
    return GridCounts(grid.hits, grid.misses)
