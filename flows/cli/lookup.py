"""`shelfrank lookup`: the precomputed grids."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..settings import load_settings
from .options import format_option, settings_options
from .output import print_rows, print_sentence

if TYPE_CHECKING:
    from ...sql import Store


@click.group()
def lookup() -> None:
    """Build, verify or describe the grids that critical values come from."""


@lookup.command()
@settings_options("store", "runner")
def build(config: str | None, **options: Any) -> None:
    """Compute the grid of limits afresh, into the store. Reviews then use that copy.

    It runs as a Prefect flow unless you pass --runner direct.
    """
    from ...sql import Store
    from ..grid_flow import build_noncentrality_grid
    from ..runner import Runner

    settings = load_settings(config, **options)
    folder = Store(settings.store).lookup_folder
    if settings.runner == "direct":
        path = build_noncentrality_grid(folder, Runner())
    else:
        from ..prefect_runner import PrefectRunner, run_as_flow

        path = run_as_flow(
            "build-grids",
            settings.recorded(),
            lambda: build_noncentrality_grid(folder, PrefectRunner()),
        )
    print_sentence(f"Wrote {path}.")


@lookup.command()
@settings_options("store")
@format_option
def verify(output_format: str, config: str | None, **options: Any) -> None:
    """Compare the grids with direct computation at random points. Exits 1 if one fails."""
    from ...lookup.noncentrality_file import TOLERANCE, DamagedGridError, read_grid, verify_grid
    from ...sql import Store

    rows: list[tuple[Any, ...]] = []
    for path in _limit_grids(Store(load_settings(config, **options).store)):
        try:
            found = verify_grid(read_grid(path))
            status = "ok" if found.has_passed else "inaccurate"
            rows.append((str(path), status, found.points, found.worst_error, TOLERANCE))
        except DamagedGridError:
            rows.append((str(path), "damaged", 0, None, TOLERANCE))
    print_rows(("file", "status", "points", "worst_error", "tolerance"), rows, output_format)
    if any(row[1] != "ok" for row in rows):
        raise click.ClickException("A grid failed. Remake it with `shelfrank lookup build`.")


@lookup.command()
@settings_options("store")
@format_option
def info(output_format: str, config: str | None, **options: Any) -> None:
    """Show where the grids are, how large they are and what they cover."""
    import math

    from ...lookup import noncentrality as grid
    from ...sql import Store

    covers = (
        f"degrees of freedom {grid.LEAST_DEGREES_OF_FREEDOM:g} to {grid.MOST_DEGREES_OF_FREEDOM:g},"
        f" |t| to {grid.GREATEST_T:g}, normal scores to ±{grid.GREATEST_SCORE}"
    )
    rows = [
        (str(path), math.prod(grid.SHAPE), path.stat().st_size, covers)
        for path in _limit_grids(Store(load_settings(config, **options).store))
    ]
    print_rows(("file", "values", "bytes", "covers"), rows, output_format)


def _limit_grids(store: "Store") -> list[Path]:
    from ...lookup.noncentrality_file import FILE_NAME, SHIPPED_FILE

    own = store.lookup_folder / FILE_NAME
    return [SHIPPED_FILE, *([own] if own.exists() else [])]
