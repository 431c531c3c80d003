"""Every date that one piece of text could mean, be it a cell or a file's name."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from pathlib import PurePath
from typing import Literal, NamedTuple

from ...base.errors import InputError
from ..vocabulary import is_number, plain

ORDERS = ("dmy", "mdy", "ymd")
# With its zone, but not with the year that follows it in "Jul 31 09:00:00 UTC 2024".
TIME_OF_DAY = (
    r"^\d\d?:\d\d(?::\d\d)?,?\s|[T\s,:_]\s*\d{1,2}[:h]\d\d\S*(?:\s+-\s.*|\s+[^\s\d]\S*)*"
    r"|(?:T\d{4,6}\S*|\s\d\d\.\d\d(?:\.\d\d(?:\.\d+)?)?(?: [AP]M)?|\s\d\d? ?[AP]M)$"
)

_YEARS = range(1900, 2200)
_SERIAL_ZERO = date(1899, 12, 30)
_SERIALS = range(18_264, 73_051)  # 1950 to 2099
_UNIX_ZERO = date(1970, 1, 1)
_FILLERS = re.compile(
    r"st|nd|rd|th|er|of|at|de|del|m|г|года|r|年|月|日|mon|tues?|wed|thu(rs?)?|fri|sat|sun"
    r"|(mon|tues|wednes|thurs|fri|satur|sun)day|thang|[上下]午|星期." + plain("|년|월|일|오전|오후")
)
# A weekday in any language, or the word before a time.
_ASIDES = re.compile(
    r"^[^\W\d]+(?:-feira)?\.?, (?=\d\d?\D+\w+\W+.*\d\d)|(?:\([^\W\d]+\)| as?| a las| um| pukul)$"
)
_BUDDHIST_ERA = 543
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "jänner feber maerz",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari februari marts april maj juni juli augusti setiembre oktober november desember",
    "januari februari maret april mei juni juli agustus september oktober november desember",
    "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad "
    "grudzień",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada "
    "grudnia",
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
_UNABBREVIATED = (  # since ids such as SUB-12 would pass for dates
    "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie "
    "decembrie",
)
_DAY = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d([-_.]?)\d\d\1\d\d|\d\d?([-_./])\d\d?\2(?:19|20)\d\d"
    r"|\d\d?[-_ ][a-z]{3,}[-_ ](?:19|20)\d\d|[a-z]{3,}[-_ ]\d\d?,?[-_ ](?:19|20)\d\d)(?!\d)"
)


class Period(NamedTuple):
    start: date
    length: Literal["day", "week", "month"]


@lru_cache(maxsize=1 << 16)
def meanings(text: str) -> dict[str, Period]:
    """The period under each order of day, month and year that the text fits."""
    text = plain(re.sub(TIME_OF_DAY, "", text.strip()))
    found = {}
    for order in ORDERS:
        try:
            period = _period(text, order)
        except (ValueError, OverflowError):
            continue
        if period.start.year in _YEARS:
            found[order] = period
    return found


def by_pattern(text: str, pattern: str) -> Period | None:
    has_day = any(code in pattern for code in ("%d", "%j", "%u", "%w"))
    for spelling in (text, re.sub(TIME_OF_DAY, "", text)):
        try:
            return Period(
                datetime.strptime(spelling, pattern).date(), "day" if has_day else "month"
            )
        except (ValueError, re.error):
            continue
    return None


def is_date(text: str, date_format: str | None) -> bool:
    pattern = date_format or ""
    return bool(meanings(text) or ("%" in pattern and by_pattern(text, pattern)))


def holds_dates(texts: list[str], date_format: str | None, *, spelled: bool = False) -> bool:
    """Whether most are dates; with `spelled`, ones that could not be numbers or numeric ids."""
    dates = (text for text in texts if not (spelled and is_number(text)))
    return 2 * sum(is_date(text, date_format) for text in dates) > len(texts)


def are_in_order(texts: list[str]) -> bool:
    """Whether the dates rise or fall throughout, under some order of day and month."""
    series = ([each[o] for each in map(meanings, texts) if o in each] for o in ORDERS)
    longest = max(series, key=lambda own: (len(own), own in (sorted(own), sorted(own)[::-1])))
    return longest in (sorted(longest), sorted(longest)[::-1])


def bare_month(text: str) -> int | None:
    """The month of a name or number that comes without a year."""
    word = plain(text).strip(" .月")
    if re.fullmatch(r"m?(0?[1-9]|1[0-2])(\.0+)?", word):
        return int(float(word.lstrip("m")))
    return MONTH_WORDS.get(word)


def month_in_name(name: str) -> str | None:
    """The one month that a file or sheet is named for, as YYYY-MM."""
    name = re.sub(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?", r"\1-\2-", name)
    name = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    named = r"(?:^|[^a-z])([a-z]{3,})[-_. ]?(\d{4}|\d\d)(?!\d)"
    numbered = r"(?<!\d)((?:19|20)\d\d)[-_. ]?(\d\d?|[a-z]{3,})(?![-_.]?\d)"
    month_first = r"(?<![\d.-])(\d\d)[-_.]((?:19|20)\d\d)(?![-_.]?\d)"
    for pattern in (numbered, named, month_first):
        periods = (meanings(" ".join(parts)).get("dmy") for parts in re.findall(pattern, name))
        months = {f"{period.start:%Y-%m}" for period in periods if period}
        if len(months) == 1:
            return months.pop()
    return None


def names_a_period(sheet: str) -> bool:
    return bool(month_in_name(sheet) or re.fullmatch(r"(?:19|20)\d\d", sheet.strip()))


def _period(text: str, order: str) -> Period:
    if digits := re.fullmatch(r"(\d{5,19})(?:[.,]\d+)?", text):
        return _from_digits(digits[1], order)
    if week := re.fullmatch(r"(\d{4})[-/ ]?k?w ?(\d\d?)", text):
        return Period(date.fromisocalendar(int(week[1]), int(week[2]), 1), "week")
    text = _ASIDES.sub("", text)
    if re.search(r"[^\w\s.,/'’-]", text):
        raise ValueError(text)
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not _FILLERS.fullmatch(word)]
    if not words:
        return _from_numbers(numbers, order)
    if len(words) > 1 or words[0] not in MONTH_WORDS:
        raise ValueError(text)
    month = str(MONTH_WORDS[words[0]])
    if len(numbers) == 1:
        return _month(numbers[0], month)
    day, year = numbers
    return _day(day, month, year) if len(day) == 4 else _day(year, month, day)


def _from_digits(digits: str, order: str) -> Period:
    is_year_first = int(digits[:4]) in _YEARS and 1 <= int(digits[4:6]) <= 12
    if len(digits) == 5 and int(digits) in _SERIALS:
        return Period(_SERIAL_ZERO + timedelta(int(digits)), "day")
    if len(digits) == 6:
        return _month(digits[:4], digits[4:]) if is_year_first else _month(digits[2:], digits[:2])
    if len(digits) in (8, 12, 14) and is_year_first:
        return _day(digits[:4], digits[4:6], digits[6:8])
    if len(digits) == 8:
        return _from_numbers([digits[:2], digits[2:4], digits[4:]], order)
    if len(digits) in (10, 13) and digits[0] == "1":  # Unix time in seconds or milliseconds
        return Period(_UNIX_ZERO + timedelta(seconds=int(digits[:10])), "day")
    raise ValueError(digits)


def _from_numbers(numbers: list[str], order: str) -> Period:
    if len(numbers) not in (2, 3):
        raise ValueError(numbers)
    if len(numbers[0]) == 4:
        order = "ymd"
    elif len(numbers) == 2 and len(numbers[1]) == 4:
        order = "mdy"
    if len(numbers) == 2:
        return _month(*numbers) if order == "ymd" else _month(*reversed(numbers))
    year, month, day = (numbers[order.index(part)] for part in "ymd")
    is_buddhist = re.fullmatch(r"25[5-9]\d", year)
    return _day(str(int(year) - _BUDDHIST_ERA) if is_buddhist else year, month, day)


def _month(year: str, month: str) -> Period:
    return Period(_day(year, month, "1").start, "month")


def _day(year: str, month: str, day: str) -> Period:
    if len(year) not in (2, 4):
        raise ValueError(year)
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    return Period(date(century + int(year), int(month), int(day)), "day")


def _month_words() -> dict[str, int]:
    """Every name, and every abbreviation of three letters or more that fits one month only."""
    meanings = {"mrz": {3}, "mrt": {3}, "agt": {8}, "ags": {8}}
    for names in _UNABBREVIATED:
        meanings |= {name: {month} for month, name in enumerate(plain(names).split(), start=1)}
    for names in _MONTH_NAMES:
        for month, name in enumerate(plain(names).split(), start=1):
            for length in range(3, len(name) + 1):
                meanings.setdefault(name[:length], set()).add(month)
    return {word: min(months) for word, months in meanings.items() if len(months) == 1}


MONTH_WORDS = _month_words()


def month_in_path(path: str, place: str) -> str | None:
    """The month of sales_2024-07.csv, 2024/07.csv or month=2024-07/part.parquet."""
    file = PurePath(path)
    folder = plain(file.parent.name).rpartition("=")[2]
    if month := month_of_range(file.name, place) or month_in_name(file.name):
        return month
    if re.fullmatch(r"\d{4}", folder) and (number := bare_month(file.name.partition(".")[0])):
        return month_in_name(f"{folder}-{number}")
    period = meanings(folder).get("dmy")
    if period and period.length == "month":
        return f"{period.start:%Y-%m}"
    is_sheet = re.fullmatch(r"\.(?:xls[xmb]?|ods)", file.parent.suffix.lower())
    return month_in_path(str(file.parent), place) if is_sheet else None


def month_of_range(name: str, place: str) -> str | None:
    """The month of a name that gives its first and last day, or the first of the next."""
    days = [meanings(re.sub("_", "-", day[0])) for day in _DAY.finditer(plain(name))]
    days = list(filter(None, days))[:2]
    if len(days) < 2:
        return None
    spans = [
        [day[order].start for day in days] for order in ORDERS if all(order in day for day in days)
    ]
    for first, last in spans:
        following = (first + timedelta(31)).replace(day=1)
        if first.day == 1 and last in (following, following - timedelta(1)):
            return f"{first:%Y-%m}"
    if not spans:
        return None
    raise InputError(
        f"{place} has no dates, and is named for {spans[0][0]} to {spans[0][1]}, which is not one "
        "whole month. Export whole months, or leave this file out."
    )
