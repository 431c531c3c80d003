"""The review for Python callers and the command line."""

import os
from typing import Any

from ..sql import ReviewRecord
from .pipeline import run_review
from .prefect_detection import is_server_configured
from .runner import Runner
from .settings import Settings
from .settings import option as kinds
from .settings.layers import settings_and_tables
from .shards import spread_over
from .steps.pull import Request

_FROM = kinds.Option(None, kinds.month, "YYYY-MM", "", is_location=False)


def review(
    demand: object = None,
    catalog: object = None,
    *,
    config: str | os.PathLike[str] | None = None,
    from_month: str | None = None,
    **settings: Any,
) -> ReviewRecord:
    """Run the monthly review, publish it to the store and write its reports.

    `demand` and `catalog` are each a path, a database URL, an Arrow table, or a pandas or Polars
    frame. `settings` are the options of `shelfrank review`, with underscores; those not given
    come from SHELFRANK_* variables and the `config` file. With `from_month`, every month from
    that one on is reviewed, and the last is returned.

    Raises InputError for bad input or settings, and then leaves the store as it was.
    """
    return run_request(request_for(demand, catalog, config, settings, from_month))


def request_for(
    demand: object,
    catalog: object,
    config: str | os.PathLike[str] | None,
    settings: dict[str, Any],
    from_month: str | None = None,
) -> Request:
    chosen, tables = settings_and_tables(demand, catalog, config, settings)
    return Request(chosen, **tables, from_month=_FROM.read(from_month, "--from"))


def run_request(request: Request) -> ReviewRecord:
    if uses_prefect(request.settings):
        from .review_flow import review_as_flow

        return review_as_flow(request)
    with spread_over(request.settings.dask) as spread:
        return run_review(request, Runner(spread))


def uses_prefect(settings: Settings) -> bool:
    return settings.runner == "prefect" or (settings.runner == "auto" and is_server_configured())
