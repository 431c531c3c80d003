"""Synthetic demand for catalogs of equally profitable products.

Each scenario gives product × month demand whose distribution in the coming month is the same for
every product, with a mean of `mean` and a standard deviation of `sd`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.signal import lfilter

MONTHS = 36
MEAN, SD = 1000.0, 50.0
_WARM_UP_MONTHS = 60


@dataclass(frozen=True)
class Scenario:
    demand: Callable
    mean: float = MEAN
    sd: float = SD
    index: float = 2.0  # the target demand is this many sds under the mean
    has_mixed_costs: bool = False  # only for normal demand, where "equal" then has a plain meaning


def normal(random, count, months=MONTHS):
    return random.normal(size=(count, months))


def correlated(random, count, low, high):
    """AR(1) noise of unit variance, with each product's correlation between `low` and `high`."""
    shocks = normal(random, count, _WARM_UP_MONTHS + MONTHS)
    rows = zip(np.linspace(low, high, count), shocks, strict=True)
    return np.array([lfilter([np.sqrt(1 - r * r)], [1, -r], row)[-MONTHS:] for r, row in rows])


def heavy_tailed(random, count):
    return random.standard_t(5, size=(count, MONTHS)) * np.sqrt(3 / 5)


def trending(random, count, steepest=0.1):
    """Slopes in sds a month, through the same mean in the coming month."""
    slope = random.uniform(-steepest, steepest, (count, 1))
    return normal(random, count) + slope * np.arange(-MONTHS, 0)


def seasonal(random, count):
    """Seasons of up to two sds in any phase, through the same mean in the coming month."""
    size, phase = random.uniform(0, 2, (count, 1)), random.uniform(0, 2 * np.pi, (count, 1))
    wave = np.cos(2 * np.pi * np.arange(-MONTHS, 0) / 12 + phase) - np.cos(phase)
    return normal(random, count) + size * wave


def drifting(random, count, step, months=MONTHS):
    """Levels that wander by `step` sds a month, and all arrive at the same one."""
    noise = normal(random, count, months)
    return noise + step * normal(random, count, months).cumsum(axis=1)[:, ::-1]


def a_tenth(pattern, random, count):
    """Too few products have the pattern for the catalog's model to take it up."""
    few = max(count // 10, 1)
    return np.vstack([pattern(random, few), normal(random, count - few)])


def around_mean(noise, *first, has_mixed_costs=False, **options):
    noise = partial(noise, *first, **options)
    return Scenario(
        lambda random, count: np.maximum(MEAN + SD * noise(random, count), 0),
        has_mixed_costs=has_mixed_costs,
    )


def drawn(draw, mean, sd):
    """Independent months, with a target half an sd under the mean."""
    return Scenario(lambda random, count: draw(random, (count, MONTHS)) * 1.0, mean, sd, 0.5)


SCENARIOS = {
    "Independent normal months": around_mean(normal, has_mixed_costs=True),
    "Six months of history": around_mean(normal, months=6),
    "t(5) noise": around_mean(heavy_tailed),
    "Correlation 0.3": around_mean(correlated, low=0.3, high=0.3),
    "Correlation 0.6": around_mean(correlated, low=0.6, high=0.6),
    "Correlation 0.8": around_mean(correlated, low=0.8, high=0.8),
    "Correlations from 0 to 0.7": around_mean(correlated, low=0, high=0.7),
    "Unequal trends": around_mean(trending),
    "Faint trends": around_mean(trending, steepest=0.03),
    "A trend in one product of ten": around_mean(a_tenth, trending),
    "Unequal seasons": around_mean(seasonal),
    "A season in one product of ten": around_mean(a_tenth, seasonal),
    "Drift of 0.1 sd a month": around_mean(drifting, step=0.1),
    "Drift of 0.3 sd a month": around_mean(drifting, step=0.3),
    "Drift of 1 sd a month": around_mean(drifting, step=1),
    "Lognormal": drawn(lambda random, size: 100 * random.lognormal(0, 0.5, size), 113.3, 60.4),
    "Gamma with zeros": drawn(
        lambda random, size: random.gamma(2, 50, size) * (random.random(size) > 0.2), 80, 74.8
    ),
    "Poisson": drawn(lambda random, size: random.poisson(4, size), 4, 2),
    "Negative binomial": drawn(
        lambda random, size: random.negative_binomial(2, 1 / 6, size), 10, 7.75
    ),
    # Drifts that are too faint to see, and yet bias a steady model's estimate.
    "Close target, drift of 0.1": replace(around_mean(drifting, step=0.1), index=0.7),
    "Close target, drift of 0.2, 12 months": replace(
        around_mean(drifting, step=0.2, months=12), index=0.7
    ),
    "Close target, drift of 0.4, 8 months": replace(
        around_mean(drifting, step=0.4, months=8), index=0.7
    ),
}
