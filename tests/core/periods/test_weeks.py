import numpy as np
import pytest

from shelfrank.core.costs import Costs
from shelfrank.core.ordering import Terms
from shelfrank.core.periods.following import weekday_rule
from shelfrank.core.periods.series import DAY, Occasions, Series, weekly_sales
from shelfrank.core.pieces import is_sold_whole


def test_a_week_makes_up_for_a_gap_but_not_for_its_closed_day():
    sales = np.tile([10.0, 10, 10, 10, 20, 40, np.nan], 5)
    sales[[11, 21, 22, 25, 26]] = np.nan
    weeks = weekly_sales(sales[:, None], np.arange(35) % 7 == 6, lead=0)
    assert weeks.ravel() == pytest.approx([100, 100, 100, np.nan, 100], nan_ok=True)


def test_a_stray_half_leaves_a_good_whole():
    sales = np.column_stack([[2.5, *range(1, 30)], np.arange(30) / 4])
    assert is_sold_whole(sales.T).tolist() == [True, False]


def test_the_rule_is_the_quantile_of_the_last_eight_known_weekdays():
    sales = np.random.default_rng(0).uniform(5, 20, (100, 1))
    sales[93] = np.nan
    history = Series(DAY, sales, None, Occasions.none(), np.array([False]))
    terms = Terms(Costs.of([3], 1.2), np.array([np.nan]), np.array([np.nan]))
    same_days = [
        [sales[d, 0] for d in range(100) if (d - k) % 7 == 0 and d != 93] for k in range(100, 110)
    ]
    expected = [np.quantile(each[-8:], 0.6) for each in same_days]
    assert weekday_rule(history, terms, 10).ravel() == pytest.approx(expected)
