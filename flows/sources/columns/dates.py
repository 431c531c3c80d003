"""Which columns hold the date."""

import re
from itertools import pairwise

import numpy as np

from .. import vocabulary as words
from ..layouts.sheets import given_year, named_year, year_question
from ..values.date_spellings import ORDERS, bare_month, holds_dates, meanings
from ..values.dates import without_times
from .evidence import NEARLY_ALL
from .headings import Topic
from .sample import Profile, RowSample, UnmappedError, first, preferring

_LISTED = words.DATE.likely | words.DAY.likely | words.WEEK.likely | words.MONTH.likely
_ROWS_COMPARED = 200
_LONGEST_LAG = 15  # days
_AFTER_MIDNIGHT = re.compile(r"[T ]0?[0-5]:\d\d(?!.*[Pp][Mm])")


def date_columns(sample: RowSample) -> list[Profile]:
    """One column of dates; or a year with its month (and day) or week; or none."""
    settings = sample.settings
    year = None if given_year(sample.header, settings) else sample.named("year_column")
    is_year_named, year = bool(year), year or first(sample.headed(words.YEAR.likely))
    year = year or first(each for each in sample.headed(words.YEAR.possible) if each.is_whole)
    given = sample.named("month_column") or sample.named("date_column")
    roles = (words.DATE, words.DAY, words.WEEK, words.MONTH)
    found = [given] if given else [each for role in roles for each in sample.headed(role.likely)]
    whole = [each for each in found if holds_dates(each.examples, settings.date_format)]
    is_unnamed = not (given or is_year_named)
    if sample.header.is_standard and is_unnamed and whole:
        return [_likeliest(sample, preferring(whole, lambda c: c.heading in ("date", "month")))]
    if is_unnamed and (by_values := _by_values(sample, any_numbers=False)):
        return by_values
    if whole and not (is_year_named and len(found) > len(whole)):
        return whole[:1] if given else [_likeliest(sample, whole)]

    found = found or sample.headed(words.MONTH.possible)
    days, weeks = (sample.headed(role.likely) for role in (words.DAY, words.WEEK))
    days += [c for c in sample.headed(words.DAY.possible) if c.is_whole and c not in whole]
    months = [each for each in found if each not in days + weeks + whole]
    if year and months:
        return [year, months[0], *[day for day in days if day.is_whole][:1]]
    if year and weeks:
        return [year, weeks[0]]
    if given or (not found and sample.sheets[0].named_month()):
        return found
    found = _by_values(sample, any_numbers=True) or months or found
    found = (found or sample.headed(words.DATE.possible))[:1]
    is_partial = bool(found and _years(sample)) and all(map(bare_month, found[0].examples))
    return found if found and not is_partial else _year_and_month(sample)


def year_of(sample: RowSample, dates: list[Profile]) -> str | None:
    """The year of dates such as "March" or "15 Jan", which name none."""
    if len(dates) != 1 or not _lacks_year(dates[0]) or "%" in (sample.settings.date_format or ""):
        return None
    periods = (meanings(f"{text} 2000") for text in dates[0].labels.texts.to_pylist())
    months = [min(each.values()).start.month for each in periods if len({*each.values()}) == 1]
    runs_on = {b - a for a, b in pairwise(months)} - {0, 1} == {-11}  # from December to January
    named = {
        given_year(sample.header, sample.settings) or named_year(s.header) for s in sample.sheets
    }
    if not runs_on and len(named) == 1 and None not in named:
        return named.pop()
    is_one_year = not runs_on and len(sample.sheets) == 1
    asked = year_question(sample.header, dates[0].at, is_one_year=is_one_year)
    sample.findings.ask(asked.text, **asked.proposal)
    if not is_one_year:
        raise UnmappedError
    return str(asked.proposal["year_column"])


def _lacks_year(column: Profile) -> bool:
    if column.is_number and column.key not in words.MONTH.likely:
        return False
    if not (column.examples and all(meanings(f"{text} 2000") for text in column.examples)):
        return False
    texts = [text for text in column.labels.texts[:400].to_pylist() if meanings(f"{text} 2000")]
    if not all(map(meanings, texts)):
        return True
    # As months, 13-Jan to 31-Jan would be the Januaries of many years.
    starts = [min(meanings(text).values()).start for text in texts]
    return len({each.year for each in starts}) > 2 + 2 * len({each.month for each in starts})


def _by_values(sample: RowSample, *, any_numbers: bool) -> list[Profile]:
    """Numbers such as 20240731 are dates under a calendar's heading, or if nothing else is."""

    def holds(column: Profile) -> bool:
        is_headed = column.key in words.ANY_DATE or column.speaks_of(Topic.CALENDAR)
        may_be = is_headed or (any_numbers and column.is_unlabelled and column.distinct > 1)
        form = sample.settings.date_format
        return column.is_date or (may_be and holds_dates(column.examples, form))

    if not (found := list(filter(holds, sample.free))):
        return []
    if sample.is_a_months_summary and not any(each.key in words.ANY_DATE for each in found):
        if doubted := first(each for each in found if not each.speaks_of(Topic.OF_OTHERS)):
            sample.ask(
                f"it is named for a month and has a row for each product, but {doubted.title} "
                "holds dates. Ignore that column, or name it with --date-column.",
                ignore_column=tuple(map(sample.name_of, found)),
            )
        return []
    return [_likeliest(sample, found)]


def _likeliest(sample: RowSample, found: list[Profile]) -> Profile:
    """Of columns that agree, the one that serves best."""
    if len(found) == 1 and found[0].key in words.ANY_DATE:
        return found[0]
    most = max(each.is_filled.sum() for each in found)
    owners = [
        each
        for each in sample.free
        if each.speaks_of(Topic.PERSON | Topic.PRODUCT | Topic.NAME)
        and each.is_label
        and each.distinct > 1
    ]

    def is_sorted(column: Profile) -> bool:
        days = without_times(column.labels).codes[column.is_filled]
        return int(np.count_nonzero(np.diff(days))) < len(np.unique(days)) < len(days)

    def points(column: Profile) -> int:
        if column.key in _LISTED:
            return 7
        if column.speaks_of(Topic.OF_OTHERS):  # as of delivery or expiry
            return -1
        worded = 4 if column.speaks_of(Topic.ORDER | Topic.SALE) else 1
        is_owned = len(found) > 1 and any(column.is_told_by(each.codes) for each in owners)
        gaps = sum(int(column.is_filled.sum()) < each * int(most) for each in (NEARLY_ALL, 0.5))
        worded = max(worded, 2 * (column.key in words.ANY_DATE))
        worded += any(_precedes(column, each) for each in found[:4])
        return worded + int(is_sorted(column)) - gaps - 2 * is_owned

    found = sorted(found, key=lambda each: not is_sorted(each))
    is_no_sale = found[0].speaks_of(Topic.OTHER | Topic.PERSON, but=Topic.SENT)  # as of expiry
    scores, least = {c: points(c) for c in found}, 0 if found[1:] or is_no_sale else -1
    best = sample.choose(scores, "the date", "date_column", least=least, is_same=_agree)
    same = [each for each in found if each is best or _agree(best, each)]
    same = [each for each in same if each is best or not each.speaks_of(Topic.OF_OTHERS)]
    wants_times = sample.settings.day_starts != "00:00" or bool(sample.settings.timezone)
    finest = preferring(same, _holds_days, lambda each: each.has_times == wants_times)
    return max(finest, key=lambda each: (each.is_filled.sum(), points(each)))


def are_months(dates: list[Profile]) -> bool:
    """Or weeks: no finer than that."""
    return len(dates) == 2 or (len(dates) == 1 and not _holds_days(dates[0]))


def _holds_days(column: Profile) -> bool:
    lengths = {each.length for text in column.examples for each in meanings(text).values()}
    return "day" in lengths and column.key not in words.MONTH.likely | words.WEEK.likely


def _precedes(one: Profile, other: Profile) -> bool:
    """By a few days, as a sale does its payment or delivery."""
    rows = (one.is_filled & other.is_filled).nonzero()[0][:_ROWS_COMPARED].tolist()
    pairs = [(meanings(one.labels[row]), meanings(other.labels[row])) for row in rows]
    orders = [each for each in ORDERS if all(each in a and each in b for a, b in pairs)]
    lags = ([(b[each].start - a[each].start).days for a, b in pairs] for each in orders)
    return any(any(own) and min(own) >= 0 and np.median(own) < _LONGEST_LAG for own in lags)


def _agree(one: Profile, other: Profile) -> bool:
    """Whether they give the same day, or its month or week, or the night after it."""
    day, other = (one, other) if _holds_days(one) else (other, one)
    if other.key in words.WEEK.likely:
        return True
    rows = (day.is_filled & other.is_filled).nonzero()[0].tolist()
    for row in rows[:: len(rows) // _ROWS_COMPARED + 1]:
        texts = day.labels[row], other.labels[row]
        own, theirs = (meanings(text).values() for text in texts)
        reach = int(any(map(_AFTER_MIDNIGHT.search, texts)))
        fits = (
            a.start.replace(day=1) == b.start.replace(day=1)
            if b.length == "month" or other.key in words.MONTH.likely
            else abs((a.start - b.start).days) <= (6 if b.length == "week" else reach)
            for a in own
            for b in theirs
        )
        if own and theirs and not any(fits):
            return False
    return True


def _years(sample: RowSample) -> list[Profile]:
    filled = (each for each in sample.free if each.examples)
    return [c for c in filled if all(re.fullmatch(r"(?:19|20)\d\d", text) for text in c.examples)]


def _year_and_month(sample: RowSample) -> list[Profile]:
    free, years = [each for each in sample.free if each.examples], _years(sample)
    months = [c for c in free if c.distinct <= 12 and all(map(bare_month, c.examples))]

    def points(found: list[Profile], role: words.Role) -> dict[Profile, int]:
        """The word may be part of a compound, as in SALESYEAR."""
        own = tuple(each for each in role.likely if len(each) > 2)
        named = [c for c in found if c.key.startswith(own) or c.key.endswith(own) or c.is_label]
        return {c: 3 * (c in named or c.key in role.possible) for c in found}

    months = [c for c, own in points(months, words.MONTH).items() if own or c.distinct > 1]
    if not (years and months):
        if bare := first(
            c for c in free if _lacks_year(c) and re.search(r"[^\W\d]", c.examples[0])
        ):
            return [bare]
        raise sample.lacking("the month or date", "date_column")
    by_month = points(sorted(months, key=lambda each: abs(each.at - years[0].at)), words.MONTH)
    month = sample.choose(by_month, "the month", "month_column", least=1)
    least = int(not by_month[month])
    year = sample.choose(points(years, words.YEAR), "the year", "year_column", least=least)
    days = [c for c in free if c.is_whole and c is not month and 7 < np.nanmax(c.numbers) <= 31]
    return [year, month, *[c for c, own in points(days, words.DAY).items() if own][:1]]
