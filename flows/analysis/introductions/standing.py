"""How one new product stands: a row of `introductions`, and its conclusion in words."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from ...base.wording import counted, money, product
from .contests import WANTED_POWER


class Status(StrEnum):
    ACCEPTED = "accepted"  # it beats an incumbent
    REJECTED = "rejected"  # it beats none, and even the weakest beats it
    UNDECIDED = "undecided"
    WAITING_FOR_DATA = "waiting_for_data"
    NOT_RANKED = "not_ranked"  # for another reason, such as its costs
    NO_INCUMBENTS = "no_incumbents"
    WITHDRAWN = "withdrawn"  # it has left the catalog


OPEN = (Status.UNDECIDED, Status.WAITING_FOR_DATA, Status.NOT_RANKED)


@dataclass
class Standing:
    """sql/schema/introductions.sql describes the fields."""

    month: str
    product_id: str
    status: Status
    name: str | None = None
    peer_group: str | None = None
    months: int = 0
    months_missing: int | None = None
    incumbents: int = 0
    test_level: float | None = None
    rank: int | None = None
    profitability: float | None = None
    profitability_low: float | None = None
    profitability_high: float | None = None
    beats: int | None = None
    beaten_by: int | None = None
    beats_ids: list[str] = field(default_factory=list)
    beaten_by_ids: list[str] = field(default_factory=list)
    replaces: str | None = None
    months_needed: int | None = None
    warnings: str | None = None
    look: int | None = None
    expected_profit: float | None = None
    swap_gain: float | None = None
    displaces: str | None = None
    gain_under_limits: float | None = None
    # Only for the conclusion: why it was not ranked, or the incumbent that the decision is about.
    reason: str = ""
    rival: str = ""
    currency: str | None = None
    displaced: str = ""

    def as_row(self) -> dict[str, Any]:
        row = {
            name: each
            for name, each in vars(self).items()
            if name not in ("reason", "rival", "currency", "displaced")
        }
        return row | {
            "status": self.status.value,
            "is_open": self.status in OPEN,
            "conclusion": f"{product(row)} {self._verdict()}{self._under_limits()}",
        }

    def _verdict(self) -> str:
        match self.status:
            case Status.WITHDRAWN:
                return "has left the catalog."
            case Status.NOT_RANKED:
                return f"cannot be ranked: {self.reason}."
            case Status.WAITING_FOR_DATA:
                return (
                    f"has {counted(self.months, 'month')} of demand and needs "
                    f"{self.months_missing} more before it can be tested."
                )
            case Status.NO_INCUMBENTS:
                return "has no incumbent in its group to be tested against."
            case Status.ACCEPTED:
                gain = self.swap_gain or 0.0
                return (
                    f"{self._place()} It could replace {self.rival}, the weakest that it beats. "
                    f"That swap should earn {money(abs(gain), self.currency)} a month "
                    f"{'more' if gain >= 0 else 'less'}."
                )
            case Status.REJECTED:
                return f"{self._place()} Even the weakest, {self.rival}, beats it."
        if self.months_needed is None:
            return f"{self._place()} It is too close to {self.rival} for a decision to be in sight."
        return (
            f"{self._place()} If the estimates hold, {counted(self.months_needed, 'more month')} "
            f"would give an {WANTED_POWER:.0%} chance of a decision against {self.rival}."
        )

    def _under_limits(self) -> str:
        if self.gain_under_limits is None:
            return ""
        if self.expected_profit is None:
            return " Under the limits it gets no place."
        place = f"displaces {self.displaced}" if self.displaced else "displaces no product"
        gain = money(self.gain_under_limits, self.currency)
        return f" Under the limits it {place}, and adds {gain} a month."

    def _place(self) -> str:
        beats, beaten_by = (f"{n:,}" if n else "none" for n in (self.beats, self.beaten_by))
        return (
            f"would rank {self.rank:,} of {self.incumbents + 1:,}. "
            f"Of {counted(self.incumbents, 'incumbent')}, it beats {beats} and is beaten by "
            f"{beaten_by}."
        )
