"""The checks that a product can fail."""

from enum import IntFlag, auto

# Stricter than 5%, since each product takes four tests.
WARNING_LEVEL = 0.01
HIGH_CV = 0.3  # the paper's bound: above it, a normal distribution gives negative demand weight
ERRATIC_CV = 0.6
INTERMITTENT_ZERO_SHARE = 0.25


class Failure(IntFlag):
    INTERMITTENT = auto()
    ERRATIC = auto()
    HIGH_CV = auto()
    NOT_NORMAL = auto()
    TREND = auto()
    SEASON = auto()
    CORRELATED = auto()
    DRIFTING = auto()
    TOO_FEW_SALES = auto()
    FORECASTS_FAILED = auto()


UNRELIABLE = int(
    Failure.INTERMITTENT | Failure.ERRATIC | Failure.TOO_FEW_SALES | Failure.FORECASTS_FAILED
)
