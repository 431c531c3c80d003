"""The smoother against its definition, restated for one product and one period at a time."""

import numpy as np
import pytest

from shelfrank.core.periods.series import DAY, MONTH, WEEK, Occasions, Series
from shelfrank.core.periods.smoothing import Pooled, Priors, smooth_chance


def plainly_smoothed(sales, seasons, frequency, pooled):
    """Before each period: the three levels, and the seasonal factors."""
    discounts, cycle = np.array(frequency.discounts), frequency.cycle
    levels, seen, exposure = np.zeros((3, 3))
    factors, (season_seen, season_exposure) = pooled.season.copy(), np.zeros((2, cycle))
    for sale, season in zip(sales, seasons, strict=True):
        yield levels, factors.copy()
        is_known = not np.isnan(sale)
        seen = discounts * seen + (sale > 0)
        exposure = discounts * exposure + is_known * factors[season]
        levels = (seen + 1e-6 * levels[1]) / (exposure + 1e-6)
        if cycle > 1:
            kept, borrowed = discounts[-1] ** cycle, pooled.cycles * levels[1]
            season_seen[season] = kept * season_seen[season] + (sale > 0)
            season_exposure[season] = kept * season_exposure[season] + is_known * levels[1]
            total = season_seen[season] + borrowed * pooled.season[season]
            factors[season] = total / (season_exposure[season] + borrowed)
            if season == cycle - 1:
                season_exposure *= factors.mean()
                factors /= factors.mean()


@pytest.mark.parametrize("warm_up", [0, 17])
@pytest.mark.parametrize("frequency", [DAY, WEEK, MONTH])
def test_levels_and_seasons_are_those_learnt_period_by_period(frequency, warm_up):
    random = np.random.default_rng(0)
    sales = random.choice([0, 2, np.nan], (90, 3), p=[0.3, 0.6, 0.1])
    sales[0] = 2
    series = Series(frequency, sales, None, Occasions.none(), np.ones(3, bool), warm_up=warm_up)
    pooled = Pooled(random.uniform(0.5, 1.5, frequency.cycle), 2.0, np.ones(0), np.ones(0))
    plans, seasons = np.array([0, 10, 11, 59, 90, 95]), series.season_of(np.arange(90))

    found = smooth_chance(series, Priors(pooled, pooled, 0.01), plans)

    for product, own in enumerate(sales.T):
        levels, factors = map(
            np.array, zip(*plainly_smoothed(own, seasons, frequency, pooled), strict=True)
        )
        expected = levels[:, 1] * factors[np.arange(90), seasons]
        assert found.expected[:, product] == pytest.approx(expected, rel=1e-4)
        assert found.levels[59][:, product] == pytest.approx(levels[59], rel=1e-4)
        frozen = factors[59, seasons[59:]]
        assert found.frozen_factor[59:90, product] == pytest.approx(frozen, rel=1e-4)
