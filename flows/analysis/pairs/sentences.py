"""What a comparison says in words."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from ....core.paper.independence import Correlation
from ....core.paper.multiple_comparisons import true_level
from ....core.paper.statistic import Pair
from ...base.wording import counted, percent
from ...settings import Settings
from ..methods import method_of
from .both_ways import BothWays
from .comparison import PairTest
from .paper_warning import is_far, rate
from .reviewed import ReviewedProduct

_LIFETIME = 600  # months; past this, waiting is no plan


def margin_text(margin: float) -> str:
    """Rounded down, so that the win by what is shown still holds."""
    return f"{math.floor(margin * 100) / 100:,.2f}"


def conclusion(tests: Sequence[PairTest], leader: int, settings: Settings, wanted: float) -> str:
    by_method = method_of(settings).credit
    confidence = f"with {percent(1 - settings.alpha)} confidence{by_method}"
    for test in tests:
        if test.is_significant:
            margin = test.largest_delta or 0
            by = f", by at least {margin_text(margin)} in the index" if margin >= 0.01 else ""
            return f"{test.challenger} beats {test.defender} {confidence}{by}."

    ahead = tests[leader]
    beyond = f" by more than {settings.delta:g}" if settings.delta else ""
    undecided = f"{tests[0].challenger} and {tests[0].defender} cannot be told apart{by_method}"
    if settings.delta:
        undecided = (
            f"Neither {tests[0].challenger} nor {tests[0].defender} is shown{by_method} to beat "
            f"the other{beyond}"
        )
    if ahead.more_months is None:
        return f"{undecided}, and if the estimates hold, more months will not change that."
    needed = counted(ahead.more_months, "more month")
    showing = f"{percent(wanted)} power to show that {ahead.challenger} wins{beyond}"
    if ahead.more_months > _LIFETIME:
        return f"{undecided}, and waiting will not help: {showing} would take {needed}."
    return f"{undecided}; if the estimates hold, {needed} would give {showing}."


def warnings(
    products: Sequence[ReviewedProduct],
    methods: Mapping[str, BothWays],
    deciding: Sequence[PairTest],
    correlation: Correlation | None,
    level_in_review: Callable[[], float],
) -> Iterator[str]:
    a, b = products
    if correlation is not None and correlation.is_clearly_negative:
        yield (
            f"{a.product_id} and {b.product_id} may be substitutes: their residuals are negatively "
            f"correlated ({correlation.value:.2f}). Both tests assume independent demand, so the "
            "p-values are too small. Trust only a win by a wide margin."
        )
    for product in products:
        if product.ranking["warnings"]:
            yield f"{product.product_id}: {product.ranking['warnings']}"
    method = methods[deciding[0].method]
    yield from _about_the_group(a, b, method, deciding, level_in_review)
    yield from _about_the_window(method, deciding)
    yield from _about_the_models(products, methods)
    yield from _about_the_paper(products, methods["paper"])


def _about_the_group(
    a: ReviewedProduct,
    b: ReviewedProduct,
    method: BothWays,
    tests: Sequence[PairTest],
    level_in_review: Callable[[], float],
) -> Iterator[str]:
    if a.ranking["peer_group"] != b.ranking["peer_group"]:
        yield "The two are in different groups, so the review itself does not compare them."
        return
    if not any(test.is_significant for test in tests):
        return
    level = level_in_review()
    in_review = method.outcome(level)
    if any(test.is_significant > in_review.is_significant[side] for side, test in enumerate(tests)):
        yield (
            f"This win holds for a pair chosen in advance. A review of all {a.group_size:,} "
            f"products tests each pair at {level:.2g}, and does not claim it. If you picked the "
            "pair from the ranking, go by the review."
        )


def _about_the_window(method: BothWays, tests: Sequence[PairTest]) -> Iterator[str]:
    window = method.settings.window
    more = max(test.more_months or 0 for test in tests)
    if window is not None and more and method.tests.months.max() + more > window:
        yield f"More months count only if --window, now {window}, is widened to take them in."


def _about_the_models(
    products: Sequence[ReviewedProduct], methods: Mapping[str, BothWays]
) -> Iterator[str]:
    decisions = {tuple(method.outcome(method.level).is_significant) for method in methods.values()}
    if len(decisions) > 1 and not all(product.is_as_published for product in products):
        yield (
            "The two tests disagree. The calibrated test looks at the coming month as the demand "
            "model sees it; the paper's takes every past month's sales alike."
        )


def _about_the_paper(products: Sequence[ReviewedProduct], paper: BothWays) -> Iterator[str]:
    settings, tests, defender = paper.settings, paper.tests, 1 - paper.leader
    if is_far(tests.index, tests.months, settings.min_index)[defender]:
        order = np.array([paper.leader, defender])
        actual = true_level(
            tests.index[defender],
            Pair.of(*tests.months[order], *tests.omega[order]),
            level=paper.level,
            min_index=settings.min_index,
            delta=settings.delta,
        )
        yield (
            f"The paper's test is made for an index of {settings.min_index:g} (--min-index). At "
            f"{products[defender].product_id}'s steady index of {tests.index[defender]:.1f}, its "
            f"true error rate is {rate(float(actual))}, not {rate(paper.level)}."
        )
