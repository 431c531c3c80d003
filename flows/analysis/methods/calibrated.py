"""The default method, whose error rate holds at any index."""

from ....core.assessment import Assessment
from ...base.inputs import Inputs
from ...runners.shards import Spread
from ...settings import Settings
from ..inversion import Lookups
from ..steps.check import Checked
from ..steps.test import Wins, compare_calibrated


class Calibrated:
    name = "calibrated"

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
        return compare_calibrated(ranked.products, fit, settings, lookups.invert, spread)
