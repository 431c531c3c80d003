"""The review as a Prefect flow: the steps of pipeline.py as tasks, and an artifact."""

from . import prefect_setup  # noqa: F401  # isort: skip

from prefect.artifacts import create_markdown_artifact

from ..sql import ReviewRecord
from .pipeline import run_review
from .prefect_runner import PrefectRunner, run_as_flow
from .reports.artifact import ranking_markdown
from .shards import spread_over
from .steps.pull import Request


def review_as_flow(request: Request) -> ReviewRecord:
    return run_as_flow("review", request.settings.recorded(), lambda: _review_with_tasks(request))


def _review_with_tasks(request: Request) -> ReviewRecord:
    with spread_over(request.settings.dask) as spread:
        record = run_review(request, PrefectRunner(spread))
    post_ranking(record)
    return record


def post_ranking(record: ReviewRecord) -> None:
    create_markdown_artifact(
        ranking_markdown(record), key="shelfrank-ranking", description=f"Review of {record.month}"
    )
