"""The result of a backtest."""

import math
from dataclasses import dataclass, replace

from ...core.scoring import BAND_EDGES, Tally
from ..base.wording import counted
from .earnings import ORDER_UP_TO_RULE, RECOMMENDED, WEEKDAY_RULE, Earnings

_ESTIMATED = (
    "Where stock ran out, shelfrank's own estimate of the demand stands in for what happened, "
    "which flatters it."
)
_RULES = {
    WEEKDAY_RULE: "ordering by the last eight weeks",
    ORDER_UP_TO_RULE: "an order-up-to rule on the last eight weeks",
}
_ORDERS = {"month": "monthly", "week": "weekly", "day": "daily"}


@dataclass(frozen=True)
class ModelScore:
    model: str
    forecasts: int
    brier_score: float  # mean squared error of the forecast chance; lower is better
    mean_bias: float  # forecast chance less the share that reached the target
    claims: int  # "a beats b", with twelve later months to check it against
    contradicted: int  # b reached its target in more of those months than a
    contradicted_share: float | None
    points_off: float  # the mean gap between chance and share reached, over ten bands of chance


@dataclass(frozen=True)
class CalibrationBand:
    model: str
    chance_from: float
    chance_to: float
    forecasts: int
    mean_chance: float
    hit_rate: float


@dataclass(frozen=True)
class OrderScore:
    """What one rule's orders would have done, summed over the products of one selling period."""

    selling_period: str
    rule: str  # "recommended", "weekday rule", or "order-up-to rule" where goods keep
    product_months: int
    expected_profit: float | None  # None for those two rules
    profit: float
    best_profit: float  # had exactly the demand been ordered
    ordered: float  # units
    leftover: float
    waste_cost: float

    @property
    def leftover_share(self) -> float:
        return self.leftover / self.ordered if self.ordered else 0.0


@dataclass(frozen=True)
class RangeScore:
    """How the ranking in money held, over the products that were ordered."""

    product_months: int
    profit_in_range: float  # the share; four in five should be
    rank_in_range: float  # the share; 1 − α should be
    rank_range_width: float  # on average, as a share of the group's products ordered

    def __str__(self) -> str:
        return (
            f"Of {counted(self.product_months, 'monthly profit')}, {self.profit_in_range:.0%} fell "
            f"within their stated range, and {self.rank_in_range:.0%} within their range of places."
        )


@dataclass(frozen=True)
class Backtest:
    first_month: str  # the first and last months that were forecast
    last_month: str
    models: tuple[ModelScore, ...]
    calibration: tuple[CalibrationBand, ...]
    orders: tuple[OrderScore, ...]
    is_demand_estimated: bool  # for periods that sold out
    ranges: RangeScore | None = None  # None if nothing ranked was ordered

    @property
    def conclusion(self) -> str:
        ours = [each for each in self.orders if each.rule == RECOMMENDED]
        caveat = [_ESTIMATED] if self.is_demand_estimated else []
        ranges = [] if self.ranges is None else [str(self.ranges)]
        return " ".join([self._about_chances(), *ranges, *map(self._about_orders, ours), *caveat])

    def _about_orders(self, ours: OrderScore) -> str:
        sentence = (
            f"The {_ORDERS[ours.selling_period]} orders were expected to earn "
            f"{ours.expected_profit:,.0f} and would have earned {ours.profit:,.0f}, with "
            f"{ours.leftover_share:.1%} of the units left over"
        )
        for other in self.orders:
            if other.selling_period == ours.selling_period and other.rule in _RULES:
                sentence += (
                    f"; {_RULES[other.rule]} would have earned {other.profit:,.0f}, "
                    f"with {other.leftover_share:.1%} left over"
                )
        return f"{sentence}."

    def _about_chances(self) -> str:
        if not self.models:
            return f"From {self.first_month} to {self.last_month}, no product could be ranked yet."
        default, best = self.models[0], min(self.models, key=lambda each: each.brier_score)
        side = "overstated" if default.mean_bias > 0 else "understated"
        is_bettered = round(best.brier_score, 3) < round(default.brier_score, 3)
        rival = f"; {best.model} did best, with {best.brier_score:.3f}" if is_bettered else ""
        claims = (
            "No claim that one product beats another has twelve later months to check it."
            if default.contradicted_share is None
            else f"The next twelve months contradicted {default.contradicted:,} of its "
            f"{counted(default.claims, 'claim')} that one product beats another "
            f"({default.contradicted_share:.1%})."
        )
        return (
            f"From {self.first_month} to {self.last_month}, {default.model} {side} the chance of "
            f"reaching the target by {abs(default.mean_bias) * 100:.1f} points on average, with a "
            f"Brier score of {default.brier_score:.3f}{rival}. {claims}"
        )

    def __str__(self) -> str:
        return self.conclusion


def model_score(model: str, tally: Tally, claims: int, contradicted: int) -> ModelScore:
    return ModelScore(
        model=model,
        forecasts=int(tally.forecasts.sum()),
        brier_score=tally.brier_score,
        mean_bias=tally.mean_bias,
        claims=claims,
        contradicted=contradicted,
        contradicted_share=contradicted / claims if claims else None,
        points_off=tally.points_off,
    )


def calibration_bands(model: str, tally: Tally) -> list[CalibrationBand]:
    return [
        CalibrationBand(
            model=model,
            chance_from=float(BAND_EDGES[band]),
            chance_to=float(BAND_EDGES[band + 1]),
            forecasts=int(count),
            mean_chance=float(tally.chance[band] / count),
            hit_rate=float(tally.reached[band] / count),
        )
        for band, count in enumerate(tally.forecasts)
        if count
    ]


def order_score(selling_period: str, rule: str, earnings: Earnings) -> OrderScore:
    expected = None if math.isnan(earnings.expected_profit) else earnings.expected_profit
    return replace(OrderScore(selling_period, rule, **vars(earnings)), expected_profit=expected)
