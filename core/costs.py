"""A product's prices and costs, and the one number ω they reduce to (paper, section 3.2)."""

from dataclasses import dataclass

import numpy as np

from .arrays import Bools, Columns, Floats, Numbers, broadcast


@dataclass(frozen=True)
class Costs(Columns):
    """Amounts per unit. In the paper: p, c, c_d and c_s."""

    price: Floats
    cost: Floats
    disposal_cost: Floats  # negative for a salvage value
    shortage_cost: Floats

    @classmethod
    def of(
        cls, price: Numbers, cost: Numbers, disposal_cost: Numbers = 0, shortage_cost: Numbers = 0
    ) -> "Costs":
        return cls(*broadcast(price, cost, disposal_cost, shortage_cost))

    @property
    def margin(self) -> Floats:
        """c_p, earned on each unit sold."""
        return self.price - self.cost

    @property
    def excess_cost(self) -> Floats:
        """c_e, lost on each unit left over."""
        return self.cost + self.disposal_cost

    @property
    def total_stake(self) -> Floats:
        """A = c_p + c_e + c_s."""
        return self.margin + self.excess_cost + self.shortage_cost

    @property
    def critical_ratio(self) -> Floats:
        """The chance that the most profitable order covers demand. 1 if leftovers are free."""
        return 1 - self.excess_cost / self.total_stake

    @property
    def omega(self) -> Floats:
        """ω of Eq. 2. It is infinite when shortages or leftovers cost nothing."""
        with np.errstate(divide="ignore", over="ignore"):
            # abs: a cost of -0.0 must not turn the infinity round.
            penalties = np.abs(self.shortage_cost * self.excess_cost)
            return np.log1p(self.margin * self.total_stake / penalties)

    def faults(self) -> dict[str, Bools]:
        """Each reason that the model cannot use a product's costs, and whom it applies to."""
        return {
            "no price in the catalog": np.isnan(self.price),
            "no cost in the catalog": np.isnan(self.cost),
            "price is at or under cost": self.margin <= 0,
            "cost is negative": self.cost < 0,
            "salvage value is above cost, so leftovers would earn money": self.excess_cost < 0,
            "shortage cost is negative": self.shortage_cost < 0,
        }
