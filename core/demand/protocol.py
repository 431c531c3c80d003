"""What a demand model must answer. `models.py` lists the ones there are."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints
from ..estimate import DemandFit
from .forecast import Forecast

GREATEST_CORRELATION = 0.9
SAMPLE_SIZE = 400  # products, on which a catalog's model and hyperparameters are chosen


@dataclass(frozen=True)
class Year(Columns):
    """The coming twelve months at today's level, on the forecast's scale."""

    is_seasonal: Bools
    level: Floats  # season aside
    centres: Floats  # product × month
    sale_chance: Floats  # on average


@dataclass(frozen=True)
class Fitted(Columns):
    model: Ints  # position in MODELS, after any fallback
    months: Ints
    average_demand: Floats
    forecast: Forecast
    fit: DemandFit  # of a sale's size on the forecast's scale, before any allowance
    drift_variance: Floats  # 1/effective_months under the largest plausible drift, or 0
    sale_months: Floats  # the chance of a sale is as certain as a share of this many months
    most_effective_months: Floats  # that a longer history could give
    year: Year
    has_trend: Bools
    coefficients: Floats  # product × term: the coming year in units, as a regression's terms


@dataclass(frozen=True)
class Residuals(Columns):
    """What a model leaves unexplained, on its own scale."""

    values: Floats  # product × month; each row sums to zero, and NaN marks a month without one
    rounding_step: Floats
    failures: Ints  # the `Failure` flags that the model itself finds


@dataclass(frozen=True)
class CorrelationEstimate(Columns):
    """A product's own evidence of serial correlation: nearly unbiased, but noisy."""

    value: Floats
    variance: Floats

    @classmethod
    def none(cls, count: int) -> "CorrelationEstimate":
        """For a model whose allowance for drift covers it."""
        return cls(np.zeros(count), np.ones(count))


@dataclass(frozen=True)
class Allowance(Columns):
    """What the limits must allow for, beyond the model's assumptions."""

    correlation: Floats
    tail_weight: Floats  # an excess kurtosis
    trend_chance: Floats  # that the product has a trend which its model lacks
    season_chance: Floats


class DemandModel(Protocol):
    """`quantity` is product × month. It is NaN if unobserved, and no row is constant."""

    @property
    def name(self) -> str: ...

    @property
    def description(self) -> str: ...

    @property
    def fewest_months(self) -> int: ...

    @property
    def fallback(self) -> int:
        """The position in MODELS of the model that a shorter history gets."""

    def tuned(self, quantity: Floats) -> "DemandModel":
        """With its hyperparameters learnt for this whole catalog, which it may sample."""

    def losses(self, quantity: Floats, is_scored: Bools) -> Floats:
        """Each product's mean negative log score, over one-month-ahead forecasts of some months."""

    def fit(self, quantity: Floats) -> tuple[Fitted, Residuals]:
        """No row's result may depend on the other rows."""

    def correlation(self, fitted: Fitted, lag1: Floats, quantity: Floats) -> CorrelationEstimate:
        """What the residuals' lag-1 correlation says of the true one."""

    def widened(
        self, fitted: Fitted, allowance: Allowance, quantity: Floats, scaled_target: Floats
    ) -> DemandFit:
        """The fit, allowing for correlation and for patterns that the model leaves out."""


def sample_rows(count: int, size: int = SAMPLE_SIZE) -> Ints:
    """Always the same rows of a catalog of `count`."""
    if count <= size:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, size, replace=False))


def sample_of(quantity: Floats) -> Floats:
    return quantity[sample_rows(len(quantity))]
