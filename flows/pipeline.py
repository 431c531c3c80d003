"""The monthly review, step by step. Both runners go through here."""

from dataclasses import replace
from pathlib import Path

from ..core.ranks import rank_products
from ..sql import ReviewRecord, Store
from .analysis import Analysis
from .errors import NothingToRankError
from .inputs import Inputs
from .introductions.follow_up import report_reassessed
from .limits import grid_loading_meanwhile, inversion_for
from .months import month_label
from .progress import log
from .reports import write_reports
from .runner import Runner
from .settings import Settings
from .steps.check import apply_failed_checks, check
from .steps.compare import compare_calibrated
from .steps.estimate import estimate
from .steps.model import choose_model
from .steps.publish import announce, publish
from .steps.pull import Request, earlier_months, pull
from .steps.screen import screen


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
    return record


def review_month(inputs: Inputs, settings: Settings, store: Store, run: Runner) -> ReviewRecord:
    analysis = analyse(inputs, settings, store.lookup_folder, run)
    record = run.step("publish", publish, analysis, store)
    run.step("report", write_reports, store, record)
    report_reassessed(store, record)
    return record


def analyse(inputs: Inputs, settings: Settings, lookup_folder: Path, run: Runner) -> Analysis:
    invert, spread = inversion_for(lookup_folder), run.spread
    screened = run.step("screen", screen, inputs, settings)
    model = run.step("model", choose_model, screened.products, settings, spread)
    checked = run.step("check", check, screened.products, model, settings, spread)
    ranked, skipped = apply_failed_checks(screened, checked, settings)
    assessment = run.step("estimate", estimate, ranked, settings, invert, spread)
    products, fit = ranked.products, assessment.adjusted_fit
    if settings.method == "paper":
        from .steps.paper_tests import compare_as_published

        catalog = inputs.catalog
        wins = run.step(
            "test", compare_as_published, catalog, products, fit, settings, lookup_folder
        )
    else:
        wins = run.step("test", compare_calibrated, products, fit, settings, invert, spread)
    ranks = run.step(
        "rank", rank_products, assessment.probit, products.group, wins.beats, wins.beaten_by
    )
    return Analysis(
        inputs, settings, screened, model, checked, skipped, ranked, assessment, wins, ranks
    )
