"""What a review does once its inputs are read: analyse, publish and report each month."""

from contextlib import closing
from dataclasses import replace

from ...sql import ReviewRecord, Store
from ..analysis.pipeline import analyse
from ..analysis.steps.screen import review_months
from ..base.errors import InputError, NothingToRankError
from ..base.inputs import Inputs, Panel
from ..base.months import month_label, month_number
from ..base.progress import log
from ..reports.review_files import EarlyDrafts
from ..runners.direct import Runner
from ..settings import Settings
from ..sources.chain import Chain
from .chain_review import review_chain
from .publish import announce, announce_place, post_ranking, publish, report, tables_to_publish
from .request import Request


def review_inputs(request: Request, inputs: Inputs | Chain[Inputs], run: Runner) -> ReviewRecord:
    """Review the month asked for, after any earlier ones that `from_month` adds."""
    store = Store(request.settings.store)
    for month in map(month_label, _earlier_months(request, inputs.panel)):
        try:
            review_month(inputs, replace(request.settings, month=month), store, run)
            log.info("Reviewed %s.", month)
        except NothingToRankError:
            log.info("Left out %s: no product could be ranked yet.", month)
    record = review_month(inputs, request.settings, store, run)
    announce(record, inputs.notices)
    ids = inputs.product_ids if isinstance(inputs, Chain) else inputs.catalog.product_id
    announce_place(record, ids, store)
    post_ranking(record, run)
    return record


def review_month(
    inputs: Inputs | Chain[Inputs], settings: Settings, store: Store, run: Runner
) -> ReviewRecord:
    if isinstance(inputs, Chain):
        return review_chain(inputs, settings, store, run)
    analysis = analyse(inputs, settings, store.lookup_folder, run)
    tables = tables_to_publish(analysis, store, run)
    del analysis  # much of its memory is not in the tables
    with closing(EarlyDrafts(store)) as drafts:
        record = run.step("publish", publish, tables, store, drafts)
        run.step("report", report, store, record, drafts)
    return record


def _earlier_months(request: Request, panel: Panel) -> range:
    if request.from_month is None:
        return range(0)
    first = month_number(request.from_month)
    last = review_months(panel, request.settings).last_month
    if first > last:
        raise InputError(
            f"--from is {request.from_month}, after the month to review ({month_label(last)}). "
            "Give an earlier month."
        )
    return range(max(first, panel.first_month), last)
