"""`shelfrank lookup`: the precomputed grids."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..settings import load_settings
from .options import ReadingCommand, format_option, settings_options
from .output import print_rows
from .terminal import print_sentence

if TYPE_CHECKING:
    from ...lookup.paper_shipped import GridFile
    from ...sql import Store


@click.group()
def lookup() -> None:
    """Build, verify or describe the precomputed grids."""


@lookup.command(cls=ReadingCommand)
@settings_options(without=("min_profitability", "model", "adjust", "dask"))
def build(config: str | None, **options: Any) -> None:
    """Compute a grid into the store.

    With --method paper or --catalog: the paper's critical values that a review of that catalog
    needs, for its --demand or else for histories of --window months. Otherwise: the default
    test's grid of confidence limits, afresh, which serves every catalog.

    It runs as a Prefect flow unless you pass --runner direct.
    """
    from ..jobs.grids import build_grid
    from ..runners.choice import run_job

    settings = replace(load_settings(config, **options), dask=None)
    if options["catalog"] is not None and options["method"] is None:
        settings = replace(settings, method="paper")
    if settings.runner == "auto":
        settings = replace(settings, runner="prefect")
    print_sentence(run_job("build-grids", settings, partial(build_grid, settings)))


@lookup.command()
@settings_options("store")
@format_option
def verify(output_format: str, config: str | None, **options: Any) -> None:
    """Compare the grids with direct computation at random points. Exits 1 if one fails."""
    from ...lookup import paper_shipped as paper
    from ...lookup.noncentrality_file import TOLERANCE, DamagedGridError, read_grid, verify_grid
    from ...sql import Store

    store = Store(load_settings(config, **options).store)
    rows: list[tuple[Any, ...]] = []
    for path in _noncentrality_grids(store):
        try:
            found = verify_grid(read_grid(path))
            status = "ok" if found.has_passed else "inaccurate"
            rows.append((str(path), status, found.points, found.worst_error, TOLERANCE))
        except DamagedGridError:
            rows.append((str(path), "damaged", 0, None, TOLERANCE))
    for file in _paper_grids(store):
        if file.rows is None:
            rows.append((str(file.path), "damaged", 0, None, paper.TOLERANCE))
        else:
            errors = paper.sampled_errors(file.rows)
            status = "ok" if errors.max() <= paper.TOLERANCE else "inaccurate"
            rows.append((str(file.path), status, len(errors), errors.max(), paper.TOLERANCE))
    print_rows(("file", "status", "points", "worst_error", "tolerance"), rows, output_format)
    if any(row[1] != "ok" for row in rows):
        raise click.ClickException(
            "A grid failed. Remake it with `shelfrank lookup build`: with --method paper for "
            "critical values, with --method calibrated for confidence limits."
        )


@lookup.command()
@settings_options("store")
@format_option
def info(output_format: str, config: str | None, **options: Any) -> None:
    """Show where the grids are, how large they are and what they cover."""
    from ...lookup import noncentrality as grid
    from ...lookup.paper_shipped import coverage
    from ...sql import Store

    store = Store(load_settings(config, **options).store)
    covers = (
        f"degrees of freedom {grid.LEAST_DEGREES_OF_FREEDOM:g} to {grid.MOST_DEGREES_OF_FREEDOM:g},"
        f" |t| to {grid.GREATEST_T:g}, normal scores to ±{grid.GREATEST_SCORE}"
    )
    rows = [
        (str(path), math.prod(grid.SHAPE), path.stat().st_size, covers)
        for path in _noncentrality_grids(store)
    ]
    for file in _paper_grids(store):
        count, covers = (
            (0, "damaged") if file.rows is None else (len(file.rows), coverage(file.rows))
        )
        rows.append((str(file.path), count, file.path.stat().st_size, covers))
    print_rows(("file", "values", "bytes", "covers"), rows, output_format)


def _noncentrality_grids(store: "Store") -> list[Path]:
    from ...lookup.noncentrality_file import FILE_NAME, SHIPPED_FILE

    own = store.lookup_folder / FILE_NAME
    return [SHIPPED_FILE, *([own] if own.exists() else [])]


def _paper_grids(store: "Store") -> list["GridFile"]:
    from ...lookup.paper_files import SHIPPED_FOLDER
    from ...lookup.paper_shipped import grid_files

    return [*grid_files(SHIPPED_FOLDER), *grid_files(store.lookup_folder)]
