"""A product's warnings in plain words: what is wrong, and what to do about it."""

from enum import IntFlag

import numpy as np

from ...core.arrays import Ints
from ...core.checks.diagnosis import HIGH_CV, Failure


class Caution(IntFlag):
    """Worth a warning, though no check failed. The bits follow those of `Failure`."""

    LOW_SEASON = 1 << 16
    NO_RECENT_SALES = 1 << 17
    SOLD_OUT = 1 << 18
    NEGATIVE_MONTH = 1 << 19
    ZEROS_BEFORE_LAUNCH = 1 << 20


_FAILURES = {
    Failure.INTERMITTENT: (
        "intermittent demand",
        "Demand is intermittent, with many zero months, so the estimate is unreliable: go by "
        "observed_hit_rate.",
    ),
    Failure.ERRATIC: (
        "erratic demand",
        "Demand is erratic (cv far above 0.3), so the estimate is unreliable: go by "
        "observed_hit_rate.",
    ),
    Failure.HIGH_CV: (
        f"cv above {HIGH_CV}",
        f"Demand varies widely (cv above {HIGH_CV}): treat the chance and the order as rough.",
    ),
    Failure.NOT_NORMAL: (
        "demand is not normal",
        "Demand is not normal around its model: look for one-off months in its history.",
    ),
    Failure.TREND: (
        "a trend",
        "Demand has a trend that its model leaves out: try --model trend or a shorter --window.",
    ),
    Failure.SEASON: (
        "a season",
        "Demand has a season that its model leaves out: try --model trend-season.",
    ),
    Failure.CORRELATED: (
        "serial correlation",
        "Months are serially correlated, so the limits are too narrow: use the default method "
        "with --adjust.",
    ),
    Failure.DRIFTING: (
        "a drifting level",
        "Demand drifts more than the limits allow for: try a shorter --window.",
    ),
}
_CAUTIONS = {
    Caution.LOW_SEASON: "The coming month is its low season: go by year_round_profitability.",
    Caution.NO_RECENT_SALES: "It has had no sales lately: check that it is still on sale.",
    Caution.SOLD_OUT: "Sales reached stock in some months, so they understate demand: try "
    "stocking more.",
    Caution.NEGATIVE_MONTH: "A month with negative net sales counts as 0: check its returns.",
    Caution.ZEROS_BEFORE_LAUNCH: "Its history opens with months of 0: remove those rows if it "
    "was not on sale yet.",
}
_SENTENCES = {int(flag): sentence for flag, (_, sentence) in _FAILURES.items()} | {
    int(flag): sentence for flag, sentence in _CAUTIONS.items()
}


def failure_names(failures: Failure) -> str:
    return ", ".join(_FAILURES[failure][0] for failure in failures)


def warning_texts(flags: Ints) -> tuple[list[str], Ints]:
    """The distinct texts for `Failure` and `Caution` flags, and each product's place among them."""
    combinations, codes = np.unique(flags, return_inverse=True)
    texts = [
        " ".join(sentence for flag, sentence in _SENTENCES.items() if combination & flag)
        for combination in combinations.tolist()
    ]
    return texts, codes
