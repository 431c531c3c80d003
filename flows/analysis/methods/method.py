"""What a method of testing offers, so that no caller asks which one it has."""

from typing import Protocol

from ....core.assessment import Assessment
from ...base.inputs import Inputs
from ...runners.shards import Spread
from ...settings import Settings
from ..inversion import Lookups
from ..steps.check import Checked
from ..steps.test import Wins


class Method(Protocol):
    name: str

    def test(
        self,
        inputs: Inputs,
        ranked: Checked,
        assessment: Assessment,
        settings: Settings,
        lookups: Lookups,
        spread: Spread,
    ) -> Wins:
        """The review's test step: every pair in each group."""
