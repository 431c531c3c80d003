"""One error rate for a test that is repeated every month, however often: alpha spending.

Each look may spend a share of α, and the shares add up to 1 (Lan and DeMets, 1983). Successive
looks share most of their data, so a look's level can be well above its share. It is the level at
which the chance of a first false decision just then equals the share, found by following the
undecided paths of a normal statistic from look to look (Armitage, McPherson and Rowe, 1969).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtr

from .arrays import Floats, Numbers

MOST_TELLING_MONTH = 14  # the levels rise for about so long after the first look, then fall

_HALF_SPENT_AFTER = 12  # months, of what the first look leaves
_LONG_HISTORY = 36  # months; a first look at so many spends a quarter of α, and never over half
_SAFE_PART = 0.9  # the statistic is only nearly normal: its changing sd adds up to 8% of decisions
_WINDOW_FADING = 1.3
_FOLLOWED_LOOKS = 120  # later levels fall in step with the shares, which errs on the safe side

_STEP = 0.02
_EDGES = np.arange(-4, 13, _STEP)  # of cells of the statistic, in standard errors
_CELLS = _EDGES[:-1] + _STEP / 2
_MASS = -np.diff(ndtr(-_EDGES))


@dataclass(frozen=True)
class Looks:
    """The monthly looks at one one-sided question about two products."""

    alpha: float  # for all looks together
    months: int  # of the new product at the first look
    other_months: int  # and of the other
    window: float = np.inf  # the most months that an estimate uses
    is_cumulative: bool = True  # estimates weigh their months alike; else no overlap is counted on

    def level(self, months_on: Numbers) -> Floats:
        """Of the test made so many months after the first."""
        if not self.is_cumulative:
            return self.alpha * self.share(months_on)
        followed = np.minimum(months_on, _FOLLOWED_LOOKS).astype(int)
        return np.asarray(_levels(self)[followed] * self.share(months_on) / self.share(followed))

    def share(self, months_on: Numbers) -> Floats:
        """Of α. Little goes to a short history, on which a decision is unlikely anyway."""
        first = 0.5 / (1 + (_LONG_HISTORY / self.months) ** 2)
        before, after = (1 / (1 + (t / _HALF_SPENT_AFTER) ** 3) for t in (months_on - 1, months_on))
        return np.where(months_on == 0, first, (1 - first) * (before - after))

    def correlations(self, count: int) -> Floats:
        """Of the statistic at each look with that at the next."""
        starts = np.array([[self.months], [self.other_months]])
        months = np.minimum(starts + np.arange(count + 1), self.window)
        earlier, later = months[:, :-1], months[:, 1:]
        variance = (1 / months).sum(axis=0)
        covariance = ((later - 1) / (earlier * later)).sum(axis=0)
        correlation = covariance / np.sqrt(variance[:-1] * variance[1:])
        # A full window loses its past faster than a chain of such steps would.
        is_full = (later == earlier).all(axis=0)
        return np.asarray(correlation ** np.where(is_full, _WINDOW_FADING, 1))


@lru_cache(maxsize=4096)
def _levels(looks: Looks) -> Floats:
    spent = _SAFE_PART * looks.alpha * looks.share(np.arange(_FOLLOWED_LOOKS + 1))
    bounds = np.empty(len(spent))
    undecided = np.ones(len(_CELLS))  # the chance of no decision so far, given the statistic
    for look, correlation in enumerate(looks.correlations(len(spent))):
        above = np.cumsum((undecided * _MASS)[::-1])[::-1]
        bounds[look] = np.interp(-np.log(spent[look]), -np.log(above + 1e-300), _EDGES[:-1])
        undecided *= np.clip((bounds[look] - _EDGES[:-1]) / _STEP, 0, 1)
        sd = np.sqrt(1 - correlation**2)
        blurred = gaussian_filter1d(undecided, sd / _STEP, mode="nearest", truncate=8)
        undecided = np.interp(correlation * _CELLS, _CELLS, blurred)
    return np.asarray(ndtr(-bounds))
