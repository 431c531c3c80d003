"""Building the lookup grids, as steps that either runner can take."""

from pathlib import Path

import numpy as np

from ..lookup import noncentrality
from ..lookup.noncentrality_file import FILE_NAME, write_grid
from .progress import with_progress_bar
from .runner import Runner

_SLICES_A_STEP = 4


def build_noncentrality_grid(lookup_folder: Path, run: Runner) -> Path:
    calls = [(float(df),) for df in noncentrality.DF_NODES]
    batches = [calls[at : at + _SLICES_A_STEP] for at in range(0, len(calls), _SLICES_A_STEP)]
    slices = []
    for batch in with_progress_bar(batches, "Computing limits"):
        slices += run.quiet_step("compute-limits", run.spread, noncentrality.compute_slice, batch)
    path = lookup_folder / FILE_NAME
    run.step("write-grid", write_grid, np.stack(slices), path)
    return path
