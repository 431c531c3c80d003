"""What a method of testing offers, so that no caller asks which one it has."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import pyarrow as pa

from ....core.arrays import Bools, Columns, Floats, Ints, Numbers
from ....core.assessment import Assessment
from ....core.demand.evidence import Evidence
from ....core.paper.statistic import Pair
from ...base.inputs import Inputs
from ...runners.shards import Spread
from ...settings import Settings
from ..inversion import Lookups
from ..steps.check import Checked
from ..steps.test import Wins


@dataclass(frozen=True)
class Contenders(Columns):
    """Products as a review fitted them."""

    index: Floats
    target_demand: Floats
    evidence: Evidence
    months: Floats
    history: Floats  # of sales; NaN in a month that says nothing
    is_planned: Bools  # its index comes from a plan, and not from that history


@dataclass(frozen=True)
class Outcome(Columns):
    """Tests of "a beats b", pair by pair."""

    statistic: Floats
    critical_value: Floats

    @property
    def is_significant(self) -> Bools:
        return (self.statistic >= self.critical_value) & (self.statistic > 0)


class PairTests(Protocol):
    """A method's tests of "a beats b", pair by pair. `a` and `b` are rows of the contenders."""

    index: Floats  # each contender's, as this method estimates it
    omega: Floats
    months: Floats

    def outcome(self, a: Ints, b: Ints, level: float) -> Outcome: ...

    def contests(self, new: Ints, others: Ints, level: float) -> Iterator[tuple[Outcome, Outcome]]:
        """For each of `new`: it against all the others, and they against it."""

    def p_value(self, a: Ints, b: Ints) -> Floats: ...

    def largest_margin(self, a: Ints, b: Ints, level: float) -> Floats:
        """The δ by which a just wins. NaN where it does not win at all."""

    def power(self, a: Ints, b: Ints, level: Numbers, more_months: Floats) -> Floats:
        """The chance of a win after more months of both, if the estimates are the truth."""


class Method(Protocol):
    name: str
    credit: str  # follows a verdict in a sentence
    why_this_model: str  # ends the sentence on a demand model that was not chosen from the data
    fits_any_model: bool  # or only steady demand
    corrects_sales: bool  # for sold-out months, events, and months in which a product is off sale
    shares_alpha_among_looks: bool  # at one introduction
    has_grid_by_catalog: bool  # or one grid that serves every catalog

    def level(self, alpha: float, group_size: Numbers) -> Floats:
        """Of each test in a group, by Bonferroni's rule."""

    def level_in_review(
        self, group: Evidence, settings: Settings, lookups: Lookups, spread: Spread
    ) -> float:
        """Of each test in a review of this one group, under the settings' correction."""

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

    def pair_tests(
        self, contenders: Contenders, settings: Settings, lookups: Lookups
    ) -> PairTests: ...

    def planned_power(
        self, pair: Pair, converted_a: Floats, index_b: Floats, level: Floats, delta: Floats
    ) -> Floats:
        """The power for steady demand at these true indices, both on b's costs."""

    def checked_claims(
        self, wins: Wins, product_id: pa.Array, group: Ints, later_hits: Floats
    ) -> tuple[int, int]:
        """How many "a beats b" the ranked products' later hits can check, and contradict."""
