"""The monthly review, from the inputs to the store and the reports."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module
from typing import Unpack

from ... import sql
from ..runners.choice import run_job
from ..runners.direct import Runner
from ..settings import Options
from .request import Request, pulled, request_for


def review(
    demand: object = None,
    catalog: object = None,
    *,
    config: str | os.PathLike[str] | None = None,
    from_month: str | None = None,
    **settings: Unpack[Options],
) -> sql.ReviewRecord:
    """Run the monthly review, publish it to the store and write its reports.

    Args:
        demand: The sales: a path, a database URL, an Arrow table, or a pandas or Polars frame.
        catalog: The products, with their prices and costs, in any of those forms.
        config: A settings file, in place of shelfrank.toml.
        from_month: Review every month from this one (YYYY-MM) on.
        **settings: The options of `shelfrank review`, with underscores. Those not given come
            from SHELFRANK_* variables, then from the settings file.

    Returns:
        The record of the last month reviewed.

    Raises:
        InputError: For bad input or settings. The store is then as it was.
    """
    return review_requested(request_for(demand, catalog, config, settings, from_month))


def review_requested(request: Request) -> sql.ReviewRecord:
    return run_job("review", request.settings, partial(run_review, request))


def run_review(request: Request, run: Runner) -> sql.ReviewRecord:
    with (
        ThreadPoolExecutor(1) as pool,
        pulled(request, run, meanwhile=partial(pool.submit, _warm_up)) as inputs,
    ):
        pool.shutdown()
        from .reviewing import review_inputs

        return review_inputs(request, inputs, run)


def _warm_up() -> None:
    """Reading leaves a core idle at times. What fails here is met again, and reported, later."""
    import_module(".reviewing", __package__)
    import_module("...lookup.noncentrality_file", __package__).shipped_grid()
    import_module("..reports.review_files", __package__).warm_up()
