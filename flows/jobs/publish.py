"""A review's last steps: publish it, write its reports and say what came of it."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from ...lookup.paper_grid import install_shipped
from ...sql import ReviewRecord, Store
from ..analysis.introductions.follow_up import reassessed
from ..analysis.outcomes import outcomes
from ..analysis.result import Analysis
from ..analysis.tables import review_tables
from ..base.notices import Remark, calling_for_action, log_notices
from ..base.progress import log
from ..reports.artifact import ranking_markdown
from ..reports.chain import remove_other_reports
from ..reports.review_files import EarlyDrafts
from ..runners.direct import Runner


def tables_to_publish(analysis: Analysis, store: Store, run: Runner) -> dict[str, pa.Table]:
    """Its own, and what it says of earlier introductions and of last month's plan."""
    tables = review_tables(analysis) | run.step("introduce", reassessed, store, analysis)
    return tables | run.step("outcomes", outcomes, store, analysis)


def install_grids(store: Store) -> None:
    for notice in install_shipped(store.lookup_folder):
        log.warning("%s", notice)


def publish(tables: dict[str, pa.Table], store: Store, drafts: EarlyDrafts) -> ReviewRecord:
    """Add the review to the store, wholly or not at all."""
    install_grids(store)
    return store.publish_review(tables, on_numbered=drafts.start)


def report(store: Store, record: ReviewRecord, drafts: EarlyDrafts) -> None:
    drafts.put_in_place()
    remove_other_reports(store, record)
    if len(record.stored("introductions")):
        from ..reports.introductions import write_introductions_report

        write_introductions_report(store, record.month)


def post_ranking(record: ReviewRecord, run: Runner) -> None:
    run.post("shelfrank-ranking", f"Review of {record.month}", lambda: ranking_markdown(record))


def announce(record: ReviewRecord, shown: Sequence[str]) -> None:
    """Show the notices that follow those on the inputs."""
    unshown = record.summary["action_notices"][len(calling_for_action(shown)) :]
    log_notices([Remark(record.summary["model_reason"]), *unshown])


def announce_place(record: ReviewRecord, product_ids: pa.Array, store: Store) -> None:
    """Say anything surprising about the review's place in the store."""
    other_months = [month for month in store.months() if month != record.month]
    if not other_months:
        return
    latest = other_months[-1]
    if latest > record.month:
        log.info(
            "The store's latest review is of %s, so `rankings` and other commands still show "
            "that one. This review is in `ranking_history`.",
            latest,
        )
    other_ids = store.review(latest).stored("rankings", ["product_id"])[0]
    if not pc.any(pc.is_in(other_ids, product_ids)).as_py():
        log.warning(
            "The store's review of %s seems to be of another catalog. Give each catalog a --store "
            "of its own, or delete %s if it holds only a trial.",
            latest,
            store.path,
        )
