"""Finding the columns that hold the demand's dates."""

from ...settings.inputs import InputSettings
from .. import vocabulary as words
from ..values.date_spellings import by_pattern, meanings
from .header import Header


def date_columns(header: Header, settings: InputSettings) -> list[int]:
    """One column of dates; or a year with its month (and day) or week; or none."""
    year = header.find(words.YEAR, settings.year_column, "year_column")
    if given := settings.month_column or settings.date_column:
        found = [header.named(given, "month_column" if settings.month_column else "date_column")]
    else:
        roles = (words.DATE, words.DAY, words.WEEK, words.MONTH)
        found = [column for role in roles for column in header.having(role.likely)]
        found = found or header.having(words.DATE.possible | words.MONTH.possible)
    whole = [column for column in found if holds_dates(header.sample(column), settings)]
    if header.is_standard and not (given or settings.year_column):
        whole = [at for at in whole if header.names[at] in ("date", "month")] or whole
    if whole and not (settings.year_column and year is not None and len(found) > len(whole)):
        if len(whole) > 1 and _months_agree(header, whole):
            return whole[:1]
        return [header.only(whole, "the date", "date_column")]
    days, weeks = (header.having(role.likely) for role in (words.DAY, words.WEEK))
    parts = [column for column in found if column not in days + weeks + whole]
    if year is None or not (parts or weeks):
        return (parts or found)[:1]
    if not parts:
        return [year, weeks[0]]
    days = [day for day in days if all(text.isdigit() for text in header.sample(day)[:5])]
    return [year, parts[0], *days[:1]]


def is_date(text: str, settings: InputSettings) -> bool:
    pattern = settings.date_format or ""
    return bool(meanings(text) or ("%" in pattern and by_pattern(text, pattern)))


def holds_dates(sample: list[str], settings: InputSettings) -> bool:
    return 2 * sum(is_date(text, settings) for text in sample) > len(sample)


def _months_agree(header: Header, columns: list[int]) -> bool:
    """Whether the later columns only give the month or week of the first one's dates."""
    if set(header.having(words.DATE.likely)) - {columns[0]}:
        return False
    months = [column for column in header.having(words.MONTH.likely) if column in columns[1:]]
    for column in months:
        for pair in zip(header.sample(columns[0]), header.sample(column), strict=False):
            one, other = ({f"{p.start:%Y%m}" for p in meanings(text).values()} for text in pair)
            if one and other and not one & other:
                return False
    return True
