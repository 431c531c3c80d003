import numpy as np

from shelfrank.core.numerics import normal_plane
from shelfrank.core.paper.critical_value import critical_value
from shelfrank.core.paper.statistic import Pair


def test_the_bracketed_search_takes_over_where_newton_does_not_settle(monkeypatch):
    random = np.random.default_rng(0)
    months = np.round(4 * np.exp(random.exponential(1.5, (2, 60))))
    pair = Pair(*months, *random.lognormal(0, 2, (2, 60)))
    options = {"level": 10 ** -random.uniform(0.1, 12, 60), "min_index": random.uniform(0, 5, 60)}
    usual = critical_value(pair, **options)
    for steps in (0, 3):  # none of the pairs settles, then some
        monkeypatch.setattr(normal_plane, "_MOST_QUICK_STEPS", steps)
        np.testing.assert_allclose(critical_value(pair, **options), usual, rtol=1e-6)
