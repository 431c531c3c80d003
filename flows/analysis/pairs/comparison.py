"""The result of comparing one pair of products."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class ProductEstimate:
    """One product, as the review fitted it."""

    product_id: str
    name: str | None
    model: str
    months: int
    mean_demand: float
    sd_demand: float
    capacity_index: float
    profitability: float
    profitability_low: float
    profitability_high: float
    steady_index: float  # the paper's estimate: `capacity_index` under the steady model
    selling_period: str  # a daily or weekly product's index is that of its monthly profit


@dataclass(frozen=True)
class PairTest:
    """One method's test of "the challenger beats the defender by more than δ"."""

    method: str
    challenger: str
    defender: str
    converted_index: float  # the challenger's index on the defender's costs
    level: float
    statistic: float
    critical_value: float
    p_value: float
    is_significant: bool
    largest_delta: float | None  # by which the challenger wins; None if not even by 0
    power: float  # with today's months, if the estimates are the truth
    more_months: int | None  # for the wanted power; None if decided, or if no number would do


@dataclass(frozen=True)
class PowerCurve:
    """The chance of showing that the leader wins, if the estimates are the truth."""

    method: str
    leader: str
    more_months: tuple[int, ...]  # of both products, rising from 0
    power: tuple[float, ...]


@dataclass(frozen=True)
class Comparison:
    """`calibrated` and `paper` test a against b; the two `reverse` tests, b against a."""

    month: str
    method: str  # the one that `winner` and `conclusion` follow
    alpha: float
    delta: float
    min_index: float
    wanted_power: float
    a: ProductEstimate
    b: ProductEstimate
    calibrated: PairTest
    paper: PairTest
    reverse_calibrated: PairTest
    reverse_paper: PairTest
    power_curves: tuple[PowerCurve, ...]  # one a method, for the same leader and months
    residual_correlation: float | None  # None when the two share too few months
    warnings: tuple[str, ...]
    winner: str | None  # None when the two cannot be told apart
    conclusion: str

    @property
    def tests(self) -> tuple[PairTest, ...]:
        """The tests worth showing: a against b, and b against a where b leads by either method."""
        reverse = self.reverse_calibrated, self.reverse_paper
        is_behind = self.power_curves[0].leader == self.b.product_id or any(
            test.statistic > 0 for test in reverse
        )
        return self.calibrated, self.paper, *(reverse if is_behind else ())

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        return self.conclusion
