"""The demand models, and the choice of one for a whole catalog by how well it forecast past months.

A choice for each product would fit its noise, and its limits would be too narrow.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..checks.failures import INTERMITTENT_ZERO_SHARE
from .hurdle import HurdleModel
from .occurrence import Dormancy
from .protocol import DemandModel, sample_of
from .regression import REGRESSIONS

# A position here is a model's code.
MODELS: tuple[DemandModel, ...] = (*REGRESSIONS, HurdleModel(code=len(REGRESSIONS)))
MODEL_NAMES = tuple(model.name for model in MODELS)
STEADY, ADAPTIVE = MODEL_NAMES.index("steady"), MODEL_NAMES.index("adaptive")


FORECAST_MONTHS = 24
_FEWEST_MONTHS_BEFORE, _FEWEST_FORECASTS = 3, 3  # so six months are enough to take part
_CLEAR_GAIN = 0.025  # in mean log score; for normal demand, 5% of the squared error
# The adaptive model gives way to a regression that is nearly as good: within this mean log score,
# and within what its freedom could gain by chance over all forecasts.
_SLIGHT_GAIN, _CHANCE_GAIN = 0.01, 2.0
# No one product, with a perfect forecast say, may decide for the catalog.
_GREATEST_GAIN = 3.5


@dataclass(frozen=True)
class ModelChoice:
    code: int
    model: DemandModel  # tuned
    adaptive: DemandModel  # tuned; it serves the products that are `beyond_regression`
    gain: float  # over the steady model, in mean log score
    product_count: int  # with enough history to take part


def select_model(quantity: Floats) -> ModelChoice:
    """Steady, unless another model clearly beats it. Of two equally good ones, the simpler."""
    sample = sample_of(quantity)
    models = [model.tuned(quantity) for model in MODELS]

    def chosen(code: int) -> DemandModel:
        if code == ADAPTIVE:
            return models[code]
        is_served = ~beyond_regression(sample)
        return REGRESSIONS[code].allowing_for_drift(
            sample[is_served] if is_served.any() else sample
        )

    voters = sample[~Dormancy.of(sample).is_set_apart]
    is_scored = scored_months(voters)
    takes_part = is_scored.sum(axis=1) >= _FEWEST_FORECASTS
    voters, is_scored = voters[takes_part], is_scored[takes_part]
    if not len(voters):
        code = ADAPTIVE if beyond_regression(sample).all() else STEADY
        return ModelChoice(code, chosen(code), models[ADAPTIVE], gain=0.0, product_count=0)

    losses = np.array([model.losses(voters, is_scored) for model in models])
    gains = np.clip(losses[STEADY] - losses, -_GREATEST_GAIN, _GREATEST_GAIN).mean(axis=1)
    merits = gains.copy()
    merits[STEADY] += _CLEAR_GAIN
    merits[ADAPTIVE] -= _SLIGHT_GAIN + _CHANCE_GAIN / is_scored.sum()
    code = int(np.argmax(merits.round(9)))
    return ModelChoice(code, chosen(code), models[ADAPTIVE], float(gains[code]), len(voters))


def scored_months(quantity: Floats) -> Bools:
    """The last months, once a product has been on sale for a few."""
    is_on_sale = ~np.isnan(quantity) & np.logical_or.accumulate(quantity > 0, axis=1)
    is_scored = is_on_sale & (np.cumsum(is_on_sale, axis=1) > _FEWEST_MONTHS_BEFORE)
    is_scored[:, :-FORECAST_MONTHS] = False
    return np.asarray(is_scored)


def beyond_regression(quantity: Floats) -> Bools:
    """Products with stops or many zeros, which no normal demand describes."""
    zeros, months = (
        np.count_nonzero(each, axis=1) for each in (quantity == 0, quantity == quantity)
    )
    return np.asarray(
        Dormancy.of(quantity).is_set_apart | (zeros >= INTERMITTENT_ZERO_SHARE * months)
    )
