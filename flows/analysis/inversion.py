"""Where a run takes its confidence limits from."""

from dataclasses import dataclass
from pathlib import Path

from ...core.estimate import Inversion
from ...core.noncentral_t import noncentrality_at
from ...lookup.noncentrality_file import FILE_NAME, DamagedGridError, read_grid, shipped_grid
from ..base.progress import log


@dataclass(frozen=True)
class Lookups:
    folder: Path  # the store's own grids
    invert: Inversion


def inversion_for(lookup_folder: Path | None) -> Inversion:
    """The store's own grid if it has one, else the shipped grid, else direct computation."""
    if lookup_folder is not None and (lookup_folder / FILE_NAME).exists():
        try:
            return read_grid(lookup_folder / FILE_NAME).noncentrality_at
        except DamagedGridError as error:
            log.warning(
                "%s The shipped one is used. Remake it with `shelfrank lookup build`.", error
            )
    try:
        return shipped_grid().noncentrality_at
    except DamagedGridError as error:
        log.warning("%s Reviews will be slow. Run `shelfrank lookup build`.", error)
        return noncentrality_at
