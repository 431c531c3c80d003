"""The regressions: which terms each one fits, and when a history can carry it.

Time is counted from the coming month, so the last observed month is −1.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Floats, Ints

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
