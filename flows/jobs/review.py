"""The monthly review, from the inputs to the store and the reports."""

import os
from dataclasses import replace
from functools import partial
from typing import Unpack

from ...sql import ReviewRecord, Store
from ..analysis.introductions.follow_up import reassessed
from ..analysis.inversion import grid_loading_meanwhile
from ..analysis.outcomes import outcomes
from ..analysis.pipeline import analyse
from ..analysis.tables import review_tables
from ..base.errors import NothingToRankError
from ..base.inputs import Inputs
from ..base.months import month_label
from ..base.progress import log
from ..runners.choice import run_job
from ..runners.direct import Runner
from ..settings import Options, Settings
from .publish import announce, post_ranking, publish, report
from .request import Request, earlier_months, pull, request_for


def review(
    demand: object = None,
    catalog: object = None,
    *,
    config: str | os.PathLike[str] | None = None,
    from_month: str | None = None,
    **settings: Unpack[Options],
) -> ReviewRecord:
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


def review_requested(request: Request) -> ReviewRecord:
    return run_job("review", request.settings, partial(run_review, request))


def run_review(request: Request, run: Runner) -> ReviewRecord:
    """Review the month asked for, after any earlier ones that `from_month` adds."""
    store = Store(request.settings.store)
    with grid_loading_meanwhile():
        inputs = run.step("pull", pull, request)
    for month in map(month_label, earlier_months(request, inputs.panel)):
        try:
            review_month(inputs, replace(request.settings, month=month), store, run)
            log.info("Reviewed %s.", month)
        except NothingToRankError:
            log.info("Left out %s: no product could be ranked yet.", month)
    record = review_month(inputs, request.settings, store, run)
    announce(record, inputs, store)
    post_ranking(record, run)
    return record


def review_month(inputs: Inputs, settings: Settings, store: Store, run: Runner) -> ReviewRecord:
    analysis = analyse(inputs, settings, store.lookup_folder, run)
    tables = review_tables(analysis) | run.step("introduce", reassessed, store, analysis)
    tables |= run.step("outcomes", outcomes, store, analysis)
    record = run.step("publish", publish, tables, store)
    run.step("report", report, store, record)
    return record
