"""The method of Su and Pearn (2011), as published."""

from ....core.assessment import Assessment
from ...base.inputs import Inputs
from ...runners.shards import Spread
from ...settings import Settings
from ..inversion import Lookups
from ..steps.check import Checked
from ..steps.test import Wins
from .paper_pairs import compare_as_published


class Paper:
    name = "paper"

    def test(
        self,
        inputs: Inputs,
        ranked: Checked,
        assessment: Assessment,
        settings: Settings,
        lookups: Lookups,
        spread: Spread,
    ) -> Wins:
        fit = assessment.adjusted_fit
        return compare_as_published(inputs.catalog, ranked.products, fit, settings, lookups.folder)
