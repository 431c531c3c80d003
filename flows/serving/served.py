"""The flows that `serve` deploys. A work pool can run them too."""

import logging
import os
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from filelock import FileLock
from prefect import flow, get_run_logger
from prefect.client.schemas.objects import State
from prefect.runtime import flow_run
from prefect.states import Completed, Failed

from ...sql import Store, StoreError
from ...sql.errors import explained
from ..base.errors import (
    InputError,
    MonthNotArrivedError,
    NothingToRankError,
    SourceUnavailableError,
)
from ..base.months import month_label
from ..base.progress import log
from ..base.wording import listed, printable
from ..jobs.grids import build_grid
from ..jobs.introduce import run_introduction
from ..jobs.orders import DEFAULT_DAYS, days_to_plan, run_orders, sheet_path
from ..jobs.publish import announce, post_ranking
from ..jobs.request import Request, pulled
from ..jobs.reviewing import review_month
from ..reports import write_reports
from ..reports.introductions import summary
from ..runners.direct import Runner
from ..runners.prefect_runner import PrefectRunner
from ..runners.shards import spread_over
from ..settings import Settings
from ..settings.serving import DEFAULT_TIMEZONE
from .console import handled_by, tell
from .environment import SERVED_SETTINGS, served_settings, state_folder
from .schedule import month_just_ended, months_reviewed, months_to_review

# Does the flow's work and says what came of it.
Work = Callable[[Settings, Runner], str]


@flow(name="monthly-review", persist_result=False)
def monthly_review(month: str | None = None, again: bool = False) -> State[Any]:
    """Review a month (YYYY-MM), by default the one just ended, after any that were missed.

    A month that has its review is left alone, unless `again` is true.
    """

    def review(settings: Settings, run: Runner) -> str:
        timezone = settings.timezone or DEFAULT_TIMEZONE
        due = month or month_just_ended(flow_run.scheduled_start_time, timezone)
        return _review_until(replace(settings, month=due), timezone, again, run)

    return _outcome(review)


@flow(name="introduce-products", persist_result=False)
def introduce_products(product_ids: list[str | int] | str | int | None = None) -> State[Any]:
    """Test new products against the incumbents of their groups."""

    def introduce(settings: Settings, run: Runner) -> str:
        if product_ids in (None, "", []):
            raise InputError('No product is named. Send the payload {"product_ids": ["ID"]}.')
        ids = list(map(str, product_ids if isinstance(product_ids, list) else [product_ids]))
        return summary(run_introduction(ids, Request(settings), run, skip_unknown=True).to_pylist())

    return _outcome(introduce)


@flow(name="plan-orders", persist_result=False)
def plan_orders(days: int = DEFAULT_DAYS, output: str | None = None) -> State[Any]:
    """Write the next days' orders, ready to print: by default to orders.xlsx in the store."""

    def plan(settings: Settings, run: Runner) -> str:
        path = sheet_path(output or Store(settings.store).path / "orders.xlsx", "The output")
        is_period_open = settings.selling_period == "month"  # which has no days to plan
        planned = run_orders(Request(settings), days_to_plan(days), is_period_open, path, run)
        today = datetime.now(ZoneInfo(settings.timezone or DEFAULT_TIMEZONE)).date()
        if planned.today is not None and planned.today < today:
            log.warning(
                "The sales are not up to date, so the orders are those of %s. Plan them again "
                "once the latest are in.",
                planned.today,
            )
        return f"{planned} They are in {path}."

    return _outcome(plan)


@flow(name="build-grids", persist_result=False)
def build_grids() -> State[Any]:
    """Compute the grid that the reviews' method takes its critical values from."""
    return _outcome(build_grid)


def _review_until(settings: Settings, timezone: str, again: bool, run: Runner) -> str:
    store, due, published = Store(settings.store), str(settings.month), []
    # Runs take turns, so that of any number for one month only the first has work to do.
    with FileLock(state_folder(store) / "review.lock"), ExitStack() as stack:
        reviewed = months_reviewed(store, timezone)
        if due in reviewed and not again:
            if not (store.reports_folder(due) / "report.html").exists():  # that run was killed
                run.step("report", write_reports, store, store.review(due))
            return f"{due} is already reviewed."
        inputs = stack.enter_context(pulled(Request(settings), run))
        for month in months_to_review(reviewed, due):
            if month > (arrived := month_label(inputs.panel.last_month)):
                raise MonthNotArrivedError(
                    f"The demand of {month} has not arrived: the last complete month is {arrived}."
                )
            try:
                record = review_month(inputs, replace(settings, month=month), store, run)
            except NothingToRankError:
                if month == due:
                    raise
                log.warning("Left out %s: no product could be ranked.", month)
            else:
                published.append(month)
    announce(record, inputs.notices)
    post_ranking(record, run)
    return f"Reviewed {listed(published)}. The report is in {store.reports_folder(due)}."


def _outcome(work: Work) -> State[Any]:
    """A state whose message is the result, or else the cause and the fix."""
    with handled_by(_Notices(), log, logging.INFO):
        try:
            settings = served_settings()
            with spread_over(settings.dask) as spread:
                message = work(settings, PrefectRunner(spread))
        except (InputError, StoreError, SourceUnavailableError, OSError) as error:
            log.error("Failed. %s", explained(error))
            return Failed(message=str(explained(error)))
        except Exception as error:
            log.error("Failed with %r. The run's log in Prefect has the traceback.", error)
            raise
        log.info("%s", message)
        return Completed(message=message)


class _Notices(logging.Handler):
    """Shows each notice in Prefect's log of the run, and on the console of `serve`."""

    def __init__(self) -> None:
        super().__init__()
        self._run_log, self._flow_name = get_run_logger(), flow_run.flow_name

    def emit(self, record: logging.LogRecord) -> None:
        self._run_log.log(record.levelno, printable(record.getMessage(), keep_lines=True))
        if SERVED_SETTINGS in os.environ:  # a worker prints the run's log itself
            tell(f"{self._flow_name}: {record.getMessage()}")
