"""One month's analysis, step by step. Each step is in steps/ or periods/, under its name."""

from pathlib import Path

from ..base.inputs import Inputs
from ..runners.direct import Runner
from ..settings import Settings
from .chain import Learnt
from .history import History
from .inversion import Lookups, inversion_for
from .limits import has_limits
from .methods import method_of
from .periods import plan_periods
from .result import Analysis
from .steps.check import apply_failed_checks, check
from .steps.correct import correct, needs_correcting
from .steps.estimate import estimate
from .steps.judge import judge
from .steps.limit import limit
from .steps.order import order
from .steps.rank import rank
from .steps.screen import review_months, screen


def analyse(
    inputs: Inputs,
    settings: Settings,
    lookup_folder: Path,
    run: Runner,
    history: History | None = None,
    learnt: Learnt | None = None,
) -> Analysis:
    """A `history` that was made for these settings before need not be made again."""
    learnt = learnt or Learnt()
    history = history or history_of(inputs, settings, run, learnt)
    invert, spread = inversion_for(lookup_folder), run.spread
    screened = run.step("screen", screen, inputs, settings, history)
    model = run.step("model", learnt.model, screened.products.monthly, settings)
    checked = run.step("check", check, screened, model, settings, spread)
    ranked, skipped = apply_failed_checks(screened, checked, settings)
    assessment = run.step("estimate", estimate, ranked, model, settings, invert, spread, history)
    test, lookups = method_of(settings).test, Lookups(lookup_folder, invert)
    wins = run.step("test", test, inputs, ranked, assessment, settings, lookups, spread)
    ranks = run.step("rank", rank, ranked.products, assessment, wins)
    products, limited = ranked.products, None
    free = run.step("order", order, screened, products, assessment, settings, spread)
    if has_limits(inputs.catalog, settings):
        limited = run.step("limit", limit, screened, products, free, settings)
    judgement = run.step(
        "judge", judge, inputs, screened, products, assessment, free, limited, settings
    )
    return Analysis(
        inputs,
        settings,
        screened,
        model,
        checked,
        skipped,
        ranked,
        assessment,
        wins,
        ranks,
        free,
        limited,
        judgement,
    )


def history_of(
    inputs: Inputs, settings: Settings, run: Runner, learnt: Learnt | None = None
) -> History:
    panel, plan = review_months(inputs.panel, settings), None
    history = History(panel.quantity)
    if needs_correcting(inputs, settings):
        history = run.step("correct", correct, inputs, panel, run.spread)
    if inputs.days is not None:
        month, shared = panel.last_month, learnt.forecasters if learnt else None
        plan = run.step("periods", plan_periods, inputs, settings, month, run.spread, shared)
    knows_stock = inputs.days is not None and inputs.days.sold_out is not None
    return history.with_plan(plan, knows_stock)
