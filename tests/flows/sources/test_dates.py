from calendar import monthrange
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import exports
from support.exports import assert_is_the_shop, histories, notices, read, span

from shelfrank.flows import InputError

PATTERNS = [
    *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m", "%Y%m", "%Y%m%d", "%YM%m", "%m/%Y", "%m-%y", "%m%Y"),
    *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d/%m/%y", "%m/%d/%y", "%d%m%Y", "%b-%y", "%y-%b"),
    *("%B %Y", "%b '%y", "%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%A, %B %d, %Y", "%d%b%Y:00:00:00"),
    *("%Y-%m-%d 00:00:00", "%Y-%m-%dT23:59:59.999+09:00", "%m/%d/%Y 12:00 AM", "%Y年%m月"),
]
NAMES = {
    "German": "Jan Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
    "French": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "Spanish": "ene feb mar abr may jun jul ago sep oct nov dic",
    "Portuguese": "JAN FEV MAR ABR MAI JUN JUL AGO SET OUT NOV DEZ",
    "Italian": "gen feb mar apr mag giu lug ago set ott nov dic",
    "Dutch": "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "Polish": "sty lut mar kwi maj cze lip sie wrz paź lis gru",
    "Russian": "янв фев мар апр май июн июл авг сен окт ноя дек",
}


def dated(tmp_path, texts, **options):
    body = [["A", text, 1] for text in texts]
    return read(tmp_path, exports.text(body), exports.catalog_of("A"), **options)


@pytest.mark.parametrize("is_month_end", [False, True])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_spelling_reads_as_the_clean_file(tmp_path, pattern, is_month_end):
    def spelled(year, month):
        return date(year, month, monthrange(year, month)[1] if is_month_end else 1).strftime(
            pattern
        )

    assert_is_the_shop(read(tmp_path, exports.text(exports.rows(spelled))))


@pytest.mark.parametrize(
    "spelled",
    [
        lambda year, month: f"{year}-{month}",
        lambda year, month: f"{year}{month:02d}.0",
        lambda year, month: str(round(year + month / 100, 2)),
        lambda year, month: str((date(year, month, 1) - date(1899, 12, 30)).days),
        lambda year, month: str((date(year, month, 1) - date(1970, 1, 1)).days * 86_400_000),
    ],
    ids=["2024-7", "202407.0", "2024.1", "Excel serial", "Unix milliseconds"],
)
def test_dates_saved_as_numbers(tmp_path, spelled):
    assert_is_the_shop(read(tmp_path, exports.text(exports.rows(spelled))))


@pytest.mark.parametrize("language", NAMES)
def test_month_names(tmp_path, language):
    names = NAMES[language].split()
    assert_is_the_shop(
        read(tmp_path, exports.text(exports.rows(lambda y, m: f"{names[m - 1]} {y}")))
    )


@given(
    first=st.dates(date(1990, 1, 1), date(2024, 1, 1)),
    count=st.integers(2, 30),
    day=st.integers(1, 28),
    pattern=st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%y-%m-%d"]),
)
def test_a_monthly_series_is_read_right_or_refused(tmp_path_factory, first, count, day, pattern):
    months = [divmod(first.year * 12 + first.month - 1 + step, 12) for step in range(count)]
    days = [date(year, month + 1, day) for year, month in months]
    try:
        inputs = dated(tmp_path_factory.mktemp("dates"), [f"{each:{pattern}}" for each in days])
    except InputError as error:
        assert "--date-format" in str(error) and "%y" in pattern
    else:
        assert span(inputs) == (f"{days[0]:%Y-%m}", f"{days[-1]:%Y-%m}")


def test_one_late_date_decides_for_the_whole_column(tmp_path):
    early = [f"{day:02d}/{month:02d}/2024" for month in (1, 2) for day in range(1, 13)]
    inputs = dated(tmp_path, [*early * 300, "29/02/2024"], thin_months="keep")
    assert histories(inputs) == {"A": [3600, 3601]}


def test_daily_dates_with_short_years(tmp_path):
    days = [date(2024, 1, 1) + timedelta(step) for step in range(91)]
    assert histories(dated(tmp_path, [f"{day:%d/%m/%y}" for day in days])) == {"A": [31, 29, 31]}


def test_the_order_that_gives_a_monthly_series_is_named(tmp_path):
    inputs = dated(tmp_path, ["01/02/2024", "01/03/2024", "01/04/2024"])
    assert "read day-first ('01/02/2024' is 2024-02-01)" in notices(inputs)


@pytest.mark.parametrize(
    "texts",
    [["01/02/2024"], ["01/02/2024", "02/03/2024"], ["03/04/2024", "03/05/2024", "04/05/2024"]],
)
def test_an_open_order_is_asked_for(tmp_path, texts):
    with pytest.raises(InputError, match="--date-format day-first or month-first"):
        dated(tmp_path, texts)


@pytest.mark.parametrize(
    ("date_format", "first"),
    [
        ("day-first", "2024-02"),
        ("mdy", "2024-01"),
        ("DD/MM/YYYY", "2024-02"),
        ("%m/%d/%Y", "2024-01"),
    ],
)
def test_the_option_settles_the_order(tmp_path, date_format, first):
    assert span(dated(tmp_path, ["01/02/2024", "02/03/2024"], date_format=date_format))[0] == first


def test_dates_half_converted_by_a_spreadsheet_are_refused(tmp_path):
    days = [date(2024, 1, 1) + timedelta(step) for step in range(91)]
    texts = [f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day:%d/%m/%Y}" for day in days]
    with pytest.raises(InputError, match="swapped days and months"):
        dated(tmp_path, texts)


@pytest.mark.parametrize(
    "text", ["2024-13", "2024-02-30", "soon", "2024", "Q1 2024", "7", "01/13/2024"]
)
def test_an_unreadable_date_names_its_place(tmp_path, text):
    with pytest.raises(InputError, match=f"demand.csv, row 4: '{text}' in 'month' is not a date"):
        dated(tmp_path, ["31/01/2024", "29/02/2024", text])


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["2024-01", ""], "row 3: 'month' is blank"),
        (["1900-01", "2024-02"], "limit of 1,200 months"),
        (["2024-01", "2024-04", "2024-07", "2024-10"], "only every 3 months"),
    ],
)
def test_dates_that_cannot_be_meant(tmp_path, texts, message):
    with pytest.raises(InputError, match=message):
        dated(tmp_path, texts)


@pytest.mark.parametrize("zone", ["Europe/London", "Europe/Berlin", "Asia/Kolkata", "America/Lima"])
def test_local_month_starts_written_in_utc(tmp_path, zone):
    def spelled(year, month):
        return datetime(year, month, 1, tzinfo=ZoneInfo(zone)).astimezone(UTC).isoformat()

    assert_is_the_shop(read(tmp_path, exports.text(exports.rows(spelled))))


def test_short_years_first(tmp_path):
    assert span(dated(tmp_path, ["11/10", "11/11", "11/12", "12/01"])) == ("2011-10", "2012-01")


def test_days_without_a_year_are_not_taken_for_years(tmp_path):
    days = [date(2024, 1, 1) + timedelta(step) for step in range(366)]
    with pytest.raises(InputError, match="names no year"):
        dated(tmp_path, [f"{day:%d-%b}" for day in days])
