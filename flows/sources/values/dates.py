"""Reading a column of dates. Day, month and year have one order in the whole column."""

import re
from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import median

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ....core.arrays import Floats
from ...base.arrow import matches, take, to_flags, to_floats
from ...base.errors import InputError
from ...settings.inputs import DATE_ORDERS
from ..coded import Coded
from ..findings import LEAD, Findings, quoted
from ..table import UNIX_ZERO, RawTable
from .date_spellings import ORDERS, TIME_OF_DAY, Period, by_pattern, meanings

NO_DAY = np.iinfo(np.int32).min
_FEW_DAYS = 5  # 1/1 to 1/5 may be the first days of a year; as months they could not be ranked
_CLOCK = r"(?i)(?:^|[T\s,_])(?P<h>\d\d?)[:h](?P<m>\d\d)[\d:.]*\s*(?:(?P<half>[AP])\.?M)?"
_DAYS_TO_1904 = 1_462
_ORDER_NAMES = {order: name for name, order in DATE_ORDERS.items()}


@dataclass(frozen=True)
class Dates:
    """The meaning of each distinct text of a column."""

    day: NDArray[np.int32]  # the period's first day, counted from 1970; NO_DAY if unreadable
    lengths: frozenset[str]  # of the periods that the texts name: day, week, month
    last_day: NDArray[np.int32]  # of the period, likewise


def without_times(cells: Coded) -> Coded:
    """Timestamps may all differ, but their dates are few."""
    trimmed = pc.utf8_trim_whitespace(cells.texts)
    return cells.respelled(pc.replace_substring_regex(trimmed, TIME_OF_DAY, ""))


def minutes_of_day(texts: pa.Array) -> Floats:
    """The time in each timestamp, time of day or workbook's fraction of a day; else NaN."""
    parts = pc.extract_regex(texts, _CLOCK)
    is_timed = to_flags(parts.is_valid())
    hour, minute = (to_floats(pc.utf8_lpad(parts.field(name), 1, "0")) for name in "hm")
    is_am, is_pm = (matches(parts.field("half"), half) for half in "ap")
    minutes = 60 * np.where(is_am | is_pm, hour % 12 + 12 * is_pm, hour) + minute
    minutes[~is_timed] = np.nan
    serials = np.flatnonzero(matches(texts, r"(?:0|\d{5})\.\d{3,}"))
    minutes[serials] = np.round(to_floats(take(texts, serials)) % 1 * 1440, 3)
    return np.asarray(minutes)


def date_texts(cells: Coded, table: RawTable) -> list[str]:
    """The distinct texts, with a workbook's serial numbers counted from the usual day."""
    texts: list[str] = cells.texts.to_pylist()
    if not table.counts_from_1904:
        return texts
    serials = (re.fullmatch(r"(\d{5})(?:\.\d+)?", text) for text in texts)
    pairs = zip(serials, texts, strict=True)
    return [str(int(serial[1]) + _DAYS_TO_1904) if serial else text for serial, text in pairs]


def read_dates(
    columns: Sequence[tuple[str, list[str]]],
    date_format: str | None,
    findings: Findings,
    likely_period: str | None = "month",
) -> list[Dates]:
    """The dates of each table, given its place and its distinct texts.

    Tables are decided together if one order fits them all, as a month's export seldom shows it.
    """
    if date_format and "%" in date_format:
        timeless = re.sub(r"[T\s,]*%[HI][^\w]%M.*", "", date_format)  # as the texts are by now
        return [
            _dates([by_pattern(text, date_format) or by_pattern(text, timeless) for text in texts])
            for _, texts in columns
        ]
    pooled = list(dict.fromkeys(text for _, texts in columns for text in texts))
    shared = DATE_ORDERS[date_format] if date_format else None
    if shared is None and _misfits(pooled, _best_orders(pooled)[0]) == 0:
        shared = _order(columns[0][0], pooled, findings, likely_period)
    dates = []
    for place, texts in columns:
        order = shared or _order(place, texts, findings, likely_period)
        dates.append(_dates([meanings(text).get(order) for text in _with_octobers(texts)]))
    return dates


def _with_octobers(texts: list[str]) -> list[str]:
    """Beside 2024.09, 2024.1 is an October whose zero a spreadsheet dropped."""
    if not any(re.fullmatch(r"\d{4}\.0\d", text) for text in texts):
        return texts
    return [text + "0" if re.fullmatch(r"\d{4}\.1", text) else text for text in texts]


def _dates(periods: list[Period | None]) -> Dates:
    days = [period.start.toordinal() - UNIX_ZERO if period else NO_DAY for period in periods]
    lengths = frozenset(period.length for period in periods if period)
    ends = [
        day + _days_in(each) - 1 if each else day for day, each in zip(days, periods, strict=True)
    ]
    return Dates(np.array(days, dtype=np.int32), lengths, np.array(ends, dtype=np.int32))


def _days_in(period: Period) -> int:
    if period.length == "month":
        return monthrange(period.start.year, period.start.month)[1]
    return 7 if period.length == "week" else 1


def _misfits(texts: list[str], order: str) -> int:
    return sum(order not in found for found in map(meanings, texts) if found)


def _best_orders(texts: list[str]) -> list[str]:
    misfits = {order: _misfits(texts, order) for order in ORDERS}
    return [order for order in ORDERS if misfits[order] == min(misfits.values())]


def _order(place: str, texts: list[str], findings: Findings, likely_period: str | None) -> str:
    _refuse_days_as_years(place, texts)
    orders = _best_orders(texts)
    texts = [text for text in texts if all(order in meanings(text) for order in orders)]
    series: dict[str, list[date]] = {}
    for order in orders:
        days = [meanings(text)[order].start for text in texts]
        if days not in series.values():
            series[order] = days
    if "ymd" in series and len(series) > 1 and not _year_first_is_plausible(series, texts[0]):
        del series["ymd"]
    if len(series) == 1:
        _refuse_half_converted(place, texts)
        return next(iter(series))
    spans = {order: (max(days) - min(days)).days for order, days in series.items()}

    firsts = {order for order, days in series.items() if {day.day for day in days} == {1}}
    firsts = set() if likely_period == "day" else firsts

    dotted = "dmy" if "." in texts[0] else None  # as no country writes the month first so

    def points(order: str) -> int:
        days = series[order]
        is_likely = likely_period == "month" or min(days).year < max(days).year
        is_likely |= order in firsts and len(days) > _FEW_DAYS
        if is_likely and _is_monthly_series(days):
            return 3
        is_close = all(4 * spans[order] < span for each, span in spans.items() if each != order)
        return 2 * (order == dotted) + is_close * (likely_period != "month") * (1 if firsts else 2)

    one, other = sorted(series, key=lambda order: (-points(order), order != dotted, spans[order]))[
        :2
    ]
    example = next(text for text in texts if meanings(text)[one] != meanings(text)[other])
    as_one, as_other = (meanings(example)[order].start for order in (one, other))
    if points(one) < points(other) + LEAD:
        names = " or ".join(sorted(_ORDER_NAMES[order] for order in (one, other)))
        findings.ask(
            f"{place}: every date fits more than one order; {quoted(example)} may be {as_one} or "
            f"{as_other}. Give --date-format {names}.",
            date_format=_ORDER_NAMES[one],
        )
    else:
        findings.notice(
            f"{place}: dates were read {_ORDER_NAMES[one]} ({quoted(example)} is {as_one}), by far "
            "the likelier order. --date-format sets another."
        )
    return one


def _year_first_is_plausible(series: dict[str, list[date]], example: str) -> bool:
    """Nearly any 15/01/24 also fits 2015-01-24. That reading counts only if it looks as good."""
    own = series["ymd"]
    others = [days for order, days in series.items() if order != "ymd"]
    if max(own).year > date.today().year + 1:
        return False
    if _is_monthly_series(own):
        rivals = [days for days in others if _is_monthly_series(days)]
        return "-" in example or all(max(own) > max(days) for days in rivals)
    return all(max(own) - min(own) < max(days) - min(days) for days in others)


def _is_monthly_series(days: list[date]) -> bool:
    months = sorted(day.year * 12 + day.month for day in set(days))
    steps = [later - earlier for earlier, later in pairwise(months)]
    return bool(steps) and min(steps) == 1 and median(steps) < 2


def _refuse_half_converted(place: str, texts: list[str]) -> None:
    """A spreadsheet set to the other order swaps the dates that it can, and leaves the rest."""
    converted = [text for text in texts if re.fullmatch(r"\d{4}-\d\d-\d\d", text)]
    left = [text for text in texts if re.fullmatch(r"\d\d?[/.-]\d\d?[/.-]\d{4}", text)]
    if (
        min(len(converted), len(left)) >= 3
        and all(int(text[-2:]) <= 12 for text in converted)
        and any(text[-2:] != "01" for text in converted)
        and all(len(meanings(text)) == 1 for text in left)
    ):
        raise InputError(
            f"{place}: dates up to the 12th are like {quoted(converted[0])} and later ones like "
            f"{quoted(left[0])}, so a spreadsheet has probably swapped days and months. Use the "
            "original export, or give --date-format to take them as they stand."
        )


def _refuse_days_as_years(place: str, texts: list[str]) -> None:
    """Jul-24 is July 2024, but not among Jul-01, Jul-02 … Jul-28."""
    short = [text for text in texts if re.fullmatch(r"\D+\d\d|\d\d\D+|\d\d?\D\d\d?", text)]
    years = {period.start.year for text in short for period in meanings(text).values()}
    if years >= set(range(2001, 2029)) and max(years) > date.today().year:
        raise InputError(f"{place}: dates like {quoted(short[0])} have no year. Add it.")
