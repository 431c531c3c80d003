"""Model: settle on one demand model for the catalog, and say why."""

from dataclasses import dataclass

import numpy as np

from ....core.demand import selection
from ....core.demand.models import MODEL_NAMES, MODELS, STEADY
from ...base.errors import NothingToRankError
from ...base.wording import counted
from ...runners.shards import Spread, in_shards
from ...settings import Settings
from .screen import Products

_DESCRIPTIONS = (
    "a steady level",
    "a level with a trend",
    "a level with a yearly season",
    "a trend with a yearly season",
)


@dataclass(frozen=True)
class CatalogModel:
    code: int  # position in MODELS
    reason: str

    @property
    def name(self) -> str:
        return MODEL_NAMES[self.code]


def choose_model(products: Products, settings: Settings, spread: Spread) -> CatalogModel:
    if settings.method == "paper":
        return _because(STEADY, "as the paper's method assumes")
    if settings.model != "auto":
        code = MODEL_NAMES.index(settings.model)
        _require_history(products, code)
        return _because(code, "as the settings ask")

    ratios = spread(selection.log_error_ratios, in_shards(products.quantity))
    choice = selection.choose_model(np.concatenate(ratios))
    if choice.product_count == 0:
        return _because(STEADY, "because the histories are too short to try a trend or a season")
    if choice.model == STEADY:
        return _because(STEADY, "because no trend or season forecast recent months clearly better")
    return _because(
        choice.model,
        f"because that forecast recent months with {min(1 - choice.error_ratio, 0.99):.0%} less "
        "squared error than a steady level",
    )


def _because(code: int, reason: str) -> CatalogModel:
    sentence = f"Demand is modelled as {_DESCRIPTIONS[code]} ({MODEL_NAMES[code]}), {reason}."
    return CatalogModel(code, sentence)


def longest_history(products: Products) -> int:
    return int(np.count_nonzero(~np.isnan(products.quantity), axis=1).max())


def _require_history(products: Products, code: int) -> None:
    longest = longest_history(products)
    if longest < MODELS[code].fewest_months:
        raise NothingToRankError(
            f"--model {MODEL_NAMES[code]} needs {MODELS[code].fewest_months} months of demand, but "
            f"the longest history used has {counted(longest, 'month')}. Give more months, widen "
            "--window, or use --model auto."
        )
