"""The levels of repeated looks, against simulated differences of two running means."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtri

from shelfrank.core.looks import MOST_TELLING_MONTH, Looks

PATHS, LOOKS = 30_000, 60


def running_mean(random, first, window):
    totals = np.pad(random.standard_normal((first + LOOKS, PATHS)), ((1, 0), (0, 0))).cumsum(axis=0)
    last = first + np.arange(LOOKS)
    months = np.minimum(last, window).astype(int)
    return (totals[last] - totals[last - months]) / months[:, None], 1 / months[:, None]


@pytest.mark.parametrize("case", [(6, 42, np.inf), (24, 6, np.inf), (6, 12, 12)])
def test_false_decisions_come_as_the_shares_allow(case):
    looks, random = Looks(0.1, *case), np.random.default_rng(0)
    (a, of_a), (b, of_b) = (running_mean(random, first, case[2]) for first in case[:2])
    bounds = -ndtri(looks.level(np.arange(LOOKS)))[:, None]
    decided = np.maximum.accumulate((a - b) / np.sqrt(of_a + of_b) > bounds).mean(axis=1)
    allowed = 0.1 * looks.share(np.arange(LOOKS)).cumsum()
    assert (decided < allowed + 0.002).all()
    assert (decided > 0.85 * allowed - 0.002).all()


def test_a_newcomers_alpha_lasts_for_about_two_years_and_a_long_history_spends_more_at_once():
    looks, later = Looks(0.05, 6, 36), np.arange(60)
    spent = looks.share(later).cumsum()
    assert spent[0] < 0.05 < 0.2 < Looks(0.05, 36, 36).share(0)
    assert spent[6] < 0.25 < 0.85 < spent[24]
    assert looks.level(later).argmax() == pytest.approx(MOST_TELLING_MONTH, abs=3)


@settings(max_examples=15)
@given(st.floats(-20, -0.4), st.integers(4, 2_000), st.integers(4, 2_000), st.booleans())
def test_shares_add_up_to_one_and_levels_stay_usable(digits, months, other_months, is_cumulative):
    looks = Looks(10**digits, months, other_months, is_cumulative=is_cumulative)
    later = np.arange(3_000)
    assert looks.share(later).sum() == pytest.approx(1)
    level = looks.level(later) / looks.alpha
    assert (level >= 0.89 * looks.share(later)).all()
    assert (level <= 1).all()
