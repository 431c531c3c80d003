"""Everything that one month's review finds, as arrays."""

from dataclasses import dataclass
from functools import cached_property

from ...core.arrays import Ints
from ...core.assessment import Assessment
from ...core.ranks import Ranks
from ..base.inputs import Inputs
from ..settings import Settings
from .steps.check import Checked
from .steps.judge import Judgement
from .steps.limit import Limited
from .steps.model import CatalogModel
from .steps.order import Ordered, Purchases
from .steps.screen import Screened
from .steps.test import Wins


@dataclass(frozen=True)
class Analysis:
    inputs: Inputs
    settings: Settings
    screened: Screened
    model: CatalogModel
    checked: Checked  # every product that could be fitted
    skipped: dict[str, Ints]  # catalog rows, by reason
    # These have a row for each ranked product, in the order of ids.
    ranked: Checked
    assessment: Assessment
    wins: Wins
    ranks: Ranks
    # These cover the whole catalog.
    free: Ordered  # without limits
    limited: Limited | None
    judgement: Judgement

    @property
    def ordered(self) -> Ordered:
        return self.free if self.limited is None else self.limited.ordered

    @property
    def purchases(self) -> Purchases:
        return self.ordered.purchases

    @cached_property
    def recommended(self) -> Purchases:
        """Of the ranked products."""
        return self.purchases[self.ranked.products.row]
