"""Which columns hold the date."""

import re

import numpy as np

from .. import vocabulary as words
from ..values.date_spellings import bare_month, holds_dates, meanings
from ..values.dates import without_times
from .evidence import NEARLY_ALL
from .headings import Topic
from .sample import Profile, RowSample, first, preferring

_LISTED = words.DATE.likely | words.DAY.likely | words.WEEK.likely | words.MONTH.likely
_ROWS_COMPARED = 200
_AFTER_MIDNIGHT = re.compile(r"[T ]0?[0-5]:\d\d(?!.*[Pp][Mm])")


def date_columns(sample: RowSample) -> list[Profile]:
    """One column of dates; or a year with its month (and day) or week; or none."""
    settings = sample.settings
    year = sample.named("year_column") or first(sample.headed(words.YEAR.likely))
    given = sample.named("month_column") or sample.named("date_column")
    roles = (words.DATE, words.DAY, words.WEEK, words.MONTH)
    found = [given] if given else [each for role in roles for each in sample.headed(role.likely)]
    whole = [each for each in found if holds_dates(each.examples, settings.date_format)]
    is_unnamed = not (given or settings.year_column)
    if sample.header.is_standard and is_unnamed and whole:
        return [_likeliest(sample, preferring(whole, lambda c: c.heading in ("date", "month")))]
    if is_unnamed and (by_values := _by_values(sample, any_numbers=False)):
        return by_values
    if whole and not (settings.year_column and len(found) > len(whole)):
        return whole[:1] if given else [_likeliest(sample, whole)]

    found = found or sample.headed(words.MONTH.possible)
    days, weeks = (sample.headed(role.likely) for role in (words.DAY, words.WEEK))
    months = [each for each in found if each not in days + weeks + whole]
    if year and months:
        return [year, months[0], *[day for day in days if day.is_whole][:1]]
    if year and weeks:
        return [year, weeks[0]]
    if given or (not found and sample.sheets[0].named_month()):
        return found
    found = _by_values(sample, any_numbers=True) or months or found
    return (found or sample.headed(words.DATE.possible))[:1] or _year_and_month(sample)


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
        has_gaps = int(column.is_filled.sum()) < NEARLY_ALL * int(most)
        worded = max(worded, 2 * (column.key in words.ANY_DATE))
        return worded + int(is_sorted(column)) - int(has_gaps) - 2 * is_owned

    found = sorted(found, key=lambda each: not is_sorted(each))
    best = sample.choose({c: points(c) for c in found}, "the date", "date_column", is_same=_agree)
    same = [each for each in found if each is best or _agree(best, each)]
    same = [each for each in same if each is best or not each.speaks_of(Topic.OF_OTHERS)]
    wants_times = sample.settings.day_starts != "00:00" or bool(sample.settings.timezone)
    finest = preferring(same, _holds_days, lambda each: each.has_times == wants_times)
    return max(finest, key=lambda each: (each.is_filled.sum(), points(each)))


def _holds_days(column: Profile) -> bool:
    lengths = {each.length for text in column.examples for each in meanings(text).values()}
    return "day" in lengths and column.key not in words.MONTH.likely | words.WEEK.likely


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


def _year_and_month(sample: RowSample) -> list[Profile]:
    free = [each for each in sample.free if each.examples]
    years = [c for c in free if all(re.fullmatch(r"(?:19|20)\d\d", text) for text in c.examples)]
    months = [c for c in free if 1 < c.distinct <= 12 and all(map(bare_month, c.examples))]
    if not (years and months):
        raise sample.lacking("the month or date", "date_column")
    months.sort(key=lambda each: (each.is_number, abs(each.at - years[0].at)))

    def points(found: list[Profile], role: words.Role) -> dict[Profile, int]:
        """The word may be part of a compound, as in SALESYEAR."""
        own = tuple(each for each in role.likely if len(each) > 2)
        return {c: 3 * (c.key.startswith(own) or c.key.endswith(own)) for c in found}

    year = sample.choose(points(years, words.YEAR), "the year", "year_column", least=1)
    month = sample.choose(points(months, words.MONTH), "the month", "month_column", least=1)
    days = [c for c in free if c.is_whole and c is not month and 7 < np.nanmax(c.numbers) <= 31]
    return [year, month, *[c for c, own in points(days, words.DAY).items() if own][:1]]
