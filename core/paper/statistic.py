"""The hypotheses and the test statistic W (paper, section 4).

H0: a's index, converted to b's costs, exceeds b's by δ at most. H1: it exceeds it by more.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Columns, Floats, Numbers, broadcast
from ..profitability import convert_index


@dataclass(frozen=True)
class Pair(Columns):
    """All that W's distribution takes from two products, their true indices aside."""

    n_a: Floats
    n_b: Floats
    omega_a: Floats
    omega_b: Floats

    @classmethod
    def of(
        cls, n_a: Numbers, n_b: Numbers, omega_a: Numbers = np.inf, omega_b: Numbers = np.inf
    ) -> "Pair":
        """The default ω stands for no shortage cost, and serves for any equal costs."""
        return cls(*broadcast(n_a, n_b, omega_a, omega_b))

    @property
    def columns(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.n_a, self.n_b, self.omega_a, self.omega_b


def statistic(index_a: Numbers, index_b: Numbers, omega_a: Numbers, omega_b: Numbers) -> Floats:
    """W, from the two estimates, each on its own costs."""
    return convert_index(index_a, omega_a, omega_b) - index_b
