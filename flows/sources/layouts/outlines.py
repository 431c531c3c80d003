"""Pivot tables that write a label only on the first of its rows."""

import numpy as np

from ....core.arrays import Bools, Ints
from ..coded import Coded
from ..findings import Findings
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
