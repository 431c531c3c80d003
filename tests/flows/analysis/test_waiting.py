"""The months that a decision takes."""

import numpy as np

from shelfrank.core.demand.evidence import Evidence
from shelfrank.core.estimate import DemandFit
from shelfrank.flows.analysis.inversion import Lookups, inversion_for
from shelfrank.flows.analysis.methods import method_of
from shelfrank.flows.analysis.methods.method import Contenders
from shelfrank.flows.analysis.methods.waiting import more_months_needed
from shelfrank.flows.settings import Settings

CHALLENGERS, DEFENDER = np.arange(4), np.full(4, 4)


def pair_tests(fit, months, omega, delta=0.0):
    history = np.where(np.arange(36) < months[:, None], 1.0, np.nan)
    contenders = Contenders(
        fit.mean, np.zeros(5), Evidence.normal(fit, 0.0, omega), months, history, months < 0
    )
    settings = Settings(delta=delta)
    return method_of(settings).pair_tests(contenders, settings, Lookups(None, inversion_for(None)))


def needed(tests, level, **options):
    return more_months_needed(tests, CHALLENGERS, DEFENDER, level_after=lambda *_: level, **options)


def test_the_months_needed_are_the_fewest():
    index, months = np.array([2.3, 3.0, 5.0, 8.0, 2.0]), np.array([6, 12, 6, 6, 36])
    fit = DemandFit(index, np.ones(5), months / 3, months - 2.5)
    tests = pair_tests(fit, months, np.array([np.inf] * 4 + [2.0]))
    more = needed(tests, 1e-3, wanted_power=0.9, delta=0.0)
    enough, fewer = (tests.power(CHALLENGERS, DEFENDER, 1e-3, m) for m in (more, more - 1))
    assert (fewer < 0.9).all()
    assert (enough >= 0.9).all()


def test_no_months_help_a_product_that_is_not_ahead_or_is_out_of_time():
    fit = DemandFit.steady(np.array([2.0, 1.0, 2.4, 2.6, 2.0]), 1.0, 12)
    tests = pair_tests(fit, np.full(5, 12), np.inf, delta=0.5)
    assert np.isinf(needed(tests, 0.05, wanted_power=0.8, delta=0.5, most=120)).all()
