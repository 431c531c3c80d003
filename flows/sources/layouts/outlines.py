"""Reports and pivot tables that write a label once, above or beside its rows."""

import numpy as np
import pyarrow as pa

from ....core.arrays import Bools, Ints
from ...base.arrow import from_texts
from .. import vocabulary as words
from ..coded import Coded
from ..findings import Findings
from ..values.date_spellings import meanings
from ..values.dates import without_times
from .header import Header


def last_where(is_flagged: Bools) -> Ints:
    """For each row the nearest flagged one at or above it, or else the first."""
    return np.maximum.accumulate(np.where(is_flagged, np.arange(is_flagged.size), 0))


def filled_down(
    header: Header, columns: list[int], labels: list[Coded], findings: Findings
) -> list[Coded]:
    """The id and date columns, with the outer one of an outline repeated down its rows.

    In an outline each outer label stands once, and most rows lack it but have the inner one.
    """
    if len(labels) < 2 or header.is_standard or not header.table.is_laid_out:
        return labels
    outer, inner = columns.index(min(columns)), columns.index(max(columns))
    codes, is_blank = labels[outer].codes, labels[outer].equals("")
    has_inner = ~labels[inner].equals("")
    lacks_label = is_blank & has_inner
    if np.count_nonzero(lacks_label) < max(2, np.count_nonzero(has_inner) / 2):
        return labels
    if (is_blank & ~has_inner)[:-1][lacks_label[1:]].any():
        return labels  # a third level, whose rows would pass for totals
    above = last_where(~is_blank)
    if is_blank[above[lacks_label]].any() or np.bincount(codes[~is_blank]).max() > 1:
        return labels
    findings.notice(
        f"{header.table.place}: a blank in {header.title(columns[outer])} was taken for the label "
        "above it, as in a pivot table."
    )
    filled = Coded(labels[outer].texts, np.where(lacks_label, codes[above], codes))
    return [filled if at == outer else each for at, each in enumerate(labels)]


def under_headings(parts: list[Coded], is_dated: Bools) -> tuple[Coded, Bools]:
    """Each row's product, and which rows are headings or the totals that end them."""
    shared = Coded.of(pa.chunked_array([from_texts([""]), *(part.texts for part in parts)]))
    codes, start = np.zeros(is_dated.size, np.int32), 1
    for part in parts:
        own = shared.codes[start:][part.codes]
        codes, start = np.where(own > 0, own, codes), start + len(part.texts)
    is_heading = (codes > 0) & ~is_dated
    labels = Coded(shared.texts, codes)
    # "Colgate Total" heads its rows, where "Total for Colgate" ends them.
    ends = labels.matching(rf"{words.TOTAL}|(?:{'|'.join(words.TOTAL_WORDS)}) (?:for|für|pour) .*")
    above = last_where(is_heading)
    products = np.where(is_dated & is_heading[above] & ~ends[above], codes[above], 0)
    return _without_captions(Coded(shared.texts, products.astype(np.int32))), is_heading


def _without_captions(products: Coded) -> Coded:
    """A heading may say "Product: Rye loaf", or count its rows as in "Rye loaf (52)"."""
    rows = np.bincount(products.codes, minlength=len(products.texts)).tolist()
    names = products.texts.to_pylist()
    used = [at for at, name in enumerate(names) if name and rows[at]]
    if used and all(names[at].endswith(f" ({rows[at]})") for at in used):
        names = [name.removesuffix(f" ({count})") for name, count in zip(names, rows, strict=True)]
    caption, *others = {names[at].partition(": ")[0] for at in used} or [""]
    if not others and words.header_key(caption) in words.KNOWN_HEADERS:
        names = [name.removeprefix(f"{caption}: ") for name in names]
    return products.respelled(from_texts(names))


def dated_cells(cells: Coded) -> Bools:
    """Which cells of a column hold a date, in any order of day and month."""
    days = without_times(cells)
    return np.array([bool(meanings(text)) for text in days.texts.to_pylist()], bool)[days.codes]
