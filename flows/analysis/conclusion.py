"""A review's result and its notices, in plain sentences."""

import numpy as np

from ...core.advice import CURTAIL, KEEP, WATCH
from ...core.arrays import Ints
from ...core.verdict import DISCONTINUED, DROP, NO_VERDICT, OUT_OF_SEASON, VERDICTS
from ..base.months import month_label
from ..base.notices import Remark
from ..base.wording import counted, month_name
from .naming import MOST_NAMED, named
from .result import Analysis
from .steps.model import PLAN


def conclusion(analysis: Analysis) -> str:
    if analysis.screened.assumed_targets is not None:
        leaders = _best_earners(analysis)
    else:
        is_grouped = len(np.unique(analysis.ranked.products.group)) > 1
        leaders = _across_groups(analysis) if is_grouped else _leaders(analysis)
    limited = analysis.limited
    limits = "" if limited is None else limited.allocation.in_words(limited.cost)
    return " ".join(filter(None, [_verdicts(analysis), leaders, limits]))


def model_reason(analysis: Analysis) -> str:
    serving = analysis.ranked.serving
    sentences = [analysis.model.reason]
    if simpler := np.count_nonzero(analysis.ranked.diagnosis.fitted.model != serving):
        sentences.append(
            f"A simpler model serves {counted(int(simpler), 'product')} whose history cannot "
            "carry this one."
        )
    if apart := np.count_nonzero((serving != analysis.model.code) & (serving != PLAN)):
        sentences.append(
            f"The adaptive model serves {counted(int(apart), 'product')} with many months "
            "without a sale."
        )
    return " ".join(sentences)


def review_notices(analysis: Analysis) -> list[str]:
    """What to know about this month's result, beyond how the inputs were read."""
    is_unanswered = np.isnan(analysis.purchases.order) & (analysis.judgement.verdict == NO_VERDICT)
    notices = []
    for reason, rows in analysis.skipped.items():
        # It calls for action if a product that sells is left with neither an order nor a verdict.
        has_sold = analysis.screened.panel.quantity[rows[is_unanswered[rows]]] > 0
        kind = str if has_sold.any() else Remark
        notices.append(kind(f"Skipped {counted(len(rows), 'product')}: {reason}."))
    if unreliable := int(np.count_nonzero(~analysis.ranked.diagnosis.is_reliable)):
        notices.append(
            Remark(
                f"The chance and the rank are unreliable for {counted(unreliable, 'product')} "
                "whose sales are too few or too erratic to forecast."
            )
        )
    return [*analysis.screened.history.notices, *notices, *analysis.wins.notices]


def _verdicts(analysis: Analysis) -> str:
    coming = month_name(month_label(analysis.screened.panel.last_month), later=1)
    verdict = analysis.judgement.verdict
    counts = np.bincount(verdict, minlength=NO_VERDICT)
    parts = [f"keep {counts[KEEP]:,}", f"watch {counts[WATCH]:,}"]
    # As in the reports: first the least likely to reach the target, or those with most at stake.
    urgency = -np.abs(analysis.judgement.past_year_margin)
    is_curtailed = verdict[analysis.ranked.products.row] == CURTAIL
    urgency[verdict == CURTAIL] = analysis.assessment.probit[is_curtailed]
    for code in (CURTAIL, DROP):
        if len(rows := np.flatnonzero(verdict == code)):
            first = named(analysis.inputs.catalog, rows[np.argsort(urgency[rows], kind="stable")])
            parts.append(f"{VERDICTS[code]} {len(rows):,} ({first})")
    resting = int(counts[DISCONTINUED] + counts[OUT_OF_SEASON])
    rest = f" {counted(resting, 'other is', 'others are')} not on sale." if resting else ""
    return f"For {coming}: {', '.join(parts[:-1])} and {parts[-1]}.{rest}"


def _best_earners(analysis: Analysis) -> str:
    profit = np.nan_to_num(analysis.purchases.money.profit)
    best = np.argsort(-profit, kind="stable")[:MOST_NAMED]
    if not len(best := best[profit[best] > 0]):
        return ""
    return f"{named(analysis.inputs.catalog, best)} should earn most."


def _leaders(analysis: Analysis) -> str:
    ranks = analysis.ranks
    total, by_rank = len(ranks.rank), np.argsort(ranks.rank)
    unbeaten = by_rank[ranks.beaten_by[by_rank] == 0]
    beaten = by_rank[ranks.beaten_by[by_rank] > 0]
    leaders, margin = _names(analysis, unbeaten), _margin(analysis)
    if total == 1:
        return f"{leaders} has no other product to be compared with."
    if not len(beaten) and total > MOST_NAMED:
        return f"No product is shown to beat another{margin}: they cannot be told apart."
    if not len(beaten):
        return f"{leaders} cannot be told apart: none is shown to beat another{margin}."
    if (ranks.beats[unbeaten] == len(beaten)).all():
        is_few = len(beaten) <= MOST_NAMED
        rest = _names(analysis, beaten) if is_few else f"the other {len(beaten):,} products"
        if len(unbeaten) == 1:
            return f"{leaders} beats {rest}{margin}."
        each = "both" if len(unbeaten) == 2 else "all"
        return f"{leaders} cannot be told apart, and {each} beat {rest}{margin}."
    if len(unbeaten) > MOST_NAMED:
        leaders = f"{len(unbeaten):,} products"
    top = (
        f"{leaders} leads" if len(unbeaten) == 1 else f"At the top, {leaders} cannot be told apart"
    )
    others = "The one other is" if len(beaten) == 1 else f"Each of the other {len(beaten):,} is"
    return f"{top}. {others} beaten by at least one product{margin}."


def _across_groups(analysis: Analysis) -> str:
    group, beaten_by = analysis.ranked.products.group, analysis.ranks.beaten_by
    groups = counted(len(np.unique(group)), "group")
    if not (beaten := int(np.count_nonzero(beaten_by))):
        return f"In none of the {groups} is one product shown to beat another{_margin(analysis)}."
    return (
        f"Across {groups}, {counted(beaten, 'product is', 'products are')} beaten by another of "
        f"the same group{_margin(analysis)}."
    )


def _margin(analysis: Analysis) -> str:
    delta = analysis.settings.delta
    return f" by more than {delta:g} in index units" if delta else ""


def _names(analysis: Analysis, products: Ints) -> str:
    return named(analysis.inputs.catalog, analysis.ranked.products.row[products])
