"""The demand models. A position here is a model's code."""

from .adaptive.model import Adaptive
from .protocol import DemandModel
from .regression.model import REGRESSIONS

MODELS: tuple[DemandModel, ...] = (
    *REGRESSIONS,
    Adaptive(code=4),
)
MODEL_NAMES = tuple(model.name for model in MODELS)
STEADY, ADAPTIVE = MODEL_NAMES.index("steady"), MODEL_NAMES.index("adaptive")
