"""One past review, redone with the data known then and set against the month that followed."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from ...core.arrays import Floats, Ints
from ...core.demand.models import MODEL_NAMES, MODELS
from ...core.orders import reaches_target
from ...core.scoring import Tally
from ..base.arrow import take
from ..base.inputs import Inputs
from ..base.months import month_label
from ..runners.direct import Runner
from ..settings import Settings
from .methods import method_of
from .methods.method import Method
from .pipeline import analyse
from .steps.model import choose_model, longest_history
from .steps.screen import screen
from .steps.test import Wins


@dataclass(frozen=True)
class Replay:
    tally: Tally
    outcome: Floats  # for each catalog product: 1 if it reached the target, 0 if not, or NaN
    rows: Ints  # of the ranked products, in the catalog
    group: Ints
    wins: Wins
    method: Method

    def claims(self, product_id: pa.Array, later_hits: Floats) -> tuple[int, int]:
        """How many "a beats b" can be checked against later hits, and how many are contradicted."""
        ids, hits = take(product_id, self.rows), later_hits[self.rows]
        return self.method.checked_claims(self.wins, ids, self.group, hits)


def replay_month(
    inputs: Inputs, settings: Settings, month: int, lookup_folder: Path, run: Runner
) -> dict[str, Replay]:
    """The review of `month` under each model, and under `auto`."""
    settings = replace(settings, month=month_label(month), failed_checks="flag", model="auto")
    if not method_of(settings).fits_any_model:
        return {"steady": _replay(inputs, settings, month, lookup_folder, run)}
    products = screen(inputs, settings).products
    replays: dict[str, Replay] = {}
    for model in MODELS:
        replays[model.name] = (
            _replay(inputs, replace(settings, model=model.name), month, lookup_folder, run)
            if longest_history(products) >= model.fewest_months
            else replays[MODEL_NAMES[model.fallback]]
        )
    return {"auto": replays[choose_model(products, settings, run.spread).name], **replays}


def _replay(
    inputs: Inputs, settings: Settings, month: int, lookup_folder: Path, run: Runner
) -> Replay:
    analysis = analyse(inputs, settings, lookup_folder, run)
    products, assessment = analysis.ranked.products, analysis.assessment
    demand = inputs.panel.quantity[products.row, month + 1 - inputs.panel.first_month]
    has_reached = reaches_target(
        products.costs, products.target_demand, assessment.order, demand[:, None]
    )[:, 0]
    is_known = ~np.isnan(demand)
    outcome = np.full(len(inputs.panel.quantity), np.nan)
    outcome[products.row[is_known]] = has_reached[is_known]
    tally = Tally.of(assessment.profitability[is_known], has_reached[is_known])
    return Replay(tally, outcome, products.row, products.group, analysis.wins, method_of(settings))
