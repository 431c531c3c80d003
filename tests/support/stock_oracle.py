"""The exact long-run profit of ordering rules, by value iteration over the stock by age."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy import stats

_UNITS = np.arange(26)
POISSON = stats.poisson(5).pmf(_UNITS)
GAMMA = np.diff(stats.gamma(4, scale=1).cdf(np.append(0, _UNITS + 0.5)))


@dataclass(frozen=True, eq=False)
class Scenario:
    """A state holds the units by their last day, today's first: on the shelf, then on their way."""

    chances: np.ndarray
    price: float
    cost: float
    disposal: float
    shortage: float
    holding: float
    life: int
    lead: int
    freshest_first: bool = False
    most: int = 10
    expires: bool = True  # or else what has reached its last day stays

    @cached_property
    def states(self):
        return np.array(list(product(range(self.most + 1), repeat=self.life + self.lead - 1)))

    @cached_property
    def _day(self):
        """Each state's expected profit, and for each demand the next state after no order."""
        profit, following = np.zeros(len(self.states)), []
        for demand, chance in enumerate(self.chances / self.chances.sum()):
            stock, wanted = self.states.copy(), np.full(len(self.states), demand)
            for age in range(self.life)[:: -1 if self.freshest_first else 1]:
                taken = np.minimum(stock[:, age], wanted)
                stock[:, age] -= taken
                wanted -= taken
            if not self.expires:
                profit -= chance * self.holding * stock[:, 0]
                stock[:, 1] = np.minimum(stock[:, 0] + stock[:, 1], self.most)
            profit += chance * (
                self.price * (demand - wanted)
                - self.shortage * wanted
                - self.disposal * stock[:, 0]
                - self.holding * stock[:, 1 : self.life].sum(axis=1)
            )
            digits = (self.most + 1) ** np.arange(stock.shape[1] - 1, 0, -1)
            following.append(stock[:, 1:] @ digits)
        return profit, np.array(following)

    def profit(self, orders=None):
        """A day's, under the order given for each state, or else under the best ones."""
        (profit, following), choices = self._day, np.arange(self.most + 1)
        choices = choices[None] if orders is None else np.minimum(orders, self.most)[:, None]
        after, value = following[:, :, None] + choices.astype(int), np.zeros(len(profit))
        while True:
            later = np.tensordot(self.chances / self.chances.sum(), value[after], 1)
            gain = profit + (later - self.cost * choices).max(axis=1) - value
            if np.ptp(gain) < 1e-4:
                return gain.mean()
            value += 0.8 * gain


def hendrix(life, freshest_first=False):
    """Hendrix, Ortega, Haijema, Buisman and García (2019)."""
    return Scenario(POISSON, 1, 0.5, 0, 0, 0, life, 1, freshest_first, most=12)


def zipkin(shortage):
    """Lost sales of goods that keep, two days after the order (Zipkin, 2008). Costs alone."""
    return Scenario(POISSON, 0, 0, 0, shortage, 1, life=1, lead=2, most=20, expires=False)


def de_moor(life, lead, freshest_first=False):
    """De Moor, Gijsbrechts and Boute (2022). They count costs alone."""
    return Scenario(GAMMA, 0, 3, 7, 5, 1, life, lead, freshest_first)
