"""Model: settle on one demand model for the catalog, and say why."""

from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.demand.models import (
    ADAPTIVE,
    MODEL_NAMES,
    MODELS,
    STEADY,
    ModelChoice,
    beyond_regression,
    select_model,
)
from ....core.demand.protocol import DemandModel
from ...base.errors import NothingToRankError
from ...base.wording import counted
from ...settings import Settings
from .screen import Products

# A daily or weekly product's forecast comes from its plan, and from no monthly model.
SOURCE_NAMES = (*MODEL_NAMES, "plan")
PLAN = len(MODEL_NAMES)


@dataclass(frozen=True)
class CatalogModel:
    code: int  # position in SOURCE_NAMES
    reason: str
    tuned: dict[int, DemandModel]  # by code: this model, and any other that serves some products

    @property
    def name(self) -> str:
        return SOURCE_NAMES[self.code]

    def serving(self, quantity: Floats) -> Ints:
        """The code of each product's model."""
        if len(self.tuned) <= 1:
            return np.full(len(quantity), self.code)
        return np.where(beyond_regression(quantity), ADAPTIVE, self.code)


def choose_model(
    products: Products, settings: Settings, asked: str = "as the settings ask"
) -> CatalogModel:
    """For the monthly products."""
    if not len(products.quantity):
        return CatalogModel(PLAN, "Demand is forecast period by period, as for the orders.", {})
    if settings.model != "auto":
        code = MODEL_NAMES.index(settings.model)
        _require_history(products, code)
        tuned = MODELS[code].tuned(products.quantity)
        return CatalogModel(code, _sentence(code, asked), {code: tuned})

    choice = select_model(products.quantity)
    models = {ADAPTIVE: choice.adaptive, choice.code: choice.model}
    return CatalogModel(choice.code, _sentence(choice.code, _why(choice)), models)


def longest_history(products: Products) -> int:
    return int(np.count_nonzero(~np.isnan(products.quantity), axis=1).max())


def _why(choice: ModelChoice) -> str:
    if choice.code == ADAPTIVE:
        if choice.product_count == 0:
            return "because no product has sold in every month"
        return "because that forecast recent months best"
    if choice.product_count == 0:
        return "because the histories are too short to try another model"
    if choice.code == STEADY:
        return "because no other model forecast recent months clearly better"
    saving = min(-np.expm1(-2 * choice.gain), 0.99)
    return (
        f"because that forecast recent months with {saving:.0%} less squared error than a steady "
        "level"
    )


def _sentence(code: int, reason: str) -> str:
    return f"Demand is modelled as {MODELS[code].description} ({MODEL_NAMES[code]}), {reason}."


def _require_history(products: Products, code: int) -> None:
    longest = longest_history(products)
    if longest < MODELS[code].fewest_months:
        raise NothingToRankError(
            f"--model {MODEL_NAMES[code]} needs {MODELS[code].fewest_months} months of demand, but "
            f"the longest history used has {counted(longest, 'month')}. Give more months, widen "
            "--window, or use --model auto."
        )
