"""Least squares on a level, a trend and a season, for every product at once.

The steady model is the paper's x̄ and s. Time is counted from the coming month, so the last observed
month is −1.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints
from ..estimate import DemandFit

TERMS = ("level", "slope", "yearly_cos", "yearly_sin", "half_yearly_cos", "half_yearly_sin")
_SEASON_TERMS = TERMS[2:]


@dataclass(frozen=True)
class Shape:
    name: str
    description: str
    terms: tuple[str, ...]
    fewest_months: int
    fallback: int  # position in SHAPES of the simpler one that a short history gets


SHAPES = (
    Shape("steady", "a steady level", ("level",), 1, fallback=0),
    Shape("trend", "a level with a trend", ("level", "slope"), 8, fallback=0),
    Shape("season", "a level with a yearly season", ("level", *_SEASON_TERMS), 18, fallback=0),
    Shape("trend-season", "a trend with a yearly season", TERMS, 18, fallback=1),
)
STEADY = 0
USES_TERM = np.array([[term in shape.terms for term in TERMS] for shape in SHAPES])
HAS_TREND = USES_TERM[:, TERMS.index("slope")]
IS_SEASONAL = USES_TERM[:, TERMS.index("yearly_cos")]

# Keeps a singular system solvable. Its huge variances then rule the model out.
_RIDGE = 1e-12


def fuller_model(model: Ints, term: str) -> Ints:
    """The simplest of SHAPES that has each model's terms and this one too."""
    wanted = USES_TERM[model] | (np.array(TERMS) == term)
    return np.asarray((wanted[:, None, :] <= USES_TERM).all(axis=2).argmax(axis=1))


def regressors(months_ahead: Ints) -> Floats:
    """A row a month, with a column for each of TERMS."""
    angle = 2 * np.pi * (months_ahead % 12) / 12
    waves = [wave(harmonic * angle) for harmonic in (1, 2) for wave in (np.cos, np.sin)]
    return np.stack([np.ones(len(angle)), months_ahead, *waves], axis=-1)


@lru_cache
def past_regressors(month_count: int) -> Floats:
    months = regressors(np.arange(-month_count, 0))
    months.flags.writeable = False
    return months


def solve_model(gram: Floats, forecast_month: Floats, model: int) -> tuple[Ints, Floats]:
    """The model really used, and its inverse of X'X.

    `gram` holds X'X of all TERMS for any number of histories, and `forecast_month` the
    regressors of the month to forecast. A model gives way to its fallback when the history is
    too short, leaves part of the year unseen, or says less about that month than one
    observation would. The inverse is zero for terms that the model leaves out.
    """
    months, shape = gram[..., 0, 0], SHAPES[model]
    used, inverse = np.full(months.shape, model), np.zeros(gram.shape)
    if model == STEADY:
        inverse[..., 0, 0] = 1 / np.maximum(months, 1)
        return used, inverse
    rows, columns = np.ix_(USES_TERM[model], USES_TERM[model])
    is_long_enough = months >= shape.fewest_months
    ridge = np.where(is_long_enough, _RIDGE, 1.0)[..., None, None] * np.eye(len(shape.terms))
    inverse[..., rows, columns] = np.linalg.inv(gram[..., rows, columns] + ridge)
    leverage = np.einsum("...i,...ij,...j", forecast_month, inverse, forecast_month)
    variances = np.abs(np.diagonal(inverse, axis1=-2, axis2=-1)[..., 1:])
    fails = ~(is_long_enough & (leverage <= 1) & (variances.max(axis=-1) <= 1))
    if fails.any():
        month = np.broadcast_to(forecast_month, gram.shape[:-1])[fails]
        used[fails], inverse[fails] = solve_model(gram[fails], month, shape.fallback)
    return used, inverse


COMING_MONTH = regressors(np.array([0]))[0]


@dataclass(frozen=True)
class Design:
    """What depends only on the months observed, worked out once for each set of them."""

    kind: Ints  # for each product, its row in the arrays below
    observed: Bools  # kind × month
    model: Ints  # after any fallback
    inverse_gram: Floats  # kind × term × term

    @classmethod
    def of(cls, observed: Bools, wanted_model: Ints) -> "Design":
        first, kind = distinct_rows(np.column_stack([np.packbits(observed, 1), wanted_model]))
        observed = observed[first]
        months = past_regressors(observed.shape[1])
        gram = (observed @ term_products(months)).reshape(-1, len(TERMS), len(TERMS))
        used, inverses = wanted_model[first], np.empty(gram.shape)
        for model in np.unique(used).tolist():
            rows = wanted_model[first] == model
            used[rows], inverses[rows] = solve_model(gram[rows], COMING_MONTH, model)
        return cls(kind, observed, used, inverses)

    @property
    def leverage(self) -> Floats:
        """Variance of the coming month's fitted value, over that of one month's demand."""
        return np.asarray(np.einsum("i,cij,j", COMING_MONTH, self.inverse_gram, COMING_MONTH))


def term_products(months: Floats) -> Floats:
    """What each month adds to X'X, flattened."""
    return (months[:, :, None] * months[:, None, :]).reshape(len(months), -1)


def distinct_rows(small_numbers: Ints) -> tuple[Ints, Ints]:
    """One row number for each distinct row of bytes, and which of them each row equals."""
    rows = np.ascontiguousarray(small_numbers, dtype=np.uint8)
    keys = rows.view(f"V{rows.shape[1]}").ravel()
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return first, inverse


# Residuals this small, against the spread of demand, are rounding error.
_EXACT_FIT = 1e-7


@dataclass(frozen=True)
class Regression(Columns):
    model: Ints  # position in SHAPES, after any fallback
    months: Ints
    average_demand: Floats
    coefficients: Floats  # product × term
    fit: DemandFit  # for the coming month


def regress(quantity: Floats, model: int | Ints) -> tuple[Regression, Floats]:
    """Fit a model to each row of monthly demand, and give the residuals too.

    NaN marks an unobserved month, which keeps its place in time. No row may be constant.
    """
    observed = ~np.isnan(quantity)
    months = observed.sum(axis=1)
    average = np.where(observed, quantity, 0).sum(axis=1) / months
    centred = np.where(observed, quantity - average[:, None], 0)
    design = Design.of(observed, np.broadcast_to(model, months.shape))
    used = design.model[design.kind]

    # einsum, because BLAS may round two identical products differently and so break their tie.
    terms = np.ascontiguousarray(past_regressors(quantity.shape[1]).T)
    moments = np.einsum("pm,tm->pt", centred, terms)
    moments[:, 0] = 0
    coefficients = np.einsum("pst,pt->ps", design.inverse_gram[design.kind], moments)
    residuals = np.where(observed, centred - np.einsum("pt,tm->pm", coefficients, terms), 0)
    squares = np.einsum("pm,pm->p", residuals, residuals)

    is_exact = squares < _EXACT_FIT**2 * np.einsum("pm,pm->p", centred, centred)
    if is_exact.any():  # A perfect line would claim certainty.
        return regress(quantity, np.where(is_exact, STEADY, used))

    coefficients[:, 0] += average
    degrees_of_freedom = (months - USES_TERM.sum(axis=1)[used]).astype(float)
    mean = (coefficients * COMING_MONTH).sum(axis=1)
    fit = DemandFit(
        mean=np.maximum(mean, 0),
        sd=np.sqrt(squares / degrees_of_freedom),
        effective_months=np.where(used == STEADY, months, 1 / design.leverage[design.kind]),
        degrees_of_freedom=degrees_of_freedom,
    )
    residuals[~observed] = np.nan
    return Regression(used, months, average, coefficients, fit), residuals
