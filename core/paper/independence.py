"""A check on the paper's assumption that two products' demands are independent (section 1).

Substitutes move against each other. The difference between their estimates then varies more than
either test allows for. Products that move together only make the tests cautious.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from ..arrays import Floats

_FEWEST_SHARED_MONTHS = 8
_LEVEL = 0.01
_SLIGHT = -0.2  # adds at most a tenth to the standard error of the difference


@dataclass(frozen=True)
class Correlation:
    value: float
    p_value: float  # one-sided: of a value this low between independent products

    @property
    def is_clearly_negative(self) -> bool:
        return self.value <= _SLIGHT and self.p_value <= _LEVEL


def residual_correlation(a: Floats, b: Floats) -> Correlation | None:
    """Over the months that both have. None if those are too few, or either is constant in them."""
    is_shared = ~np.isnan(a + b)
    months = int(is_shared.sum())
    if months < _FEWEST_SHARED_MONTHS or min(np.ptp(a[is_shared]), np.ptp(b[is_shared])) == 0:
        return None
    a, b = (np.where(is_shared, each - each[is_shared].mean(), 0) for each in (a, b))
    a, b = a / np.linalg.norm(a), b / np.linalg.norm(b)
    value = float(np.clip(a @ b, -1, 1))

    # Two unrelated series that each persist from month to month often look related (Bartlett).
    persistence = max(float(a[1:] @ a[:-1]) * float(b[1:] @ b[:-1]), 0)
    df = max(months * (1 - persistence) / (1 + persistence) - 2, 1)
    return Correlation(value, float(stdtr(df, value * np.sqrt(df / max(1 - value**2, 1e-15)))))
