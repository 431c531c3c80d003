"""The demand models: which terms each one fits, and when a history can carry it.

Time is counted from the coming month, so the last observed month is −1.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints

TERMS = ("level", "slope", "yearly_cos", "yearly_sin", "half_yearly_cos", "half_yearly_sin")
_SEASON_TERMS = TERMS[2:]


@dataclass(frozen=True)
class Model:
    name: str
    terms: tuple[str, ...]
    fewest_months: int
    fallback: int  # position in MODELS of the simpler model that a short history gets


MODELS = (
    Model("steady", ("level",), fewest_months=1, fallback=0),
    Model("trend", ("level", "slope"), fewest_months=8, fallback=0),
    Model("season", ("level", *_SEASON_TERMS), fewest_months=18, fallback=0),
    Model("trend-season", TERMS, fewest_months=18, fallback=1),
)
STEADY = 0
MODEL_NAMES = tuple(model.name for model in MODELS)
USES_TERM = np.array([[term in model.terms for term in TERMS] for model in MODELS])
HAS_TREND = USES_TERM[:, TERMS.index("slope")]
IS_SEASONAL = USES_TERM[:, TERMS.index("yearly_cos")]

# Keeps a singular system solvable. Its huge variances then rule the model out.
_RIDGE = 1e-12


def fuller_model(model: Ints, term: str) -> Ints:
    """The simplest of MODELS that has each model's terms and this one too."""
    wanted = USES_TERM[model] | (np.array(TERMS) == term)
    return np.asarray((wanted[:, None, :] <= USES_TERM).all(axis=2).argmax(axis=1))


def regressors(months_ahead: Ints) -> Floats:
    """A row a month, with a column for each of TERMS."""
    angle = 2 * np.pi * (months_ahead % 12) / 12
    waves = [wave(harmonic * angle) for harmonic in (1, 2) for wave in (np.cos, np.sin)]
    return np.stack([np.ones(len(angle)), months_ahead, *waves], axis=-1)


def past_regressors(month_count: int) -> Floats:
    return regressors(np.arange(-month_count, 0))


def solve_models(gram: Floats, forecast_month: Floats) -> tuple[Ints, Floats]:
    """For each of MODELS (first axis): the model really used, and its inverse of X'X.

    `gram` holds X'X of all TERMS for any number of histories, and `forecast_month` the
    regressors of the month to forecast. A model gives way to its fallback when the history is
    too short, leaves part of the year unseen, or says less about that month than one
    observation would. The inverse is zero for terms that the model leaves out.
    """
    months = gram[..., 0, 0]
    used = np.zeros((len(MODELS), *months.shape), dtype=np.int64)
    inverses = np.zeros((len(MODELS), *gram.shape))
    inverses[STEADY, ..., 0, 0] = 1 / np.maximum(months, 1)
    for code, model in list(enumerate(MODELS))[1:]:
        rows, columns = np.ix_(USES_TERM[code], USES_TERM[code])
        is_long_enough = months >= model.fewest_months
        ridge = np.where(is_long_enough, _RIDGE, 1.0)[..., None, None] * np.eye(len(model.terms))
        inverse = np.zeros(gram.shape)
        inverse[..., rows, columns] = np.linalg.inv(gram[..., rows, columns] + ridge)
        leverage = np.einsum("...i,...ij,...j", forecast_month, inverse, forecast_month)
        variances = np.abs(np.diagonal(inverse, axis1=-2, axis2=-1)[..., 1:])
        is_usable = is_long_enough & (leverage <= 1) & (variances.max(axis=-1) <= 1)
        used[code] = np.where(is_usable, code, used[model.fallback])
        inverses[code] = np.where(is_usable[..., None, None], inverse, inverses[model.fallback])
    return used, inverses
