"""A row for each receipt, whose products are listed in one cell, as in "2 x Tea, 1 x Bun"."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ..findings import quoted
from ..layouts.sheets import Sheet
from ..table import RawColumn
from .evidence import NEARLY_ALL, share
from .headings import Topic
from .products import is_called_the_product
from .sample import Profile, RowSample

_Basket = list[tuple[str, float]]

_COUNT, _NAME = r"(?P<count>\d+(?:\.\d+)?)", r"(?P<name>(?=[\d ]*[^\W\d])[^\n]{1,200}?)"
_PRICE = r"(?: ?(?:[@=] ?[^\s,;|]+|\([^\w(]*(?:[A-Z]\w{0,2} ?)?[\d.,]+\W*\)))?"
_END = r"\s*(?:[,;|+\n]\s*|$)"
_BY_NAME = r"(?:name|product[oa]?|produto|nombre|nome|nama|item)[\"']? ?[:=] ?[\"']?"
_FURTHER_FIELDS = rf"[\"']?(?:, ?[\"']?(?!{_BY_NAME})\w+[\"']? ?[:=][^,;|{{}}\n]*)*"
_COUNTED = [
    re.compile(each, re.IGNORECASE)
    for each in (
        rf"{_COUNT} ?[x×] ?{_NAME}{_PRICE}{_END}(?=\d[\d.]* ?[x×]|$)",
        rf"{_COUNT} {_NAME}{_PRICE}{_END}(?=\d[\d.]* |$)",
        rf"[\[{{\s]*[^{{}}\n]{{0,80}}?{_BY_NAME}{_NAME}[\"']? ?,[^{{}}\n]*?"
        rf"\b(?:q[tu]|cant|jumlah)\w*\W{{1,4}}{_COUNT}{_FURTHER_FIELDS}[}}\],;|\s]*",
        rf"[{{'\"]*{_NAME}['\"]?(?: ?[(×*:=] ?x?| x| -) ?{_COUNT}(?: ?x?\))?{_PRICE}}}?{_END}",
    )
]
COUNT_IN_TEXT = re.compile(
    r"(?i)(?:^|[,;|+\n]\s*)\d+ ?[x×] ?[^\W\d]|[^\W\d] [x×] ?\d+(?=$|[,;|\n])"
    r"|\b(?:q|cant)\w*\W{0,2}[:=] ?\d"
)
_LISTS = Topic.PRODUCT | Topic.GOODS | Topic.NAME | Topic.ORDER
_NO_LISTS = Topic.CATEGORY | Topic.VARIANT | Topic.OF_OTHERS
_CELLS_JUDGED = 200
_LONGEST_CELL = 5_000


def unpacked(sample: RowSample) -> RowSample | None:
    """The tables with a row for each product of a receipt; None if they have that already."""
    header, settings = sample.header, sample.settings
    if header.is_standard or sample.sheets[0].header_dates:
        return None
    named = [c for c in sample.free if is_called_the_product(c) and c.examples]
    if settings.id_column:
        named = sample.among(header.called(settings.id_column))
    may_list = (c for c in sample.free if c.speaks_of(_LISTS, but=_NO_LISTS) or c.is_unlabelled)
    for column in (each for each in named or may_list if each.is_label):
        counts = f"units in {column.heading}"
        if settings.quantity_column not in (None, counts) or not _lists_products(column):
            continue
        pattern = _pattern_of(column)
        sheets = [_unpacked(each, sample, column, pattern, counts) for each in sample.sheets]
        chosen = replace(settings, id_column=sample.name_of(column), quantity_column=counts)
        found = RowSample(sheets, chosen)
        found.say(
            f"{column.title} lists several products in a cell. Each became a row, and rows are "
            "numbered so. If a cell is one product, name its count with --quantity-column."
        )
        if pattern is None:
            _question_counts(sample, column, found)
        return found
    return None


def _texts(column: Profile) -> list[str]:
    return [text for text in column.labels.texts[:_CELLS_JUDGED].to_pylist() if text]


def _pattern_of(column: Profile) -> re.Pattern[str] | None:
    texts = _texts(column)
    fits = ((each, np.mean([bool(_basket(text, each)) for text in texts])) for each in _COUNTED)
    return next((each for each, fitting in fits if fitting > 0.5), None)


def _lists_products(column: Profile) -> bool:
    """Without counts, it takes brackets, or names that lead one list and follow in another."""
    if not re.search(r"[,;|+\n]", "".join(column.examples)):
        return False
    pattern, texts = _pattern_of(column), _texts(column)
    baskets = [[name for name, _ in _basket(text, pattern)] for text in texts]
    later = {name for each in baskets for name in each[1:]}
    if pattern:
        return sum(bool(each[1:]) for each in baskets) > 1
    leading = later.intersection(each[0] for each in baskets if each)
    is_list = all(text.startswith("[") and text.endswith(("']", '"]')) for text in texts)
    is_list |= 2 < len(leading) > len(later) / 3 and not column.is_unlabelled
    counts = [len(COUNT_IN_TEXT.findall(text)) for text in texts]
    return is_list or (2 * sum(map(bool, counts)) > len(counts) and max(counts) > 1)


def _basket(text: str, pattern: re.Pattern[str] | None) -> _Basket:
    """Empty unless the pattern accounts for all of the text."""
    if pattern is None:
        names = (each.strip(" []'\"") for each in re.split(r"[,;|\n]| \+ ", text))
        return [(name, 1) for name in names if name]
    found, at = [], 0
    while len(text) < _LONGEST_CELL and (match := pattern.match(text, at)):
        found.append((match["name"].strip(), float(match["count"])))
        at = match.end()
    return found if at == len(text) else []


def _unpacked(
    sheet: Sheet, sample: RowSample, column: Profile, pattern: re.Pattern[str] | None, counts: str
) -> Sheet:
    """A receipt's figures are its product's only where it has just one."""
    cells, baskets = sheet.columns[column.at].coded(), []
    for text in map(str.strip, cells.texts.to_pylist()):
        units: Counter[str] = Counter()
        for name, count in _basket(text, pattern):
            units[name] += count  # type: ignore[assignment]
        # What fits no pattern stands as its own count, to be refused as no number.
        baskets.append([(name, f"{n:.15g}") for name, n in units.items()] or [(text, text)])
    sizes = np.array(list(map(len, baskets)), np.int64)[cells.codes]
    rows = np.repeat(np.arange(sheet.size), sizes)
    if_alone = np.where(sizes[rows] == 1, rows, -1)
    columns = {
        at: each.at_rows(if_alone if sample.columns[at].is_figure else rows)
        for at, each in sheet.columns.items()
    }
    items = [item for code in cells.codes.tolist() for item in baskets[code]]
    added = len(sheet.header.names)
    for at, part in ((column.at, 0), (added, 1)):
        columns[at] = RawColumn.of_values([item[part] for item in items])
    return sheet.with_columns(columns, {added: counts})


def _question_counts(sample: RowSample, column: Profile, unpacked: RowSample) -> None:
    """A list has one unit of each, unless it or a count beside it says otherwise."""
    example = quoted(max(column.examples, key=len))
    if any(map(COUNT_IN_TEXT.search, column.examples)):
        unpacked.ask(
            f"{column.title} has lists such as {example}. Write them as in '2 x Tea, 1 x Bun'."
        )
        return
    listed = np.array([len(_basket(text, None)) for text in column.labels.texts.to_pylist()])
    for each in (c for c in sample.free if c.speaks_of(Topic.QUANTITY, but=Topic.OF_OTHERS)):
        if share(each.numbers == listed[column.labels.codes], each.is_filled) < NEARLY_ALL:
            unpacked.ask(
                f"{column.title} lists products without counts, as in {example}, and {each.title} "
                "is not their number. Export a row for each product, or give --ignore-column to "
                "count each once."
            )
