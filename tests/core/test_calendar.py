import holidays
import numpy as np
import pytest

from shelfrank.core.calendar import Calendar, stray_dates


def day(text):
    return int(np.datetime64(text).astype(int))


MONDAY = day("2024-01-01")


def open_but(shut, days=70, step=1):
    return Calendar(MONDAY, step, ~np.isin(np.arange(days), shut))


def places(flags):
    return np.flatnonzero(flags).tolist()


@pytest.mark.parametrize(
    ("shut", "weekdays"),
    [
        (range(6, 70, 7), [6]),
        ([2, 9, 16, 23, 30, 37], []),  # open on Wednesdays again
        ([44, 51, 58, 65], [2]),
        ([58, 65], []),  # two holidays
        (range(42, 68), []),  # a gap
        ([*range(0, 70, 7), *range(50, 69)], [0]),
    ],
)
def test_a_weekday_will_be_closed_when_it_lately_was(shut, weekdays):
    assert places(open_but(shut).will_be_closed(MONDAY + np.arange(70, 77))) == weekdays


def test_a_date_closed_two_years_running_is_closed_again_but_not_for_being_a_weekend():
    shut = np.array([day("2024-12-25"), day("2025-12-25"), day("2025-12-29")]) - MONDAY
    coming = np.arange(day("2026-12-01"), day("2027-01-01"))
    days = coming[0] - MONDAY
    calendar = open_but([*shut, *range(5, days, 7), *range(6, days, 7)], days)
    on_weekdays = calendar.will_be_closed(coming) & np.is_busday(coming.astype("datetime64[D]"))
    assert coming[on_weekdays].tolist() == [day("2026-12-25")]


@pytest.mark.parametrize("year", range(2027, 2046))  # a whole cycle of the moon
def test_a_feast_closed_two_years_running_is_closed_again_wherever_easter_falls(year):
    def feasts(year):
        named = holidays.Germany(years=year, language="en_US").get_named
        return [day(each) for name in ("Good Friday", "Ascension") for each in named(name)]

    coming = np.arange(day(f"{year}-01-01"), day(f"{year}-07-01"))
    shut = np.array(feasts(year - 2) + feasts(year - 1)) - MONDAY
    calendar = open_but(shut, coming[0] - MONDAY)
    assert coming[calendar.will_be_closed(coming)].tolist() == feasts(year)


SUNDAYS = [*range(6, 700, 7)]


@pytest.mark.parametrize(
    ("shut", "unknown"),
    [
        ([88, 91], []),  # Good Friday and Easter Monday
        ([30, 31], []),
        ([30, 31, 32], [30, 31, 32]),
        (range(30, 40), [30, 31, 32, 33, 35, 36, 37, 38, 39]),
        ([*range(210, 231), *range(574, 595)], []),  # three weeks, each August
    ],
)
def test_closed_days_are_told_from_days_without_data(shut, unknown):
    calendar = open_but([*SUNDAYS, *shut], 700)
    assert places(calendar.has_no_data) == unknown
    assert places(calendar.is_closed) == sorted({*SUNDAYS, *shut} - {*unknown})


def test_an_event_explains_a_pause_and_closes_again():
    first = MONDAY + np.array([30, 80])
    calendar = open_but(range(30, 35)).with_event(first, first + 4, is_closure=False)
    assert not calendar.has_no_data.any()
    assert places(calendar.will_be_closed(MONDAY + np.arange(70, 90))) == [10, 11, 12, 13, 14]
    traded = open_but(range(31, 35)).with_event(first, first + 4, is_closure=False)
    assert places(traded.has_no_data) == [31, 32, 33, 34]


@pytest.mark.parametrize("chance", [0.1, 0.25, 0.5, 0.9])
def test_the_lulls_of_a_quiet_shop_are_no_gaps(chance):
    years = np.random.default_rng(0).random((100, 365)) < chance
    assert sum(Calendar(MONDAY, 1, is_open).has_no_data.any() for is_open in years) <= 3


@pytest.mark.parametrize(("pause", "is_gap"), [(17, False), (20, True)])
def test_a_pause_is_a_gap_once_chance_would_seldom_give_it_in_a_year(pause, is_gap):
    half_year = np.arange(182) % 4 < 2  # trade is followed by none half of the time
    is_open = np.concatenate([half_year, np.zeros(pause, dtype=bool), half_year])
    assert Calendar(MONDAY, 1, is_open).has_no_data.any() == is_gap


@pytest.mark.parametrize(("pause", "is_gap"), [(6, False), (15, True)])
def test_in_a_quiet_season_a_gap_is_far_longer_than_the_lulls(pause, is_gap):
    days = np.arange(1000)
    is_open = ((days < 900) | (days % 9 > 2)) & ~np.isin(days, 945 + np.arange(pause))
    assert Calendar(MONDAY, 1, is_open).has_no_data[930:970].any() == is_gap


def test_data_that_stop_for_longer_than_is_likely_do_not_reach_the_end():
    calendar = Calendar(MONDAY, 1, np.arange(182) % 4 < 2)
    assert [calendar.reaches(MONDAY + 181 + days) for days in (4, 6)] == [True, False]


def test_a_quiet_shop_seldom_loses_its_last_month():
    years = np.random.default_rng(0).random((200, 365)) < 0.25
    calendars = (Calendar(MONDAY, 1, np.trim_zeros(is_open, "b")) for is_open in years)
    assert sum(not each.reaches(MONDAY + 364) for each in calendars) <= 15


def test_every_missing_week_is_without_data():
    assert places(open_but([4, 9, 10], 30, step=7).has_no_data) == [4, 9, 10]


def test_a_gap_of_over_a_year_is_no_yearly_closure():
    calendar = open_but(range(100, 530), 700)
    assert places(calendar.has_no_data) == [*range(100, 530)]
    assert not calendar.will_be_closed(MONDAY + np.arange(700, 1065)).any()


def strays_among(dates, rows, **options):
    dates, rows = np.array([dates, rows])[:, np.argsort(dates)]
    return dates[stray_dates(dates, rows, **options)].tolist()


@pytest.mark.parametrize("step", [1, 7, 30])
@pytest.mark.parametrize(
    ("products", "strays"),
    [
        (1, {29: 1}),
        (3, {21: 1}),
        (3, {-2: 1}),
        (20, {20: 1}),
        (20, {-400: 1, -9: 1, 25: 1, 60: 2, 900: 1}),
        (1000, {500: 1000}),
        (50, dict.fromkeys(range(9000, 9005), 50)),
    ],
)
def test_a_few_rows_before_or_after_the_rest_are_stray(step, products, strays):
    dates = step * np.array([*range(20), *strays])
    assert strays_among(dates, [products] * 20 + [*strays.values()]) == sorted(dates[20:])


@pytest.mark.parametrize("step", [1, 7, 30])
@pytest.mark.parametrize(
    ("products", "strays"),
    [(1, {25: 1}), (3, {21: 1, 25: 1, 30: 1, 54: 1}), (20, {22: 2, 28: 1, 29: 1, 70: 1})],
)
def test_a_few_rows_within_a_gap_are_stray(step, products, strays):
    dates = step * np.array([*range(20), *range(32, 52), *strays])
    assert strays_among(dates, [products] * 40 + [*strays.values()]) == dates[40:].tolist()


def test_a_trickle_is_real_if_it_comes_every_winter():
    summers = [day for day in range(900) if day % 365 < 180]
    assert strays_among([*summers, 200, 300], [30] * len(summers) + [1, 1]) == [200, 300]
    assert strays_among([*summers, 200, 300, 610], [30] * len(summers) + [1, 1, 1]) == []


@pytest.mark.parametrize("chance", [0.05, 0.25, 0.6])
def test_a_quiet_shop_seldom_has_strays(chance):
    years = map(np.flatnonzero, np.random.default_rng(0).random((100, 730)) < chance)
    assert sum(stray_dates(dates, dates**0).any() for dates in years) <= 1


@pytest.mark.parametrize(
    ("dates", "rows"),
    [
        ([*range(100), 125], [30] * 101),  # the first day after a holiday
        ([*range(400), *range(1100, 1160)], [30] * 460),  # two months after two years
        (range(70), [300, 300, 300, 300, 300, 300, 5] * 10),  # a quiet Sunday
        (range(40), [1] * 3 + [500] * 37),  # one product has a longer history
        ([*range(100), *range(104, 200, 4)], [30] * 80 + [*range(21, 1, -1)] + [1] * 24),  # autumn
        ([day for day in range(71) if day % 7 < 5], [1] * 51),  # a Monday
        ([*range(100), 107, *range(114, 200)], [30] * 187),  # one day's opening in a holiday
        ([day for day in range(800) if day % 365 < 14], [3] * 42),  # a yearly fair
    ],
)
def test_real_trade_is_not_stray(dates, rows):
    assert strays_among(dates, rows) == []


def test_on_request_only_far_dates_are_stray():
    dates = [*range(20), *range(40, 60), 30, 100, 900]
    assert strays_among(dates, [9] * 40 + [1] * 3, only_far=True) == [900]
